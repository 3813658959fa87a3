/**
 * Outer, semi, anti and mark joins give rows according to a verdict: whether the row matched at all.
 *
 * A task that alone sees a row gives the verdict itself. A row that several tasks see is unmatched only if it matched
 * in none, so one of them is its home, and the others are hosts to a guest. The home gives the verdict if it finds a
 * match, and otherwise defers the row. A host reports the ids of the guests that matched. Reducers then join the
 * deferred rows to those ids. Broadcast rows need no ids and no home: see `match-words.ts`.
 */
import type { Batch } from "../../columns/batch.ts";
import { type Column, numberColumn } from "../../columns/column.ts";
import { allRows, rowsWhere, take } from "../../columns/take.ts";
import { nullColumn } from "../../columns/values.ts";
import type { Box } from "../../geometry/box.ts";
import { hasBox } from "../../spatial/box-index.ts";
import { isHome, liesInside } from "../../spatial/cell.ts";
import { type JoinLayout, keepsUnmatched, type Side } from "./layout.ts";

const ALONE = 0;
const HOME = 1;
const GUEST = 2;

/** Hands on what other tasks must know of one side's rows, and flags those whose verdict this task knows. */
export type Sharing = (batch: Batch, matched: Uint8Array) => Promise<Uint8Array>;

/** A cell's own tasks may be several, each with a copy of the rows. Then the first has the homes. */
export function rolesInCell(
  cell: Box | null,
  boxes: Float64Array | null,
  length: number,
  copy: number | null,
): Uint8Array {
  const roles = new Uint8Array(length).fill(copy === null ? ALONE : copy === 0 ? HOME : GUEST);
  if (!cell || !boxes || (copy !== null && copy > 0)) return roles;
  for (let row = 0; row < length; row++) {
    if (hasBox(boxes, row) && !liesInside(cell, boxes, row)) roles[row] = isHome(cell, boxes, row) ? HOME : GUEST;
  }
  return roles;
}

interface Sorted {
  /** A flag for each row. */
  known: Uint8Array;
  /** Rows at home that did not match here. */
  deferred: Uint32Array;
  /** Guests that matched here. */
  reported: Uint32Array;
}

export function sortByRole(roles: Uint8Array, matched: Uint8Array): Sorted {
  const [known, deferred, reported] = [0, 1, 2].map(() => new Uint8Array(roles.length));
  for (let row = 0; row < roles.length; row++) {
    if (roles[row] === GUEST) reported[row] = matched[row];
    else if (roles[row] === HOME && matched[row] === 0) deferred[row] = 1;
    else known[row] = 1;
  }
  return { known, deferred: rowsWhere(deferred, 1), reported: rowsWhere(reported, 1) };
}

/** The result's rows for those of a batch whose verdict this task knows. */
export async function settle(
  layout: JoinLayout,
  side: Side,
  batch: Batch,
  matched: Uint8Array,
  sharing: Sharing | null,
): Promise<Batch> {
  const { how, mark } = layout.spec;
  const known = sharing ? rowsWhere(await sharing(batch, matched), 1) : allRows(batch.length);
  const wanted = keepsUnmatched(how, side) ? 0 : 1;
  const rows = how === "mark" ? known : known.filter((row) => matched[row] === wanted);
  const columns = layout.output.map(({ id, type }): Column => {
    if (id === mark?.id) return numberColumn(Float64Array.from(rows, (row) => matched[row]));
    const index = layout.fields[side].findIndex((field) => field.id === id);
    return index < 0 ? nullColumn(type, rows.length) : take(batch.columns[index], rows);
  });
  return { length: rows.length, columns };
}
