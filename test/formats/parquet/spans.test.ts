import fc from "fast-check";
import { expect, test } from "vitest";
import { allRows } from "../../../lib/columns/take.ts";
import { BIGINT, DOUBLE, GEOMETRY, STRING } from "../../../lib/columns/types.ts";
import { parseWkt } from "../../../lib/geometry/wkt.ts";
import { fixture, fresh, rowsOf, scan, store, write } from "../tables/files.ts";

/** Cuts a split at these shares of its rows. */
const cutAt =
  (shares) =>
  ({ rows }) => {
    const edges = [...new Set([0, ...shares.map((share) => Math.floor(share * rows)), rows])].sort((a, b) => a - b);
    return edges.slice(1).map((to, at) => [edges[at], to]);
  };
const cuts = fc.array(
  fc.noBias(fc.nat(999)).map((n) => n / 1000),
  { minLength: 1, maxLength: 4 },
);

test.each([
  "delta-v2-brotli",
  "fallback-v1-lz4",
  "plain-v2-none",
  "checksums-v1-gzip",
  "odd-types",
  "geoarrow-multipolygon",
])("the spans of %s together are the whole file, with the same row ids", async (name) => {
  const file = fixture(`${name}.parquet`);
  const whole = await rowsOf(file, { rowIds: true });
  const property = fc.asyncProperty(cuts, async (shares) => {
    expect(await rowsOf(file, { rowIds: true, spansOf: cutAt(shares) })).toEqual(whole);
  });
  await fc.assert(property, { seed: 1, numRuns: 10 });
});

const ROWS = 131_072;
const LIST = { kind: "list", item: BIGINT };
const TYPES = { id: BIGINT, v: DOUBLE, kind: STRING, name: STRING, shape: GEOMETRY, list: LIST };
const POINTS = Array.from({ length: 100 }, (_, x) => parseWkt(`POINT (${x} 1)`));
const rowOf = (id) => [id, id % 5 ? id / 3 : null, `k${id % 7}`, `${id}`.padEnd(90, "."), POINTS[id % 100], [id, id]];
const large = write(
  fresh(".parquet"),
  TYPES,
  Array.from({ length: ROWS }, (_, id) => rowOf(id)),
  { compression: "none", rowGroupRows: `${ROWS}`, "parquet.block.size": `${2 ** 28}` },
);

test.each([
  ["inside pages", [0.1, 0.6, 0.61]],
  ["between pages", [0.25, 0.5]],
  ["before the last row", [1 - 1 / ROWS]],
])("spans that start %s give each row once under a window and a filter", async (_, shares) => {
  const select = ({ length, columns: [id] }) => allRows(length).filter((row) => id.values[row] % 3 === 0);
  const window = { column: 4, box: { minX: 10, minY: 0, maxX: 12, maxY: 2 } };
  const rows = await rowsOf(await large, { window, rowFilter: { columns: [0], select }, spansOf: cutAt(shares) });
  const isWanted = (id) => id % 3 === 0 && id % 100 >= 10 && id % 100 <= 12;
  const text = (row) => row.map(String).join("|");
  expect(rows.filter(([id]) => isWanted(id)).map(text)).toEqual(
    [...allRows(ROWS)].filter(isWanted).map(rowOf).map(text),
  );
});

test("the pages before a span are not fetched", async () => {
  let fetched = 0;
  const read = (file, ranges) => {
    for (const { start, end } of ranges) fetched += end - start;
    return store.read(file, ranges);
  };
  const from = Object.assign(Object.create(store), { read });
  const { rows } = await scan(await large, { select: ["name"], from, spansOf: () => [[ROWS - 1, ROWS]] });
  expect(rows).toEqual([[rowOf(ROWS - 1)[3]]]);
  // The column is 12 MB, in pages of 1 MB.
  expect(fetched).toBeLessThan(1.2 * 2 ** 20);
});

test("a row group's grain is a page's rows, and a list has none", async () => {
  const grainOf = async (name) => (await scan(await large, { select: [name], spansOf: () => [] })).splits[0].grain;
  expect(await grainOf("id")).toBe(32_768);
  expect(await grainOf("list")).toBeUndefined();
});
