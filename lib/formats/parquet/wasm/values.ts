/** Decodes values by the loops in `values.wat`. Each function takes whole values, at least one. */
import { type PointColumn, pointColumn } from "../../../columns/column.ts";
import { POINT_WKB_BYTES } from "../../../columns/points.ts";
import type { Box } from "../../../geometry/box.ts";
import { copyOf } from "../../../store/buffers.ts";
import type { Sieve } from "../../format.ts";
import { briefly, workspaceFor } from "./workspace.ts";

/** A WKB point with its length before it. */
export const POINT_STRIDE = 4 + POINT_WKB_BYTES;

const floatsAt = (memory: Uint8Array, at: number, count: number): Float64Array =>
  new Float64Array(copyOf(memory.subarray(at, at + 8 * count)).buffer, 0, count);

/** Null if some value is not a safe integer. */
export function safeInt64s(bytes: Uint8Array, unsigned: boolean): Float64Array | null {
  return briefly(() => {
    const count = bytes.length / 8;
    const { kernels, memory, input, output } = workspaceFor(bytes, bytes.length);
    const safe = kernels.int64s(input, count, output, unsigned ? 0 : Number.MIN_SAFE_INTEGER);
    return safe ? floatsAt(memory, output, count) : null;
  });
}

/** The values of `width` bytes at these positions, which must be in range. The result lies in the workspace. */
function gathered(bytes: Uint8Array, width: number, picks: Uint32Array): Uint8Array {
  const { kernels, memory, input, output } = workspaceFor(bytes, (4 + width) * picks.length);
  const values = output + 4 * picks.length;
  new Uint32Array(memory.buffer, output, picks.length).set(picks);
  kernels.gather(input, picks.length, values, output, width);
  return memory.subarray(values, values + width * picks.length);
}

/** Gives `decode` the values at these positions, as bytes that it may not keep. */
export function withPicked<T>(bytes: Uint8Array, width: number, picks: Uint32Array, decode: (bytes: Uint8Array) => T) {
  return briefly(() => decode(gathered(bytes, width, picks)));
}

export function havePointSize(bytes: Uint8Array): boolean {
  return briefly(() => {
    const { kernels, input } = workspaceFor(bytes, 0);
    return kernels.haveLength(input, bytes.length / POINT_STRIDE, POINT_WKB_BYTES) === 1;
  });
}

/** Null unless all are little-endian 2D points without a NaN. */
export function plainPoints(bytes: Uint8Array): PointColumn | null {
  return briefly(() => {
    const count = bytes.length / POINT_STRIDE;
    const { kernels, memory, input, output } = workspaceFor(bytes, 16 * count);
    const [x, y] = [output, output + 8 * count];
    if (!kernels.points(input, count, x, y)) return null;
    return pointColumn(floatsAt(memory, x, count), floatsAt(memory, y, count));
  });
}

/** The positions of the points that are not outside the box. Null unless all are little-endian 2D points. */
export function plainPointsIn(bytes: Uint8Array, { minX, minY, maxX, maxY }: Box): Uint32Array | null {
  return briefly(() => {
    const count = bytes.length / POINT_STRIDE;
    const { kernels, memory, input, output } = workspaceFor(bytes, 4 * count);
    const found = kernels.pointsIn(input, count, output, minX, minY, maxX, maxY);
    return found < 0 ? null : new Uint32Array(memory.buffer, output, found).slice();
  });
}

/** The positions of the `count` PLAIN values of WKB that may pass the sieve. Their lengths must have been checked. */
export function plainShapesIn(bytes: Uint8Array, count: number, { box, meets }: Sieve): Uint32Array {
  return briefly(() => {
    const { kernels, memory, input, output } = workspaceFor(bytes, 32 * count);
    kernels.boxes(input, count, output);
    const boxes = new Float64Array(memory.buffer, output, 4 * count);
    const found = new Uint32Array(count);
    let length = 0;
    for (let i = 0, at = 0; i < count; i++, at += 4) {
      const near =
        boxes[at] <= box.maxX && boxes[at + 1] <= box.maxY && boxes[at + 2] >= box.minX && boxes[at + 3] >= box.minY;
      if (Number.isNaN(boxes[at]) || (near && (!meets || meets(boxes, i)))) found[length++] = i;
    }
    return found.subarray(0, length);
  });
}

/**
 * Gives `use` the `count` values after `skip` of the RLE hybrid, which it may not keep, and whether each is one more
 * than the last. Null if one is not below `limit`, or if the runs are unusual or broken.
 */
export function withHybrid<T>(
  bytes: Uint8Array,
  { width, skip, count, limit }: Record<"width" | "skip" | "count" | "limit", number>,
  use: (values: Uint32Array, countUp: boolean) => T,
): T | null {
  if (width < 1 || width > 24) return null;
  return briefly(() => {
    const { kernels, memory, input, output } = workspaceFor(bytes, 4 * count);
    const most = kernels.hybrid(input, count, output, input + bytes.length, width, skip);
    if (most < 0 || most >= limit) return null;
    return use(new Uint32Array(memory.buffer, output, count), kernels.countsUp(output, count) === 1);
  });
}
