/** Binds each kind of query. Those that only rename, filter or reorder one input are bound here. */
import { BIGINT } from "../../columns/types.ts";
import { UsageError } from "../../errors/errors.ts";
import { extending } from "../../plan/build.ts";
import { attributeOf } from "../../plan/nodes.ts";
import { parseQueryText } from "../parser/text.ts";
import type { Expression, Query } from "../syntax.ts";
import type { Binder } from "./binder.ts";
import { bindConditions, restrict } from "./conditions.ts";
import { supply } from "./deferred.ts";
import { bindExpression, bindGeneratorCall, bindItems, placeOf, renamed } from "./expressions.ts";
import { bindJoin } from "./joins.ts";
import { columnCalled, columnsCalled, itemOf } from "./names.ts";
import { oneRow } from "./nodes.ts";
import { type Named, named, primaryOf, type Relation, visible } from "./relation.ts";
import { type Item, type Scope, scopeOf } from "./scope.ts";
import { bindOrder, bindSelect } from "./select.ts";
import { bindSet, distinctOf } from "./sets.ts";
import { bindDbscanQuery, bindKnnQuery, bindSpatialJoin, bindWindowQuery } from "./spatial.ts";
import { bindRange, bindTable, bindValues } from "./tables.ts";

type Of<Kind> = Query & { kind: Kind };

function withItems(binder: Binder, input: Relation, scope: Scope, items: Item[]): Relation {
  const added = items.map(({ name, expr }) => binder.computed(name, expr));
  const exprs = items.map(({ expr }) => expr);
  return {
    ...input,
    plan: extending(supply(binder, input.plan, scope.deferred, exprs), added),
    columns: [...input.columns, ...added.map((column, index) => named(attributeOf(column), items[index].table))],
  };
}

function bindWithColumn(
  binder: Binder,
  input: Relation,
  { name, expr }: Of<"withColumn">,
  outer: Scope | null,
): Relation {
  const scope = { ...scopeOf(input.columns, outer, "withColumn"), wholeTable: true };
  const result = withItems(binder, input, scope, bindItems(binder, scope, { kind: "as", expr, names: [name] }));
  const old = columnsCalled(visible(input.columns), name);
  if (old.length === 0) return result;
  const [added, replaced] = [result.columns[input.columns.length], columnCalled(binder, old, name)];
  return {
    ...result,
    columns: input.columns.map((column) => (column === replaced ? added : column)),
    primary: replaced.attribute.id === input.primary ? added.attribute.id : input.primary,
  };
}

function bindTransform(binder: Binder, input: Relation, step: Of<"transform">, outer: Scope | null): Relation {
  const name = step.geometry ?? primaryOf(input)?.name;
  if (name === undefined) throw new UsageError(`${input.label ?? "the input"} has no geometry column to transform.`);
  const expr: Expression = { kind: "call", name: "ST_Transform", args: [{ kind: "name", parts: [name] }, ...step.crs] };
  const spelt = columnCalled(binder, input.columns, name).name;
  return bindWithColumn(binder, input, { kind: "withColumn", input: step.input, name: spelt, expr }, outer);
}

function bindGenerate(binder: Binder, generate: Of<"generate">, outer: Scope | null): Relation {
  const { call, name: table = null, columns: names } = generate;
  const rename = <T extends Item | Named>(columns: T[]): T[] =>
    (names ? renamed(binder, columns, names, call.at) : columns).map((column) => ({ ...column, table }));
  if (!generate.input && call.name.toLowerCase() === "range") {
    const range = bindRange(binder, call);
    return { ...range, columns: rename(range.columns) };
  }
  const input = generate.input ? binder.query(generate.input, outer) : { plan: oneRow(binder), columns: [] };
  const scope = scopeOf(input.columns, outer, "a generator's argument");
  const name = generate.outer ? call.name.replace(/(_outer)?$/i, "_outer") : call.name;
  return withItems(binder, input, scope, rename(bindGeneratorCall(binder, scope, { ...call, name })));
}

function bindAlias(binder: Binder, input: Relation, { name: table, columns: names, at }: Of<"alias">): Relation {
  const kept = names
    ? renamed(binder, visible(input.columns), names, at)
    : input.columns.filter(({ merged }) => !merged);
  return { ...input, columns: kept.map((column) => ({ ...column, table })) };
}

