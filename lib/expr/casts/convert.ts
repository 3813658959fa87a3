/** What each cast does to one value. */
import { SECONDS_PER_DAY, splitTicks } from "../../columns/calendar.ts";
import type { BytesColumn } from "../../columns/column.ts";
import { spellFloat } from "../../columns/spelling.ts";
import { BINARY, type DataType, GEOMETRY, itemType } from "../../columns/types.ts";
import { fromValues, type Value, valueAt } from "../../columns/values.ts";
import { type Exact, toExact } from "../../columns/wide.ts";
import { DataError } from "../../errors/errors.ts";
import { ingestWkb } from "../../geometry/wkb.ts";
import { parseWkt } from "../../geometry/wkt.ts";
import { fromDouble, parseScaled, type Rounding, rangeOf, scaleOf, shift, toDouble } from "../exact.ts";
import { innerTypes, isNested, isNumeric, sameType } from "../promotion.ts";
import { keysFor } from "../scalar/value-order.ts";
import { parseDate, parseInterval, parseTime, parseTimestamp } from "../time/parse.ts";
import { ticksPerDay } from "../time/shifts.ts";
import { shown, textOf } from "./text.ts";

/** Takes a value that is not NULL. Gives undefined if it has no counterpart. */
export type Converter = (value: never) => Value | undefined;

const BOOLEAN_WORDS = new Map([
  ...["t", "true", "y", "yes", "1"].map((word) => [word, true] as const),
  ...["f", "false", "n", "no", "0"].map((word) => [word, false] as const),
]);

function parseDouble(text: string): number | undefined {
  if (/^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?[df]?$/i.test(text)) return Number.parseFloat(text);
  if (/^[+-]?inf(inity)?$/i.test(text)) return text[0] === "-" ? -Infinity : Infinity;
  return /^nan$/i.test(text) ? Number.NaN : undefined;
}

function unlessBad(read: () => Value): Value | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof DataError) return undefined;
    throw error;
  }
}

function textParser(to: DataType): ((text: string) => Value | undefined) | null {
  switch (to.kind) {
    case "boolean":
      return (text) => BOOLEAN_WORDS.get(text.toLowerCase());
    case "int":
      return (text) => (/^[+-]?\d+$/.test(text) ? parseScaled(text, 0) : undefined);
    case "decimal":
      return (text) => parseScaled(text, to.scale);
    case "float":
      return parseDouble;
    case "date":
      return parseDate;
    case "time":
      return (text) => parseTime(text, to);
    case "timestamp":
      return (text) => parseTimestamp(text, to);
    case "interval":
      return (text) => parseInterval(text, to);
    case "geometry":
      return (text) => unlessBad(() => parseWkt(text));
    default:
      return null;
  }
}

/** Numbers, times and intervals all count something, and a time counts seconds. */
function counts(type: DataType): boolean {
  return isNumeric(type) || type.kind === "timestamp" || type.kind === "interval" || type.kind === "time";
}

function betweenCounts(from: DataType, to: DataType): Converter {
  const [given, wanted] = [scaleOf(from), scaleOf(to)];
  const cut = from.kind === "timestamp" || from.kind === "time" ? "floor" : "down";
  const rounding: Rounding = to.kind === "decimal" ? "half-up" : cut;
  if (from.kind !== "float") {
    return to.kind === "float"
      ? (value: Exact) => toDouble(value, given)
      : (value) => shift(value, wanted - given, rounding);
  }
  if (to.kind === "float") return (value) => value;
  return (value: number) => {
    if (!Number.isFinite(value)) return undefined;
    if (to.kind === "int") return toExact(BigInt(Math.trunc(value)));
    return fromDouble(from.bits === 32 ? Number(spellFloat(value, 32)) : value, wanted, rounding);
  };
}

/** Is told why a value has no counterpart, where the value does not show it. */
type Explain = (reason: string) => void;

/** The positions of two entries that have the same key. */
function clash(entries: Value[][], keyOf: (key: Value) => unknown): [number, number] | null {
  const seen = new Map<unknown, number>();
  for (const [at, [key]] of entries.entries()) {
    const same = keyOf(key);
    const earlier = seen.get(same);
    if (earlier !== undefined) return [earlier, at];
    seen.set(same, at);
  }
  return null;
}

