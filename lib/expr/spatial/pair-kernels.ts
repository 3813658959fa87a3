/** Runs a test of two geometries down a column. Points against a constant are mostly settled by its box. */
import { type Column, numberColumn, type PointColumn } from "../../columns/column.ts";
import { slice } from "../../columns/take.ts";
import { boxesOn, growBoxes } from "../../geometry/extents.ts";
import { wkbShape } from "../../geometry/flat/cache.ts";
import { BOUNDARY, INTERIOR } from "../../geometry/flat/ray.ts";
import type { Shape } from "../../geometry/flat/shape.ts";
import { predicateTest } from "../../geometry/pairs.ts";
import { placesFor } from "../../geometry/predicates.ts";
import { converse, type Predicate } from "../../geometry/relations.ts";
import { POLYGON } from "../../geometry/wkb/header.ts";
import { atRow } from "../../geometry/wkb.ts";
import type { CallSite, Kernel } from "../declare.ts";

let scratch = new Uint32Array(0);

export function testEach(length: number, test: (row: number) => boolean): Column {
  const flags = new Float64Array(length);
  let row = 0;
  try {
    for (; row < length; row++) if (test(row)) flags[row] = 1;
  } catch (error) {
    throw atRow(error, row);
  }
  return numberColumn(flags);
}

/** Without branches, as these outcomes cannot be predicted. */
function listInBox({ x, y }: PointColumn, box: Float64Array, rows: Uint32Array): number {
  const minX = box[0];
  const minY = box[1];
  const maxX = box[2];
  const maxY = box[3];
  let count = 0;
  for (let row = 0; row < x.length; row++) {
    rows[count] = row;
    count += +(x[row] >= minX) & +(x[row] <= maxX) & +(y[row] >= minY) & +(y[row] <= maxY);
  }
  return count;
}

function rowsInBox(points: PointColumn, box: Float64Array): Uint32Array {
  if (scratch.length < points.length) scratch = new Uint32Array(points.length);
  return scratch.subarray(0, listInBox(points, box, scratch));
}

function testSome(length: number, rows: Uint32Array, test: (row: number) => boolean): Column {
  const flags = new Float64Array(length);
  let at = 0;
  try {
    for (; at < rows.length; at++) flags[rows[at]] = +test(rows[at]);
  } catch (error) {
    throw atRow(error, rows[at]);
  }
  return numberColumn(flags);
}

/**
 * A test that holds only of shapes within `reach` of each other in the plane, or with null, at any distance.
 * Against a constant, most points then fail on its box alone.
 */
export function pairKernel(
  site: CallSite,
  reach: number | null,
  prepare: (args: Column[]) => (row: number) => boolean,
): Kernel {
  const fixed = reach === null ? -1 : site.constants.slice(0, 2).findIndex((value) => value !== undefined);
  let box: Float64Array | undefined;
  return (args, length) => {
    const points = args[1 - fixed];
    if (fixed < 0 || points.layout !== "point") return testEach(length, prepare(args));
    box ??= growBoxes("planar", boxesOn("planar", slice(args[fixed], 0, 1)), reach ?? 0);
    return Number.isNaN(box[0])
      ? testEach(length, prepare(args))
      : testSome(length, rowsInBox(points, box), prepare(args));
  };
}

/** Whether it is a polygon that goes once round the corners of its box. */
function isRectangle({ type, vertices, view, paths, stride, minX, minY, maxX, maxY }: Shape): boolean {
  if (type !== POLYGON || vertices !== 5 || paths[1] - paths[0] !== 4 * stride) return false;
  const corners = [`${minX} ${minY}`, `${maxX} ${minY}`, `${maxX} ${maxY}`, `${minX} ${maxY}`];
  const visits = [0, 1, 2, 3, 4].map((vertex) => {
    const at = paths[0] + vertex * stride;
    return corners.indexOf(`${view.getFloat64(at, true)} ${view.getFloat64(at + 8, true)}`);
  });
  const turn = (visits[1] - visits[0]) & 3;
  return turn % 2 === 1 && visits.every((corner, vertex) => corner === ((visits[0] + turn * vertex) & 3));
}

/** The doubles next to a finite one, towards infinity and minus infinity. */
function neighbours(value: number): [up: number, down: number] {
  if (value === 0) return [Number.MIN_VALUE, -Number.MIN_VALUE];
  const pair = Float64Array.of(value, value);
  const bits = new BigInt64Array(pair.buffer);
  bits[0] += value > 0 ? 1n : -1n;
  bits[1] -= value > 0 ? 1n : -1n;
  return [pair[0], pair[1]];
}

/** The points that pass are those in one closed box, unless only the edge will do. Null then, and if none can pass. */
function passingBox({ minX, minY, maxX, maxY }: Shape, places: number): Float64Array | null {
  if (((places >> INTERIOR) & 1) === 0 || !Number.isFinite(minX + minY + maxX + maxY)) return null;
  if ((places >> BOUNDARY) & 1) return Float64Array.of(minX, minY, maxX, maxY);
  return Float64Array.of(neighbours(minX)[0], neighbours(minY)[0], neighbours(maxX)[1], neighbours(maxY)[1]);
}

function flagsInBox(x: Float64Array, y: Float64Array, box: Float64Array): Float64Array {
  const flags = new Float64Array(x.length);
  const minX = box[0];
  const minY = box[1];
  const maxX = box[2];
  const maxY = box[3];
  for (let row = 0; row < x.length; row++) {
    const px = x[row];
    const py = y[row];
    flags[row] = +(px >= minX) & +(px <= maxX) & +(py >= minY) & +(py <= maxY);
  }
  return flags;
}

export function predicateKernel(predicate: Predicate, site: CallSite): Kernel {
  const general = pairKernel(site, 0, ([a, b]) => {
    const test = predicateTest(predicate, a, b);
    return (row) => test(row, row);
  });
  const fixed = site.constants.findIndex((value) => value instanceof Uint8Array);
  const window = fixed < 0 ? null : wkbShape(site.constants[fixed] as Uint8Array);
  if (!window || !isRectangle(window)) return general;
  const box = passingBox(window, placesFor(fixed === 1 ? predicate : converse(predicate)));
  if (!box) return general;
  return (args, length) => {
    const points = args[1 - fixed];
    return points.layout === "point" ? numberColumn(flagsInBox(points.x, points.y, box)) : general(args, length);
  };
}
