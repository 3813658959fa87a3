/** Moving dates and timestamps, and measuring between them. */

import { civilFromDays, daysFromCivil, daysInMonth, splitTicks } from "../../columns/calendar.ts";
import { DATE, type DataType, typeName } from "../../columns/types.ts";
import type { Exact } from "../../columns/wide.ts";
import { DataError } from "../../errors/errors.ts";
import { cast } from "../casts/cast.ts";
import type { ScalarFunction } from "../declare.ts";
import { define } from "../define.ts";
import { add, divide, multiply, negate, rangeOf, scaleOf, shift } from "../exact.ts";
import { commonType, type TypeOf } from "../promotion.ts";
import { rowwiseFor } from "../rowwise.ts";
import { WEEKDAYS } from "../time/formats.ts";
import { INTERVAL_UNITS } from "../time/parse.ts";
import { monthsLater, ticksPerDay, weekday } from "../time/shifts.ts";
import { findZone, offsetAtLocal, type Zone } from "../time/zones.ts";
import type { Call, Expr } from "../tree.ts";
import { isLenient } from "./arithmetic-types.ts";
import { unitOf } from "./date-parts.ts";

/** A function whose result must lie in its type's range. Outside it, a `try_` function gives NULL. */
export function ranged(
  names: string,
  signatures: string | string[],
  help: string,
  prepare: (types: DataType[]) => (...args: never[]) => Exact,
): ScalarFunction {
  const kernel = rowwiseFor(({ name, types, result }) => {
    const [least, most] = rangeOf(result);
    const compute = prepare(types);
    return (...args) => {
      const value = compute(...args);
      if (value >= least && value <= most) return value;
      if (isLenient({ name })) return null;
      throw new DataError(`${name}(${args.join(", ")}) overflows ${typeName(result)}.`);
    };
  });
  return define(names, signatures, help, kernel);
}

function intervalUnit(name: string): [unit: "months" | "us", size: number] {
  const found = INTERVAL_UNITS.get(unitOf(name).replace("doy", "day"));
  if (!found) throw new DataError(`'${name}' is not one of the units ${[...INTERVAL_UNITS.keys()].join(", ")}.`);
  return found;
}

/** Gives the timestamp arguments one type, which holds microseconds at least. */
function onOneClock(call: Call): Call {
  const isMoment = (arg: Expr): boolean => arg.type.kind === "timestamp";
  const common = commonType(call.args.filter(isMoment).map((arg) => arg.type)) as TypeOf<"timestamp">;
  const type: DataType = common.unit === "ms" ? { ...common, unit: "us" } : common;
  const args = call.args.map((arg) => (isMoment(arg) ? cast(arg, type) : arg));
  return { ...call, args, type: call.type.kind === "timestamp" ? type : call.type };
}

/** The month since year 0, and the ticks into it. */
function inMonths(moment: Exact, type: DataType): [months: number, day: number, ticks: number, isLastDay: boolean] {
  const [days, ticks] = splitTicks(moment, ticksPerDay(type));
  const [year, month, day] = civilFromDays(days);
  return [12 * year + month, day, ticks, day === daysInMonth(year, month)];
}

function unitsBetween(type: DataType, name: string, start: Exact, end: Exact): Exact {
  const [unit, size] = intervalUnit(name);
  if (unit === "us") return divide(add(end, negate(start)), shift(size, scaleOf(type) - 6), "down");
  const [from, to] = [inMonths(start, type), inMonths(end, type)];
  const direction = Math.sign(to[0] - from[0]);
  const short = direction * (to[1] - from[1] || to[2] - from[2]) < 0;
  return divide(to[0] - from[0] - (short ? direction : 0), size, "down");
}

function monthsBetween(type: DataType, end: Exact, start: Exact, rounded: boolean): number {
  const [from, to] = [inMonths(start, type), inMonths(end, type)];
  if (from[1] === to[1] || (from[3] && to[3])) return to[0] - from[0];
  const seconds = (ticks: number): number => shift(ticks, -scaleOf(type), "down") as number;
  const months = to[0] - from[0] + ((to[1] - from[1]) * 86_400 + seconds(to[2]) - seconds(from[2])) / (31 * 86_400);
  return rounded ? Math.round(months * 1e8) / 1e8 : months;
}

function zoneOf(name: string): Zone {
  const zone = findZone(name);
  if (!zone)
    throw new DataError(`'${name}' is no time zone. Use a name such as 'Europe/Oslo', or an offset such as '+02:00'.`);
  return zone;
}

/** What the clocks of one zone read when those of another read `moment`. */
function rezoned(moment: Exact, type: DataType, from: string, to: string): Exact {
  const local = Number(shift(moment, -scaleOf(type), "floor"));
  const instant = local - offsetAtLocal(zoneOf(from), local);
  return add(moment, shift(instant + zoneOf(to)(instant) - local, scaleOf(type)));
}

