/**
 * The arithmetic operators. Exact types first try a loop on doubles; if any result in the batch is not a safe integer
 * within its type's range, the batch is done again a row at a time, which also finds the row that overflows.
 */
import { type Column, numberColumn } from "../../columns/column.ts";
import type { DataType } from "../../columns/types.ts";
import type { Exact } from "../../columns/wide.ts";
import { DataError } from "../../errors/errors.ts";
import { cast } from "../casts/cast.ts";
import { overflowMessage, shown } from "../casts/text.ts";
import type { CallSite, Kernel, ScalarFunction } from "../declare.ts";
import * as exact from "../exact.ts";
import { signed } from "../promotion.ts";
import { doubles, rowwise } from "../rowwise.ts";
import { isLenient, type Operator, resolveArithmetic } from "./arithmetic-types.ts";

const LENIENT: Partial<Record<Operator, string>> = {
  "+": "try_add",
  "-": "try_subtract",
  "*": "try_multiply",
  "/": "try_divide",
  "%": "try_mod",
};

/** The digits kept of a double that scales an interval. */
const FACTOR_SCALE = 18;

function divides(operator: Operator): boolean {
  return operator !== "+" && operator !== "-" && operator !== "*";
}

function doubleLoop(operator: Operator, a: Float64Array, b: Float64Array): Float64Array {
  const out = new Float64Array(a.length);
  if (operator === "+") for (let row = 0; row < out.length; row++) out[row] = a[row] + b[row];
  else if (operator === "-") for (let row = 0; row < out.length; row++) out[row] = a[row] - b[row];
  else if (operator === "*") for (let row = 0; row < out.length; row++) out[row] = a[row] * b[row];
  else if (operator === "/") for (let row = 0; row < out.length; row++) out[row] = a[row] / b[row];
  else for (let row = 0; row < out.length; row++) out[row] = onFloats(operator, a[row], b[row]);
  return out;
}

/** The operators that divide. */
function onFloats(operator: Operator, a: number, b: number): number {
  if (operator === "/") return a / b;
  const rest = a % b;
  if (operator === "div") return (a - rest) / b;
  return operator === "pmod" && rest < 0 ? (rest + b) % b : rest;
}

/** Gives undefined for a result that has no value in the type. */
function onExacts(operator: Operator, { types, result }: CallSite): (a: Exact, b: Exact) => Exact | undefined {
  const [left, right] = types.map(exact.scaleOf);
  const scale = exact.scaleOf(result);
  if (operator === "*" || operator === "/") {
    const apply = (a: Exact, b: Exact, digits: number): Exact =>
      operator === "*"
        ? exact.shift(exact.multiply(a, b), scale - left - digits)
        : exact.divideShifted(a, b, scale - left + digits);
    if (types[1].kind !== "float") return (a, b) => apply(a, b, right);
    return (a, b) => {
      const factor = Number.isFinite(b) ? exact.fromDouble(b as number, FACTOR_SCALE) : undefined;
      return factor === undefined || (factor === 0 && operator === "/") ? undefined : apply(a, factor, FACTOR_SCALE);
    };
  }
  const common = Math.max(left, right);
  return (first, second) => {
    const a = exact.shift(first, common - left);
    const b = exact.shift(second, common - right);
    if (operator === "div") return exact.divide(a, b, "down");
    let value = divides(operator) ? exact.remainder(a, b) : exact.add(a, operator === "+" ? b : exact.negate(b));
    if (operator === "pmod" && value < 0) value = exact.remainder(exact.add(value, b), b);
    if (result.kind === "interval" && scale < common && exact.remainder(value, exact.pow10(common - scale)) !== 0) {
      throw new DataError("an interval cannot hold nanoseconds. Cast both times to timestamp, or subtract unix_nanos.");
    }
    return exact.shift(value, scale - common);
  };
}

function scaled(values: Float64Array, digits: number): Float64Array | null {
  if (digits === 0) return values;
  const factor = Number(exact.pow10(digits));
  const out = new Float64Array(values.length);
  for (let row = 0; row < out.length; row++) out[row] = values[row] * factor;
  return exact.allWithin(out, -exact.MAX_SAFE, exact.MAX_SAFE) ? out : null;
}

type Loop = (a: Float64Array, b: Float64Array) => Float64Array | null;

function exactLoop(operator: Operator, { types, result }: CallSite): Loop | null {
  const [left, right] = types.map(exact.scaleOf);
  const scale = operator === "*" ? left + right : Math.max(left, right);
  if (operator === "/" || types[1].kind === "float") return null;
  if (operator !== "div" && scale !== exact.scaleOf(result)) return null;
  const [least, most] = exact.safeRangeOf(result);
  return (first, second) => {
    const a = operator === "*" ? first : scaled(first, scale - left);
    const b = operator === "*" ? second : scaled(second, scale - right);
    if (!a || !b) return null;
    const out = doubleLoop(operator, a, b);
    for (let row = 0; row < out.length; row++) {
      if (!(out[row] >= least && out[row] <= most)) return null;
      out[row] += 0;
    }
    return out;
  };
}

