/**
 * What `cell.ts` and `cell-tree.ts` say of boxes, for points that each reach a finite `margin` on either axis. No box is
 * made for most of them. A point with a NaN has no box.
 */
import type { Box } from "../geometry/box.ts";
import { type Axis, addTouchedCells, type CellTree } from "./cell-tree.ts";
import { IndexList } from "./index-list.ts";
import { cellAlong } from "./nested-grids.ts";

interface Points {
  x: Float64Array;
  y: Float64Array;
}

/** The points that touch the cell, and with `boxless` those that are NaN. */
export function pointsTouching(cell: Box, { x, y }: Points, margin: number, boxless: boolean): Uint32Array {
  const { minX, minY, maxX, maxY } = cell;
  const rows = new Uint32Array(x.length);
  let count = 0;
  for (let row = 0; row < x.length; row++) {
    const px = x[row];
    const py = y[row];
    rows[count] = row;
    if (Number.isNaN(px) || Number.isNaN(py)) count += +boxless;
    else count += +(px + margin >= minX) & +(py + margin >= minY) & ~(+(px - margin >= maxX) | +(py - margin >= maxY));
  }
  return rows.subarray(0, count);
}

/** The points that touch any other cell. */
export function pointsAtEdge({ minX, minY, maxX, maxY }: Box, { x, y }: Points, margin: number): Uint32Array {
  const rows = new IndexList();
  for (let row = 0; row < x.length; row++) {
    const px = x[row];
    const py = y[row];
    const isOut = px - margin < minX || py - margin < minY || px + margin >= maxX || py + margin >= maxY;
    if (isOut && !Number.isNaN(px) && !Number.isNaN(py)) rows.push(row);
  }
  return rows.drain();
}

const SIDE = 512;

/** The column or strip of a value, which is monotonic in it. */
function squareOf(value: number, least: number, scale: number): number {
  return cellAlong((value - least) * scale, SIDE);
}

function cutsOf(tree: CellTree, axis: Axis): number[] {
  if (typeof tree === "number") return [];
  return [...(tree.axis === axis ? [tree.at] : []), ...cutsOf(tree.low, axis), ...cutsOf(tree.high, axis)];
}

/** Finds a point's cell by one look at a grid. Only the points in squares that a cut passes near walk on down the tree. */
export class CellGrid {
  private readonly tree: CellTree;
  /** For each square its cell, or else the complement of the place in `forks` of the lowest node that holds it. */
  private readonly cells = new Int32Array(SIDE * SIDE);
  private readonly forks: CellTree[] = [];
  /** The least x and y, the squares for each unit of them, and the margin. */
  private readonly frame = new Float64Array(5);

  /** The grid spans the cuts and the `usual` points. Its outer squares take whatever lies beyond. */
  constructor(tree: CellTree, margin: number, usual: Points) {
    this.tree = tree;
    this.frame[4] = margin;
    for (const axis of [0, 1] as const) {
      const values = [...cutsOf(tree, axis), ...(axis === 0 ? usual.x : usual.y).subarray(0, SIDE)];
      const sorted = Float64Array.from(values.filter(Number.isFinite)).sort();
      const [least, most] = [sorted.at(0) ?? 0, sorted.at(-1) ?? 0];
      this.frame[axis] = least;
      this.frame[2 + axis] = SIDE / (most - least) < Infinity ? SIDE / (most - least) : 0;
    }
    this.settle(tree, [0, 0, SIDE, SIDE]);
  }

  /** `squares` are the first column and strip, and their ends. */
  private settle(node: CellTree, squares: number[]): void {
    const entry = typeof node === "number" ? node : ~(this.forks.push(node) - 1);
    for (let strip = squares[1]; strip < squares[3] && squares[0] < squares[2]; strip++)
      this.cells.fill(entry, strip * SIDE + squares[0], strip * SIDE + squares[2]);
    if (typeof node === "number") return;
    const { axis, at } = node;
    const { frame } = this;
    const clear = 2 * frame[4] + 4 * Number.EPSILON * Math.abs(at);
    const [below, above] = [at - clear, at + clear].map((value) => squareOf(value, frame[axis], frame[2 + axis]));
    this.settle(node.low, squares.with(2 + axis, Math.min(squares[2 + axis], below)));
    if (at + clear < Infinity) this.settle(node.high, squares.with(axis, Math.max(squares[axis], above + 1)));
  }

  private entryAt(x: number, y: number): number {
    const { frame } = this;
    return this.cells[squareOf(y, frame[1], frame[3]) * SIDE + squareOf(x, frame[0], frame[2])];
  }

  /** Lists the points from `start` on beside their cells, and returns the first that the grid does not settle. */
  private lookUp({ x, y }: Points, start: number, rows: IndexList, into: IndexList): number {
    let count = rows.length;
    const rowsOut = rows.reserve(count + x.length - start);
    const cellsOut = into.reserve(count + x.length - start);
    let row = start;
    for (; row < x.length; row++) {
      const cell = this.entryAt(x[row], y[row]);
      if (cell < 0 || !Number.isFinite(x[row] + y[row])) break;
      rowsOut[count] = row;
      cellsOut[count++] = cell;
    }
    rows.length = into.length = count;
    return row;
  }

  /** Lists each point beside each cell that it touches. `elsewhere` gives a cell for a point that is NaN, or -1. */
  route(points: Points, rows: IndexList, cells: IndexList, elsewhere: () => number): void {
    const { x, y } = points;
    const margin = this.frame[4];
    const box = new Float64Array(4);
    for (
      let row = this.lookUp(points, 0, rows, cells);
      row < x.length;
      row = this.lookUp(points, row + 1, rows, cells)
    ) {
      if (Number.isNaN(x[row]) || Number.isNaN(y[row])) {
        const cell = elsewhere();
        if (cell >= 0) cells.push(cell);
      } else {
        box[0] = x[row] - margin;
        box[1] = y[row] - margin;
        box[2] = x[row] + margin;
        box[3] = y[row] + margin;
        const from = Number.isFinite(x[row] + y[row]) ? this.forks[~this.entryAt(x[row], y[row])] : this.tree;
        addTouchedCells(from, box, 0, cells);
      }
      while (rows.length < cells.length) rows.push(row);
    }
  }
}
