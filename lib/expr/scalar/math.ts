/** Functions of doubles, and of the bits of integers. */

import { randomUUID } from "node:crypto";
import { numberColumn } from "../../columns/column.ts";
import type { DataType } from "../../columns/types.ts";
import { type Exact, toExact } from "../../columns/wide.ts";
import type { KernelFactory, ScalarFunction } from "../declare.ts";
import { define } from "../define.ts";
import { misfit } from "../overloads.ts";
import type { TypeOf } from "../promotion.ts";
import { byRow, doubles, onDoubles, rowwiseFor } from "../rowwise.ts";
import { literal } from "../tree.ts";

type Real = (a: number, b: number) => number;

function real(names: string, parameters: string, help: string, compute: Real): ScalarFunction {
  const signatures = [`${parameters.replace(/\w+/g, "$&: double")} -> double`];
  return { ...define(names, signatures, help, onDoubles(compute)), nulls: "masked", safe: true };
}

/** Spark gives NULL, not NaN, for a logarithm of a value that is not above `bound`. */
function logarithm(names: string, help: string, compute: Real, bound = 0): ScalarFunction {
  const kernel: KernelFactory = (site) => (args, length) => {
    const valid = new Uint8Array(length).fill(1);
    for (const values of args.map(doubles))
      for (let row = 0; row < length; row++) if (values[row] <= bound) valid[row] = 0;
    return numberColumn(doubles(onDoubles(compute)(site)(args, length)), valid);
  };
  return { ...real(names, "value", help, compute), kernel };
}

function roundToEven(value: number): number {
  const nearest = Math.round(value);
  return nearest - value === 0.5 && nearest % 2 !== 0 ? nearest - 1 : nearest;
}

function bucket(value: number, start: number, end: number, count: number): number | null {
  if (count <= 0 || start === end || Number.isNaN(value) || !Number.isFinite(start) || !Number.isFinite(end))
    return null;
  if (start < end ? value < start : value > start) return 0;
  if (start < end ? value >= end : value <= end) return count + 1;
  // A power of two keeps vast ranges finite, and changes no digit. Rounding must not carry a value past the last bucket.
  const unit = Number.isFinite(count * (end - start)) ? 1 : 2 ** -33;
  return Math.min(Math.floor((count * (unit * value - unit * start)) / (unit * end - unit * start)) + 1, count);
}

function wrapped(value: bigint, type: DataType): Exact {
  const { bits, unsigned } = type as TypeOf<"int">;
  return toExact(unsigned ? BigInt.asUintN(bits, value) : BigInt.asIntN(bits, value));
}

function bitwise(name: string, small: Real, large: (a: bigint, b: bigint) => bigint): ScalarFunction {
  const fits = (value: Exact): value is number => typeof value === "number" && value === (value | 0);
  return {
    name,
    signatures: ["left: T, right: T -> T"],
    help: "Combines the bits of two integers.",
    syntax: true,
    safe: true,
    resolve(call) {
      if (call.type.kind !== "int" && call.type.kind !== "null") throw misfit(name, call.args, "It needs integers.");
      return call;
    },
    kernel: rowwiseFor(
      () => (a: Exact, b: Exact) => (fits(a) && fits(b) ? small(a, b) : toExact(large(BigInt(a), BigInt(b)))),
    ),
  };
}

function shifter(
  names: string,
  help: string,
  compute: (value: bigint, by: bigint, bits: number) => bigint,
): ScalarFunction {
  const kernel = rowwiseFor(({ result }) => {
    const { bits } = result as TypeOf<"int">;
    return (value: Exact, by: number) => wrapped(compute(BigInt(value), BigInt(by & (bits - 1)), bits), result);
  });
  const signatures = ["value: int, places: int -> int", "value: bigint, places: int -> bigint"];
  return { ...define(names, signatures, help, kernel), safe: true };
}

const CIRCULAR = { sin: "sine", cos: "cosine", tan: "tangent" } as const;

