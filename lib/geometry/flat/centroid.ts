/**
 * The centre of mass of a shape's areas, or if they have no area of its lines, or else of its points. Sums are taken in the
 * order that GEOS takes them, so that the last digit agrees with it.
 */
import { orient2d } from "robust-predicates";
import { norm } from "./distance.ts";
import { HOLE, PATH, SHELL, type Shape } from "./shape.ts";

/** Sums of weighted places: x, y and the weight. */
const sums = new Float64Array(3);

/** By how the ring passes over its top, which gives an answer for one that crosses itself too. */
function runsCounterClockwise({ view, stride }: Shape, first: number, last: number): boolean {
  const x = (at: number): number => view.getFloat64(at, true);
  const y = (at: number): number => view.getFloat64(at + 8, true);
  let arrival = first;
  for (let at = first + stride; at <= last; at += stride)
    if (y(at) > y(at - stride) && y(at) >= y(arrival)) arrival = at;
  if (arrival === first || last - first < 3 * stride) return false;
  const next = (at: number): number => (at === last ? first : at) + stride;
  let departure = arrival;
  while (y(next(departure)) === y(arrival)) departure = next(departure);
  if (x(departure) !== x(arrival)) return x(departure) < x(arrival);
  const [before, after] = [arrival - stride, next(departure)];
  return orient2d(x(before), y(before), x(arrival), y(arrival), x(after), y(after)) < 0;
}

/** Adds a triangle from the vertex at `hub` to each edge: three times its centre, weighed by twice its area. */
function addFan({ view, stride }: Shape, hub: number, first: number, last: number, sign: number): void {
  const hubX = view.getFloat64(hub, true);
  const hubY = view.getFloat64(hub + 8, true);
  for (let at = first; at < last; at += stride) {
    const x0 = view.getFloat64(at, true);
    const y0 = view.getFloat64(at + 8, true);
    const x1 = view.getFloat64(at + stride, true);
    const y1 = view.getFloat64(at + stride + 8, true);
    const weight = sign * ((x0 - hubX) * (y1 - hubY) - (x1 - hubX) * (y0 - hubY));
    sums[0] += weight * (hubX + x0 + x1);
    sums[1] += weight * (hubY + y0 + y1);
    sums[2] += weight;
  }
}

function addAreas(shape: Shape): void {
  const { paths } = shape;
  let hub = 0;
  for (let p = 0; p < paths.length; p += PATH) {
    if (paths[p + 2] < SHELL) continue;
    if (paths[p + 2] === SHELL) hub = paths[p];
    // A lone ring's sign cancels out.
    const adds =
      paths.length === PATH || runsCounterClockwise(shape, paths[p], paths[p + 1]) === (paths[p + 2] === HOLE);
    addFan(shape, hub, paths[p], paths[p + 1], adds ? 1 : -1);
  }
  sums[0] /= 3;
  sums[1] /= 3;
}

function addEdges({ view, paths, stride }: Shape): void {
  for (let p = 0; p < paths.length; p += PATH) {
    let length = 0;
    for (let at = paths[p], last = paths[p + 1]; at < last; at += stride) {
      const x0 = view.getFloat64(at, true);
      const y0 = view.getFloat64(at + 8, true);
      const x1 = view.getFloat64(at + stride, true);
      const y1 = view.getFloat64(at + stride + 8, true);
      const weight = norm(x0 - x1, y0 - y1);
      sums[0] += weight * ((x0 + x1) / 2);
      sums[1] += weight * ((y0 + y1) / 2);
      length += weight;
    }
    sums[2] += length;
  }
}

/** A path that has no length counts as one point. */
function addSpots({ view, paths }: Shape): void {
  for (let p = 0; p < paths.length; p += PATH) {
    sums[0] += view.getFloat64(paths[p], true);
    sums[1] += view.getFloat64(paths[p] + 8, true);
    sums[2]++;
  }
}

/** Writes the centroid at `row` of the two arrays. It is NaN for an empty shape. */
export function writeCentroid(shape: Shape, x: Float64Array, y: Float64Array, row: number): void {
  sums.fill(0);
  if (shape.areal) addAreas(shape);
  if (sums[2] === 0) {
    sums.fill(0);
    addEdges(shape);
  }
  if (sums[2] === 0) addSpots(shape);
  x[row] = sums[0] / sums[2];
  y[row] = sums[1] / sums[2];
}
