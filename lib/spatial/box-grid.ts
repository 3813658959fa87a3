/**
 * Finds the boxes that hold each of many points. A few multiplications find a point's leaf in nested grids, where a tree
 * waits on memory at each level. The points are then sorted by leaf, and each of a leaf's boxes is tried on all of them in
 * one loop, so that a shape's candidates come in a run. Where no grid can part the boxes, as with many long ones side by
 * side, a leaf sends its points to a tree.
 */
import { addUp, countEach, takeFloats } from "../columns/take.ts";
import { BoxIndex, extentOf, rowsWithBoxes } from "./box-index.ts";
import type { IndexList } from "./index-list.ts";
import { cellAt, NestedGrids, TOP_GRID } from "./nested-grids.ts";

/** This many boxes are still scanned faster than a tree is searched. */
const LONGEST_LIST = 96;
/** The top grid has at least this many cells for each box, up to about what the processor's cache holds. */
const SPARSE_CELLS_PER_BOX = 64;
const CACHED_CELLS = 2 ** 17;
/** So many points stay in the nearest cache while a leaf's boxes are tried on them. */
const LONGEST_RUN = 512;

/** Some points, which of all they are, and their leaves. */
export interface Arranged {
  order: Uint32Array;
  leaves: Uint32Array;
  x: Float64Array;
  y: Float64Array;
}

export function roomToArrange(length: number): Arranged {
  const [order, leaves] = [new Uint32Array(length), new Uint32Array(length)];
  return { order, leaves, x: new Float64Array(length), y: new Float64Array(length) };
}

/** The points that `arrange` has found, and their leaves. New arrays for each batch would keep the collector busy. */
let found = { points: new Uint32Array(0), leaves: new Uint32Array(0) };
let places = new Uint32Array(0);

/** The second half of a counting sort. It moves the coordinates too, as fetching them afterwards would wait on memory for each. */
function scatter(x: Float64Array, y: Float64Array, next: Uint32Array, into: Arranged): void {
  const { points, leaves } = found;
  const { order, x: xs, y: ys } = into;
  for (let at = 0; at < order.length; at++) {
    const to = next[leaves[at] - 1]++;
    const point = points[at];
    order[to] = point;
    xs[to] = x[point];
    ys[to] = y[point];
  }
}

/** `ends` has where the points of each leaf, from the first, end. */
function nameLeaves(ends: Uint32Array, leaves: Uint32Array): void {
  for (let at = 0, leaf = 0; at < leaves.length; at++) {
    while (ends[leaf] <= at) leaf++;
    leaves[at] = leaf + 1;
  }
}

/** Adds the points from `start` to `end` that the row's box holds. Without branches, as these outcomes cannot be predicted. */
function addHeld(
  boxes: Float64Array,
  row: number,
  { x, y }: Arranged,
  start: number,
  end: number,
  points: Uint32Array,
  rows: Uint32Array,
  length: number,
): number {
  const minX = boxes[4 * row];
  const minY = boxes[4 * row + 1];
  const maxX = boxes[4 * row + 2];
  const maxY = boxes[4 * row + 3];
  let count = length;
  for (let point = start; point < end; point++) {
    const px = x[point];
    const py = y[point];
    points[count] = point;
    rows[count] = row;
    count = (count + (+(minX <= px) & +(minY <= py) & +(maxX >= px) & +(maxY >= py))) | 0;
  }
  return count;
}

export class BoxGrid {
  private readonly boxes: Float64Array;
  private readonly extent: Float64Array;
  private readonly grids: NestedGrids;
  private tree: BoxIndex | null = null;

  /** Takes minX, minY, maxX and maxY for each row. Rows whose box is NaN are left out. */
  constructor(boxes: Float64Array) {
    const rows = rowsWithBoxes(boxes);
    const extent = extentOf(boxes, rows);
    const cells = Math.max(1, rows.length, Math.min(SPARSE_CELLS_PER_BOX * rows.length, CACHED_CELLS));
    this.boxes = boxes;
    this.extent = Float64Array.of(extent.minX, extent.minY, extent.maxX, extent.maxY);
    this.grids = new NestedGrids(boxes, rows, extent, cells);
  }

