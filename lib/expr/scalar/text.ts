/** Functions of text. Positions and lengths count code points, from 1. */

import { INT, STRING } from "../../columns/types.ts";
import type { Value } from "../../columns/values.ts";
import { DataError } from "../../errors/errors.ts";
import { editDistance } from "../../errors/nearest.ts";
import { cast } from "../casts/cast.ts";
import type { ScalarFunction } from "../declare.ts";
import { safe } from "../define.ts";
import { byRow, rowwise } from "../rowwise.ts";
import { literal } from "../tree.ts";
import { joinBytes, lengths, substring } from "./text-kernels.ts";

const SURROGATE = /[\ud800-\udfff]/;

export function codePoints(text: string): number {
  return SURROGATE.test(text) ? [...text].length : text.length;
}

/** Like `slice`, by code points. */
function cut(text: string, start: number, end?: number): string {
  return SURROGATE.test(text) ? [...text].slice(start, end).join("") : text.slice(start, end);
}

function trimmed(text: string, characters: string, left: boolean, right: boolean): string {
  if (characters === " " && text[0] !== " " && text.at(-1) !== " ") return text;
  const all = [...text];
  const unwanted = new Set(characters);
  const start = left ? all.findIndex((character) => !unwanted.has(character)) : 0;
  const end = right ? all.findLastIndex((character) => !unwanted.has(character)) + 1 : all.length;
  return start < 0 ? "" : all.slice(start, end).join("");
}

function trimmer(name: string, where: string, left: boolean, right: boolean): ScalarFunction {
  const signatures = ["text: string -> string", "characters: string, text: string -> string"];
  return byRow(
    name,
    signatures,
    `The text without spaces, or the given characters, at ${where}.`,
    (first: string, text?: string) => trimmed(text ?? first, text === undefined ? " " : first, left, right),
  );
}

function padder(name: string, side: "left" | "right"): ScalarFunction {
  const help = `The text cut to the length, or filled up to it on the ${side}.`;
  return byRow(
    name,
    'text: string, length: int, filler: string = " " -> string',
    help,
    (text: string, length: number, filler: string) => {
      const missing = length - codePoints(text);
      if (missing <= 0 || filler === "") return cut(text, 0, Math.max(length, 0));
      const padding = cut(filler.repeat(Math.ceil(missing / codePoints(filler))), 0, missing);
      return side === "left" ? padding + text : text + padding;
    },
  );
}

function locate(part: string, text: string, start = 1): number {
  if (start < 1) return 0;
  // As in Spark, wherever the search starts.
  if (part === "") return 1;
  const index = text.indexOf(part, cut(text, 0, start - 1).length);
  return index < 0 ? 0 : codePoints(text.slice(0, index)) + 1;
}

/** As in Spark, separators are counted from the end that is kept, and may overlap. */
function upToSeparator(text: string, separator: string, count: number): string {
  if (separator === "" || count === 0) return "";
  let at = count > 0 ? -1 : text.length;
  for (let left = Math.abs(count); left > 0; left--) {
    if (count > 0) at = text.indexOf(separator, at + 1);
    else at = at > 0 ? text.lastIndexOf(separator, at - 1) : -1;
    if (at < 0) return text;
  }
  return count > 0 ? text.slice(0, at) : text.slice(at + separator.length);
}

function translate(text: string, from: string, to: string): string {
  const [sources, targets] = [[...from], [...to]];
  return Array.from(text, (each) => (sources.includes(each) ? (targets[sources.indexOf(each)] ?? "") : each)).join("");
}

const TEXT = "text: string -> string";
const TEST = "text: string, part: string -> boolean";
const MEASURE = ["text: string -> int", "bytes: binary -> int"];

const fallible: ScalarFunction[] = [
  byRow("repeat", "text: string, count: int -> string", "The text, so many times.", (text: string, count: number) =>
    text.repeat(Math.max(count, 0)),
  ),
  byRow("space", "count: int -> string", "So many spaces.", (count: number) => " ".repeat(Math.max(count, 0))),
  padder("lpad", "left"),
  padder("rpad", "right"),
  byRow(
    "split_part",
    "text: string, separator: string, part: int -> string",
    "One part, counted from 1, or from the end if negative. Empty if there is none.",
    (text: string, separator: string, part: number) => {
      if (part === 0) throw new DataError("split_part counts from 1, so there is no part 0.");
      return (separator === "" ? [text] : text.split(separator)).at(part > 0 ? part - 1 : part) ?? "";
    },
  ),
  {
    ...byRow(
      "elt",
      "position: int, ...texts: string -> string",
      "The text at a position from 1.",
      (position: number | null, ...texts: Value[]) => {
        if (position === null) return null;
        if (position >= 1 && position <= texts.length) return texts[position - 1];
        throw new DataError(`elt has no text at ${position}. It counts from 1 to ${texts.length}.`);
      },
    ),
    nulls: "handled",
  },
];

