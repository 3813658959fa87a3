/** Exact ray casting. A polygon's inside is where a ray crosses its rings an odd number of times. */
import { orient2d } from "robust-predicates";

export const EXTERIOR = 0;
export const INTERIOR = 1;
export const BOUNDARY = 2;

/** From the y at `from`, the offset of the first y that is not on the same side of the ray, or `end` if that comes first. */
function pastOneSide(view: DataView, from: number, end: number, stride: number, y: number): number {
  const y0 = view.getFloat64(from, true);
  let at = from + stride;
  if (y0 > y) while (at < end && view.getFloat64(at, true) > y) at += stride;
  else if (y0 < y) while (at < end && view.getFloat64(at, true) < y) at += stride;
  return at;
}

/** The parity of the edges, from vertex `first` to `last`, that a ray to the right crosses; or BOUNDARY if on one. */
export function castRay(view: DataView, first: number, last: number, stride: number, x: number, y: number): number {
  let parity = 0;
  for (let at = first; at < last; ) {
    at = pastOneSide(view, at + 8, last + 8, stride, y) - 8;
    const y0 = view.getFloat64(at - stride + 8, true);
    const y1 = view.getFloat64(at + 8, true);
    if (y0 > y ? y1 > y : y0 < y && y1 < y) continue;
    const x0 = view.getFloat64(at - stride, true);
    const x1 = view.getFloat64(at, true);
    if (x0 < x && x1 < x) continue;
    if (x0 <= x || x1 <= x) {
      const side = orient2d(x0, y0, x1, y1, x, y);
      if (side === 0) return BOUNDARY;
      if (side < 0 !== y1 > y0) continue;
    }
    if (y0 > y !== y1 > y) parity ^= 1;
  }
  return parity;
}
