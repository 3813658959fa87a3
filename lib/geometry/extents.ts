/** Boxes as joins and indexes use them: four numbers a row, minX, minY, maxX, maxY, in the plane or on the globe. */
import { viewOf } from "../columns/bytes.ts";
import { type BytesColumn, type Column, isNull, type PointColumn } from "../columns/column.ts";
import type { Box } from "./box.ts";
import { Shape } from "./flat/shape.ts";
import type { Metric } from "./relations.ts";
import { latitude, leastRadius, wrap } from "./sphere/angles.ts";
import { angleBetweenBoxes, growSphereBox, writeSphereBox } from "./sphere/bounds.ts";
import { atRow } from "./wkb.ts";

/** A measured distance may be short of the true one by a few units in the last place. */
const ROUNDING = 1 + 8 * Number.EPSILON;

/** The square of a smaller distance underflows, so it may be measured as 0. */
const UNDERFLOW = 1e-150;

function pointBoxes(planar: boolean, { length, x, y, valid }: PointColumn, boxes: Float64Array): void {
  let row = 0;
  try {
    for (; row < length; row++) {
      const absent = (valid !== null && valid[row] === 0) || Number.isNaN(x[row]) || Number.isNaN(y[row]);
      boxes[4 * row] = boxes[4 * row + 2] = absent ? Number.NaN : planar ? x[row] : wrap(x[row]);
      boxes[4 * row + 1] = boxes[4 * row + 3] = absent ? Number.NaN : planar ? y[row] : latitude(y[row]);
    }
  } catch (error) {
    throw atRow(error, row);
  }
}

function shapeBoxes(planar: boolean, column: BytesColumn, boxes: Float64Array): void {
  const { length, starts } = column;
  const shape = new Shape(viewOf(column.data));
  // A join repeats a large shape's range many times, and not always in a run.
  const seen = new Map<number, number>();
  let row = 0;
  try {
    for (; row < length; row++) {
      const at = 4 * row;
      const large = column.ends[row] - starts[row] > 4096;
      const earlier = large ? seen.get(starts[row]) : undefined;
      if (isNull(column, row)) boxes.fill(Number.NaN, at, at + 4);
      else if (earlier !== undefined) boxes.copyWithin(at, earlier, earlier + 4);
      else {
        if (large) seen.set(starts[row], at);
        shape.read(starts[row]);
        if (planar || shape.vertices === 0) {
          boxes[at] = shape.measure().minX;
          boxes[at + 1] = shape.minY;
          boxes[at + 2] = shape.maxX;
          boxes[at + 3] = shape.maxY;
        } else writeSphereBox(shape, boxes, at);
      }
    }
  } catch (error) {
    throw atRow(error, row);
  }
}

const otherWays = new WeakMap<Column, () => Float64Array | null>();

/** Gives `boxesOn` a quicker way to a new array of this column's boxes in the plane. With null, that way declines. */
export function measureBy(column: Column, quicker: () => Float64Array | null): void {
  otherWays.set(column, quicker);
}

/**
 * NaN for NULL and empty rows. In metres a box allows for the bulge of edges and for enclosed poles, and its longitudes
 * lie in [-180, 180]; a latitude past 90 is a `RowError`.
 */
export function boxesOn(metric: Metric, column: Column): Float64Array {
  const known = metric === "planar" && otherWays.get(column)?.();
  if (known) return known;
  const boxes = new Float64Array(4 * column.length);
  if (column.layout === "point") pointBoxes(metric === "planar", column, boxes);
  else shapeBoxes(metric === "planar", column as BytesColumn, boxes);
  return boxes;
}

/**
 * New boxes, each of which meets the box of every shape within the distance. NaN for a negative or NaN distance.
 * In metres, a box that would wrap or reach a pole spans all longitudes.
 */
export function growBoxes(metric: Metric, boxes: Float64Array, distance: number | Float64Array): Float64Array {
  const grown = boxes.slice();
  const planar = metric === "planar";
  const radius = leastRadius(metric);
  for (let at = 0; at < grown.length; at += 4) {
    const by = typeof distance === "number" ? distance : distance[at >> 2];
    if (!(by >= 0) || Number.isNaN(grown[at])) grown.fill(Number.NaN, at, at + 4);
    else if (planar) {
      // Rounding is monotonic, so these sums never fall short of a coordinate that the exact sums reach.
      const reach = by * ROUNDING + UNDERFLOW;
      grown[at] -= reach;
      grown[at + 1] -= reach;
      grown[at + 2] += reach;
      grown[at + 3] += reach;
    } else growSphereBox(grown, at, by / radius);
  }
  return grown;
}

/** Like `growBoxes`, but always finite, so that JSON can hold it. A negative or NaN distance counts as 0. */
export function growBox(metric: Metric, box: Box, distance: number): Box {
  const grown = growBoxes(metric, Float64Array.of(box.minX, box.minY, box.maxX, box.maxY), Math.max(distance, 0) || 0);
  const [minX, minY, maxX, maxY] = grown.map((value) => Math.max(-Number.MAX_VALUE, Math.min(Number.MAX_VALUE, value)));
  return { minX, minY, maxX, maxY };
}

/** A tight lower bound: never above the measured distance between shapes that lie in the two boxes. */
export function boxGap(
  metric: Metric,
  aMinX: number,
  aMinY: number,
  aMaxX: number,
  aMaxY: number,
  bMinX: number,
  bMinY: number,
  bMaxX: number,
  bMaxY: number,
): number {
  const dx = aMinX > bMaxX ? aMinX - bMaxX : bMinX > aMaxX ? bMinX - aMaxX : 0;
  if (metric === "planar") {
    const dy = aMinY > bMaxY ? aMinY - bMaxY : bMinY > aMaxY ? bMinY - aMaxY : 0;
    return Math.sqrt(dx * dx + dy * dy);
  }
  const apart = Math.min(dx, 360 - (Math.max(aMaxX, bMaxX) - Math.min(aMinX, bMinX)));
  const angle = angleBetweenBoxes(apart, onGlobe(aMinY), onGlobe(aMaxY), onGlobe(bMinY), onGlobe(bMaxY));
  return leastRadius(metric) * angle;
}

/** A cell of a partition may reach past the poles. */
function onGlobe(y: number): number {
  return Math.max(-90, Math.min(90, y));
}
