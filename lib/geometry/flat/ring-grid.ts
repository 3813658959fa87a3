/**
 * An index for point in polygon: a grid over the shape's box, with a byte for each cell.
 *
 * A cell that no edge's box touches is wholly inside or outside, and answers at once. The other cells of a row form
 * runs. A run lists its chains (consecutive edges that touch the row) and what is known just to its right, so a ray
 * is cast only through that run. No coordinate is copied. Rows and columns are monotonic functions of y and x, so
 * rounding cannot put an edge in the wrong cell, and the answer is exactly that of the plain ray.
 */
import { BOUNDARY, castRay, EXTERIOR, INTERIOR } from "./ray.ts";
import { PATH, SHELL, type Shape } from "./shape.ts";

/** A cell holds EXTERIOR, INTERIOR, or this plus the number of its run in the row. */
const FIRST_RUN = 2;

/** A row has at most half as many runs as cells, and their numbers must fit a byte. */
const MOST_COLUMNS = 500;

// The flags of a chain. The first chain of each polygon in a run says whether that polygon lies to the run's right.
const OPENS_POLYGON = 2;
const INSIDE_ON_RIGHT = 1;

/** Small grids share arrays, since a typed array of their own would cost more than their contents. */
const SLAB_WORDS = 1 << 14;
let slab = { words: new Int32Array(0), bytes: new Uint8Array(0), used: 0 };

function allocate(size: number): typeof slab {
  if (slab.used + size <= slab.words.length) return slab;
  const words = new Int32Array(size > SLAB_WORDS / 8 ? size : SLAB_WORDS);
  const fresh = { words, bytes: new Uint8Array(words.buffer), used: 0 };
  if (size <= SLAB_WORDS / 8) slab = fresh;
  return fresh;
}

// The fields of a chain while a grid is built. NEXT links those of a row, and later those of a run.
const FIRST = 0;
const LAST = 1;
const LEFT = 2;
const RIGHT = 3;
const POLYGON = 4;
const NEXT = 5;
const CHAIN = 6;
const NONE = -1;

let chains = new Int32Array(1024 * CHAIN);
const runHeads = new Int32Array(MOST_COLUMNS);

export class RingGrid {
  readonly rows: number;
  readonly columns: number;
  private readonly scaleX: number;
  private readonly scaleY: number;
  private bytes = slab.bytes;
  /**
   * At `rowTable`, the place of each row's first run. A run is the place of its first chain, doubled, plus 1 if a
   * polygon with no chain in the run covers it. A chain is its first vertex's offset, then its edges times 4 plus flags.
   */
  private words = slab.words;
  private rowTable = 0;
  private cells = 0;

  private constructor(shape: Shape, rows: number, columns: number) {
    this.rows = rows;
    this.columns = columns;
    // A little short, so that the box's far edges fall in the last row and column.
    this.scaleX = (columns - 0.01) / (shape.maxX - shape.minX);
    this.scaleY = (rows - 0.01) / (shape.maxY - shape.minY);
  }

  /** A grid of about `cells` cells. Null for a shape too thin to divide, or with a coordinate that is not finite. */
  static build(shape: Shape, cells: number): RingGrid | null {
    const { view, paths, stride } = shape;
    let climb = 0;
    for (let p = 0; p < paths.length; p += PATH) {
      for (let at = paths[p]; at < paths[p + 1]; at += stride) {
        climb += Math.abs(view.getFloat64(at + stride + 8, true) - view.getFloat64(at + 8, true));
        if (Number.isNaN(view.getFloat64(at, true))) return null;
      }
    }
    // Tall edges are listed in many rows, so a shape like a comb gets few rows.
    const mostRows = (8 * shape.vertices * (shape.maxY - shape.minY)) / climb;
    const columns = Math.min(Math.ceil(Math.sqrt(cells)), MOST_COLUMNS);
    const grid = new RingGrid(shape, Math.ceil(Math.min(cells / columns, mostRows)) | 0, columns | 0);
    if (!(grid.scaleX > 0 && grid.scaleX < Infinity && grid.scaleY > 0 && grid.scaleY < Infinity)) return null;
    for (let row = 0; row < grid.rows; row++) {
      if ((((grid.middleOf(shape, row) - shape.minY) * grid.scaleY) | 0) !== row) return null;
    }
    grid.fill(shape);
    return grid;
  }

  /**
   * For the `points` from `start` to `end`, which lie in the shape's box, writes EXTERIOR or INTERIOR at the same place of
   * `into`. Anything more means that an edge is near.
   */
  glanceAt(
    shape: Shape,
    x: Float64Array,
    y: Float64Array,
    points: Uint32Array,
    start: number,
    end: number,
    into: Uint8Array,
  ): void {
    const { minX, minY } = shape;
    const { bytes, cells, columns, scaleX, scaleY } = this;
    for (let at = start; at < end; at++) {
      const point = points[at];
      into[at] =
        bytes[(cells + Math.imul((y[point] - minY) * scaleY, columns) + (((x[point] - minX) * scaleX) | 0)) | 0];
    }
  }

  /** Takes a point in the shape's box. */
  locate(shape: Shape, x: number, y: number): number {
    const row = ((y - shape.minY) * this.scaleY) | 0;
    const cell = this.bytes[this.cells + row * this.columns + (((x - shape.minX) * this.scaleX) | 0)];
    if (cell < FIRST_RUN) return cell;
    const { words } = this;
    const { view, stride } = shape;
    const run = words[this.rowTable + row] + cell - FIRST_RUN;
    let inside = words[run] & 1;
    let parity = 0;
    for (let chain = words[run] >> 1, end = words[run + 1] >> 1; chain < end; chain += 2) {
      const flags = words[chain + 1];
      if (flags & OPENS_POLYGON) {
        inside |= parity;
        parity = flags & INSIDE_ON_RIGHT;
      }
      const crossed = castRay(view, words[chain], words[chain] + (flags >> 2) * stride, stride, x, y);
      if (crossed === BOUNDARY) return BOUNDARY;
      parity ^= crossed;
    }
    return inside | parity;
  }

