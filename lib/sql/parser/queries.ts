/** Reads a query: WITH, SELECT, set operations, ORDER BY and LIMIT. */
import { INT } from "../../columns/types.ts";
import { literal } from "../../expr/tree.ts";
import type { Expression, Over, Query, Select } from "../syntax.ts";
import { readItem } from "./calls.ts";
import type { Cursor } from "./cursor.ts";
import { readFrom, readTableName, readValues } from "./from.ts";
import { readGroups } from "./groups.ts";
import { readDirection, readNamedWindows, readOrderKeys, resolveWindows } from "./windows.ts";

const STAR: Expression = { kind: "star", of: [] };

function readOrder(cursor: Cursor): Select["orderBy"] {
  return cursor.take("ALL") ? { all: readDirection(cursor) } : readOrderKeys(cursor);
}

/** ORDER BY is this block's only if no set operation came before. It may then read what is not selected. */
function readSelect(cursor: Cursor, isFirst: boolean): Select {
  const outerUses = cursor.windowUses.splice(0);
  const windows = new Map<string, Over>();
  const distinct = cursor.takeOneOf("DISTINCT", "ALL") === "DISTINCT";
  if (distinct && cursor.sees("ON")) cursor.unsupported("DISTINCT ON", "Use QUALIFY row_number() OVER (...) = 1.");
  if (cursor.sees("TOP") && cursor.peek(1).kind === "number") cursor.unsupported("TOP", "Use LIMIT.");
  const select: Select = { kind: "select", input: null, items: cursor.list(readItem), distinct };
  if (cursor.sees("INTO")) cursor.unsupported("SELECT INTO", "Use --out, or CREATE TEMP VIEW.");
  if (cursor.take("FROM")) select.input = readFrom(cursor);
  for (const word of ["TABLESAMPLE", "PIVOT", "UNPIVOT"]) if (cursor.sees(word)) cursor.unsupported(word);
  if (cursor.take("WHERE")) select.where = cursor.expression();
  if (cursor.take("GROUP")) {
    cursor.expect("BY");
    Object.assign(select, readGroups(cursor));
  }
  if (cursor.take("HAVING")) select.having = cursor.expression();
  if (cursor.take("WINDOW")) readNamedWindows(cursor, windows);
  if (cursor.take("QUALIFY")) select.qualify = cursor.expression();
  if (isFirst && cursor.take("ORDER", "BY")) select.orderBy = readOrder(cursor);
  if (cursor.take("WINDOW")) readNamedWindows(cursor, windows);
  resolveWindows(cursor, windows);
  cursor.windowUses = outerUses;
  if (select.orderBy && ["UNION", "INTERSECT", "EXCEPT", "MINUS"].includes(cursor.peek().key)) {
    cursor.fail(`a SELECT with ORDER BY needs brackets before ${cursor.peek().key}.`);
  }
  return select;
}

function readTerm(cursor: Cursor, isFirst: boolean): Query {
  if (cursor.take("SELECT")) return readSelect(cursor, isFirst);
  if (cursor.sees("VALUES")) return readValues(cursor);
  if (cursor.take("TABLE")) return { kind: "select", input: readTableName(cursor), items: [STAR] };
  if (cursor.sees("(")) return cursor.bracketed(() => readQuery(cursor));
  if (cursor.sees("FROM")) cursor.unsupported("FROM before SELECT", "Write SELECT * FROM.");
  return cursor.expected("SELECT");
}

/** INTERSECT binds more tightly than UNION and EXCEPT. A run of one operation is one node. */
function readSets(cursor: Cursor, tight: boolean, isFirst: boolean): Query {
  let left = tight ? readTerm(cursor, isFirst) : readSets(cursor, true, isFirst);
  let run: (Query & { kind: "set" }) | undefined;
  for (;;) {
    const { at } = cursor.peek();
    const word = tight ? cursor.takeOneOf("INTERSECT") : cursor.takeOneOf("UNION", "EXCEPT", "MINUS");
    if (!word) return left;
    const op = ({ INTERSECT: "intersect", UNION: "union", EXCEPT: "except", MINUS: "except" } as const)[word];
    const all = cursor.takeOneOf("ALL", "DISTINCT") === "ALL";
    if (cursor.sees("BY", "NAME")) cursor.unsupported(`${word} BY NAME`, "List the columns in the same order.");
    const right = tight ? readTerm(cursor, false) : readSets(cursor, true, false);
    if (op === "union" && run?.op === op && run.all === all) run.inputs.push(right);
    else left = run = { kind: "set", op, all, inputs: [left, right], at };
  }
}

function readWith(cursor: Cursor, clause: number): void {
  if (cursor.sees("RECURSIVE") && cursor.peek(1).key !== "AS") cursor.unsupported("WITH RECURSIVE");
  const defined = new Set<string>();
  cursor.list(() => {
    const token = cursor.peek();
    const name = cursor.name();
    if (defined.has(name.toLowerCase())) cursor.fail(`WITH defines ${name} twice.`, token);
    defined.add(name.toLowerCase());
    const columns = cursor.sees("(") && !cursor.seesQuery(1) ? cursor.names() : undefined;
    cursor.take("AS");
    const before = cursor.randomParts;
    const input = cursor.bracketed(() => readQuery(cursor));
    const query: Query = columns ? { kind: "alias", input, name, columns, at: token.at } : input;
    cursor.named.push({ name, query, clause, isRandom: cursor.randomParts > before, uses: 0 });
  });
}

function readLimit(cursor: Cursor, input: Query): Query {
  const readOffset = (): Expression | undefined => {
    const offset = cursor.take("OFFSET") ? cursor.expression() : undefined;
    if (offset) cursor.takeOneOf("ROWS", "ROW");
    return offset;
  };
  let offset = readOffset();
  let count: Expression | null = null;
  if (cursor.take("LIMIT")) count = cursor.take("ALL") ? null : cursor.expression();
  else if (cursor.take("FETCH", "FIRST") || cursor.take("FETCH", "NEXT")) {
    count = cursor.sees("ROW") || cursor.sees("ROWS") ? literal(INT, 1) : cursor.expression();
    if (!cursor.takeOneOf("ROWS", "ROW")) cursor.expected("ROWS");
    if (cursor.sees("WITH")) cursor.unsupported("WITH TIES", "Use QUALIFY rank() OVER (...) <= n.");
    cursor.expect("ONLY");
  }
  offset ??= readOffset();
  return count || offset ? { kind: "limit", input, count, offset } : input;
}

export function readQuery(cursor: Cursor): Query {
  const outerNames = cursor.named.length;
  const clause = cursor.index;
  const hasWith = cursor.take("WITH");
  if (hasWith) readWith(cursor, clause);
  let query = readSets(cursor, false, true);
  if (cursor.take("ORDER")) {
    cursor.expect("BY");
    query = { kind: "select", input: query, items: [STAR], orderBy: readOrder(cursor) };
  }
  for (const word of ["SORT", "CLUSTER", "DISTRIBUTE"]) {
    if (cursor.sees(word, "BY")) cursor.unsupported(`${word} BY`, "Use ORDER BY.");
  }
  query = readLimit(cursor, query);
  cursor.named.length = outerNames;
  return hasWith ? { ...query, defines: [clause, ...(query.defines ?? [])] } : query;
}
