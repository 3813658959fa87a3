/** Reads FROM: tables, joins and LATERAL VIEW. Views and the queries of WITH are written out where they are used. */
import { nearestName } from "../../errors/nearest.ts";
import { MAX_DEPTH, TOO_DEEP } from "../limits.ts";
import type { CallExpression, Expression, Join, JoinHow, Place, Query } from "../syntax.ts";
import { readCall } from "./calls.ts";
import type { Cursor } from "./cursor.ts";
import { readString } from "./literals.ts";
import type { Token } from "./tokens.ts";

const NO_TABLE: Query = { kind: "rows", schema: { fields: [], primaryGeometry: null }, rows: [] };

function lookUp(cursor: Cursor, name: string, token: Token): Query {
  const { named, views } = cursor;
  const { at } = token;
  const matches = (other: string): boolean => other.toLowerCase() === name.toLowerCase();
  const view = Object.keys(views ?? {}).find(matches);
  const defined = named.findLast((query) => matches(query.name));
  // Each use runs the query anew, while in Spark all see the same random rows.
  if (defined?.isRandom) {
    cursor.randomParts++;
    if (++defined.uses > 1) {
      cursor.unsupported(`a second use of ${name}, which has random values,`, "Write it to a file first.", token);
    }
  }
  const input = defined?.query ?? (views && view !== undefined ? views[view] : undefined);
  if (input) return { kind: "alias", input, name, definedIn: defined?.clause ?? "view", at };
  if (token.kind === "quoted" && /[./\\]/.test(name)) return { kind: "read", source: { path: name, options: {} }, at };
  if (!views) return NO_TABLE;
  const nearest = nearestName(name, [...named.map((query) => query.name), ...Object.keys(views)]);
  const cure = nearest ? `Did you mean ${nearest}?` : "Put a path in quotes, or name it with --table or createView.";
  cursor.fail(`there is no table ${name}. ${cure}`, token);
}

/** A view, a query of WITH, a path in quotes, or Spark's format.`path`. */
export function readTableName(cursor: Cursor): Query {
  const token = cursor.peek();
  const { at } = token;
  if (token.kind === "string") return { kind: "read", source: { path: readString(cursor), options: {} }, at };
  if (!cursor.seesName()) cursor.expected("a table");
  const parts = [cursor.name()];
  while (cursor.take(".")) {
    if (cursor.peek().kind === "quoted") {
      return {
        kind: "read",
        source: { path: cursor.next().value, options: { format: parts.join(".").toLowerCase() } },
        at,
      };
    }
    parts.push(cursor.anyName());
  }
  if (cursor.sees("/") || cursor.sees(":")) cursor.fail("a path needs quotes: FROM 'data/places.parquet'.", token);
  return lookUp(cursor, parts.join("."), token);
}

function readRow(cursor: Cursor): Expression[] {
  const row = cursor.expression();
  return row.kind === "call" && row.name === "struct" ? row.args : [row];
}

function withAlias(cursor: Cursor, input: Query): Query {
  for (const word of ["TABLESAMPLE", "PIVOT", "UNPIVOT"]) {
    if (cursor.sees(word)) cursor.unsupported(word, word === "TABLESAMPLE" ? "Filter by rand() < 0.1." : "");
  }
  const { at } = cursor.peek();
  const name = cursor.alias();
  if (name === undefined) return input;
  const columns = cursor.sees("(") ? cursor.names() : undefined;
  if (input.kind === "generate" && !input.input) return { ...input, name, columns };
  return { kind: "alias", input, name, columns, at };
}

/** Starts at VALUES. A row of one value needs no brackets. */
export function readValues(cursor: Cursor): Query {
  const { at } = cursor.next();
  const rows = cursor.list(() => (cursor.sees("(") ? readRow(cursor) : [cursor.expression()]));
  return withAlias(cursor, { kind: "values", rows, at });
}

function readGenerator(cursor: Cursor): CallExpression {
  const token = cursor.peek();
  const call = cursor.seesName() ? readCall(cursor) : cursor.expected("a function such as explode");
  const isPlain =
    call.kind === "call" && !(call.over ?? call.distinct ?? call.filter ?? call.orderBy ?? call.ignoreNulls);
  return isPlain ? call : cursor.fail("this call makes no rows. Use explode, posexplode, inline or range.", token);
}