function arithmeticKernel(operator: Operator, lenient: boolean, site: CallSite): Kernel {
  const { types, result } = site;
  const isFloat = result.kind === "float";
  const narrow = isFloat && result.bits === 32;
  const [least, most] = exact.rangeOf(result);
  const compute = onExacts(operator, site);
  const byRow = rowwise((a: Exact | null, b: Exact | null) => {
    if (a === null || b === null) return null;
    const byZero = divides(operator) && b === 0;
    if (isFloat && !byZero) {
      const value = onFloats(operator, a as number, b as number);
      return narrow ? Math.fround(value) : value;
    }
    const value = byZero ? undefined : compute(a, b);
    if (value !== undefined && value >= least && value <= most) return value;
    if (lenient) return null;
    const what = `${shown(a, types[0])} ${operator} ${shown(b, types[1])}`;
    const cure = `Use ${LENIENT[operator] ?? "nullif(divisor, 0)"} to get NULL instead.`;
    throw new DataError(
      byZero ? `division by zero in ${what}. ${cure}` : overflowMessage(what, result, LENIENT[operator]),
    );
  })(site);
  const floatLoop: Loop = (a, b) => {
    if (divides(operator) && b.includes(0)) return null;
    const out = doubleLoop(operator, a, b);
    return narrow ? out.map(Math.fround) : out;
  };
  const loop = isFloat ? floatLoop : exactLoop(operator, site);
  return (args, length): Column => {
    const [a, b] = args;
    const values = a.layout === "number" && b.layout === "number" && loop?.(a.values, b.values);
    return values ? numberColumn(values) : byRow(args, length);
  };
}

function arithmetic(name: string, operator: Operator, help: string): ScalarFunction {
  const lenient = isLenient({ name });
  return {
    name,
    signatures: ["left: any, right: any -> any"],
    help,
    nulls: "masked",
    resolve: (call, resolve) => resolveArithmetic(operator, call, resolve),
    kernel: (site) => arithmeticKernel(operator, lenient, site),
  };
}

/** A kernel for a function of one exact number that overflows only at the least value of its type. */
function signKernel(site: CallSite, flips: (value: Exact) => boolean, loop: (value: number) => number): Kernel {
  const type: DataType = site.result;
  const [, most] = exact.rangeOf(type);
  const byRow = rowwise((value: Exact) => {
    const flipped = flips(value) ? exact.negate(value) : value;
    if (flipped > most) throw new DataError(overflowMessage(`${site.name}(${shown(value, type)})`, type));
    return flipped;
  })(site);
  return (args, length) => {
    if (args[0].layout !== "number") return byRow(args, length);
    const values = doubles(args[0]);
    const out = new Float64Array(length);
    const zero = type.kind === "float" ? -0 : 0;
    for (let row = 0; row < length; row++) out[row] = loop(values[row]) + zero;
    return type.kind === "float" || exact.allWithin(out, -Infinity, Number(most))
      ? numberColumn(out)
      : byRow(args, length);
  };
}

const unary = {
  signatures: ["value: number -> number", "value: interval -> interval"],
  resolve: (call) => ({ ...call, args: [cast(call.args[0], signed(call.type))], type: signed(call.type) }),
} satisfies Partial<ScalarFunction>;

export const operators: ScalarFunction[] = [
  ...(["+", "-", "*", "/", "%"] as const).flatMap((operator): ScalarFunction[] => [
    { ...arithmetic(operator, operator, "Arithmetic."), syntax: true },
    arithmetic(
      LENIENT[operator] as string,
      operator,
      `\`left ${operator} right\`, or NULL where that would ${divides(operator) ? "divide by zero or " : ""}overflow.`,
    ),
  ]),
  arithmetic("div", "div", "The quotient as a bigint, cut towards zero."),
  arithmetic("pmod", "pmod", "The remainder, made positive for a positive divisor."),
  {
    name: "mod",
    signatures: ["dividend: number, divisor: number -> number"],
    help: "The remainder, with the dividend's sign, as `%` gives.",
    resolve: ({ args }, call) => call("%", args),
  },
  {
    ...unary,
    name: "negative",
    help: "The value with the opposite sign.",
    kernel: (site) =>
      signKernel(
        site,
        () => true,
        (value) => -value,
      ),
  },
  {
    name: "interval_units",
    signatures: ["amount: interval -> bigint"],
    help: "The months or the microseconds in an interval.",
    syntax: true,
    nulls: "masked",
    safe: true,
    kernel: () => (args) => args[0],
  },
  { ...unary, name: "positive", help: "The value itself.", resolve: ({ args }) => args[0] },
  {
    ...unary,
    name: "abs",
    help: "The value without its sign.",
    kernel: (site) => signKernel(site, (value) => value < 0, Math.abs),
  },
];
