/** Where a point lies against a shape: EXTERIOR, INTERIOR or BOUNDARY. */
import { COLLECTION } from "../wkb/header.ts";
import type { CachedShape } from "./cache.ts";
import { isOnEdge } from "./contact.ts";
import { BOUNDARY, castRay, EXTERIOR, INTERIOR } from "./ray.ts";
import { RingGrid } from "./ring-grid.ts";
import { PATH, SHELL, STRING } from "./shape.ts";

/** With fewer vertices, the plain ray is as fast as a grid. */
const LEAST_GRID_VERTICES = 24;

/** Building a grid costs about as much as this many plain rays. */
const FIRST_GRID_PROBES = 32;

/** A grid starts at the least and is refined, as probes repay it, up to the most. */
const LEAST_CELLS_PER_VERTEX = 2;
const MOST_CELLS_PER_VERTEX = 32;
const NEVER = 2 ** 30 - 1;

function refineGrid(shape: CachedShape): void {
  if (shape.gridAt === 0) {
    shape.gridAt = FIRST_GRID_PROBES;
    return;
  }
  const { grid, vertices } = shape;
  const cells = grid ? 4 * grid.rows * grid.columns : LEAST_CELLS_PER_VERTEX * vertices;
  const finer = vertices >= LEAST_GRID_VERTICES ? RingGrid.build(shape, cells) : null;
  const isLast = !finer || finer.rows * finer.columns < cells || cells >= MOST_CELLS_PER_VERTEX * vertices;
  shape.grid = finer ?? grid;
  shape.gridAt = isLast ? NEVER : Math.min(cells, NEVER);
}

function castThroughRings({ view, paths, stride }: CachedShape, x: number, y: number): number {
  let inside = 0;
  let parity = 0;
  for (let p = 0; p < paths.length; p += PATH) {
    if (paths[p + 2] < SHELL) continue;
    if (paths[p + 2] === SHELL) {
      inside |= parity;
      parity = 0;
    }
    const crossed = castRay(view, paths[p], paths[p + 1], stride, x, y);
    if (crossed === BOUNDARY) return BOUNDARY;
    parity ^= crossed;
  }
  return inside | parity;
}

function inBox(shape: CachedShape, x: number, y: number): boolean {
  return x >= shape.minX && x <= shape.maxX && y >= shape.minY && y <= shape.maxY;
}

/** Against the shape's polygons alone. Where they overlap, as valid ones do not, a point in any of them is inside. */
export function locateInArea(shape: CachedShape, x: number, y: number): number {
  if (!shape.areal || !inBox(shape, x, y)) return EXTERIOR;
  if (shape.gridAt !== NEVER && ++shape.probes >= shape.gridAt) refineGrid(shape);
  return shape.grid ? shape.grid.locate(shape, x, y) : castThroughRings(shape, x, y);
}

/** The boundary of lines is the places at which an odd number of them end. */
function isLoneEnd({ view, paths }: CachedShape, x: number, y: number): boolean {
  let ends = 0;
  for (let p = 0; p < paths.length; p += PATH) {
    if (paths[p + 2] !== STRING) continue;
    if (view.getFloat64(paths[p], true) === x && view.getFloat64(paths[p] + 8, true) === y) ends++;
    if (view.getFloat64(paths[p + 1], true) === x && view.getFloat64(paths[p + 1] + 8, true) === y) ends++;
  }
  return ends % 2 === 1;
}

/** For a collection, whose parts may cover one another's boundaries, it only tells EXTERIOR from the rest. */
export function locate(shape: CachedShape, x: number, y: number): number {
  if (shape.areal) {
    const place = locateInArea(shape, x, y);
    if (place !== EXTERIOR || shape.type !== COLLECTION) return place;
  }
  if (!inBox(shape, x, y) || !isOnEdge(shape, x, y)) return EXTERIOR;
  return isLoneEnd(shape, x, y) ? BOUNDARY : INTERIOR;
}
