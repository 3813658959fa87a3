/**
 * Tests and measures of row i of one geometry column against row j of another, for rows that are not NULL. They are
 * cheap to make, since shapes and their indexes are built on demand and cached with the column's bytes. What they
 * cannot compute is a `DataError`.
 */
import type { BytesColumn, Column } from "../columns/column.ts";
import { shapesOf } from "./flat/cache.ts";
import { norm, pointDistance, shapeDistance } from "./flat/distance.ts";
import { holds, holdsOfSameSpot, placesFor, pointHolds } from "./predicates.ts";
import { converse, type Metric, type Predicate } from "./relations.ts";
import { metresBetween, metresBetweenPoints, metresToPoint } from "./sphere/distance.ts";

export function predicateTest(predicate: Predicate, a: Column, b: Column): (i: number, j: number) => boolean {
  if (a.layout === "point" && b.layout === "point") {
    const ifSame = holdsOfSameSpot(predicate);
    const ifEmpty = predicate === "equals";
    return (i, j) =>
      a.x[i] === b.x[j] ? ifSame && a.y[i] === b.y[j] : ifEmpty && Number.isNaN(a.x[i]) && Number.isNaN(b.x[j]);
  }
  if (a.layout === "point") {
    const { x, y } = a;
    const shapes = shapesOf(b as BytesColumn);
    const places = placesFor(predicate);
    return (i, j) => pointHolds(predicate, places, x[i], y[i], shapes.at(j));
  }
  const shapes = shapesOf(a as BytesColumn);
  if (b.layout === "point") {
    const { x, y } = b;
    const swapped = converse(predicate);
    const places = placesFor(swapped);
    return (i, j) => pointHolds(swapped, places, x[j], y[j], shapes.at(i));
  }
  const others = shapesOf(b as BytesColumn);
  return (i, j) => holds(predicate, shapes.at(i), others.at(j));
}

/** The distance, or anything from `best` up if it is that far, or anything up to `enough` if it is that near. */
type Search = (i: number, j: number, best: number, enough: number) => number;

function searchFor(metric: Metric, a: Column, b: Column): Search {
  if (a.layout === "point" && b.layout === "point") {
    return (i, j) => metresBetweenPoints(metric, a.x[i], a.y[i], b.x[j], b.y[j]);
  }
  if (a.layout === "point") {
    const { x, y } = a;
    const shapes = shapesOf(b as BytesColumn);
    if (metric === "planar") return (i, j, best, enough) => pointDistance(shapes.at(j), x[i], y[i], best, enough);
    return (i, j, best, enough) => metresToPoint(metric, shapes.at(j), x[i], y[i], best, enough);
  }
  if (b.layout === "point") {
    const swapped = searchFor(metric, b, a);
    return (i, j, best, enough) => swapped(j, i, best, enough);
  }
  const shapes = shapesOf(a as BytesColumn);
  const others = shapesOf(b as BytesColumn);
  if (metric === "planar") return (i, j, best, enough) => shapeDistance(shapes.at(i), others.at(j), best, enough);
  return (i, j, best, enough) => metresBetween(metric, shapes.at(i), others.at(j), best, enough);
}

/** NaN if either is empty. The result is the same to the bit in either order, and in either layout. */
export function distanceMeasure(metric: Metric, a: Column, b: Column): (i: number, j: number) => number {
  if (metric === "planar" && a.layout === "point") {
    const { x, y } = a;
    if (b.layout === "point") return (i, j) => norm(x[i] - b.x[j], y[i] - b.y[j]);
    const shapes = shapesOf(b as BytesColumn);
    return (i, j) => pointDistance(shapes.at(j), x[i], y[i], Infinity, 0);
  }
  const search = searchFor(metric, a, b);
  return (i, j) => search(i, j, Infinity, 0);
}

/** Always equal to `distance <= d`. */
export function withinTest(metric: Metric, a: Column, b: Column): (i: number, j: number, d: number) => boolean {
  if (metric === "planar" && a.layout === "point" && b.layout === "point") {
    return (i, j, d) => norm(a.x[i] - b.x[j], a.y[i] - b.y[j]) <= d;
  }
  const search = searchFor(metric, a, b);
  return (i, j, d) => d >= 0 && search(i, j, 1.000001 * d + 1e-300, d) <= d;
}
