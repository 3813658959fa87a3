/**
 * Grids over boxes, in flat arrays. A crowded cell is a finer grid itself, and any other that boxes touch is a leaf, which
 * lists them. Leaves are numbered from 1, row by row, so near leaves have near numbers.
 *
 * A column is a monotonic function of x, and a row of y, so rounding cannot take a point out of the cells of its box.
 * Each loop has a function to itself: V8 compiles a running loop before it has seen what follows, and then gives up there.
 */
import { addUp } from "../columns/take.ts";
import type { Box } from "../geometry/box.ts";
import { extentOf } from "./box-index.ts";
import { IndexList } from "./index-list.ts";

/** A cell with more boxes than this gets a finer grid. */
const CROWD = 16;
const MOST_DEPTH = 4;
/** All the grids together list each box at most this many times on average. */
const MOST_COPIES = 12;
const LARGEST = 1e300;

// A grid is four doubles (minX, minY, and the columns and the rows for each unit), then these words.
const COLUMNS = 8;
const ROWS = 9;
/** A cell is 0 if it is empty, its leaf's number, or minus the place of its grid. */
const CELLS = 10;
/** The top grid is at place 0, to which no cell can point. */
export const TOP_GRID = 0;

/** Which of `count` cells a place is in. NaN, which an infinite coordinate gives where the scale is 0, counts as 0. */
export function cellAlong(place: number, count: number): number {
  return place >= count ? count - 1 : place > 0 ? place | 0 : 0;
}

/** What the cell that a point falls in holds. */
export function cellAt(words: Int32Array, floats: Float64Array, grid: number, x: number, y: number): number {
  const at = grid >> 1;
  const columns = words[grid + COLUMNS];
  const row = cellAlong((y - floats[at + 1]) * floats[at + 3], words[grid + ROWS]);
  return words[(grid + CELLS + Math.imul(row, columns) + cellAlong((x - floats[at]) * floats[at + 2], columns)) | 0];
}

/** Equal columns and rows over a box. The outer ones take whatever lies beyond it. */
interface Frame {
  box: Box;
  columns: number;
  rows: number;
  /** As a grid starts. */
  scales: Float64Array;
}

function frameOver(box: Box, cells: number): Frame {
  const [width, height] = [box.maxX - box.minX, box.maxY - box.minY];
  const aspect = width > 0 ? width / height : 0;
  const columns = Math.max(1, Math.min(cells, Math.round(Math.sqrt(cells * aspect)) || 1)) | 0;
  const rows = Math.max(1, Math.floor(cells / columns)) | 0;
  const scale = (count: number, span: number): number => (span > 0 && count / span < Infinity ? count / span : 0);
  return {
    box,
    columns,
    rows,
    scales: Float64Array.of(box.minX, box.minY, scale(columns, width), scale(rows, height)),
  };
}

/** About the cell's box. It only steers a finer grid. */
function boxOfCell({ box, columns, rows }: Frame, cell: number): Box {
  const [width, height] = [(box.maxX - box.minX) / columns, (box.maxY - box.minY) / rows];
  const [minX, minY] = [box.minX + (cell % columns) * width, box.minY + Math.floor(cell / columns) * height];
  return { minX, minY, maxX: minX + width, maxY: minY + height };
}

/** The box, with each side brought within the limits. */
function confined(box: Box, { minX, minY, maxX, maxY }: Box): Box {
  const within = (value: number, least: number, most: number): number => Math.max(least, Math.min(most, value));
  return {
    minX: within(box.minX, minX, maxX),
    minY: within(box.minY, minY, maxY),
    maxX: within(box.maxX, minX, maxX),
    maxY: within(box.maxY, minY, maxY),
  };
}

/** Writes each box's first and last column and row, and returns how long the lists would be in all. */
function spread(
  boxes: Float64Array,
  members: Uint32Array,
  { columns, rows, scales }: Frame,
  spans: Int32Array,
): number {
  let entries = 0;
  for (let item = 0; item < members.length; item++) {
    const at = 4 * members[item];
    const to = 4 * item;
    spans[to] = cellAlong((boxes[at] - scales[0]) * scales[2], columns);
    spans[to + 1] = cellAlong((boxes[at + 1] - scales[1]) * scales[3], rows);
    spans[to + 2] = cellAlong((boxes[at + 2] - scales[0]) * scales[2], columns);
    spans[to + 3] = cellAlong((boxes[at + 3] - scales[1]) * scales[3], rows);
    entries += (spans[to + 2] - spans[to] + 1) * (spans[to + 3] - spans[to + 1] + 1);
  }
  return entries;
}

