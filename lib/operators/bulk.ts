/** Gathers small batches into a few large ones. The more probes are sorted together, the nearer each lies to the last. */
import { type Batch, type Batches, batchBytes } from "../columns/batch.ts";
import { type Column, numberColumn, type PointColumn, pointColumn } from "../columns/column.ts";
import { concat } from "../columns/concat.ts";
import { spelledPoints } from "../columns/points.ts";

const BULK_ROWS = 400_000;
const BULK_BYTES = 16 * 2 ** 20;
/** Copying a larger row costs more than its neighbours save. */
const HEAVY_ROW_BYTES = 512;
/** For the batch that passes the limit. */
const ROOM_ROWS = BULK_ROWS + 2 ** 17;

/** Enough for a pipeline of two joins. */
const MOST_SPARE_ARRAYS = 8;

/** Arrays that ended streams have done with. New ones for each task would cost more in page faults than filling them does. */
const spareArrays: Float64Array[] = [];

/** The arrays of a column of numbers or of points. Null if it has anything else, or NULLs. */
function floatsOf(column: Column): Float64Array[] | null {
  if (column.valid !== null) return null;
  const flat = (column.layout === "bytes" && column.points) || column;
  return flat.layout === "number" ? [flat.values] : flat.layout === "point" ? [flat.x, flat.y] : null;
}

function withFloats({ layout }: Column, [first, second]: Float64Array[]): Column {
  if (layout === "number") return numberColumn(first);
  const points: PointColumn = pointColumn(first, second);
  return layout === "point" ? points : spelledPoints(points);
}

/** One column's pieces. Numbers and points are copied as they come, so that their batches are garbage while that is cheap. */
class ColumnRoom {
  private readonly arrays: Float64Array[] = [];
  private pieces: Column[] = [];
  private length = 0;
  /** Whether all the pieces lie in the arrays. */
  private isFlat = true;

  add(column: Column): void {
    const start = this.length;
    this.length += column.length;
    const floats = floatsOf(column);
    this.isFlat &&= floats !== null && this.length <= ROOM_ROWS && column.layout === (this.pieces[0] ?? column).layout;
    if (!floats || !this.isFlat) {
      this.pieces.push(column);
      return;
    }
    const copies = floats.map((values, at) => {
      this.arrays[at] ??= spareArrays.pop() ?? new Float64Array(ROOM_ROWS);
      this.arrays[at].set(values, start);
      return this.arrays[at].subarray(start, this.length);
    });
    this.pieces.push(withFloats(column, copies));
  }

  drain(): Column {
    const { pieces, length, isFlat } = this;
    [this.pieces, this.length, this.isFlat] = [[], 0, true];
    return isFlat
      ? withFloats(
          pieces[0],
          this.arrays.map((values) => values.subarray(0, length)),
        )
      : concat(pieces);
  }

  giveUp(): void {
    spareArrays.push(...this.arrays.splice(0, MOST_SPARE_ARRAYS - spareArrays.length));
  }
}

/** The same rows. A batch's numbers and points are overwritten by the next one's, so a consumer must copy what it keeps. */
export async function* inBulk(input: Batches): Batches {
  let rooms: ColumnRoom[] | undefined;
  /** The only batch so far, which may never need copying. */
  let alone: Batch | null = null;
  let [rows, bytes] = [0, 0];
  const add = ({ columns }: Batch): void => {
    rooms ??= columns.map(() => new ColumnRoom());
    for (const [at, room] of rooms.entries()) room.add(columns[at]);
  };
  const drain = (): Batch => {
    const bulk = alone ?? { length: rows, columns: (rooms as ColumnRoom[]).map((room) => room.drain()) };
    [alone, rows, bytes] = [null, 0, 0];
    return bulk;
  };
  for await (const batch of input) {
    if (batch.length === 0) continue;
    if (alone) add(alone);
    alone = rows === 0 ? batch : null;
    if (!alone) add(batch);
    rows += batch.length;
    bytes += batchBytes(batch);
    if (rows >= BULK_ROWS || bytes >= BULK_BYTES || bytes > HEAVY_ROW_BYTES * rows) yield drain();
  }
  if (rows > 0) yield drain();
  for (const room of rooms ?? []) room.giveUp();
}