const infallible: ScalarFunction[] = [
  {
    name: "length",
    aliases: ["len", "char_length", "character_length"],
    signatures: MEASURE,
    help: "The number of characters, or of bytes.",
    nulls: "masked",
    kernel: lengths(null),
  },
  { name: "octet_length", signatures: MEASURE, help: "The number of bytes.", nulls: "masked", kernel: lengths(1) },
  { name: "bit_length", signatures: MEASURE, help: "The number of bits.", nulls: "masked", kernel: lengths(8) },
  {
    name: "substring",
    aliases: ["substr"],
    signatures: [
      "text: string, start: int, length?: int -> string",
      "bytes: binary, start: int, length?: int -> binary",
    ],
    help: "The part from a position counted from 1, or from the end if negative.",
    kernel: substring,
  },
  {
    name: "left",
    signatures: ["text: string, length: int -> string"],
    help: "The first characters.",
    resolve: ({ args: [text, length] }, call) => call("substring", [text, literal(INT, 1), length]),
  },
  byRow("right", "text: string, length: int -> string", "The last characters.", (text: string, length: number) =>
    length > 0 ? cut(text, -length) : "",
  ),
  {
    name: "concat",
    aliases: ["||"],
    signatures: ["...texts: string -> string", "...bytes: binary -> binary", "...arrays: array<T> -> array<T>"],
    help: "The arguments one after another, or NULL if any is.",
    kernel: (site) => (site.result.kind === "list" ? rowwise((...lists: Value[][]) => lists.flat())(site) : joinBytes),
  },
  {
    ...byRow(
      "concat_ws",
      "separator: string, ...texts: any -> string",
      "The texts, or arrays of them, joined by the separator, leaving out NULLs.",
      (separator: string | null, ...texts: Value[]) =>
        separator === null
          ? null
          : texts
              .flat()
              .filter((text) => text !== null)
              .join(separator),
    ),
    nulls: "handled",
    resolve: (call) => ({
      ...call,
      args: call.args.map((arg) => cast(arg, arg.type.kind === "list" ? { kind: "list", item: STRING } : STRING)),
    }),
  },
  byRow(
    "reverse",
    [TEXT, "items: array<T> -> array<T>"],
    "The characters, or the items, backwards.",
    (value: string | Value[]) => (typeof value === "string" ? [...value].reverse().join("") : value.toReversed()),
  ),
  byRow("upper ucase", TEXT, "The text in upper case.", (text: string) => text.toUpperCase()),
  byRow("lower lcase", TEXT, "The text in lower case.", (text: string) => text.toLowerCase()),
  byRow(
    "initcap",
    TEXT,
    "The text with a capital at the start and after each space, and otherwise in lower case.",
    (text: string) => text.toLowerCase().replace(/(?<=^| )./gsu, (first) => first.toUpperCase()),
  ),
  trimmer("trim", "either end", true, true),
  trimmer("ltrim", "its start", true, false),
  trimmer("rtrim", "its end", false, true),
  byRow(
    "btrim",
    'text: string, characters: string = " " -> string',
    "The text without the characters at either end.",
    (text: string, characters: string) => trimmed(text, characters, true, true),
  ),
  byRow("contains", TEST, "Whether the part occurs in the text.", (text: string, part: string) => text.includes(part)),
  byRow("startswith starts_with", TEST, "Whether the text starts with the part.", (text: string, part: string) =>
    text.startsWith(part),
  ),
  byRow("endswith ends_with", TEST, "Whether the text ends with the part.", (text: string, part: string) =>
    text.endsWith(part),
  ),
  {
    ...byRow(
      "locate position",
      "part: string, text: string, start?: int -> int",
      "Where the part first occurs, from 1, or 0.",
      // Spark gives 0 for a NULL start, whatever the rest.
      (part: string | null, text: string | null, start: number | null = 1) =>
        start === null ? 0 : part === null || text === null ? null : locate(part, text, start),
    ),
    nulls: "handled",
  },
  byRow(
    "instr",
    "text: string, part: string -> int",
    "Where the part first occurs, from 1, or 0.",
    (text: string, part: string) => locate(part, text),
  ),
  byRow(
    "replace",
    'text: string, part: string, replacement: string = "" -> string',
    "The text with every occurrence of the part replaced.",
    (text: string, part: string, by: string) => (part === "" ? text : text.split(part).join(by)),
  ),
  byRow(
    "translate",
    "text: string, from: string, to: string -> string",
    "The text with each character of `from` replaced by that of `to`, or dropped.",
    translate,
  ),
  byRow(
    "overlay",
    "text: string, replacement: string, start: int, length: int = -1 -> string",
    "The text with a stretch replaced, by default as long as the replacement.",
    (text: string, by: string, start: number, length: number) =>
      cut(text, 0, Math.max(start - 1, 0)) +
      by +
      cut(text, Math.max(start - 1 + (length < 0 ? codePoints(by) : length), 0)),
  ),
  byRow(
    "substring_index",
    "text: string, separator: string, count: int -> string",
    "The text before so many separators, or after so many from the end if negative.",
    upToSeparator,
  ),
  byRow(
    "find_in_set",
    "item: string, list: string -> int",
    "The item's position in a list with commas, from 1, or 0.",
    (item: string, list: string) => list.split(",").indexOf(item) + 1,
  ),
  byRow(
    "ascii",
    "text: string -> int",
    "The code point of the first character, or 0.",
    (text: string) => text.codePointAt(0) ?? 0,
  ),
  byRow("chr char", "code: int -> string", "The character with that code, modulo 256.", (code: number) =>
    code < 0 ? "" : String.fromCharCode(code % 256),
  ),
  byRow(
    "levenshtein",
    "text: string, other: string -> int",
    "The fewest insertions, deletions and changes that turn one text into the other.",
    (a: string, b: string) => editDistance([...a], [...b], false),
  ),
];

export const texts: ScalarFunction[] = [...fallible, ...safe(...infallible)];
