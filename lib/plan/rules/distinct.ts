/**
 * Turns DISTINCT aggregates into two levels of plain ones: the lower groups by their arguments too, and the upper sees
 * each value once. With several sets of arguments, each row is first repeated under a tag for every set.
 */

import { MAX_PRECISION } from "../../columns/ddl.ts";
import { INT } from "../../columns/types.ts";
import { valueAt } from "../../columns/values.ts";
import { createAccumulator } from "../../expr/aggregates/accumulator.ts";
import { scaleOf } from "../../expr/exact.ts";
import { aggregateCall, and, call as callOf } from "../../expr/resolve.ts";
import { type AggregateCall, type Aggregated, type Computed, columnRef, type Expr, literal } from "../../expr/tree.ts";
import { guarded, passed, refTo, test } from "../build.ts";
import { fingerprint } from "../exprs.ts";
import { type Aggregate, attributeOf, type Plan } from "../nodes.ts";
import { mapPlan, type NewId } from "../walk.ts";

/** Aggregates to which a repeated value makes no difference. */
const BLIND_TO_REPEATS = new Set(["min", "max", "bool_and", "bool_or", "collect_set"]);

/** The aggregate that combines the results of another over parts of a group. */
const COMBINERS = new Map([
  ["count", "sum"],
  ["sum", "sum"],
  ["min", "min"],
  ["max", "max"],
]);

const PLAIN = "plain";

/** A sum of doubles is rounded once, so it cannot be made of rounded parts. The widest decimals have no wider parts. */
function isCombinable({ name, type }: AggregateCall): boolean {
  if (name !== "sum") return COMBINERS.has(name);
  return type.kind !== "float" && !(type.kind === "decimal" && type.precision === MAX_PRECISION);
}

/** A part of a sum may overflow where the whole does not, so it gets the widest type. */
function partOf(call: AggregateCall): AggregateCall {
  if (call.name !== "sum") return call;
  return { ...call, type: { kind: "decimal", precision: MAX_PRECISION, scale: scaleOf(call.type) } };
}

function setOf({ distinct, args, filter }: AggregateCall): string {
  if (!distinct) return PLAIN;
  return `${args.filter((arg) => arg.kind !== "literal").map(fingerprint)} where ${filter && fingerprint(filter)}`;
}

function valueOfNoRows(call: AggregateCall): Expr {
  return literal(call.type, valueAt(createAccumulator(call).finish(1), call.type, 0));
}

function twoLevels(plan: Aggregate, newId: NewId): Plan {
  const combines = plan.aggregates.every(({ call }) => call.distinct || isCombinable(call));
  const sets = [...new Set(plan.aggregates.map(({ call }) => setOf(call)))].filter((set) => set !== PLAIN || !combines);
  const tag = sets.length > 1 ? { id: newId(), name: "distinct_set", type: INT } : null;
  const inSet = (set: string): Expr[] =>
    tag ? [test("=", [columnRef(tag), literal(INT, Math.max(sets.indexOf(set), 0))])] : [];

  const lowerKeys = new Map<string, Computed>(tag ? [[fingerprint(columnRef(tag)), passed(tag)]] : []);
  const lowerKey = (expr: Expr): Expr => {
    const key = lowerKeys.get(fingerprint(expr)) ?? { id: newId(), name: "distinct_value", expr };
    lowerKeys.set(fingerprint(expr), key);
    return refTo(key);
  };
  const [lower, upper]: Aggregated[][] = [[], []];
  const added = (level: Aggregated[], name: string, call: AggregateCall): Expr => {
    const id = newId();
    level.push({ id, name, call });
    return columnRef({ id, name, type: call.type });
  };

  const results = plan.aggregates.map(({ id, name, call }): Computed => {
    const tagged = inSet(setOf(call));
    const conditions = call.filter ? [...tagged, call.filter] : tagged;
    if (!call.distinct) {
      const part = added(lower, name, { ...(combines ? partOf(call) : call), filter: and(conditions) });
      const combiner = combines ? (COMBINERS.get(call.name) as string) : "first";
      const whole = aggregateCall(combiner, [part], { distinct: false, filter: and(tagged) });
      const [result, empty] = [added(upper, name, { ...whole, type: call.type }), valueOfNoRows(call)];
      return {
        id,
        name,
        expr: empty.kind === "literal" && empty.value === null ? result : callOf("coalesce", [result, empty]),
      };
    }
    const args = call.args.map((arg) => (arg.kind === "literal" ? arg : lowerKey(guarded(conditions, arg))));
    const order = call.order.map((key) => {
      const same = call.args.findIndex((arg) => fingerprint(arg) === fingerprint(key.expr));
      if (same >= 0) return { ...key, expr: args[same] };
      const earliest = aggregateCall(key.descending ? "max" : "min", [key.expr], {
        distinct: false,
        filter: and(conditions),
      });
      return { ...key, expr: added(lower, name, earliest) };
    });
    const filter = and(call.filter ? [...tagged, lowerKey(guarded(tagged, call.filter))] : tagged);
    return { id, name, expr: added(upper, name, { ...call, distinct: false, args, order, filter }) };
  });

  // With no key at all, the lower level would make a row out of no input.
  if (lowerKeys.size === 0) lowerKey(literal(INT, 0));
  const tags = literal({ kind: "list", item: INT }, [...sets.keys()]);
  const rows: Plan = tag
    ? { op: "explode", input: plan.input, expr: tags, position: null, items: [tag], outer: false }
    : plan.input;
  const values: Plan = { op: "aggregate", input: rows, keys: [...plan.keys, ...lowerKeys.values()], aggregates: lower };
  const keys = plan.keys.map((key) => passed(attributeOf(key)));
  return {
    op: "project",
    input: { op: "aggregate", input: values, keys, aggregates: upper },
    columns: [...keys, ...results],
  };
}

export function splitDistinct(root: Plan, newId: NewId): Plan {
  return mapPlan(root, (plan) => {
    if (plan.op !== "aggregate") return plan;
    const aggregates = plan.aggregates.map((column) =>
      BLIND_TO_REPEATS.has(column.call.name) ? { ...column, call: { ...column.call, distinct: false } } : column,
    );
    return aggregates.some(({ call }) => call.distinct)
      ? twoLevels({ ...plan, aggregates }, newId)
      : { ...plan, aggregates };
  });
}
