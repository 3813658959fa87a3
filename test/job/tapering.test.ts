import { readdirSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { BIGINT, GEOMETRY, STRING } from "../../lib/columns/types.ts";
import { parseWkt } from "../../lib/geometry/wkt.ts";
import { groupPieces } from "../../lib/job/stages/sizing.ts";
import { shareOut, splitPiece } from "../../lib/job/stages/tapering.ts";
import { fresh, rowsOf, write } from "../formats/tables/files.ts";
import { finish, newFolder, newJob, run, sql, table } from "./engine.ts";

const MB = 2 ** 20;
const LOCAL = { runner: "local", workers: 4, memoryMb: 2048, cells: null };
const SCAN = { holds: false, alone: false, effort: 1 };

const piecesOf = (groups, settings = LOCAL) =>
  groups.map(([rows, bytes, grain], index) => splitPiece({ index, rows, bytes, grain }, settings));
const spanOf = ({ split }) => split.span ?? [0, split.rows];

/** When the last thread ends, over the time that an even share would take. */
function lateness(tasks, workers) {
  const ends = Array(workers).fill(0);
  for (const task of tasks) ends[ends.indexOf(Math.min(...ends))] += task.reduce((sum, { bytes }) => sum + bytes, 0);
  return (workers * Math.max(...ends)) / ends.reduce((sum, end) => sum + end);
}

test("tasks have every row once and in order, and divide a row group no finer than its grain", () => {
  const rows = fc.noBias(fc.integer({ min: 1, max: 3e6 }));
  const group = fc.tuple(
    rows,
    fc.noBias(fc.nat(900 * MB)),
    fc.option(fc.integer({ min: 1, max: 2e5 }), { nil: undefined }),
  );
  const groupLists = fc.array(group, { maxLength: 30 });
  const property = fc.property(
    groupLists,
    fc.integer({ min: 1, max: 64 }),
    fc.constantFrom(1, 4, 16),
    (groups, workers, effort) => {
      const settings = { ...LOCAL, workers };
      const tasks = shareOut(piecesOf(groups, settings), { ...SCAN, effort }, settings);
      let [index, row] = [0, 0];
      for (const piece of tasks.flat()) {
        const [from, to] = spanOf(piece);
        expect([piece.split.index, from, to - from]).toEqual([index, row, piece.rows]);
        if (piece.split.span) expect(to - from).toBeGreaterThanOrEqual(groups[index][2]);
        [index, row] = to === groups[index][0] ? [index + 1, 0] : [index, to];
      }
      expect([index, row]).toEqual([groups.length, 0]);
      expect(tasks.filter((task) => task.length === 0)).toEqual([]);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test.each([2, 3, 8, 16])("%i threads end together on three large row groups", (workers) => {
  const settings = { ...LOCAL, workers };
  const pieces = piecesOf([3000, 500, 1500].map((megabytes) => [1e4 * megabytes, megabytes * MB, 1e4]));
  expect(lateness(groupPieces(pieces, SCAN, settings), workers)).toBeGreaterThan(1.15);
  expect(lateness(shareOut(pieces, { ...SCAN, effort: 4 }, settings), workers)).toBeLessThan(1.05);
});

test.each([
  ["on one worker", { workers: 1 }, {}],
  ["in the cloud", { runner: "lambda" }, {}],
  ["where a task must hold its rows", {}, { holds: true }],
  ["where a stage needs it", {}, { whole: true }],
])("a row group stays whole %s", (_, chosen, appetite) => {
  const settings = { ...LOCAL, ...chosen };
  const pieces = piecesOf([[1e7, 900 * MB, 1e4]], settings);
  expect(shareOut(pieces, { ...SCAN, ...appetite }, settings)).toEqual([pieces]);
});

describe("a table that is one row group", async () => {
  const ROWS = 100_000;
  const ids = Array.from({ length: ROWS }, (_, id) => id);
  // A thousand rows in turn lie on each point, from x = 0 to x = 99.
  const rows = ids.map((id) => [
    id,
    parseWkt(`POINT (${Math.floor(id / 1000)} 0)`),
    `${id % 997}`.padEnd(1000, `${id}`),
  ]);
  const types = { id: BIGINT, geometry: GEOMETRY, note: STRING };
  const options = { rowGroupRows: `${ROWS}`, "parquet.block.size": `${500 * MB}` };
  const t = { kind: "read", source: { path: await write(fresh(".parquet"), types, rows, options), options: {} } };
  const around = (x) => `POLYGON ((${x - 0.5} -1, ${x + 0.5} -1, ${x} 1, ${x - 0.5} -1))`;
  const zone = await table([around(0), around(200), around(50), null, around(99)]);

  async function shared(text) {
    const { rows, steps, stats } = await run(sql(text, { t, zone }), { memoryMb: 2048, mischief: 7 });
    expect(Math.max(...steps.map(({ total }) => total))).toBeGreaterThan(1);
    return { rows, stats };
  }

  test("is shared among tasks, and counts as one", async () => {
    const { rows, stats } = await shared("SELECT count(*), sum(id), sum(length(note)) FROM t");
    expect(rows).toEqual([[ROWS, (ROWS * (ROWS - 1)) / 2, 1000 * ROWS]]);
    expect(stats.rowGroups).toMatchObject({ read: 1, total: 1 });
  });

  test("has one top, with ties in the file's order", async () => {
    const { rows } = await shared("SELECT id FROM t ORDER BY length(note) + id % 30000 DESC LIMIT 4");
    expect(rows.flat()).toEqual([29_999, 59_999, 89_999, 29_998]);
  });

  test("leaves a broadcast row unmatched only if no task matched it", async () => {
    const on = "ST_Contains(zone.geometry, t.geometry) AND length(note) > zone.v";
    const ask = async (text) => (await shared(`${text} ORDER BY 1`)).rows;
    const counts = await ask(`SELECT zone.id, count(*), count(t.id) FROM zone LEFT JOIN t ON ${on} GROUP BY 1`);
    expect(counts).toEqual([0, 1, 2, 3, 4].map((id) => (id % 2 ? [id, 1, 0] : [id, 1000, 1000])));
    expect(await ask(`SELECT id FROM zone LEFT SEMI JOIN t ON ${on}`)).toEqual([[0], [2], [4]]);
    expect(await ask(`SELECT id FROM zone LEFT ANTI JOIN t ON ${on}`)).toEqual([[1], [3]]);
    const marks = await ask(`SELECT id, EXISTS (SELECT 1 FROM t WHERE ${on}) FROM zone`);
    expect(marks).toEqual([0, 1, 2, 3, 4].map((id) => [id, id % 2 === 0]));
  });

  test.each(["file", "folder"])("is written in order as a %s", async (shape) => {
    const folder = newFolder();
    const url = shape === "file" ? `${folder}out.parquet` : `${folder}out/`;
    const output = { url, shape, format: "geoparquet", options: {}, mode: "error" };
    await finish(await newJob(sql("SELECT id, length(note) AS n FROM t", { t }), {}, { kind: "write", output }));
    if (shape === "folder")
      expect(readdirSync(url).filter((name) => name.endsWith(".parquet")).length).toBeGreaterThan(1);
    expect((await rowsOf(url)).map(([id]) => id)).toEqual(ids);
  });
});
