/** The calls that evaluate a later argument only on the rows that the earlier ones leave undecided. */
import { type Column, type NumberColumn, numberColumn } from "../columns/column.ts";
import { allRows, rowsWhere, take, takeIndexes } from "../columns/take.ts";
import type { DataType } from "../columns/types.ts";
import { DataError } from "../errors/errors.ts";
import { assemble, type Evaluator, type Frame, type Piece } from "./frame.ts";

/** Counting by addition spares a branch that cannot be predicted. */
function listTrue(values: Float64Array, valid: Uint8Array | null, rows: Uint32Array): number {
  let count = 0;
  for (let row = 0; row < values.length; row++) {
    rows[count] = row;
    count += values[row] & (valid === null ? 1 : valid[row]);
  }
  return count;
}

/** The rows where a boolean column is true. */
function trueRows(column: Column): Uint32Array {
  const { values, valid } = column as NumberColumn;
  const rows = new Uint32Array(values.length);
  return rows.subarray(0, listTrue(values, valid, rows));
}

/** The rows below `length` that are not among the ascending `rows`. */
function otherRows(rows: Uint32Array, length: number): Uint32Array {
  const taken = new Uint8Array(length);
  for (let i = 0; i < rows.length; i++) taken[rows[i]] = 1;
  const others = new Uint32Array(length);
  let count = 0;
  for (let row = 0; row < length; row++) {
    others[count] = row;
    count += 1 - taken[row];
  }
  return others.subarray(0, count);
}

/** The undecided rows: as a frame, and by their positions in the first one. */
class Undecided {
  frame: Frame;
  rows: Uint32Array;

  constructor(frame: Frame) {
    this.frame = frame;
    this.rows = allRows(frame.length);
  }

  keep(kept: Uint32Array): void {
    if (kept.length < this.rows.length) this.rows = takeIndexes(this.rows, kept);
    this.frame = this.frame.subset(kept);
  }
}

/** AND is decided by a 0, and OR by a 1. */
function connective(decisive: number, args: Evaluator[]): Evaluator {
  return (frame) => {
    const out = new Float64Array(frame.length);
    const known = new Uint8Array(frame.length).fill(1);
    const open = new Undecided(frame);
    for (const arg of args) {
      const { values, valid } = arg(open.frame) as NumberColumn;
      const { rows } = open;
      const kept = new Uint32Array(rows.length);
      let count = 0;
      for (let i = 0; i < rows.length; i++) {
        const row = rows[i];
        const isKnown = valid === null ? 1 : valid[i];
        const decides = isKnown & Number(values[i] === decisive);
        out[row] = decides ^ (1 - decisive);
        known[row] = (known[row] & isKnown) | decides;
        kept[count] = i;
        count += 1 - decides;
      }
      if (count === 0) break;
      open.keep(kept.subarray(0, count));
    }
    return numberColumn(out, known.includes(0) ? known : null);
  };
}

function choice(args: Evaluator[], type: DataType): Evaluator {
  return (frame) => {
    const pieces: Piece[] = [];
    const open = new Undecided(frame);
    for (let when = 0; when + 1 < args.length && open.rows.length > 0; when += 2) {
      const hits = trueRows(args[when](open.frame));
      if (hits.length === 0) continue;
      pieces.push({ rows: takeIndexes(open.rows, hits), column: args[when + 1](open.frame.subset(hits)) });
      open.keep(otherRows(hits, open.rows.length));
    }
    if (open.rows.length > 0) pieces.push({ rows: open.rows, column: args[args.length - 1](open.frame) });
    return assemble(pieces, type, frame.length);
  };
}

function firstKnown(args: Evaluator[], type: DataType): Evaluator {
  return (frame) => {
    const pieces: Piece[] = [];
    const open = new Undecided(frame);
    for (const arg of args) {
      const column = arg(open.frame);
      if (!column.valid?.includes(0)) {
        pieces.push({ rows: open.rows, column });
        break;
      }
      const hits = rowsWhere(column.valid, 1);
      pieces.push({ rows: takeIndexes(open.rows, hits), column: take(column, hits) });
      open.keep(rowsWhere(column.valid, 0));
    }
    return assemble(pieces, type, frame.length);
  };
}

/** The condition, or true for every row if it fails for any. */
function prefilter([condition]: Evaluator[]): Evaluator {
  return (frame) => {
    try {
      return condition(frame);
    } catch (error) {
      if (error instanceof DataError) return numberColumn(new Float64Array(frame.length).fill(1));
      throw error;
    }
  };
}

export const BRANCHES = new Map<string, (args: Evaluator[], type: DataType) => Evaluator>([
  ["and", (args) => connective(0, args)],
  ["or", (args) => connective(1, args)],
  ["case", choice],
  ["coalesce", firstKnown],
  ["prefilter", prefilter],
]);

/** The rows where every condition is true. Each sees only the rows that passed those before it. */
export function passingRows(conditions: Evaluator[], frame: Frame): Uint32Array {
  let passed = trueRows(conditions[0](frame));
  let rows = passed;
  let narrowed = frame;
  for (let next = 1; next < conditions.length && rows.length > 0; next++) {
    narrowed = narrowed.subset(passed);
    passed = trueRows(conditions[next](narrowed));
    if (passed.length < rows.length) rows = takeIndexes(rows, passed);
  }
  return rows;
}
