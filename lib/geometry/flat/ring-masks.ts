/**
 * Small bitmaps over the boxes of many rings, in one array. For each cell, a mask says whether an edge's box touches it,
 * and if not whether it is inside. That settles most points without a look at the ring, which is seldom in the cache. For
 * the rest, each row says which stretches of the ring run through it, and a ray is cast through those alone.
 *
 * Rows and columns are monotonic functions of y and x, so no rounding can hide an edge from a cell that it runs through.
 */
import { XY_STRIDE } from "../wkb/header.ts";
import { BOUNDARY, castRay } from "./ray.ts";

/** The rows, the columns and the stretches. A word has a bit for each. */
const SIDE = 32;

// A mask is four doubles (minX, minY, and the columns and the rows for each unit), then these words.
/** The bytes from the first vertex to the last, and those of one stretch. */
const LENGTH = 8;
const STRETCH = 9;
const ROWS = 10;

// The words of a row.
const TOUCHED = 0;
const INSIDE = 1;
const STRETCHES = 2;
const ROW = 3;

const MASK_WORDS = ROWS + ROW * SIDE;
export const NO_MASK = 0;

export class RingMasks {
  private readonly view: DataView;
  private readonly mostWords: number;
  private words = new Int32Array(0);
  private floats = new Float64Array(0);
  private used = NO_MASK + MASK_WORDS;

  constructor(view: DataView, most: number) {
    this.view = view;
    this.mostWords = MASK_WORDS * (most + 1);
  }

  /** The mask of the ring whose vertices run from `first` to `last`, if it can have one. */
  add(first: number, last: number): number {
    const mask = this.used;
    if (mask === this.mostWords) return NO_MASK;
    if (mask >= this.words.length) this.grow();
    if (!this.frame(mask, first, last)) return NO_MASK;
    this.words[mask + LENGTH] = last - first;
    this.words[mask + STRETCH] = XY_STRIDE * Math.ceil((last - first) / (XY_STRIDE * SIDE));
    this.draw(mask, first, last);
    this.used += MASK_WORDS;
    return mask;
  }

  /** Takes a point in the box of the ring that starts at `first`. */
  locate(mask: number, first: number, x: number, y: number): number {
    const { words } = this;
    const column = this.columnOf(mask, x);
    const row = this.rowOf(mask, y);
    if (((words[row + TOUCHED] >> column) & 1) === 0) return (words[row + INSIDE] >> column) & 1;
    return this.cast(mask, words[row + STRETCHES], first, x, y);
  }

  private columnOf(mask: number, x: number): number {
    return ((x - this.floats[mask >> 1]) * this.floats[(mask >> 1) + 2]) | 0;
  }

  /** Where the row's words are. */
  private rowOf(mask: number, y: number): number {
    return mask + ROWS + ROW * (((y - this.floats[(mask >> 1) + 1]) * this.floats[(mask >> 1) + 3]) | 0);
  }

  private cast(mask: number, stretches: number, first: number, x: number, y: number): number {
    const last = first + this.words[mask + LENGTH];
    const stretch = this.words[mask + STRETCH];
    let parity = 0;
    for (let bits = stretches; bits !== 0; bits &= bits - 1) {
      const from = first + stretch * (31 - Math.clz32(bits & -bits));
      const crossed = castRay(this.view, from, Math.min(from + stretch, last), XY_STRIDE, x, y);
      if (crossed === BOUNDARY) return BOUNDARY;
      parity ^= crossed;
    }
    return parity;
  }

  private grow(): void {
    const larger = new Int32Array(Math.min(16 * this.used, this.mostWords));
    larger.set(this.words);
    this.words = larger;
    this.floats = new Float64Array(larger.buffer);
  }

  /** False if the ring is too thin to divide, or has a coordinate that is not finite. */
  private frame(mask: number, first: number, last: number): boolean {
    const { view, floats } = this;
    let minX = Infinity;
    let minY = Infinity;
    let maxX = -Infinity;
    let maxY = -Infinity;
    let sum = 0;
    for (let vertex = first; vertex <= last; vertex += XY_STRIDE) {
      const x = view.getFloat64(vertex, true);
      const y = view.getFloat64(vertex + 8, true);
      if (x < minX) minX = x;
      if (x > maxX) maxX = x;
      if (y < minY) minY = y;
      if (y > maxY) maxY = y;
      sum += x + y;
    }
    // A little short, so that the box's far edges fall in the last row and column.
    const scaleX = (SIDE - 0.01) / (maxX - minX);
    const scaleY = (SIDE - 0.01) / (maxY - minY);
    floats[mask >> 1] = minX;
    floats[(mask >> 1) + 1] = minY;
    floats[(mask >> 1) + 2] = scaleX;
    floats[(mask >> 1) + 3] = scaleY;
    return Number.isFinite(sum + scaleX + scaleY) && scaleX > 0 && scaleY > 0;
  }

  /** An edge that crosses a row's top turns the cells to its left from outside to inside, or back. */
  private draw(mask: number, first: number, last: number): void {
    const { view, words } = this;
    const stretch = words[mask + STRETCH];
    let column = this.columnOf(mask, view.getFloat64(first, true));
    let row = this.rowOf(mask, view.getFloat64(first + 8, true));
    for (let vertex = first, bit = 1, end = first + stretch; vertex < last; ) {
      vertex += XY_STRIDE;
      const toColumn = this.columnOf(mask, view.getFloat64(vertex, true));
      const toRow = this.rowOf(mask, view.getFloat64(vertex + 8, true));
      const fromLeft = -1 << Math.min(column, toColumn);
      const touched = fromLeft & ~(-2 << Math.max(column, toColumn));
      for (let at = Math.min(row, toRow), top = Math.max(row, toRow); at <= top; at += ROW) {
        words[at + TOUCHED] |= touched;
        words[at + STRETCHES] |= bit;
        if (at < top) words[at + INSIDE] ^= ~fromLeft;
      }
      if (vertex === end) {
        bit <<= 1;
        end += stretch;
      }
      column = toColumn;
      row = toRow;
    }
  }
}
