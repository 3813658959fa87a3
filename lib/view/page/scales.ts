/** Gives each row a colour, and says what the colours mean. */

import { counted } from "../../errors/counted.ts";
import { colorAlong, parseColor, RANGES, type Rgba } from "../colors.ts";
import type { MapStyle } from "../config.ts";
import type { Attribute } from "../content.ts";
import { breaksOf, quantile, roundTimes, sortedSample, spacingOf } from "./breaks.ts";
import { cellText, tickLabels } from "./spelling.ts";

export interface Key {
  label: string;
  colors: Rgba[];
}

export interface Scale {
  /** In the order of drawing, so that what matters most lies on top. */
  colors: Rgba[];
  /** For each row, its place in `colors`. */
  classes: Uint16Array;
  /** For numbers: the colours of the classes, and the labels of the breaks between them. */
  steps?: { colors: Rgba[]; labels: string[] };
  keys: Key[];
}

export const rgba = (text: string): Rgba => parseColor(text) as Rgba;

/** Okabe and Ito's colours and three of Paul Tol's, which colour-blind readers can tell apart. None is grey. */
export const DISTINCT = "#0072b2 #d55e00 #009e73 #cc79a7 #e69f00 #56b4e9 #332288 #999933 #882255".split(" ").map(rgba);
const NULL_COLOR = rgba("#8d9299");
const OTHER_COLOR = rgba("#c4b08a");
const NOISE_COLOR = rgba("#b4b8bd");
/** Among clusters, grey means noise. */
const NULL_CLUSTER_COLOR = rgba("#1b1e22");
const MOST_OWN_COLORS = 1000;
const MOST_KEYS = 12;

export function stopsOf(range: string | string[]): Rgba[] {
  return (Array.isArray(range) ? range : RANGES[range]).map(rgba);
}

function spread(stops: Rgba[], count: number): Rgba[] {
  return Array.from({ length: count }, (_, at) => colorAlong(stops, count === 1 ? 0.5 : at / (count - 1)));
}

/** The words of a column, the commonest first, and NULL aside. */
export function tally(column: Attribute, rows: number): [word: string, count: number][] {
  const counts = new Map<string, number>();
  for (let row = 0; row < rows; row++) {
    const word = cellText(column, row);
    if (word !== null) counts.set(word, (counts.get(word) ?? 0) + 1);
  }
  return [...counts].sort((a, b) => b[1] - a[1]);
}

export const byWord = new Intl.Collator("en", { numeric: true }).compare;

function withNulls(scale: Scale, label = "NULL"): Scale {
  if (scale.classes.includes(0)) scale.keys.push({ label, colors: [scale.colors[0]] });
  return scale;
}

function categoryScale(column: Attribute, rows: number, { colorRange }: MapStyle): Scale {
  const all = tally(column, rows).map(([word]) => word);
  const areColors =
    !colorRange && all.length <= MOST_OWN_COLORS && all.every((word) => word[0] === "#" && parseColor(word));
  const room = areColors ? all.length : Array.isArray(colorRange) ? colorRange.length : DISTINCT.length;
  const words = all.slice(0, room).sort(column.type === "number" ? (a, b) => Number(a) - Number(b) : byWord);
  const ranged =
    colorRange && (Array.isArray(colorRange) ? stopsOf(colorRange) : spread(stopsOf(colorRange), words.length));
  const colors = areColors ? words.map(rgba) : ranged || DISTINCT;
  const places = new Map(words.map((word, at) => [word, at + 2]));
  const classes = new Uint16Array(rows).map((_, row) => {
    const word = cellText(column, row);
    return word === null ? 0 : (places.get(word) ?? 1);
  });
  const keys = words.slice(0, MOST_KEYS).map((label, at) => ({ label: label || '""', colors: [colors[at]] }));
  if (all.length > room) keys.push({ label: counted(all.length - room, "other"), colors: [OTHER_COLOR] });
  return withNulls({ colors: [NULL_COLOR, OTHER_COLOR, ...colors], classes, keys });
}

function clusterScale(column: Attribute, rows: number, { colorRange }: MapStyle): Scale {
  const palette = colorRange ? stopsOf(colorRange) : DISTINCT;
  const found = tally(column, rows);
  // By size, so that the largest clusters never share a colour.
  const words = found.map(([word]) => word).filter((word) => word !== "-1");
  const places = new Map(words.map((word, at) => [word, 2 + (at % palette.length)]));
  const classes = new Uint16Array(rows).map((_, row) => {
    const word = cellText(column, row);
    return word === null ? 0 : (places.get(word) ?? 1);
  });
  const keys =
    words.length > palette.length
      ? [{ label: counted(words.length, "cluster"), colors: palette }]
      : words.map((label, at) => ({ label, colors: [palette[at]] })).sort((a, b) => byWord(a.label, b.label));
  if (found.length > words.length) keys.push({ label: "noise", colors: [NOISE_COLOR] });
  return withNulls({ colors: [NULL_CLUSTER_COLOR, NOISE_COLOR, ...palette], classes, keys });
}

/** Zero gets the middle of the range, however unevenly the classes lie around it. */
function aroundZero(stops: Rgba[], breaks: number[]): Rgba[] {
  const below = breaks.indexOf(0) + 1;
  const reach = Math.max(below, breaks.length + 1 - below);
  const share = (at: number): number => 0.5 + (at < below ? at - below : at - below + 1) / reach / 2;
  return Array.from({ length: breaks.length + 1 }, (_, at) => colorAlong(stops, share(at)));
}

function numberScale(column: Attribute, values: Float64Array, style: MapStyle): Scale {
  const sorted = sortedSample(values);
  const [low, high] = [quantile(sorted, 0), quantile(sorted, 1)];
  const isTime = column.type !== "number";
  const spacing = style.colorScale === "category" ? undefined : style.colorScale;
  let breaks = breaksOf(sorted, spacing ?? (isTime ? "linear" : spacingOf(sorted)));
  if (isTime && Math.max(-low, high) < 8e15)
    breaks = roundTimes(breaks, high - low, column.type === "date" ? 86_400_000 : 1).filter((at) => at > low);
  const hasSigns = !isTime && breaks.includes(0);
  const range = style.colorRange ?? (hasSigns ? "blue-red" : "viridis");
  const stops = stopsOf(range);
  const colors = hasSigns && range === "blue-red" ? aroundZero(stops, breaks) : spread(stops, breaks.length + 1);
  const classes = new Uint16Array(values.length).map((_, row) => {
    let at = 0;
    while (at < breaks.length && values[row] >= breaks[at]) at++;
    return Number.isNaN(values[row]) ? 0 : at + 1;
  });
  const steps = breaks.length > 0 ? { colors, labels: tickLabels(column.type, breaks) } : undefined;
  const keys = steps || sorted.length === 0 ? [] : [{ label: tickLabels(column.type, [low])[0], colors }];
  const unplaced = column.text?.words.some((word) => /^(NaN|-?Infinity)$/.test(word));
  return withNulls({ colors: [NULL_COLOR, ...colors], classes, steps, keys }, unplaced ? "NULL or not finite" : "NULL");
}

export function scaleOf(column: Attribute, rows: number, style: MapStyle): Scale {
  if (style.kind === "clusters" && !style.colorScale) return clusterScale(column, rows, style);
  if (!column.values || style.colorScale === "category") return categoryScale(column, rows, style);
  return numberScale(column, column.values, style);
}
