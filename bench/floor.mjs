// The floor of a query: the time to read and decompress just the column chunks that it needs, on all cores.
// Usage: node bench/floor.mjs DATA QUERY.sql, where DATA is a folder that prepare.py wrote. It prints one line of JSON.
// Planning and starting threads are left out, and the best of three rounds counts. A chunk that two scans need counts once.
import { closeSync, openSync, readdirSync, readFileSync, readSync } from "node:fs";
import { availableParallelism } from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";

const ROUNDS = 3;
/** More than a page's header takes, with its statistics. */
const HEADER_BYTES = 16_384;
const PARTS = new URL("../.cache/floor/parts.js", import.meta.url);
const MODULES = [
  "formats/parquet/codecs/codecs",
  "formats/parquet/cursor",
  "formats/parquet/enums",
  "formats/parquet/thrift",
  "formats/tables/open",
  "formats/tables/plan",
  "plan/optimize",
  "plan/skipping",
  "plan/walk",
  "sql/bind",
  "sql/parse",
  "store/open",
];

/** The package does not export its planner or its codecs. */
async function bundleParts() {
  const { bundle } = await import("../scripts/bundle.mjs");
  const contents = MODULES.map((name) => `export * from "./${name}.ts";`).join("\n");
  await bundle({
    stdin: { contents, resolveDir: fileURLToPath(new URL("../lib", import.meta.url)) },
    entryNames: "parts",
    outdir: fileURLToPath(new URL(".", PARTS)),
    packages: "external",
  });
}

/** Those of the row groups that the query's filters leave, the largest first. */
async function chunksOf(folder, sql) {
  const { bind, openStore, openTable, optimize, planScan, postOrder, resolveText, scanFilterOf } = await import(PARTS);
  const store = openStore();
  const [views, tables] = [{}, new Map()];
  for (const name of readdirSync(folder)) {
    const source = { path: path.resolve(folder, name), options: {} };
    views[path.parse(name).name] = { kind: "read", source };
    tables.set(source.path, await openTable(source, store));
  }
  const query = await resolveText({ kind: "text", sql, views });
  const { plan } = bind(query, { schemaOf: (source) => tables.get(source.path), warn() {} });
  const chunks = new Map();
  for (const { source, columns, filter } of postOrder(optimize(plan)).filter(({ op }) => op === "scan")) {
    const request = { fields: columns, filter: filter && scanFilterOf(filter, columns) };
    for (const { file, detail } of (await planScan(tables.get(source.path), request, store)).splits) {
      for (const [start, size, codec] of detail.piece?.chunks ?? []) {
        chunks.set(`${start} ${file}`, { file, start, size, codec });
      }
    }
  }
  return [...chunks.values()].sort((a, b) => b.size - a.size);
}

/** Takes chunks until none is left, and gives the bytes that they came to. */
async function decompressSome(chunks, counter, buffer) {
  const { Cursor, decompressor, PAGE, readStruct } = await import(PARTS);
  let bytes = 0;
  for (let at = Atomics.add(counter, 0, 1); at < chunks.length; at = Atomics.add(counter, 0, 1)) {
    const { file, start, size, codec } = chunks[at];
    const decompress = await decompressor(codec);
    const fd = openSync(file, "r");
    const cursor = new Cursor(buffer.subarray(0, readSync(fd, buffer, 0, size, start)));
    closeSync(fd);
    while (cursor.left > 0) {
      const head = new Cursor(cursor.bytes.subarray(cursor.at, cursor.at + HEADER_BYTES));
      const header = readStruct(head);
      cursor.take(head.at);
      const body = cursor.take(header.count(3));
      const v2 = header.count(1) === PAGE.dataV2 ? header.struct(8) : undefined;
      const levels = v2 ? v2.count(5) + v2.count(6) : 0;
      if (v2?.flag(7) !== false) decompress(body.subarray(levels), header.count(2) - levels);
      bytes += header.count(2);
    }
  }
  return bytes;
}

async function main(folder, queryFile) {
  await bundleParts();
  const chunks = await chunksOf(folder, readFileSync(queryFile, "utf8"));
  const threads = availableParallelism();
  const workers = Array.from({ length: threads }, () => new Worker(new URL(import.meta.url), { workerData: chunks }));
  const ask = (worker, counter) => new Promise((resolve) => worker.once("message", resolve).postMessage(counter));
  const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
  let [seconds, decompressedBytes] = [Infinity, 0];
  for (let round = 0; round < ROUNDS; round++) {
    const counter = new Int32Array(new SharedArrayBuffer(4));
    const start = performance.now();
    decompressedBytes = sum(await Promise.all(workers.map((worker) => ask(worker, counter))));
    seconds = Math.min(seconds, (performance.now() - start) / 1000);
  }
  const bytes = sum(chunks.map(({ size }) => size));
  console.log(JSON.stringify({ seconds, threads, chunks: chunks.length, bytes, decompressedBytes }));
  await Promise.all(workers.map((worker) => worker.terminate()));
}

if (!isMainThread) {
  const buffer = new Uint8Array(workerData[0]?.size ?? 0);
  parentPort.on("message", async (counter) =>
    parentPort.postMessage(await decompressSome(workerData, counter, buffer)),
  );
} else if (process.argv.length === 4) {
  await main(process.argv[2], process.argv[3]);
} else {
  console.error("Usage: node bench/floor.mjs DATA QUERY.sql");
  process.exitCode = 2;
}
