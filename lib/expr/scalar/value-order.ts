/** Order and equality of single values of one type, as in `columns/compare.ts`. */
import { viewOf } from "../../columns/bytes.ts";
import { compareNumbers } from "../../columns/compare.ts";
import { isPointWkb } from "../../columns/points.ts";
import { type DataType, itemType } from "../../columns/types.ts";
import { toJson, type Value } from "../../columns/values.ts";

export type Order = (a: Value, b: Value) => number;

/** Gives something that a Set takes for the same if the values are equal. */
export type KeyOf = (value: Value) => unknown;

function rankOfGeometry(wkb: Uint8Array): Value {
  const view = viewOf(wkb);
  return isPointWkb(view, 0, wkb.length) ? [0, view.getFloat64(5, true), view.getFloat64(13, true)] : [1, wkb];
}

/** Puts what it is compared by in the place of each geometry. Null if the type holds none. */
function ranking(type: DataType): ((value: Value) => Value) | null {
  if (type.kind === "geometry") return (value) => value && rankOfGeometry(value as Uint8Array);
  if (type.kind !== "list" && type.kind !== "map" && type.kind !== "struct") return null;
  const inner = type.kind === "struct" ? type.fields.map((field) => ranking(field.type)) : [ranking(itemType(type))];
  if (!inner.some(Boolean)) return null;
  return (value) =>
    value && (value as Value[]).map((item, at) => inner[type.kind === "struct" ? at : 0]?.(item) ?? item);
}

function compareValues(a: Value, b: Value): number {
  if (a === null || b === null) return Number(b === null) - Number(a === null);
  if (typeof a === "number" && typeof b === "number") return compareNumbers(a, b);
  if (typeof a === "string") return a === b ? 0 : Buffer.compare(Buffer.from(a), Buffer.from(b as string));
  if (a instanceof Uint8Array) return Buffer.compare(a, b as Uint8Array);
  if (!Array.isArray(a)) return Number(a > b) - Number(a < b);
  const others = b as Value[];
  for (let at = 0; at < a.length && at < others.length; at++) {
    const order = compareValues(a[at], others[at]);
    if (order !== 0) return order;
  }
  return a.length - others.length;
}

function plainKey(value: Value): unknown {
  if (value === null || typeof value !== "object") return value;
  return JSON.stringify(toJson(value), (_, part) => (part === "-0" ? 0 : part));
}

export function orderFor(type: DataType): Order {
  const rank = ranking(type);
  return rank ? (a, b) => compareValues(rank(a), rank(b)) : compareValues;
}

export function keysFor(type: DataType): KeyOf {
  const rank = ranking(type);
  return rank ? (value) => plainKey(rank(value)) : plainKey;
}
