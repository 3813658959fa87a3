/** Functions that make or search maps. */
import { type DataType, NULL } from "../../columns/types.ts";
import type { Value } from "../../columns/values.ts";
import { DataError } from "../../errors/errors.ts";
import { cast } from "../casts/cast.ts";
import { shown } from "../casts/text.ts";
import type { ScalarFunction } from "../declare.ts";
import { misfit } from "../overloads.ts";
import { commonType, innerTypes, type TypeOf } from "../promotion.ts";
import { rowwiseFor } from "../rowwise.ts";
import type { Call } from "../tree.ts";
import { regexOf } from "./regex.ts";
import { keysFor } from "./value-order.ts";

type Entries = Value[][];

/** A function that makes a map, which must have no key that is NULL or repeated. */
function mapMaker(
  name: string,
  signature: string,
  help: string,
  entriesOf: (...args: never[]) => Entries | null,
): ScalarFunction {
  const kernel = rowwiseFor(({ result }) => {
    const { key: type } = result as TypeOf<"map">;
    const keyOf = keysFor(type);
    return (...args) => {
      const entries = entriesOf(...args);
      const seen = new Set<unknown>();
      for (const [key] of entries ?? []) {
        if (key === null) throw new DataError(`${name}: a map's key cannot be NULL.`);
        if (seen.size < seen.add(keyOf(key)).size) continue;
        throw new DataError(`${name}: the key ${shown(key, type)} occurs twice.`);
      }
      return entries;
    };
  });
  return { name, signatures: [signature], help, kernel };
}

function typed(call: Call, [key, value]: DataType[]): Call {
  return { ...call, type: { kind: "map", key, value } };
}

export const maps: ScalarFunction[] = [
  {
    ...mapMaker("map", "...keysAndValues: any -> map", "A map of keys and values in turn.", (...args: Value[]) =>
      args.flatMap((key, at) => (at % 2 === 0 ? [[key, args[at + 1]]] : [])),
    ),
    nulls: "handled",
    resolve(call) {
      const [key, value] = [0, 1].map((part) =>
        commonType(call.args.filter((_, at) => at % 2 === part).map((arg) => arg.type)),
      );
      if (!key || !value || call.args.length % 2 === 1) {
        throw misfit("map", call.args, "It takes keys of one type and values of one type, in turn.");
      }
      return typed({ ...call, args: call.args.map((arg, at) => cast(arg, at % 2 === 0 ? key : value)) }, [key, value]);
    },
  },
  {
    ...mapMaker(
      "map_from_arrays",
      "keys: array, values: array -> map",
      "A map of each key to the value at its position.",
      (keys: Value[], values: Value[]) => {
        if (keys.length === values.length) return keys.map((key, at) => [key, values[at]]);
        throw new DataError(`map_from_arrays got ${keys.length} keys and ${values.length} values.`);
      },
    ),
    resolve: (call) =>
      typed(
        call,
        call.args.flatMap((arg) => innerTypes(arg.type)),
      ),
  },
  {
    ...mapMaker(
      "map_from_entries",
      "entries: array -> map",
      "A map of an array of structs, each a key and a value.",
      (entries: Entries) => ((entries as Value[]).includes(null) ? null : entries),
    ),
    resolve(call) {
      const [entry = NULL] = innerTypes(call.args[0].type);
      if (entry.kind === "struct" && entry.fields.length === 2) return typed(call, innerTypes(entry));
      throw misfit("map_from_entries", call.args, "It needs an array of structs of two fields.");
    },
  },
  {
    ...mapMaker("map_concat", "first: T, ...others: T -> T", "The entries of all the maps.", (...all: Entries[]) =>
      all.flat(),
    ),
    resolve(call) {
      if (call.type.kind !== "map") throw misfit("map_concat", call.args, "It needs maps.");
      return call;
    },
  },
  mapMaker(
    "str_to_map",
    'text: string, betweenPairs: string = ",", afterKey: string = ":" -> map<string,string>',
    "A map of the pairs in the text. Both separators are regular expressions.",
    (text: string, between: string, after: string) =>
      text.split(regexOf(between)).map((pair) => {
        const [match] = pair.matchAll(regexOf(after));
        return match ? [pair.slice(0, match.index), pair.slice(match.index + match[0].length)] : [pair, null];
      }),
  ),
  {
    name: "map_contains_key",
    signatures: ["map: map, key: any -> boolean"],
    help: "Whether the map has the key.",
    resolve: ({ args: [map, key] }, call) => call("array_contains", [call("map_keys", [map]), key]),
  },
];