export const dateArithmetic: ScalarFunction[] = [
  {
    ...ranged(
      "date_add dateadd",
      ["day: date, days: int -> date", "unit: string, amount: bigint, moment: timestamp -> timestamp"],
      "The date so many days later. With a unit it is `timestampadd`.",
      () => add,
    ),
    resolve: (call, resolve) => (call.args.length === 3 ? resolve("timestampadd", call.args) : call),
  },
  ranged(
    "date_sub",
    "day: date, days: int -> date",
    "The date so many days earlier.",
    () => (day: number, days: number) => day - days,
  ),
  {
    ...ranged(
      "datediff date_diff",
      ["end: date, start: date -> int", "unit: string, start: timestamp, end: timestamp -> bigint"],
      "The days from start to end. With a unit it is `timestampdiff`.",
      () => (end: number, start: number) => end - start,
    ),
    resolve: (call, resolve) => (call.args.length === 3 ? resolve("timestampdiff", call.args) : call),
  },
  ranged(
    "add_months",
    "day: date, months: int -> date",
    "The date so many months later, or the last of that month.",
    () => (day: number, months: number) => monthsLater(day, DATE, months),
  ),
  ...["months_later", "try_months_later"].map(
    (name): ScalarFunction => ({
      ...ranged(
        name,
        ["day: date, months: int -> date", "moment: timestamp, months: int -> timestamp"],
        "What adding an interval of months does.",
        ([type]) =>
          (moment: Exact, months: number) =>
            monthsLater(moment, type, months),
      ),
      syntax: true,
    }),
  ),
  {
    ...ranged(
      "timestampadd",
      "unit: string, amount: bigint, moment: timestamp -> timestamp",
      "The timestamp so many units later.",
      ([, , type]) =>
        (name: string, amount: Exact, moment: Exact) => {
          const [unit, size] = intervalUnit(name);
          const total = multiply(amount, size);
          if (unit === "us") return add(moment, shift(total, scaleOf(type) - 6));
          return Math.abs(Number(total)) < 2 ** 31 ? monthsLater(moment, type, total as number) : Number.NaN;
        },
    ),
    resolve: onOneClock,
  },
  {
    ...ranged(
      "timestampdiff",
      "unit: string, start: timestamp, end: timestamp -> bigint",
      "The whole units from start to end.",
      ([, type]) =>
        (unit: string, start: Exact, end: Exact) =>
          unitsBetween(type, unit, start, end),
    ),
    resolve: onOneClock,
  },
  {
    name: "months_between",
    signatures: ["end: timestamp, start: timestamp, rounded: boolean = true -> double"],
    help: "The months from start to end, with a fraction in months of 31 days.",
    resolve: onOneClock,
    kernel: rowwiseFor(
      ({ types }) =>
        (end: Exact, start: Exact, rounded: boolean) =>
          monthsBetween(types[0], end, start, rounded),
    ),
  },
  ranged("last_day", "day: date -> date", "The last day of the month.", () => (days: number) => {
    const [year, month] = civilFromDays(days);
    return daysFromCivil(year, month + 1, 0);
  }),
  ranged(
    "next_day",
    "day: date, weekday: string -> date",
    "The first later date that is such a day of the week.",
    () => (days: number, name: string) => {
      const wanted = WEEKDAYS.findIndex((each) => name.length > 1 && each.toLowerCase().startsWith(name.toLowerCase()));
      if (wanted < 0) throw new DataError(`'${name}' is no day of the week.`);
      return days + 1 + ((wanted - weekday(days) + 6) % 7);
    },
  ),
  ranged(
    "from_utc_timestamp",
    "moment: timestamp, zone: string -> timestamp",
    "What the zone's clocks read at that moment in UTC.",
    ([type]) =>
      (moment: Exact, zone: string) =>
        rezoned(moment, type, "UTC", zone),
  ),
  ranged(
    "to_utc_timestamp",
    "reading: timestamp, zone: string -> timestamp",
    "The moment in UTC at which the zone's clocks read so.",
    ([type]) =>
      (moment: Exact, zone: string) =>
        rezoned(moment, type, zone, "UTC"),
  ),
  {
    ...ranged(
      "convert_timezone",
      ["from: string, to: string, reading: timestamp -> timestamp", "to: string, moment: timestamp -> timestamp"],
      "What one zone's clocks read when another's, by default UTC's, read so.",
      (types) => (first: string, second: string | Exact, reading?: Exact) =>
        reading === undefined
          ? rezoned(second as Exact, types[1], "UTC", first)
          : rezoned(reading, types[2], first, second as string),
    ),
    resolve: (call) => ({ ...call, type: { ...(call.type as TypeOf<"timestamp">), utc: false } }),
  },
];
