/** The types of `+`, `-`, `*`, `/`, `%` and `div`, by Spark's rules. */
import { MICROS_PER_DAY } from "../../columns/calendar.ts";
import { MAX_PRECISION } from "../../columns/ddl.ts";
import { BIGINT, type DataType, DOUBLE, INT, TIMESTAMP } from "../../columns/types.ts";
import { cast } from "../casts/cast.ts";
import type { Resolver } from "../declare.ts";
import { scaleOf } from "../exact.ts";
import { misfit } from "../overloads.ts";
import { asDecimal, commonType, isNumeric, sameType, signed, type TypeOf } from "../promotion.ts";
import { type Call, type Expr, literal } from "../tree.ts";

export type Operator = "+" | "-" | "*" | "/" | "%" | "pmod" | "div";

const LEAST_KEPT_SCALE = 6;
const MICROS: DataType = { kind: "interval", unit: "us" };

/** Past 38 digits the fraction gives way, but keeps six. */
function adjusted(whole: number, scale: number): DataType {
  const kept = Math.min(scale, Math.max(MAX_PRECISION - whole, LEAST_KEPT_SCALE));
  return { kind: "decimal", precision: Math.max(1, Math.min(whole + kept, MAX_PRECISION)), scale: kept };
}

function decimalResult(operator: Operator, a: TypeOf<"decimal">, b: TypeOf<"decimal">): DataType {
  const [left, right] = [a.precision - a.scale, b.precision - b.scale];
  const scale = Math.max(a.scale, b.scale);
  switch (operator) {
    case "+":
    case "-":
      return adjusted(Math.max(left, right) + 1, scale);
    case "*":
      return adjusted(left + right + 1, a.scale + b.scale);
    case "/":
      return adjusted(left + b.scale, Math.max(LEAST_KEPT_SCALE, a.scale + b.precision + 1));
    case "%":
      return adjusted(Math.min(left, right), scale);
    case "pmod":
      return adjusted(right, scale);
    case "div":
      return BIGINT;
  }
}

/** An integer constant has only the digits that it shows. */
function decimalOf(arg: Expr): TypeOf<"decimal"> {
  if (arg.kind !== "literal" || arg.type.kind !== "int" || arg.value === null) return asDecimal(arg.type);
  return { kind: "decimal", precision: String(arg.value).replace("-", "").length, scale: 0 };
}

function onNumbers(operator: Operator, call: Call): Expr {
  const common = signed(commonType(call.args.map((arg) => arg.type)) as DataType);
  const typed = (operand: DataType, type = operand): Call => {
    return { ...call, args: call.args.map((arg) => cast(arg, operand)), type };
  };
  if (common.kind === "decimal") {
    const [a, b] = call.args.map((arg) => (isNumeric(arg.type) ? decimalOf(arg) : common));
    return { ...call, args: [cast(call.args[0], a), cast(call.args[1], b)], type: decimalResult(operator, a, b) };
  }
  if (operator === "div") {
    if (common.kind === "float") throw misfit(operator, call.args, "Use / and floor for doubles.");
    return typed(BIGINT);
  }
  return typed(operator !== "/" && isNumeric(common) ? common : DOUBLE);
}

/** Whether the call gives NULL for a fault. So must each step that it is made of. */
export function isLenient({ name }: { name: string }): boolean {
  return name.startsWith("try_");
}

function shifted(operator: "+" | "-", call: Call, resolve: Resolver): Expr | null {
  const [a, b] = call.args;
  const [moment, amount] = [a.type, b.type];
  const lenient = isLenient(call);
  const byDays = (days: Expr): Expr =>
    lenient
      ? { ...call, args: [a, days], type: moment }
      : resolve(operator === "+" ? "date_add" : "date_sub", [a, days]);
  if (moment.kind === "date" && amount.kind === "int") return byDays(b);
  if (amount.kind !== "interval") return null;
  if (moment.kind === "interval") return sameType(moment, amount) ? { ...call, type: moment } : null;
  if (!["date", "timestamp", "string"].includes(moment.kind)) return null;
  const start = moment.kind === "string" ? cast(a, TIMESTAMP, lenient) : a;
  if (amount.unit === "months") {
    const months = resolve("interval_units", [b]);
    const later = operator === "+" ? months : resolve("negative", [months]);
    return resolve(lenient ? "try_months_later" : "months_later", [start, cast(later, INT, lenient)]);
  }
  if (moment.kind === "date" && b.kind === "literal" && typeof b.value === "number" && b.value % MICROS_PER_DAY === 0) {
    return byDays(literal(INT, b.value / MICROS_PER_DAY));
  }
  const fine = start.type.kind === "timestamp" && scaleOf(start.type) >= scaleOf(MICROS);
  const type: DataType =
    start.type.kind === "timestamp" ? { ...start.type, unit: fine ? start.type.unit : "us" } : TIMESTAMP;
  return { ...call, args: [cast(start, type, lenient), b], type };
}

function onTimes(operator: Operator, call: Call, resolve: Resolver): Expr | null {
  const [a, b] = call.args;
  const swapped = { ...call, args: [b, a] };
  const isFactor = ({ type }: Expr): boolean => isNumeric(type) || type.kind === "null";
  if (operator === "*" || operator === "/") {
    if (a.type.kind === "interval" && isFactor(b)) return { ...call, type: a.type };
    if (operator === "*") return b.type.kind === "interval" && isFactor(a) ? { ...swapped, type: b.type } : null;
    const ratio = a.type.kind === "interval" && sameType(a.type, b.type);
    return ratio ? resolve(call.name, [resolve("interval_units", [a]), resolve("interval_units", [b])]) : null;
  }
  if (operator !== "+" && operator !== "-") return null;
  const known = [a, b].filter((arg) => arg.type.kind !== "null");
  if (known.length === 1) return literal(known[0].type, null);
  if (operator === "+") return shifted(operator, call, resolve) ?? shifted(operator, swapped, resolve);
  const common = commonType([a.type, b.type]);
  if (common?.kind !== "date" && common?.kind !== "timestamp" && common?.kind !== "time") {
    return shifted(operator, call, resolve);
  }
  const operand = common.kind === "date" ? TIMESTAMP : common;
  return { ...call, args: call.args.map((arg) => cast(arg, operand, isLenient(call))), type: MICROS };
}

export function resolveArithmetic(operator: Operator, call: Call, resolve: Resolver): Expr {
  const numeric = call.args.every(({ type }) => isNumeric(type) || type.kind === "string" || type.kind === "null");
  const resolved = numeric ? onNumbers(operator, call) : onTimes(operator, call, resolve);
  if (!resolved) throw misfit(call.name, call.args);
  return resolved;
}