export const mathematics: ScalarFunction[] = [
  ...(["sin", "cos", "tan"] as const).flatMap((name) => [
    real(name, "radians", `The ${CIRCULAR[name]}.`, Math[name]),
    real(`a${name}`, "value", `The inverse ${CIRCULAR[name]}, in radians.`, Math[`a${name}`]),
    real(`${name}h`, "value", `The hyperbolic ${CIRCULAR[name]}.`, Math[`${name}h`]),
    real(`a${name}h`, "value", `The inverse hyperbolic ${CIRCULAR[name]}.`, Math[`a${name}h`]),
  ]),
  real("cot", "radians", "The cotangent.", (angle) => 1 / Math.tan(angle)),
  real("sec", "radians", "The secant.", (angle) => 1 / Math.cos(angle)),
  real("csc", "radians", "The cosecant.", (angle) => 1 / Math.sin(angle)),
  real("atan2", "y, x", "The angle of the point from the x axis, in radians.", (y, x) => Math.atan2(y + 0, x + 0)),
  real("degrees", "radians", "The angle in degrees.", (angle) => angle * (180 / Math.PI)),
  real("radians", "degrees", "The angle in radians.", (angle) => angle * (Math.PI / 180)),
  real("sqrt", "value", "The square root.", Math.sqrt),
  real("cbrt", "value", "The cube root.", Math.cbrt),
  real("hypot", "x, y", "The length of the vector.", Math.hypot),
  real("exp", "exponent", "e to the power.", Math.exp),
  real("expm1", "exponent", "e to the power, less 1.", Math.expm1),
  real("power pow", "base, exponent", "The base to the power.", Math.pow),
  real("sign signum", "value", "-1, 0 or 1.", Math.sign),
  real("rint", "value", "The nearest whole number, with ties going to the even one.", roundToEven),
  {
    ...byRow("isnan", "value: double -> boolean", "Whether the value is NaN. NULL is not.", Number.isNaN),
    nulls: "handled",
    safe: true,
  },
  logarithm("ln", "The natural logarithm, or NULL unless the value is positive.", Math.log),
  logarithm("log10", "The logarithm to base 10.", Math.log10),
  logarithm("log2", "The logarithm to base 2.", Math.log2),
  logarithm("log1p", "The natural logarithm of 1 plus the value.", Math.log1p, -1),
  {
    ...logarithm("log", "The logarithm to the base, by default e.", (base, value) => Math.log(value) / Math.log(base)),
    signatures: ["value: double -> double", "base: double, value: double -> double"],
    resolve: (call, resolve) => (call.args.length === 1 ? resolve("ln", call.args) : call),
  },
  ...(["zeroifnull", "nullifzero"] as const).map(
    (name): ScalarFunction => ({
      name,
      signatures: ["value: number -> number"],
      help: name === "zeroifnull" ? "The value, or 0 if it is NULL." : "The value, or NULL if it is 0.",
      resolve: ({ args: [value] }, call) =>
        call(name === "zeroifnull" ? "coalesce" : "nullif", [value, literal(value.type, 0)]),
    }),
  ),
  byRow("pi", "-> double", "The ratio of a circle's circumference to its diameter.", () => Math.PI),
  byRow("e", "-> double", "Euler's number.", () => Math.E),
  byRow("factorial", "value: int -> bigint", "The factorial, or NULL outside 0 to 20.", (value: number) => {
    let product = 1n;
    for (let factor = 2; factor <= Math.min(value, 20); factor++) product *= BigInt(factor);
    return value < 0 || value > 20 ? null : product;
  }),
  byRow(
    "width_bucket",
    "value: double, start: double, end: double, count: int -> bigint",
    "Which of so many equal buckets holds the value, from 1. Before them is 0, and after them `count + 1`.",
    bucket,
  ),
  {
    ...byRow("rand random", "-> double", "A random number from 0 up to 1. It takes no seed.", Math.random),
    volatile: true,
    safe: true,
  },
  { ...byRow("uuid", "-> string", "A random UUID.", () => randomUUID()), volatile: true, safe: true },
  bitwise(
    "&",
    (a, b) => a & b,
    (a, b) => a & b,
  ),
  bitwise(
    "|",
    (a, b) => a | b,
    (a, b) => a | b,
  ),
  bitwise(
    "^",
    (a, b) => a ^ b,
    (a, b) => a ^ b,
  ),
  {
    name: "~",
    signatures: ["value: integer -> integer"],
    help: "Flips the bits of an integer.",
    syntax: true,
    kernel: rowwiseFor(
      ({ result }) =>
        (value: Exact) =>
          wrapped(~BigInt(value), result),
    ),
  },
  shifter("shiftleft <<", "The bits moved left.", (value, by) => value << by),
  shifter("shiftright >>", "The bits moved right, keeping the sign.", (value, by) => value >> by),
  shifter(
    "shiftrightunsigned >>>",
    "The bits moved right, with zeros coming in.",
    (value, by, bits) => BigInt.asUintN(bits, value) >> by,
  ),
  byRow(
    "bit_count",
    "value: bigint -> int",
    "The number of ones among the 64 bits.",
    (value: Exact) => BigInt.asUintN(64, BigInt(value)).toString(2).replaceAll("0", "").length,
  ),
];