function keepingKeysApart(convert: Converter, from: DataType, to: DataType, explain?: Explain): Converter {
  if (sameType(from, to)) return convert;
  const keyOf = keysFor(to);
  return (entries: Value[][]) => {
    const converted = convert(entries as never) as Value[][] | undefined;
    const pair = converted && clash(converted, keyOf);
    if (!pair) return converted;
    const [first, second] = pair.map((at) => shown(entries[at][0], from));
    explain?.(`the keys ${first} and ${second} would both become ${shown(converted[pair[0]][0], to)}`);
    return undefined;
  };
}

function betweenNested(from: DataType, to: DataType, lenient: boolean, explain?: Explain): Converter | null {
  const parts = (type: DataType): DataType[] => (type.kind === "map" ? [itemType(type)] : innerTypes(type));
  const [given, wanted] = [parts(from), parts(to)];
  if (from.kind !== to.kind || given.length !== wanted.length) return null;
  const inner = given.map((type, index) => converter(type, wanted[index], lenient && from.kind !== "map", explain));
  if (inner.includes(null)) return null;
  const convert: Converter = (items: Value[]) => {
    const converted = items.map((item, index) => {
      const result = item === null ? null : inner[from.kind === "struct" ? index : 0]?.(item as never);
      return lenient && from.kind !== "map" ? (result ?? null) : result;
    });
    return converted.includes(undefined) ? undefined : (converted as Value[]);
  };
  return from.kind === "map" && to.kind === "map" ? keepingKeysApart(convert, from.key, to.key, explain) : convert;
}

function unchecked(from: DataType, to: DataType, lenient: boolean, explain?: Explain): Converter | null {
  if (from.kind === "null") return () => null;
  if (to.kind === "string") return (value) => textOf(value, from);
  if (isNested(from)) return betweenNested(from, to, lenient, explain);
  if (from.kind === "string") {
    if (to.kind === "binary") return (text: string) => Buffer.from(text);
    const parse = textParser(to);
    return parse && ((text: string) => parse(text.trim()));
  }
  switch (`${from.kind} ${to.kind}`) {
    case "binary geometry":
      return (wkb) => unlessBad(() => valueAt(ingestWkb(fromValues(BINARY, [wkb]) as BytesColumn), GEOMETRY, 0));
    case "geometry binary":
      return (wkb) => wkb;
    case "date timestamp":
      return (days: number) => shift(days * SECONDS_PER_DAY, scaleOf(to));
    case "timestamp date":
      return (ticks) => splitTicks(ticks, ticksPerDay(from))[0];
    case "timestamp time":
      return (ticks) => shift(splitTicks(ticks, ticksPerDay(from))[1], scaleOf(to) - scaleOf(from), "floor");
    case "interval interval":
      return scaleOf(from) === scaleOf(to) ? (amount) => amount : null;
  }
  if (from.kind === "boolean" && isNumeric(to)) return (flag) => shift(Number(flag), scaleOf(to));
  if (isNumeric(from) && to.kind === "boolean") return (value) => Number(value) !== 0;
  // Spark counts an interval in its last field, which our intervals do not record, so any number could be wrong.
  if (from.kind === "interval" || to.kind === "interval") return null;
  const related = from.kind === to.kind || isNumeric(from) || (isNumeric(to) && from.kind !== "time");
  if (counts(from) && counts(to) && related && (to.kind !== "time" || from.kind === "time")) {
    return betweenCounts(from, to);
  }
  return from.kind === to.kind ? (value) => value : null;
}

/** Null if the types allow no cast. If `lenient`, an item of a list or a struct that fails becomes NULL. */
export function converter(from: DataType, to: DataType, lenient = false, explain?: Explain): Converter | null {
  const convert = unchecked(from, to, lenient, explain);
  if (!convert || from.kind === "null") return convert;
  if (to.kind === "float") {
    if (to.bits === 64) return convert;
    return (value) => {
      const double = convert(value);
      return typeof double === "number" ? Math.fround(double) : double;
    };
  }
  if (!counts(to) && to.kind !== "date") return convert;
  const [least, most] = rangeOf(to);
  return (value) => {
    const result = convert(value) as Exact | undefined;
    return result !== undefined && result >= least && result <= most ? result : undefined;
  };
}
