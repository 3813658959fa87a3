/**
 * In a join to many small polygons, most are probed only a few times. An object and an index for each would cost more
 * than those probes, so a polygon of one short ring is read where it lies. It soon gets a mask, and a finer index only
 * when it has been probed very often.
 */
import { viewOf } from "../../columns/bytes.ts";
import type { BytesColumn } from "../../columns/column.ts";
import { HEADER_BYTES, POLYGON, XY_STRIDE } from "../wkb/header.ts";
import { castRay } from "./ray.ts";
import { NO_MASK, RingMasks } from "./ring-masks.ts";

/** A mask costs about as much as this many rays. */
const MASK_PROBES = 4;
const MOST_PROBES = 4000;
const MOST_VERTICES = 256;
/** They take 424 bytes each. */
const MOST_MASKS = 1 << 17;
/** The header, the count of rings and the count of vertices. */
const RING_START = HEADER_BYTES + 8;

export class LoneRings {
  private readonly view: DataView;
  private readonly starts: Uint32Array;
  private readonly probes: Uint16Array;
  private readonly masks: RingMasks;
  private readonly maskOf: Int32Array;

  constructor({ data, starts }: BytesColumn) {
    this.view = viewOf(data);
    this.starts = starts;
    this.probes = new Uint16Array(starts.length);
    this.masks = new RingMasks(this.view, Math.min(starts.length, MOST_MASKS));
    this.maskOf = new Int32Array(starts.length);
  }

  /** Whether this many more points are best located here, and not in the row's cached shape. */
  takes(row: number, count: number): boolean {
    const before = this.probes[row];
    const taken = before + count < MOST_PROBES && (before > 0 || this.isShortRing(row));
    this.probes[row] = taken ? before + count : MOST_PROBES;
    if (taken && before < MASK_PROBES && before + count >= MASK_PROBES) {
      const first = this.starts[row] + RING_START;
      this.maskOf[row] = this.masks.add(first, this.lastOf(first));
    }
    return taken;
  }

  /** Takes a point in the ring's box. */
  locate(row: number, x: number, y: number): number {
    const mask = this.maskOf[row];
    const first = this.starts[row] + RING_START;
    if (mask !== NO_MASK) return this.masks.locate(mask, first, x, y);
    return castRay(this.view, first, this.lastOf(first), XY_STRIDE, x, y);
  }

  private lastOf(first: number): number {
    return first + XY_STRIDE * (this.view.getInt32(first - 4, true) - 1);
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
