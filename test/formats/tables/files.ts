/** Writes and reads small tables, as rows of values. */
import { mkdirSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { fromValues, valueAt } from "../../../lib/columns/values.ts";
import { geoParquetWriter } from "../../../lib/formats/geoparquet/writer.ts";
import { openTable } from "../../../lib/formats/tables/open.ts";
import { planScan } from "../../../lib/formats/tables/plan.ts";
import { readSplit } from "../../../lib/formats/tables/read.ts";
import { openStore } from "../../../lib/store/open.ts";

export const store = openStore();

let made = 0;

/** A path that has not been used. */
export const fresh = (ending = "") => `${tmpdir()}/t${made++}${ending}`;

export const fixture = (name) => path.join(import.meta.dirname, "../geoparquet/fixtures", name);

export const fieldsOf = (types) => Object.entries(types).map(([name, type]) => ({ name, type }));

export const batchOf = (fields, rows) => ({
  length: rows.length,
  columns: fields.map(({ type }, at) =>
    fromValues(
      type,
      rows.map((row) => row[at]),
    ),
  ),
});

export function save(file, bytes) {
  mkdirSync(path.dirname(file), { recursive: true });
  writeFileSync(file, bytes);
  return file;
}

export async function writeBatches(file, fields, batches, options = {}) {
  const chunks = [];
  const writer = geoParquetWriter({ fields, primaryGeometry: null }, options, async (chunk) => void chunks.push(chunk));
  for (const batch of batches) await writer.write(batch);
  await writer.finish();
  return save(file, Buffer.concat(chunks));
}

export const write = (file, types, rows, options = {}) =>
  writeBatches(file, fieldsOf(types), [batchOf(fieldsOf(types), rows)], options);

const throughJson = (value) => JSON.parse(JSON.stringify(value));

export const open = async (path, options = {}, from = store) => throughJson(await openTable({ path, options }, from));

/** `select` is names or fields. The table and the splits pass through JSON, as they do in a job. */
export async function scan(
  path,
  { options = {}, select = null, filter = null, from = store, spansOf, ...reading } = {},
) {
  const table = await open(path, options, from);
  const named = (wanted) => (typeof wanted === "string" ? table.fields.find(({ name }) => name === wanted) : wanted);
  const fields = select?.map(named) ?? table.fields.filter((field) => !field.hidden);
  const plan = throughJson(await planScan(table, { fields, filter }, from));
  const [rows, batches] = [[], []];
  for (const split of plan.splits.flatMap((whole) => spansOf?.(whole).map((span) => ({ ...whole, span })) ?? whole)) {
    for await (const batch of readSplit(split, { fields, filter }, { warn() {}, ...reading }, from)) {
      batches.push(batch);
      for (let row = 0; row < batch.length; row++) {
        rows.push(batch.columns.map((column, at) => valueAt(column, fields[at]?.type ?? { kind: "int" }, row)));
      }
    }
  }
  return { table, ...plan, rows, batches };
}

export const rowsOf = async (path, request = {}) => (await scan(path, request)).rows;
