/** CAST and TRY_CAST, as expressions and as kernels. */
import { type BytesColumn, type Column, numberColumn, type PointColumn } from "../../columns/column.ts";
import { toWkb } from "../../columns/points.ts";
import { type DataType, STRING, typeName } from "../../columns/types.ts";
import { fromJson, nullColumn } from "../../columns/values.ts";
import { DataError, SqlError } from "../../errors/errors.ts";
import type { KernelFactory, ScalarFunction } from "../declare.ts";
import { allWithin, pow10, rangeOf, safeRangeOf, scaleOf, shift } from "../exact.ts";
import { innerTypes, isNested, isNumeric, sameType, sharedGeometry, withInnerTypes } from "../promotion.ts";
import { rowwise } from "../rowwise.ts";
import { ticksPerDay } from "../time/shifts.ts";
import { type Expr, literal } from "../tree.ts";
import { type Converter, converter } from "./convert.ts";
import { shown } from "./text.ts";

/** A geometry, at any depth, keeps its CRS unless the type names one. */
function keepingCrs(from: DataType, to: DataType): DataType {
  if (from.kind === "geometry" && to.kind === "geometry") return sharedGeometry([to, from], "the geometries");
  if (from.kind !== to.kind) return to;
  const given = innerTypes(from);
  const inner = innerTypes(to).map((type, at) => keepingCrs(given[at] ?? type, type));
  return withInnerTypes(to, inner);
}

/** A literal that can be cast comes back as a literal. */
export function cast(expr: Expr, to: DataType, lenient = false): Expr {
  const from = expr.type;
  const type = keepingCrs(from, to);
  if (sameType(from, type)) return expr;
  const convert = converter(from, type, lenient);
  if (!convert) {
    const counting = [from, type].some(({ kind }) => kind === "interval") && [from, type].some(isNumeric);
    const cure = counting ? " Divide or multiply by a unit, such as INTERVAL 1 DAY, or use datediff." : "";
    throw new SqlError(`${typeName(from)} cannot be cast to ${typeName(type)}.${cure}`);
  }
  if (expr.kind === "literal") {
    const value = expr.value === null ? null : convert(fromJson(from, expr.value) as never);
    if (value !== undefined || lenient) return literal(type, value ?? null);
  }
  return { kind: "call", name: lenient ? "try_cast" : "cast", args: [expr], type };
}

/** Whether both count the same thing in whole steps, so that a cast only moves the point. */
function sameMeasure(from: DataType, to: DataType): boolean {
  if (from.kind === "timestamp") return to.kind === "timestamp";
  return [from, to].every(({ kind }) => kind === "int" || kind === "decimal");
}

function widens(from: DataType, to: DataType): boolean {
  if (!sameMeasure(from, to)) return false;
  const [least, most] = rangeOf(from).map((end) => shift(end, scaleOf(to) - scaleOf(from)));
  const range = rangeOf(to);
  return least >= range[0] && most <= range[1];
}

/** Whether a column of one type is already a column of the other. */
function isRelabelling(from: DataType, to: DataType): boolean {
  if (isNested(from) && from.kind === to.kind) {
    return innerTypes(from).every((type, index) => isRelabelling(type, innerTypes(to)[index]));
  }
  if (from.kind === "float" && to.kind === "float") return from.bits <= to.bits;
  if (from.kind === "string" && to.kind === "binary") return true;
  if (from.kind === "geometry") return to.kind === "geometry";
  return sameType(from, to) || (scaleOf(from) === scaleOf(to) && widens(from, to));
}

/** Whether no value can make the cast fail. */
export function alwaysCasts(from: DataType, to: DataType): boolean {
  if (from.kind === "null" || to.kind === "string" || (isNumeric(from) && to.kind === "float")) return true;
  return isRelabelling(from, to) || widens(from, to);
}

/** A loop for the common casts between numbers. It gives null where a row needs more care. */
function numberLoop(from: DataType, to: DataType): ((values: Float64Array) => Float64Array | null) | null {
  if ((from.kind === "int" || from.kind === "decimal") && to.kind === "float" && to.bits === 64) {
    const divisor = pow10(scaleOf(from));
    if (typeof divisor !== "number") return null;
    return (values) => {
      if (divisor === 1) return values;
      const out = new Float64Array(values.length);
      for (let row = 0; row < values.length; row++) out[row] = values[row] / divisor;
      return out;
    };
  }
  if (from.kind === "timestamp" && to.kind === "date") {
    const perDay = ticksPerDay(from);
    return (values) => values.map((ticks) => Math.floor(ticks / perDay));
  }
  const digits = scaleOf(to) - scaleOf(from);
  const truncates = isNumeric(from) && to.kind === "int" && digits >= -15;
  if (!(sameMeasure(from, to) && digits >= 0) && !truncates) return null;
  const [factor, divisor] = [digits, -digits].map((exponent) => Number(pow10(Math.max(exponent, 0))));
  const [least, most] = safeRangeOf(to);
  return (values) => {
    const out = new Float64Array(values.length);
    for (let row = 0; row < values.length; row++) out[row] = Math.trunc((values[row] * factor) / divisor) + 0;
    return allWithin(out, least, most) ? out : null;
  };
}

function castKernel(lenient: boolean): KernelFactory {
  return (site) => {
    const [from] = site.types;
    const to = site.result;
    if (from.kind === "null") return (_, length) => nullColumn(to, length);
    if (isRelabelling(from, to)) return ([column]) => column;
    if (from.kind === "geometry" && to.kind === "binary")
      return ([shapes]) => toWkb(shapes as PointColumn | BytesColumn);
    let cause = "";
    const convert = converter(from, to, lenient, (reason) => {
      cause = `: ${reason}`;
    }) as Converter;
    const byRow = rowwise((value) => {
      cause = "";
      const result = value === null ? null : convert(value);
      if (result !== undefined || lenient) return result ?? null;
      throw new DataError(
        `cannot cast ${shown(value, from)} to ${typeName(to)}${cause}. Use try_cast to get NULL instead.`,
      );
    })(site);
    const loop = numberLoop(from, to);
    return (args, length): Column => {
      const [column] = args;
      const values = loop && column.layout === "number" && loop(column.values);
      return values ? numberColumn(values, column.valid) : byRow(args, length);
    };
  };
}

const operators: ScalarFunction[] = [false, true].map((lenient) => ({
  name: lenient ? "try_cast" : "cast",
  signatures: ["value: any -> any"],
  help: "The value in another type.",
  syntax: true,
  nulls: "handled",
  safe: lenient || undefined,
  kernel: castKernel(lenient),
}));

const NAMED_TYPES = "boolean tinyint smallint int bigint float double decimal string binary date timestamp".split(" ");

export const casts: ScalarFunction[] = [
  ...operators,
  ...NAMED_TYPES.map(
    (name): ScalarFunction => ({
      name,
      signatures: [`value: any -> ${name}`],
      help: `\`CAST(value AS ${name.toUpperCase()})\`.`,
      resolve: ({ args, type }) => cast(args[0], type),
    }),
  ),
  {
    name: "typeof",
    signatures: ["value: any -> string"],
    help: "The name of the value's type.",
    resolve: ({ args }) => literal(STRING, typeName(args[0].type)),
  },
];
