/** Picks rows out of a column. No function here copies the bytes of a string or a shape. */
import {
  bytesColumn,
  type Column,
  isNull,
  listColumn,
  numberColumn,
  type PointColumn,
  pointColumn,
  structColumn,
  wideColumn,
  withValidity,
} from "./column.ts";
import { spelledPoints } from "./points.ts";

// One loop for each kind of array, since a shared loop would be polymorphic.

export function takeFloats(values: Float64Array, rows: Uint32Array): Float64Array {
  const taken = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) taken[i] = values[rows[i]];
  return taken;
}

export function takeIndexes(values: Uint32Array, rows: Uint32Array): Uint32Array {
  const taken = new Uint32Array(rows.length);
  for (let i = 0; i < rows.length; i++) taken[i] = values[rows[i]];
  return taken;
}

export function takeFlags(values: Uint8Array, rows: Uint32Array): Uint8Array {
  const taken = new Uint8Array(rows.length);
  for (let i = 0; i < rows.length; i++) taken[i] = values[rows[i]];
  return taken;
}

function takeWords(words: Int32Array, rows: Uint32Array): Int32Array {
  const taken = new Int32Array(4 * rows.length);
  for (let i = 0; i < rows.length; i++) {
    for (let word = 0; word < 4; word++) taken[4 * i + word] = words[4 * rows[i] + word];
  }
  return taken;
}

/** The given rows, in that order. Rows may repeat. */
export function take(column: Column, rows: Uint32Array): Column {
  if (column.layout === "bytes" && column.points) return spelledPoints(take(column.points, rows) as PointColumn);
  const valid = column.valid && takeFlags(column.valid, rows);
  switch (column.layout) {
    case "number":
      return numberColumn(takeFloats(column.values, rows), valid);
    case "wide":
      return wideColumn(takeWords(column.words, rows), valid);
    case "bytes":
      return bytesColumn(column.data, takeIndexes(column.starts, rows), takeIndexes(column.ends, rows), valid);
    case "point":
      return pointColumn(takeFloats(column.x, rows), takeFloats(column.y, rows), valid);
    case "list":
      return listColumn(column.items, takeIndexes(column.starts, rows), takeIndexes(column.ends, rows), valid);
    case "struct":
      return structColumn(
        rows.length,
        column.fields.map((field) => take(field, rows)),
        valid,
      );
  }
}

export function slice(column: Column, start: number, end: number): Column {
  if (column.layout === "bytes" && column.points) return spelledPoints(slice(column.points, start, end) as PointColumn);
  const valid = column.valid?.subarray(start, end) ?? null;
  switch (column.layout) {
    case "number":
      return numberColumn(column.values.subarray(start, end), valid);
    case "wide":
      return wideColumn(column.words.subarray(4 * start, 4 * end), valid);
    case "bytes":
      return bytesColumn(column.data, column.starts.subarray(start, end), column.ends.subarray(start, end), valid);
    case "point":
      return pointColumn(column.x.subarray(start, end), column.y.subarray(start, end), valid);
    case "list":
      return listColumn(column.items, column.starts.subarray(start, end), column.ends.subarray(start, end), valid);
    case "struct":
      return structColumn(
        end - start,
        column.fields.map((field) => slice(field, start, end)),
        valid,
      );
  }
}

/** One row, `length` times. */
export function repeat(column: Column, row: number, length: number): Column {
  const floats = (values: Float64Array): Float64Array => new Float64Array(length).fill(values[row]);
  const indexes = (values: Uint32Array): Uint32Array => new Uint32Array(length).fill(values[row]);
  // A job's first batch needs its constants before any loop of ours is compiled, and `fill` is fast at once.
  if (!isNull(column, row)) {
    if (column.layout === "number") return numberColumn(floats(column.values));
    if (column.layout === "point") return pointColumn(floats(column.x), floats(column.y));
    if (column.layout === "bytes") return bytesColumn(column.data, indexes(column.starts), indexes(column.ends));
  }
  const repeated = take(column, new Uint32Array(length).fill(row));
  return column.valid?.[row] === 1 ? withValidity(repeated, null) : repeated;
}

/** 0, 1, 2, ... */
export function allRows(length: number): Uint32Array {
  const rows = new Uint32Array(length);
  for (let row = 0; row < length; row++) rows[row] = row;
  return rows;
}

// Each of these loops has a function to itself. V8 compiles a running loop before it has seen what follows, and then
// leaves the compiled code there, in every later call too.

function listWhere(flags: Uint8Array, wanted: number, rows: Uint32Array): number {
  let count = 0;
  for (let row = 0; row < flags.length; row++) {
    rows[count] = row;
    count += +(flags[row] === wanted);
  }
  return count;
}

/** The rows whose flag equals `wanted`. */
export function rowsWhere(flags: Uint8Array, wanted: number): Uint32Array {
  const rows = new Uint32Array(flags.length);
  return rows.subarray(0, listWhere(flags, wanted, rows));
}

/** Adds 1 to `counts` at each of the values. */
export function countEach(values: Uint32Array, counts: Uint32Array): void {
  for (let i = 0; i < values.length; i++) counts[values[i]]++;
}

/** Replaces each count by the sum of those up to and with it. */
export function addUp(counts: Uint32Array): void {
  for (let i = 1; i < counts.length; i++) counts[i] += counts[i - 1];
}

function placeInGroups(rows: Uint32Array, groups: Uint32Array, next: Uint32Array): Uint32Array {
  const members = new Uint32Array(rows.length);
  for (let i = 0; i < rows.length; i++) members[next[groups[i]]++] = rows[i];
  return members;
}

/** The rows sorted by their groups, and where each group begins among them. */
export function groupRows(
  rows: Uint32Array,
  groups: Uint32Array,
  groupCount: number,
): { offsets: Uint32Array; members: Uint32Array } {
  const offsets = new Uint32Array(groupCount + 1);
  countEach(groups.subarray(0, rows.length), offsets.subarray(1));
  addUp(offsets);
  return { offsets, members: placeInGroups(rows, groups, offsets.slice()) };
}