function countByCell(spans: Int32Array, columns: number, counts: Uint32Array): void {
  for (let at = 0; at < spans.length; at += 4) {
    for (let row = spans[at + 1]; row <= spans[at + 3]; row++) {
      for (let column = spans[at]; column <= spans[at + 2]; column++) counts[row * columns + column]++;
    }
  }
}

/** Fills each cell's list from its end, so that the `ends` become the starts. */
function listByCell(
  spans: Int32Array,
  columns: number,
  members: Uint32Array,
  ends: Uint32Array,
  lists: Uint32Array,
): void {
  for (let at = spans.length - 4; at >= 0; at -= 4) {
    for (let row = spans[at + 1]; row <= spans[at + 3]; row++) {
      for (let column = spans[at]; column <= spans[at + 2]; column++)
        lists[--ends[row * columns + column]] = members[at >> 2];
    }
  }
}

export class NestedGrids {
  words = new Int32Array(0);
  floats = new Float64Array(0);
  /** Leaf `n` lists the `members` from `ends[n - 1]` to `ends[n]`. */
  readonly ends = new IndexList();
  readonly members = new IndexList();
  private readonly boxes: Float64Array;
  private spareEntries: number;
  private used = 0;

  /** `extent` is that of the rows' boxes. The top grid has at most `cells` cells. */
  constructor(boxes: Float64Array, rows: Uint32Array, extent: Box, cells: number) {
    this.boxes = boxes;
    this.spareEntries = MOST_COPIES * (rows.length + cells);
    this.ends.push(0);
    this.addGrid(rows, confined(extent, { minX: -LARGEST, minY: -LARGEST, maxX: LARGEST, maxY: LARGEST }), cells, 1);
  }

  /** The finest grid of at most `most` cells that does not copy the boxes too often. Null below the top if none helps. */
  private addGrid(rows: Uint32Array, box: Box, most: number, depth: number): number | null {
    const spans = new Int32Array(4 * rows.length);
    for (let cells = most; depth === 1 || cells >= 4; cells = Math.ceil(cells / 4)) {
      const frame = frameOver(box, cells);
      const entries = spread(this.boxes, rows, frame, spans);
      const size = frame.columns * frame.rows;
      const lean = entries <= 4 * (rows.length + (depth === 1 ? size : 0)) && entries <= this.spareEntries;
      if (!lean && size > 1) continue;
      if (depth > 1 && 2 * entries > rows.length * size) return null;
      this.spareEntries -= entries;
      const [starts, lists] = [new Uint32Array(size + 1), new Uint32Array(entries)];
      countByCell(spans, frame.columns, starts);
      addUp(starts);
      listByCell(spans, frame.columns, rows, starts, lists);
      const grid = this.open(frame);
      this.fillCells(grid, frame, starts, lists, depth);
      return grid;
    }
    return null;
  }

  private open({ columns, rows, scales }: Frame): number {
    const grid = this.used;
    this.used += CELLS + 2 * Math.ceil((columns * rows) / 2);
    if (this.used > this.words.length) {
      const larger = new Int32Array(2 * this.used);
      larger.set(this.words);
      this.words = larger;
      this.floats = new Float64Array(larger.buffer);
    }
    this.floats.set(scales, grid >> 1);
    this.words[grid + COLUMNS] = columns;
    this.words[grid + ROWS] = rows;
    return grid;
  }

  private fillCells(grid: number, frame: Frame, starts: Uint32Array, lists: Uint32Array, depth: number): void {
    for (let cell = 0; cell < starts.length - 1; cell++) {
      const start = starts[cell];
      const end = starts[cell + 1];
      if (start === end) continue;
      const isCrowded = end - start > CROWD && end - start <= this.spareEntries && depth < MOST_DEPTH;
      const finer = isCrowded ? this.refine(lists.subarray(start, end), boxOfCell(frame, cell), depth) : null;
      const word = finer === null ? this.addLeaf(lists, start, end) : -finer;
      this.words[grid + CELLS + cell] = word;
    }
  }

  private refine(rows: Uint32Array, cell: Box, depth: number): number | null {
    return this.addGrid(rows, confined(extentOf(this.boxes, rows), cell), rows.length, depth + 1);
  }

  private addLeaf(lists: Uint32Array, start: number, end: number): number {
    const { members, ends } = this;
    const shift = members.length - start;
    const values = members.reserve(shift + end);
    members.length = shift + end;
    ends.push(members.length);
    for (let at = start; at < end; at++) values[shift + at] = lists[at];
    return ends.length - 1;
  }
}