  private middleOf(shape: Shape, row: number): number {
    return shape.minY + (row + 0.5) / this.scaleY;
  }

  /** Cuts the rings into `chains`, links each row's from `heads`, and returns how many there are. */
  private cutChains(shape: Shape, heads: number[]): number {
    const { view, paths, stride, minX, minY } = shape;
    const { scaleX, scaleY } = this;
    let size = 0;
    let polygon = NONE;
    for (let p = 0; p < paths.length; p += PATH) {
      if (paths[p + 2] < SHELL) continue;
      if (paths[p + 2] === SHELL) polygon++;
      let column = ((view.getFloat64(paths[p], true) - minX) * scaleX) | 0;
      let row = ((view.getFloat64(paths[p] + 8, true) - minY) * scaleY) | 0;
      for (let at = paths[p], last = paths[p + 1]; at < last; at += stride) {
        const toColumn = ((view.getFloat64(at + stride, true) - minX) * scaleX) | 0;
        const toRow = ((view.getFloat64(at + stride + 8, true) - minY) * scaleY) | 0;
        const left = Math.min(column, toColumn);
        const right = Math.max(column, toColumn);
        for (let r = Math.min(row, toRow), top = Math.max(row, toRow); r <= top; r++) {
          let chain = heads[r];
          if (chain === NONE || chains[chain + LAST] !== at) {
            if (size === chains.length) {
              const larger = new Int32Array(2 * size);
              larger.set(chains);
              chains = larger;
            }
            chains[size + FIRST] = at;
            chains[size + LEFT] = left;
            chains[size + RIGHT] = right;
            chains[size + POLYGON] = polygon;
            chains[size + NEXT] = chain;
            heads[r] = chain = size;
            size += CHAIN;
          }
          chains[chain + LAST] = at + stride;
          if (left < chains[chain + LEFT]) chains[chain + LEFT] = left;
          if (right > chains[chain + RIGHT]) chains[chain + RIGHT] = right;
        }
        column = toColumn;
        row = toRow;
      }
    }
    return size / CHAIN;
  }

  /** Numbers the runs of the row that starts at `base`, from the right, and links their chains from `runHeads`. */
  private groupRuns(base: number, head: number): void {
    const { bytes } = this;
    for (let chain = head; chain !== NONE; chain = chains[chain + NEXT]) {
      for (let c = chains[chain + LEFT]; c <= chains[chain + RIGHT]; c++) bytes[base + c] = FIRST_RUN;
    }
    let runs = 0;
    let inRun = false;
    for (let cell = base + this.columns - 1; cell >= base; cell--) {
      const touched = bytes[cell] !== EXTERIOR;
      if (touched && !inRun) runHeads[runs++] = NONE;
      if (touched) bytes[cell] = FIRST_RUN + runs - 1;
      inRun = touched;
    }
    for (let chain = head; chain !== NONE; ) {
      const next = chains[chain + NEXT];
      const run = bytes[base + chains[chain + LEFT]] - FIRST_RUN;
      chains[chain + NEXT] = runHeads[run];
      runHeads[run] = chain;
      chain = next;
    }
  }

  /** Sweeps each row from the right, along its middle, keeping track of the polygons that it is in. */
  private fill(shape: Shape): void {
    const { rows, columns } = this;
    const { view, stride } = shape;
    const heads: number[] = new Array(rows).fill(NONE);
    const count = this.cutChains(shape, heads) | 0;
    const cellWords = (rows * columns + 3) >> 2;
    const size = cellWords + rows + 3 * count + 1;
    const space = allocate(size);
    const { words, bytes } = space;
    this.words = words;
    this.bytes = bytes;
    this.cells = 4 * space.used;
    this.rowTable = space.used + cellWords;
    space.used += size;

    const inPolygon: number[] = new Array(shape.paths.length / PATH).fill(0);
    let run = this.rowTable + rows;
    let out = run + count + 1;
    for (let row = 0; row < rows; row++) {
      const base = this.cells + row * columns;
      const y = this.middleOf(shape, row);
      this.groupRuns(base, heads[row]);
      words[this.rowTable + row] = run;
      let depth = 0;
      let swept = NONE;
      for (let cell = base + columns - 1; cell >= base; cell--) {
        if (bytes[cell] === EXTERIOR && depth > 0) bytes[cell] = INTERIOR;
        if (bytes[cell] < FIRST_RUN || bytes[cell] - FIRST_RUN === swept) continue;
        const start = out;
        let others = depth;
        let previous = NONE;
        for (let chain = runHeads[++swept]; chain !== NONE; chain = chains[chain + NEXT]) {
          const first = chains[chain + FIRST];
          const last = chains[chain + LAST];
          const polygon = chains[chain + POLYGON];
          if (polygon !== previous) others -= inPolygon[polygon];
          words[out++] = first;
          words[out++] =
            (((last - first) / stride) << 2) | (polygon === previous ? 0 : OPENS_POLYGON | inPolygon[polygon]);
          previous = polygon;
          if (view.getFloat64(first + 8, true) > y !== view.getFloat64(last + 8, true) > y) {
            inPolygon[polygon] ^= 1;
            depth += 2 * inPolygon[polygon] - 1;
          }
        }
        words[run++] = (start << 1) | (others > 0 ? 1 : 0);
      }
    }
    words[run] = out << 1;
  }
}
