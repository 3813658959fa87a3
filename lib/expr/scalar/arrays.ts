/** Functions that work through an array's items. */

import { MICROS_PER_DAY, SECONDS_PER_DAY } from "../../columns/calendar.ts";
import { type DataType, NULL } from "../../columns/types.ts";
import type { Value } from "../../columns/values.ts";
import type { Exact } from "../../columns/wide.ts";
import { DataError } from "../../errors/errors.ts";
import { cast } from "../casts/cast.ts";
import type { ScalarFunction } from "../declare.ts";
import { define } from "../define.ts";
import { add, divide, multiply, negate, scaleOf, shift } from "../exact.ts";
import { misfit } from "../overloads.ts";
import { commonType, innerTypes, type TypeOf } from "../promotion.ts";
import { byRow, type RowFunction, rowwiseFor } from "../rowwise.ts";
import { monthsLater } from "../time/shifts.ts";
import { type KeyOf, keysFor, type Order, orderFor } from "./value-order.ts";

type List = Value[];

const MAX_ITEMS = 10_000_000;

function checkedSize(size: Exact): number {
  if (size <= MAX_ITEMS) return Math.max(Number(size), 0);
  throw new DataError(`an array of ${size} items is past the limit of ${MAX_ITEMS}.`);
}

interface Comparing {
  order: Order;
  keyOf: KeyOf;
}

/** Declares a function that compares the items of its first argument. */
function comparing(
  name: string,
  signature: string,
  help: string,
  prepare: (by: Comparing) => RowFunction,
): ScalarFunction {
  const kernel = rowwiseFor(({ types }) => {
    const [item = NULL] = innerTypes(types[0]);
    return prepare({ order: orderFor(item), keyOf: keysFor(item) });
  });
  return define(name, signature, help, kernel);
}

function position({ order }: Comparing, items: List, wanted: Value): number {
  return items.findIndex((item) => order(item, wanted) === 0) + 1;
}

/** The first of each value. */
function distinct({ keyOf }: Comparing, items: List): List {
  const seen = new Set<unknown>();
  return items.filter((item) => seen.size < seen.add(keyOf(item)).size);
}

function among(by: Comparing, items: List, others: List, wanted: boolean): List {
  const keys = new Set(others.map(by.keyOf));
  return distinct(by, items).filter((item) => keys.has(by.keyOf(item)) === wanted);
}

function known(items: List): List {
  return items.filter((item) => item !== null);
}

function extreme({ order }: Comparing, items: List, sign: number): Value {
  return known(items).reduce((best, item) => (best === null || sign * order(item, best) > 0 ? item : best), null);
}

function counted(start: Exact, stop: Exact, step: Exact): List {
  if (start === stop) return [start];
  if (step === 0 || step < 0 !== stop < start)
    throw new DataError("the step of sequence does not lead from its start to its stop.");
  const length = checkedSize(add(divide(add(stop, negate(start)), step, "down"), 1));
  return Array.from({ length }, (_, index) => add(start, multiply(step, index)));
}

function stepped([type, , by]: DataType[]): (start: Exact, stop: Exact, step?: Exact) => List {
  const day = type.kind === "timestamp" ? shift(SECONDS_PER_DAY, scaleOf(type)) : 1;
  return (start, stop, step) => {
    if (step === undefined) return counted(start, stop, stop < start ? negate(day) : day);
    if (by.kind !== "interval") return counted(start, stop, step);
    if (by.unit === "us") {
      const ticks = divide(multiply(step, day), MICROS_PER_DAY, "down");
      if (multiply(ticks, MICROS_PER_DAY) === multiply(step, day)) return counted(start, stop, ticks);
      throw new DataError("the step of sequence is finer than its start. Cast the start to timestamp.");
    }
    const mostMonths = divide(add(stop, negate(start)), multiply(day, 28), stop < start ? "floor" : "ceiling");
    return counted(0, mostMonths, step)
      .map((months) => monthsLater(start, type, months as number))
      .filter((moment) => (step < 0 ? moment >= stop : moment <= stop));
  };
}

const ONE = "items: array<T> -> array<T>";
const TWO = "items: array<T>, others: array<T> -> array<T>";
const WITH_VALUE = "items: array<T>, value: T";

