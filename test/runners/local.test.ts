import { mkdirSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { connect } from "../../lib/api/index.ts";
import { numberBatch } from "../../lib/columns/numbers.ts";
import { DOUBLE } from "../../lib/columns/types.ts";
import { recordUrl } from "../../lib/job/records.ts";
import { Shuffled } from "../../lib/job/stages/shuffled.ts";
import { newArena, sharedRegion, turnsAt, withArena } from "../../lib/job/tasks/arena.ts";
import { readBlocks } from "../../lib/job/tasks/blocks.ts";
import { closeShelf, newShelf, openShelf } from "../../lib/job/tasks/shelf.ts";
import { ShuffleWriter } from "../../lib/job/tasks/shuffle.ts";
import { openStore } from "../../lib/store/open.ts";

const folder = mkdtempSync(path.join(tmpdir(), "geofan-test-"));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

test("an arena gives each name its own bytes, the same each time, until it has no room", async () => {
  const task = { job: { id: "j", root: "/j/" }, stage: 1 };
  const stage = recordUrl.tasks(task.job, task.stage);
  await withArena(task, newArena(1), async () => {
    sharedRegion(stage, "a", 13).fill(1);
    sharedRegion(stage, "b", 8).fill(2);
    expect([...sharedRegion(stage, "a", 13)]).toEqual(Array(13).fill(1));
    expect([...sharedRegion(stage, "b", 8)]).toEqual(Array(8).fill(2));
    expect(sharedRegion(stage, "c", 2 ** 20)).toBeNull();
  });
  expect(sharedRegion(stage, "a", 13)).toBeNull();
});

test("whoever takes turns at a shared job finds it all done, even if another took a turn and never ended it", () => {
  const flags = new Uint8Array(new SharedArrayBuffer(4 * 5));
  const [stuck, other] = [turnsAt(flags, 4), turnsAt(flags, 4)];
  expect([stuck.next().value, stuck.next().value]).toEqual([0, 1]);
  expect([...other]).toEqual([2, 3, 1]);
  expect([...turnsAt(flags, 4)]).toEqual([]);
});

test("rows that a shelf has no room for go to a file, and all are read back in order", async () => {
  const store = openStore();
  const shelf = newShelf({ id: "j" }, 20_000);
  const writer = new ShuffleWriter(
    store,
    `${folder}/shuffle`,
    { bufferBytes: 2 ** 20, blockBytes: 8000, blockRows: 1000 },
    shelf,
  );
  const numbers = Array.from({ length: 5000 }, (_, at) => at);
  const channel = { number: 0, fields: [{ id: 1, name: "n", type: DOUBLE }], routing: { by: "none" } };
  for (let at = 0; at < 5000; at += 1000) await writer.write(channel, numberBatch(numbers.slice(at, at + 1000)));
  const written = await writer.finish();
  expect([written.shelved.blocks.length, written.shuffle.blocks.length]).toEqual([2, 3]);

  const shuffled = new Shuffled();
  shuffled.add(written);
  const read = [];
  openShelf(shelf);
  for await (const batch of readBlocks(shuffled.blocks(), store)) read.push(...batch.columns[0].values);
  closeShelf(shelf);
  expect(read).toEqual(numbers);
});

describe("threads that share a broadcast side", () => {
  const ROWS = 6000;
  const CONTAINED = [0, 1, 2, 3, 4].map((n) => ({ name: "É".repeat(n), spots: 60_000, vertices: 129 }));

  // Discs of 2 kB each, with 50 points in each disc.
  beforeAll(async () => {
    const db = connect({ workers: 1 });
    await db
      .sql(`SELECT id, repeat('é', id % 5) AS name, ST_Buffer(ST_Point(id, 0), 0.4, 'quad_segs=32') AS disc
            FROM (SELECT explode(sequence(0, ${ROWS - 1})) AS id)`)
      .write(`${folder}/discs.parquet`, { options: { rowGroupRows: 1000 } });
    await db
      .sql(`SELECT ST_Point(n % ${ROWS}, n / 2e6) AS spot FROM (SELECT explode(sequence(0, 299999)) AS n)`)
      .write(`${folder}/spots.parquet`, { options: { rowGroupRows: 50_000 } });
    await db.close();
  });

  /** The rows, and for each stage its tasks. */
  async function run(query) {
    const db = connect({ workers: 3, memory: 256 });
    db.read(`${folder}/discs.parquet`).createView("discs");
    db.read(`${folder}/spots.parquet`).createView("spots");
    const tasks = [];
    const rows = await db.sql(query).collect({ onProgress: ({ stage, total }) => (tasks[stage] = total) });
    await db.close();
    return { rows, tasks };
  }

  test.each([
    ["one task stores it in a file", "discs", false],
    // The second branch gives no rows, but makes the stage worth several tasks.
    [
      "several tasks store it in shared memory",
      "(SELECT * FROM discs UNION ALL SELECT * FROM discs WHERE ST_Area(disc) > 9)",
      true,
    ],
  ])("read its shapes and its text when %s", async (_, discs, isShared) => {
    const { rows, tasks } = await run(`SELECT upper(name) AS name, count(*) AS spots, max(ST_NPoints(disc)) AS vertices
      FROM spots JOIN ${discs} ON ST_Contains(disc, spot) GROUP BY 1 ORDER BY 1`);
    expect(tasks[0] > 1).toBe(isShared);
    expect(tasks[1]).toBeGreaterThan(2);
    expect(rows).toEqual(CONTAINED);
  });
});

test("a job that its progress callback ends leaves no staged part", async () => {
  const db = connect({ workers: 1 });
  const out = `${folder}/stopped`;
  mkdirSync(out);
  let staged = [];
  const onProgress = () => {
    staged = readdirSync(out);
    if (staged.length > 0) throw new Error("enough");
  };
  await expect(db.sql("SELECT explode(sequence(1, 9)) AS n").write(out, { onProgress })).rejects.toThrow("enough");
  await db.close();
  expect(staged).toHaveLength(1);
  expect(readdirSync(out)).toEqual([]);
});

test("a signal ends a job whose user function never returns, and the next job runs", async () => {
  const db = connect({ workers: 1 });
  const stuck = (mark) => {
    process.getBuiltinModule("node:fs").mkdirSync(mark);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
  };
  db.udf("stuck", stuck, "int");
  db.udf("twice", (n) => 2 * n, "int");
  const controller = new AbortController();
  const job = db
    .sql(`SELECT stuck(mark) FROM (SELECT explode(array('${folder}/entered')) AS mark)`)
    .collect({ signal: controller.signal });
  await expect.poll(() => readdirSync(folder), { timeout: 30_000 }).toContain("entered");
  controller.abort();
  await expect(job).rejects.toMatchObject({ code: "CANCELLED" });
  expect(await db.sql("SELECT twice(n) AS n FROM (SELECT explode(array(4)) AS n)").collect()).toEqual([{ n: 8 }]);
  await db.close();
});