function bindCount(binder: Binder, count: Expression, clause: string): number {
  const expr = bindExpression(binder, scopeOf([], null, clause), count);
  const value = expr.type.kind === "int" ? Number(binder.constant(expr, BIGINT, clause, placeOf(count))) : -1;
  if (value < 0) binder.fail(`${clause} takes a whole number from 0 up.`, placeOf(count));
  return Math.min(value, Number.MAX_SAFE_INTEGER);
}

function bindDistinct(binder: Binder, input: Relation): Relation {
  const shown = visible(input.columns);
  const attributes = shown.map(({ attribute }) => attribute);
  const { plan, columns } = distinctOf(binder, input.plan, attributes);
  return {
    ...input,
    plan,
    columns: shown.map((column, index) => ({ ...column, attribute: columns[index] })),
    primary: columns[attributes.findIndex(({ id }) => id === input.primary)]?.id,
  };
}

type Step = Of<"pick" | "withColumn" | "transform" | "drop" | "filter" | "sort" | "limit" | "distinct">;

function bindStep(binder: Binder, input: Relation, step: Step, outer: Scope | null): Relation {
  switch (step.kind) {
    case "pick":
      return {
        ...input,
        columns: step.names.map((name) => ({ ...columnCalled(binder, input.columns, name), hidden: undefined })),
      };
    case "drop": {
      for (const name of step.names)
        if (columnsCalled(input.columns, name).length === 0) columnCalled(binder, input.columns, name);
      const dropped = step.names.flatMap((name) => columnsCalled(input.columns, name));
      return { ...input, columns: input.columns.filter((column) => !dropped.includes(column)) };
    }
    case "withColumn":
      return bindWithColumn(binder, input, step, outer);
    case "transform":
      return bindTransform(binder, input, step, outer);
    case "distinct":
      return bindDistinct(binder, input);
    case "filter": {
      const scope = scopeOf(input.columns, outer, "a filter");
      return { ...input, plan: restrict(binder, input.plan, scope, bindConditions(binder, scope, step.condition)) };
    }
    case "sort": {
      const scope = { ...scopeOf(input.columns, outer, "ORDER BY"), wholeTable: true };
      const keys = bindOrder(binder, scope, visible(input.columns).map(itemOf), step.keys);
      const exprs = keys.map(({ expr }) => expr);
      if (keys.length === 0) return input;
      return { ...input, plan: { op: "sort", input: supply(binder, input.plan, scope.deferred, exprs), keys } };
    }
    case "limit": {
      const count = step.count && bindCount(binder, step.count, "LIMIT");
      const offset = step.offset ? bindCount(binder, step.offset, "OFFSET") : 0;
      return { ...input, plan: { op: "limit", input: input.plan, offset, count } };
    }
  }
}

/** A view or a query of WITH is written out where it is used, but its names mean what they did where it was defined. */
function outerOf(binder: Binder, { definedIn }: Of<"alias">, outer: Scope | null): Scope | null {
  if (definedIn === undefined) return outer;
  return definedIn === "view" ? null : (binder.withScopes.get(definedIn) ?? null);
}

export function bindQuery(binder: Binder, query: Query, outer: Scope | null): Relation {
  query.defines?.forEach((clause) => void binder.withScopes.set(clause, outer));
  switch (query.kind) {
    case "read": {
      const { source } = query;
      const schema = binder.context.schemaOf(source);
      const table = bindTable(binder, schema, (columns) => ({
        op: "scan",
        source,
        columns,
        filter: null,
        rowId: null,
      }));
      return { ...table, label: source.path };
    }
    case "rows":
      return bindTable(binder, query.schema, (columns) => ({ op: "values", columns, rows: query.rows }));
    case "values":
      return bindValues(binder, query, outer);
    case "select":
      return bindSelect(binder, query, outer);
    case "set":
      return bindSet(binder, query, outer);
    case "join":
      return bindJoin(binder, query, outer);
    case "generate":
      return bindGenerate(binder, query, outer);
    case "spatialJoin":
      return bindSpatialJoin(binder, query);
    case "range":
      return bindWindowQuery(binder, query);
    case "knn":
      return bindKnnQuery(binder, query);
    case "dbscan":
      return bindDbscanQuery(binder, query);
    case "alias":
      return bindAlias(binder, bindQuery(binder, query.input, outerOf(binder, query, outer)), query);
    case "text":
      return bindQuery(binder, parseQueryText(query), outer);
    case "parsed":
      return binder.reading(query.sql, () => bindQuery(binder, query.query, null));
    default:
      return bindStep(binder, bindQuery(binder, query.input, outer), query, outer);
  }
}
