/**
 * Tests a join's candidates: points, each beside a row in whose box it lies. A row's candidates mostly come in a run, so
 * the way to test them is chosen once for the run, and most are then settled by one byte of the shape's grid.
 */
import type { BytesColumn, PointColumn } from "../../columns/column.ts";
import { placesFor, pointHolds } from "../predicates.ts";
import type { Predicate } from "../relations.ts";
import { COLLECTION } from "../wkb/header.ts";
import { type CachedShape, type Shapes, shapesOf } from "./cache.ts";
import { type LoneRings, loneRingsOf } from "./lone-rings.ts";
import { INTERIOR } from "./ray.ts";
import type { RingGrid } from "./ring-grid.ts";

interface Needs {
  /** One pair is enough for a point. */
  firstOnly: boolean;
  /** The rows that need no more pairs. */
  settled: Uint8Array | null;
}

let scratch = new Uint8Array(0);

export class CandidateTest {
  private readonly predicate: Predicate;
  private readonly places: number;
  private readonly x: Float64Array;
  private readonly y: Float64Array;
  private readonly settled: Uint8Array | null;
  private readonly matched: Uint8Array | null;
  private readonly rings: LoneRings;
  private readonly shapes: Shapes;

  /** The predicate is of a point and then a shape. */
  constructor(predicate: Predicate, { x, y }: PointColumn, column: BytesColumn, { firstOnly, settled }: Needs) {
    this.matched = firstOnly ? new Uint8Array(x.length) : null;
    this.predicate = predicate;
    this.places = placesFor(predicate);
    this.settled = settled;
    this.x = x;
    this.y = y;
    this.rings = loneRingsOf(column);
    this.shapes = shapesOf(column);
  }

  /** Moves the first `length` pairs that pass to the front, and counts them. */
  keep(points: Uint32Array, rows: Uint32Array, length: number): number {
    if (scratch.length < length) scratch = new Uint8Array(2 * length);
    let count = 0;
    for (let start = 0; start < length; ) {
      const row = rows[start];
      let end = start + 1;
      while (end < length && rows[end] === row) end++;
      const kept = this.settled?.[row] === 1 ? count : this.keepNeeded(row, points, start, end, count);
      while (count < kept) rows[count++] = row;
      start = end;
    }
    return count;
  }

  /** Each of these moves the run's points that pass to `to` and on, and returns where they end. */
  private keepNeeded(row: number, points: Uint32Array, start: number, end: number, to: number): number {
    const { matched } = this;
    if (matched === null) return this.keepRun(row, points, start, end, to);
    let open = start;
    for (let at = start; at < end; at++) if (matched[points[at]] === 0) points[open++] = points[at];
    const kept = open === start ? to : this.keepRun(row, points, start, open, to);
    for (let at = to; at < kept; at++) matched[points[at]] = 1;
    return kept;
  }

  private keepRun(row: number, points: Uint32Array, start: number, end: number, to: number): number {
    if (this.rings.takes(row, end - start)) return this.keepInRing(row, points, start, end, to);
    const shape = this.shapes.at(row);
    let at = start;
    let count = to;
    for (; at < end && (shape.grid === null || shape.type === COLLECTION); at++) {
      const point = points[at];
      points[count] = point;
      count += this.testExactly(shape, point);
    }
    return at === end ? count : this.keepInGrid(shape, shape.grid as RingGrid, points, at, end, count);
  }

  private keepInRing(row: number, points: Uint32Array, start: number, end: number, to: number): number {
    const { x, y, rings, places } = this;
    let count = to;
    for (let at = start; at < end; at++) {
      const point = points[at];
      points[count] = point;
      count += (places >> rings.locate(row, x[point], y[point])) & 1;
    }
    return count;
  }

  private keepInGrid(
    shape: CachedShape,
    grid: RingGrid,
    points: Uint32Array,
    start: number,
    end: number,
    to: number,
  ): number {
    const { places } = this;
    const glances = scratch;
    grid.glanceAt(shape, this.x, this.y, points, start, end, glances);
    let count = to;
    for (let at = start; at < end; at++) {
      const point = points[at];
      const place = glances[at];
      points[count] = point;
      count += place > INTERIOR ? this.testExactly(shape, point) : (places >> place) & 1;
    }
    return count;
  }

  private testExactly(shape: CachedShape, point: number): number {
    return +pointHolds(this.predicate, this.places, this.x[point], this.y[point], shape);
  }
}
