import fc from "fast-check";
import { expect, test } from "vitest";
import { numberColumn } from "../../../lib/columns/column.ts";
import { GEOMETRY } from "../../../lib/columns/types.ts";
import { fromValues } from "../../../lib/columns/values.ts";
import { ENCODING } from "../../../lib/formats/parquet/enums.ts";
import { HybridDecoder } from "../../../lib/formats/parquet/read/hybrid.ts";
import { valueDecoder } from "../../../lib/formats/parquet/read/values.ts";
import { plainShapesIn, withHybrid } from "../../../lib/formats/parquet/wasm/values.ts";
import { boxesMeet } from "../../../lib/geometry/box.ts";
import { boxesOn } from "../../../lib/geometry/extents.ts";
import { WkbChecker } from "../../../lib/geometry/wkb/check.ts";
import { parseWkt } from "../../../lib/geometry/wkt.ts";
import { gridShape } from "../../job/shapes.ts";

test("the kernel for dictionary indexes gives what the plain decoder gives, or gives up", () => {
  const run = fc.tuple(fc.integer({ min: 2, max: 9 }), fc.uint8Array({ minLength: 96, maxLength: 96 }));
  const runs = fc.array(run, { minLength: 1, maxLength: 6 });
  let decoded = 0;
  const property = fc.property(
    runs,
    fc.integer({ min: 1, max: 24 }),
    fc.nat(20),
    fc.nat(30),
    (drawn, width, skip, more) => {
      const sizeOf = (header) => (header % 2 ? (header >> 1) * width : Math.ceil(width / 8));
      const bytes = Uint8Array.from(drawn.flatMap(([header, data]) => [header, ...data.subarray(0, sizeOf(header))]));
      const held = drawn.reduce((sum, [header]) => sum + (header >> 1) * (header % 2 ? 8 : 1), 0);
      const count = more + 1;
      const read = (limit) => withHybrid(bytes, { width, skip, count, limit }, (values) => [...values]);
      if (skip + count > held) return read(2 ** 24) === null;
      const all = new Uint32Array(skip + count);
      new HybridDecoder(bytes, width).advance(all.length, all);
      const expected = [...all.subarray(skip)];
      expect(read(Math.max(...expected) + 1)).toEqual(expected);
      expect(read(Math.max(...expected))).toBeNull();
      decoded++;
    },
  );
  fc.assert(property, { seed: 1, numRuns: 300 });
  expect(decoded).toBeGreaterThan(100);
});

test("a dictionary is read alike whether or not its indexes count up", () => {
  const dictionary = numberColumn(Float64Array.from({ length: 256 }, (_, index) => 1000 - index));
  const change = fc.option(fc.tuple(fc.nat(23), fc.nat(255)));
  const picks = fc.option(fc.subarray([0, 1, 2, 3, 4, 5, 6, 7], { minLength: 1 }));
  const property = fc.property(fc.nat(230), change, fc.nat(16), picks, (first, changed, skip, picked) => {
    const indexes = Array.from({ length: 24 }, (_, at) => (at === changed?.[0] ? changed[1] : first + at));
    // Eight bits wide, in three packed groups.
    const decoder = valueDecoder({}, ENCODING.dictionary, Uint8Array.of(8, 7, ...indexes), 24, dictionary);
    decoder.skip(skip);
    const expected = (picked ?? [0, 1, 2, 3, 4, 5, 6, 7]).map((at) => 1000 - indexes[skip + at]);
    expect([...decoder.read(8, picked && Uint32Array.from(picked)).values]).toEqual(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("a shape is dropped only if it is well formed and its box misses the window", () => {
  const change = fc.option(fc.tuple(fc.nat(200), fc.constantFrom(0, 1, 2, 7, 255)));
  let dropped = 0;
  const property = fc.property(gridShape.filter(Boolean), change, fc.nat(12), fc.nat(12), (wkt, damage, minX, minY) => {
    const wkb = Uint8Array.from(parseWkt(wkt));
    if (damage) wkb[damage[0] % wkb.length] = damage[1];
    const page = Uint8Array.of(...new Uint8Array(Uint32Array.of(wkb.length).buffer), ...wkb);
    const box = { minX, minY, maxX: minX + 2, maxY: minY + 2 };
    if (plainShapesIn(page, 1, { box }).length === 1) return;
    dropped++;
    expect(() => new WkbChecker(wkb).check(0, wkb.length)).not.toThrow();
    const [left, bottom, right, top] = boxesOn("planar", fromValues(GEOMETRY, [wkb]));
    expect(boxesMeet(box, { minX: left, minY: bottom, maxX: right, maxY: top })).toBe(false);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
  expect(dropped).toBeGreaterThan(100);
});
