/**
 * In a join to many small polygons, most are probed only a few times. An object and an index for each would cost more
 * than those probes, so a polygon of one short ring is read where it lies until it has been probed often.
 */
import { viewOf } from "../../columns/bytes.ts";
import type { BytesColumn } from "../../columns/column.ts";
import { HEADER_BYTES, POLYGON, XY_STRIDE } from "../wkb/header.ts";
import { castRay } from "./ray.ts";

const MOST_PROBES = 80;
const MOST_VERTICES = 256;
/** The header, the count of rings and the count of vertices. */
const RING_START = HEADER_BYTES + 8;

export class LoneRings {
  private readonly view: DataView;
  private readonly starts: Uint32Array;
  private readonly probes: Uint8Array;

  constructor({ data, starts }: BytesColumn) {
    this.view = viewOf(data);
    this.starts = starts;
    this.probes = new Uint8Array(starts.length);
  }

  /** Whether this many more points are best located here, and not in the row's cached shape. */
  takes(row: number, count: number): boolean {
    const { probes } = this;
    const taken = probes[row] + count < MOST_PROBES && (probes[row] > 0 || this.isShortRing(row));
    probes[row] = taken ? probes[row] + count : MOST_PROBES;
    return taken;
  }

  locate(row: number, x: number, y: number): number {
    const first = this.starts[row] + RING_START;
    return castRay(this.view, first, first + XY_STRIDE * (this.view.getInt32(first - 4, true) - 1), XY_STRIDE, x, y);
  }

  private isShortRing(row: number): boolean {
    const { view } = this;
    const start = this.starts[row];
    const isRing = view.getUint32(start + 1, true) === POLYGON && view.getUint32(start + HEADER_BYTES, true) === 1;
    const vertices = isRing ? view.getInt32(start + RING_START - 4, true) : 0;
    return vertices > 0 && vertices <= MOST_VERTICES;
  }
}

const columns = new WeakMap<BytesColumn, LoneRings>();

export function loneRingsOf(column: BytesColumn): LoneRings {
  const rings = columns.get(column) ?? new LoneRings(column);
  columns.set(column, rings);
  return rings;
}
