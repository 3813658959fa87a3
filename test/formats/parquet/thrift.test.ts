import fc from "fast-check";
import { deserializeTCompactProtocol } from "hyparquet/src/thrift.js";
import { expect, test } from "vitest";
import { Cursor, Exhausted } from "../../../lib/formats/parquet/cursor.ts";
import { readStruct } from "../../../lib/formats/parquet/thrift.ts";
import { binary, flag, i8, i32, i64, list, serialize, struct } from "../../../lib/formats/parquet/write/thrift.ts";

const { fields } = fc.letrec((tie) => {
  const number = fc.oneof(
    fc.nat(127).map(i8),
    fc.integer().map(i32),
    fc.integer({ min: -(2 ** 52), max: 2 ** 52 }).map(i64),
  );
  const nested = tie("fields").map(struct);
  const item = fc.oneof(
    { maxDepth: 3 },
    number,
    fc.boolean().map(flag),
    fc.uint8Array({ maxLength: 200 }).map(binary),
    fc.array(fc.integer().map(i32), { minLength: 1, maxLength: 40, size: "max" }).map(list),
    nested,
    fc.array(nested, { maxLength: 3 }).map(list),
  );
  return { fields: fc.dictionary(fc.integer({ min: 1, max: 40 }).map(String), item, { maxKeys: 6 }) };
});

/** Every way to ask for every field gives hyparquet's value if that is of the type asked for, and otherwise nothing. */
function expectAlike(ours, theirs) {
  const ids = Object.keys(theirs).map((key) => Number(key.slice("field_".length)));
  expect(ours.choice).toBe(ids[0] ?? -1);
  for (let id = 0; id <= 41; id++) {
    const value = theirs[`field_${id}`];
    const isStruct = (each) => typeof each === "object" && !Array.isArray(each) && !(each instanceof Uint8Array);
    const items = Array.isArray(value) ? value : [];
    expect(ours.number(id)).toBe(["number", "bigint"].includes(typeof value) ? Number(value) : undefined);
    expect(ours.flag(id)).toBe(typeof value === "boolean" ? value : undefined);
    expect(ours.bytes(id)?.join()).toBe(value instanceof Uint8Array ? value.join() : undefined);
    expect(ours.numbers(id)).toEqual(items.map((item) => (isStruct(item) ? undefined : item)));
    expect(ours.struct(id) !== undefined).toBe(isStruct(value));
    if (isStruct(value)) expectAlike(ours.struct(id), value);
    expect(ours.structs(id)).toHaveLength(items.filter(isStruct).length);
    for (const [at, inner] of ours.structs(id).entries()) expectAlike(inner, items[at]);
  }
}

test("a struct reads as it does in hyparquet, and the cursor stops at its end", () => {
  const property = fc.property(fields, (given) => {
    const written = serialize(struct(given));
    const bytes = Uint8Array.of(0xff, ...written, 0xff);
    const cursor = new Cursor(bytes);
    cursor.byte();
    expectAlike(readStruct(cursor), deserializeTCompactProtocol({ view: new DataView(bytes.buffer), offset: 1 }));
    expect(cursor.left).toBe(1);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test("a struct that is cut short anywhere asks for more bytes", () => {
  const property = fc.property(fields, fc.nat(), (given, cut) => {
    const written = serialize(struct(given));
    expect(() => readStruct(new Cursor(written.subarray(0, cut % written.length)))).toThrow(Exhausted);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("doubles, and fields after a list of booleans or a set, are read", () => {
  const half = [0, 0, 0, 0, 0, 0, 0xe0, 0x3f];
  const read = readStruct(new Cursor(Uint8Array.of(0x17, ...half, 0x19, 0x31, 1, 2, 1, 0x1a, 0x25, 4, 5, 0x15, 14, 0)));
  expect([read.number(1), read.numbers(3), read.number(4)]).toEqual([0.5, [2, -3], 7]);
});

test.each([
  ["it nests too deep", Array(40).fill(0x1c)],
  ["a field has an unknown type", [0x1d, 0]],
  ["a number is too long", [0x16, ...Array(10).fill(0x80), 0, 0]],
  ["it ends too soon", [0x19, 0xf5, 0xff, 0xff, 0xff, 0xff, 0x7f, 0]],
  ["it ends too soon", [0x18, 0x81, 0x80, 0x80, 0x80, 0x10, 7, 0]],
])("damage is named: %s", (message, bytes) => {
  expect(() => readStruct(new Cursor(Uint8Array.from(bytes)))).toThrow(message);
});