  /** The points that any box may hold, with those of each leaf together if they are many. A point that is NaN is in no box. */
  arrange(x: Float64Array, y: Float64Array, room: Arranged = roomToArrange(x.length)): Arranged {
    if (found.points.length < x.length)
      found = { points: new Uint32Array(x.length), leaves: new Uint32Array(x.length) };
    const count = this.findLeaves(x, y, found.points, found.leaves);
    const leafCount = this.grids.ends.length;
    if (8 * count < leafCount) {
      const order = found.points.slice(0, count);
      return { order, leaves: found.leaves.slice(0, count), x: takeFloats(x, order), y: takeFloats(y, order) };
    }
    const arranged = {
      order: room.order.subarray(0, count),
      leaves: room.leaves.subarray(0, count),
      x: room.x.subarray(0, count),
      y: room.y.subarray(0, count),
    };
    if (places.length < leafCount) places = new Uint32Array(leafCount);
    // No point is in leaf 0, so each sum is where the next leaf starts.
    const next = places.subarray(0, leafCount).fill(0);
    countEach(found.leaves.subarray(0, count), next);
    addUp(next);
    scatter(x, y, next, arranged);
    nameLeaves(next, arranged.leaves);
    return arranged;
  }

  private findLeaves(x: Float64Array, y: Float64Array, points: Uint32Array, leaves: Uint32Array): number {
    const { extent } = this;
    const { words, floats } = this.grids;
    let count = 0;
    for (let point = 0; point < x.length; point++) {
      const px = x[point];
      const py = y[point];
      if ((+(px >= extent[0]) & +(py >= extent[1]) & +(px <= extent[2]) & +(py <= extent[3])) === 0) continue;
      let cell = cellAt(words, floats, TOP_GRID, px, py);
      while (cell < 0) cell = cellAt(words, floats, -cell | 0, px, py);
      points[count] = point;
      leaves[count] = cell;
      count += +(cell !== 0);
    }
    return count;
  }

  /** From point `from` on, lists each point beside each row whose box holds it, until there are `enough`. Returns the next point. */
  search(arranged: Arranged, from: number, enough: number, points: IndexList, rows: IndexList): number {
    const { leaves } = arranged;
    let start = from;
    while (start < leaves.length && points.length < enough) start = this.searchRun(arranged, start, points, rows);
    return start;
  }

  private searchRun(arranged: Arranged, start: number, points: IndexList, rows: IndexList): number {
    const { leaves } = arranged;
    const leaf = leaves[start];
    const first = this.grids.ends.values[leaf - 1];
    const last = this.grids.ends.values[leaf];
    if (last - first > LONGEST_LIST) return this.askTree(arranged, start, points, rows);
    const limit = Math.min(leaves.length, start + LONGEST_RUN);
    let end = start + 1;
    while (end < limit && leaves[end] === leaf) end++;
    const members = this.grids.members.values;
    let count = points.length;
    const pointsOut = points.reserve(count + (end - start) * (last - first));
    const rowsOut = rows.reserve(count + (end - start) * (last - first));
    for (let at = first; at < last; at++) {
      count = addHeld(this.boxes, members[at], arranged, start, end, pointsOut, rowsOut, count);
    }
    points.length = rows.length = count;
    return end;
  }

  private askTree({ x, y }: Arranged, point: number, points: IndexList, rows: IndexList): number {
    this.tree ??= new BoxIndex(this.boxes);
    const hits = this.tree.search(Float64Array.of(x[point], y[point], x[point], y[point]), 0);
    for (let hit = 0; hit < hits.length; hit++) {
      points.push(point);
      rows.push(hits.values[hit]);
    }
    return point + 1;
  }
}