export const arrays: ScalarFunction[] = [
  comparing(
    "array_contains",
    `${WITH_VALUE} -> boolean`,
    "Whether the value is an item. NULL if it is not, but a NULL is.",
    (by) => (items: List, value: Value) => position(by, items, value) > 0 || (items.includes(null) ? null : false),
  ),
  comparing(
    "array_position",
    `${WITH_VALUE} -> bigint`,
    "Where the value first occurs, from 1, or 0.",
    (by) => (items: List, value: Value) => position(by, items, value),
  ),
  comparing(
    "array_remove",
    `${WITH_VALUE} -> array<T>`,
    "The items that differ from the value.",
    ({ order }) =>
      (items: List, value: Value) =>
        items.filter((item) => order(item, value) !== 0),
  ),
  {
    ...byRow(
      "array_append",
      `${WITH_VALUE} -> array<T>`,
      "The items, then the value.",
      (items: List | null, value: Value) => items && [...items, value],
    ),
    nulls: "handled",
  },
  {
    ...byRow(
      "array_prepend",
      `${WITH_VALUE} -> array<T>`,
      "The value, then the items.",
      (items: List | null, value: Value) => items && [value, ...items],
    ),
    nulls: "handled",
  },
  {
    ...byRow(
      "array_repeat",
      "value: T, count: int -> array<T>",
      "The value, so many times.",
      (value: Value, count: number | null) => (count === null ? null : new Array(checkedSize(count)).fill(value)),
    ),
    nulls: "handled",
  },
  byRow("array_compact", ONE, "The items that are not NULL.", known),
  comparing("array_distinct", ONE, "The first of each different item.", (by) => (items: List) => distinct(by, items)),
  comparing(
    "array_union",
    TWO,
    "The different items that are in either array.",
    (by) => (a: List, b: List) => distinct(by, [...a, ...b]),
  ),
  comparing(
    "array_intersect",
    TWO,
    "The different items that are in both arrays.",
    (by) => (a: List, b: List) => among(by, a, b, true),
  ),
  comparing(
    "array_except",
    TWO,
    "The different items that are only in the first array.",
    (by) => (a: List, b: List) => among(by, a, b, false),
  ),
  comparing(
    "arrays_overlap",
    "items: array<T>, others: array<T> -> boolean",
    "Whether the arrays share an item.",
    (by) => (a: List, b: List) => {
      const unsure = a.length > 0 && b.length > 0 && (a.includes(null) || b.includes(null));
      return among(by, known(a), b, true).length > 0 || (unsure ? null : false);
    },
  ),
  comparing(
    "array_min",
    "items: array<T> -> T",
    "The least item that is not NULL.",
    (by) => (items: List) => extreme(by, items, -1),
  ),
  comparing("array_max", "items: array<T> -> T", "The greatest item.", (by) => (items: List) => extreme(by, items, 1)),
  comparing("array_sort", ONE, "The items ascending, with NULLs last.", ({ order }) => (items: List) => [
    ...known(items).sort(order),
    ...items.filter((item) => item === null),
  ]),
  comparing(
    "sort_array",
    "items: array<T>, ascending: boolean = true -> array<T>",
    "The items in order, with NULL as the least.",
    ({ order }) =>
      (items: List, up: boolean) =>
        items.toSorted((a, b) => (up ? order(a, b) : order(b, a))),
  ),
  byRow(
    "slice",
    "items: array<T>, start: int, length: int -> array<T>",
    "Some items, from a position counted from 1, or from the end if negative.",
    (items: List, start: number, length: number) => {
      if (start === 0 || length < 0)
        throw new DataError(`slice cannot start at ${start} with a length of ${length}. It counts from 1.`);
      const from = start < 0 ? items.length + start : start - 1;
      return from < 0 ? [] : items.slice(from, from + length);
    },
  ),
  byRow(
    "array_join",
    "items: array<string>, separator: string, ifNull?: string -> string",
    "The items as one text. NULLs are left out, or spelled as `ifNull`.",
    (items: List, separator: string, ifNull?: string) =>
      known(items.map((item) => item ?? ifNull ?? null)).join(separator),
  ),
  {
    ...byRow("flatten", "arrays: array<T> -> T", "The items of an array of arrays.", (lists: List[]) =>
      (lists as Value[]).includes(null) ? null : lists.flat(),
    ),
    resolve(call) {
      if (call.type.kind !== "list" && call.type.kind !== "null")
        throw misfit("flatten", call.args, "It needs an array of arrays.");
      return call;
    },
  },
  {
    ...byRow(
      "arrays_zip",
      "first: array, ...others: array -> array",
      "Structs of the items at each position, in fields `0`, `1` and so on.",
      (...lists: List[]) =>
        Array.from({ length: Math.max(...lists.map((items) => items.length)) }, (_, at) =>
          lists.map((items) => items[at] ?? null),
        ),
    ),
    resolve(call) {
      const fields = call.args.map((arg, at) => ({ name: String(at), type: (arg.type as TypeOf<"list">).item }));
      return { ...call, type: { kind: "list", item: { kind: "struct", fields } } };
    },
  },
  {
    name: "sequence",
    signatures: [
      "start: integer, stop: integer, step?: bigint -> array",
      "start: date, stop: date, step?: interval -> array",
      "start: timestamp, stop: timestamp, step?: interval -> array",
    ],
    help: "The values from start to stop, both included, by 1 or by a day unless a step is given.",
    resolve(call) {
      const item = commonType(call.args.slice(0, 2).map((arg) => arg.type)) ?? NULL;
      return {
        ...call,
        args: call.args.map((arg, at) => (at < 2 ? cast(arg, item) : arg)),
        type: { kind: "list", item },
      };
    },
    kernel: rowwiseFor(({ types }) => stepped(types)),
  },
];
