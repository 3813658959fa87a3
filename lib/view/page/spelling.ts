/** Values as the page shows them. */
import type { Attribute } from "../content.ts";

const COMPACT = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 3 });

export function spellValue(type: Attribute["type"], value: number): string {
  if (type === "number" || !(Math.abs(value) <= 8.64e15)) return String(value);
  const [day, clock] = new Date(value).toISOString().split("T");
  return type === "date" ? day : `${day}T${clock.replace(/\.?0*Z$/, "")}${type === "instant" ? "Z" : ""}`;
}

/** With every digit. Null for NULL. */
export function cellText({ type, values, text }: Attribute, row: number): string | null {
  if (text) return text.words[text.codes[row] - 1] ?? null;
  return values && !Number.isNaN(values[row]) ? spellValue(type, values[row]) : null;
}

/** To three digits, as in 12.5k. */
export function roughly(value: number): string {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e15)) return Number(value.toPrecision(3)).toExponential();
  return COMPACT.format(value).replace("K", "k");
}

/** The labels of a legend's numbers: short, but never rounded. */
export function tickLabels(type: Attribute["type"], ticks: number[]): string[] {
  if (type !== "number") return ticks.map((tick) => spellValue(type, tick).replace(/T00:00:00Z?$/, ""));
  return ticks.map(ticks.every((tick) => Number(tick.toPrecision(3)) === tick) ? roughly : String);
}