function readTable(cursor: Cursor): Query {
  if (cursor.sees("VALUES") && cursor.seesQuery()) return readValues(cursor);
  let table: Query;
  if (cursor.take("(")) {
    // Without a name of its own, a subquery still hides the names of its tables.
    table = cursor.seesQuery() ? { kind: "alias", input: cursor.query(), name: "" } : readFrom(cursor);
    cursor.expect(")");
  } else if (cursor.peek(1).key === "(" && cursor.seesName())
    table = { kind: "generate", input: null, call: readGenerator(cursor) };
  else table = readTableName(cursor);
  const aliased = withAlias(cursor, table);
  return aliased.kind === "alias" && table.kind === "alias" && !table.columns
    ? { ...aliased, input: table.input, definedIn: table.definedIn }
    : aliased;
}

function readJoinKind(cursor: Cursor): JoinHow | undefined {
  const start = cursor.index;
  const side = cursor.takeOneOf("INNER", "CROSS", "LEFT", "RIGHT", "FULL");
  if (side === "RIGHT" && (cursor.sees("SEMI") || cursor.sees("ANTI"))) {
    cursor.unsupported(`RIGHT ${cursor.peek().key} JOIN`, "Swap the tables.");
  }
  const test = side === "LEFT" || !side ? cursor.takeOneOf("SEMI", "ANTI") : undefined;
  const isOuter = !test && (side === "LEFT" || side === "RIGHT" || side === "FULL");
  if (isOuter) cursor.take("OUTER");
  if (cursor.index === start && !cursor.sees("JOIN")) return undefined;
  cursor.expect("JOIN");
  return (test ?? (isOuter ? side : "inner")).toLowerCase() as JoinHow;
}

/** A generator reads the left's columns with or without LATERAL. */
function joinOf(join: Join): Query {
  const { left, right, how, on, using } = join;
  if (right.kind !== "generate" || right.input || right.call.name.toLowerCase() === "range") return join;
  const isUnconditional = !using && (!on || (on.kind === "literal" && on.value === true));
  if (!isUnconditional || (how !== "inner" && how !== "left")) return { ...join, lateral: true };
  return { ...right, input: left, outer: how === "left" };
}

function readJoins(cursor: Cursor, first: Query): Query {
  for (let left = first, count = 0; ; count++) {
    if (count > MAX_DEPTH) cursor.fail(TOO_DEEP);
    const { at } = cursor.peek();
    if (cursor.take("LATERAL", "VIEW")) {
      left = readLateralView(cursor, left);
      continue;
    }
    const natural = cursor.take("NATURAL");
    const how = readJoinKind(cursor);
    if (!how) return natural ? cursor.expected("JOIN") : left;
    const lateral = cursor.take("LATERAL");
    const join: Join = { kind: "join", left, right: readTable(cursor), how, lateral, at };
    if (natural) join.using = "natural";
    else if (cursor.take("ON")) join.on = cursor.expression();
    else if (cursor.take("USING")) join.using = cursor.names();
    left = joinOf(join);
  }
}

function readLateralView(cursor: Cursor, input: Query): Query {
  const outer = cursor.take("OUTER");
  const call = readGenerator(cursor);
  const name = cursor.sees("AS") ? undefined : cursor.alias();
  const first = cursor.alias();
  const columns =
    first === undefined ? undefined : [first, ...(cursor.take(",") ? cursor.list(() => cursor.name()) : [])];
  return { kind: "generate", input, call, outer, name, columns };
}

function seeksNearest(on: Expression | undefined): boolean {
  if (on?.kind !== "call") return false;
  return on.name === "and" ? on.args.some(seeksNearest) : on.name.toLowerCase() === "st_knn";
}

/**
 * A comma binds more loosely than JOIN. Where that cannot change the rows, the tables before it go into the chain of
 * joins, so that ON and generators may read them, as in Spark.
 */
function afterComma(before: Query, chain: Query, at: Place): Query {
  if (chain.kind === "generate" && chain.input) return { ...chain, input: afterComma(before, chain.input, at) };
  if (
    chain.kind === "join" &&
    chain.how !== "right" &&
    chain.how !== "full" &&
    !chain.using &&
    !seeksNearest(chain.on)
  ) {
    return { ...chain, left: afterComma(before, chain.left, at) };
  }
  return joinOf({ kind: "join", left: before, right: chain, how: "inner", at });
}

export function readFrom(cursor: Cursor): Query {
  let from = readJoins(cursor, readTable(cursor));
  while (cursor.sees(",")) {
    const { at } = cursor.next();
    from = cursor.take("LATERAL")
      ? readJoins(
          cursor,
          joinOf({ kind: "join", left: from, right: readTable(cursor), how: "inner", lateral: true, at }),
        )
      : afterComma(from, readJoins(cursor, readTable(cursor)), at);
  }
  return from;
}
