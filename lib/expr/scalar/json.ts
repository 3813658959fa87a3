/** Functions of JSON text. As in Spark, text that is not JSON gives NULL. */
import { parseTypeOrSchema } from "../../columns/ddl.ts";
import { spell } from "../../columns/spelling.ts";
import { type DataType, STRING } from "../../columns/types.ts";
import type { Value } from "../../columns/values.ts";
import { DataError, SqlError } from "../../errors/errors.ts";
import { messageOf } from "../../errors/record.ts";
import { geoJsonToWkb } from "../../geometry/geojson.ts";
import { converter } from "../casts/convert.ts";
import { textOf } from "../casts/text.ts";
import type { ScalarFunction } from "../declare.ts";
import { isNumeric } from "../promotion.ts";
import { byRow, orNull, rowwiseFor } from "../rowwise.ts";
import type { Literal } from "../tree.ts";
import { type JsonNode, readJson, writeJson } from "./json-tree.ts";
import { keysFor } from "./value-order.ts";

const STEP = /\.([^.[]+)|\['([^']*)'\]|\[(\d+|\*)\]/gy;

function plainText(node: JsonNode): string {
  return typeof node === "string" ? node : writeJson(node);
}

function extract(text: string, path: string): string | null {
  const steps = [...path.slice(1).matchAll(STEP)];
  if (`$${steps.map(([step]) => step).join("")}` !== path) {
    throw new DataError(`'${path}' is not a JSON path such as '$.name[0]'.`);
  }
  let found = [readJson(text)];
  for (const [, name, quoted, index] of steps) {
    found = found.flatMap((node) => {
      if (index === undefined) return [node instanceof Map ? node.get(name ?? quoted) : undefined];
      return Array.isArray(node) ? (index === "*" ? node : [node[Number(index)]]) : [];
    });
  }
  const nodes = found.filter((node) => node !== undefined && node !== null);
  return nodes.length === 0 ? null : plainText(nodes.length === 1 ? nodes[0] : nodes);
}

function toNode(value: Value, type: DataType): JsonNode {
  if (value === null || typeof value === "boolean") return value;
  const items = value as Value[];
  switch (type.kind) {
    case "list":
      return items.map((item) => toNode(item, type.item));
    case "map":
      return new Map((value as Value[][]).map(([key, item]) => [textOf(key, type.key), toNode(item, type.value)]));
    case "struct":
      return new Map(
        type.fields.flatMap((field, at) => (items[at] === null ? [] : [[field.name, toNode(items[at], field.type)]])),
      );
    case "binary":
      return Buffer.from(value as Uint8Array).toString("base64");
    case "timestamp":
      return spell(value, type).replace(/(?<=T.{8})\.?(\d*)/, (_, digits: string) => `.${digits.padEnd(3, "0")}`);
    default:
      return isNumeric(type) && Number.isFinite(Number(value)) ? { digits: textOf(value, type) } : textOf(value, type);
  }
}

/** A part that does not fit its type is NULL. */
function decoder(type: DataType): (node: JsonNode | undefined) => Value {
  if (type.kind === "struct") {
    const fields = type.fields.map((field) => decoder(field.type));
    return (node) => (node instanceof Map ? fields.map((decode, at) => decode(node.get(type.fields[at].name))) : null);
  }
  if (type.kind === "list") {
    const item = decoder(type.item);
    return (node) => (Array.isArray(node) ? node.map(item) : null);
  }
  if (type.kind === "map") {
    const [key, value] = [decoder(type.key), decoder(type.value)];
    const keyOf = keysFor(type.key);
    return (node) => {
      if (!(node instanceof Map)) return null;
      const entries = Array.from(node, (entry) => [key(entry[0]), value(entry[1])]);
      const names = new Set(entries.map(([name]) => keyOf(name)));
      return names.has(null) || names.size < entries.length ? null : entries;
    };
  }
  const convert = converter(STRING, type);
  const shape = orNull((text: string) => geoJsonToWkb(JSON.parse(text)));
  return (node) => {
    if (node === undefined || node === null) return null;
    const text = plainText(node) as never;
    if (type.kind === "geometry" && node instanceof Map) return shape(text);
    return type.kind === "binary" ? Buffer.from(text, "base64") : (convert?.(text) ?? null);
  };
}

export const jsonFunctions: ScalarFunction[] = [
  byRow(
    "get_json_object",
    "json: string, path: string -> string",
    "What a path such as `$.tags[0].name` leads to, as text.",
    extract,
  ),
  byRow("json_array_length", "json: string -> int", "The number of items in the outermost array.", (text: string) => {
    const node = readJson(text);
    return Array.isArray(node) ? node.length : null;
  }),
  byRow("json_object_keys", "json: string -> array<string>", "The keys of the outermost object.", (text: string) => {
    const node = readJson(text);
    return node instanceof Map ? [...node.keys()] : null;
  }),
  {
    name: "to_json",
    signatures: ["value: any -> string"],
    help: "The value as JSON, without the fields that are NULL.",
    safe: true,
    kernel: rowwiseFor(
      ({ types }) =>
        (value: Value) =>
          writeJson(toNode(value, types[0])),
    ),
  },
  {
    name: "from_json",
    signatures: ["json: string, schema: const string -> any"],
    help: "The JSON as a value of a type in DDL, such as `a int, b array<string>`. What does not fit is NULL.",
    safe: true,
    resolve(call) {
      try {
        return { ...call, type: parseTypeOrSchema(String((call.args[1] as Literal).value)) };
      } catch (error) {
        throw new SqlError(`from_json ${messageOf(error)}`, { cause: error });
      }
    },
    kernel: rowwiseFor(({ result }) => {
      const decode = decoder(result);
      return (text: string) => decode(readJson(text));
    }),
  },
];
