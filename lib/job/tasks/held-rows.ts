/** Loads a broadcast side. Its blocks are laid end to end, and a column of large values is used where it then lies. */
import { type Batch, emptyBatch, gather } from "../../columns/batch.ts";
import { type BytesColumn, bytesColumn, type Column } from "../../columns/column.ts";
import { concat, joinValidity } from "../../columns/concat.ts";
import { decodeBatch } from "../../columns/wire.ts";
import type { Attribute } from "../../expr/tree.ts";
import type { Store } from "../../store/store.ts";
import { sharedRegion, turnsAt } from "./arena.ts";
import { blockBytes, readBlockBytes, readBlocks, readRun } from "./blocks.ts";
import type { TaskContext } from "./context.ts";
import { held } from "./held.ts";
import type { Block } from "./program.ts";
import { shareBoxes } from "./shared-boxes.ts";
import { shelvedBytes } from "./shelf.ts";

/** Rows that take less than this share of a task's memory are simply copied. */
const LARGE_SHARE = 1 / 256;

async function loadAlone(blocks: Block[], offsets: number[], store: Store): Promise<Uint8Array> {
  const bytes = new Uint8Array(offsets[blocks.length]);
  let index = 0;
  for await (const block of readBlockBytes(blocks, store)) bytes.set(block, offsets[index++]);
  return bytes;
}

/** After the blocks, the region has the flags for taking turns. */
async function loadTogether(region: Uint8Array, blocks: Block[], offsets: number[], store: Store): Promise<Uint8Array> {
  const size = offsets[blocks.length];
  for (const index of turnsAt(region.subarray(size), blocks.length)) {
    const into = region.subarray(offsets[index], offsets[index + 1]);
    const [read] = await readRun([{ ...blocks[index], into }], store);
    if (read.buffer !== into.buffer) into.set(read);
  }
  return region.subarray(0, size);
}

function joinInPlace(columns: BytesColumn[], bytes: Uint8Array): BytesColumn {
  const length = columns.reduce((sum, column) => sum + column.length, 0);
  const [starts, ends] = [new Uint32Array(length), new Uint32Array(length)];
  let out = 0;
  for (const column of columns) {
    const shift = column.data.byteOffset - bytes.byteOffset;
    for (let row = 0; row < column.length; row++, out++) {
      starts[out] = shift + column.starts[row];
      ends[out] = shift + column.ends[row];
    }
  }
  return bytesColumn(bytes, starts, ends, joinValidity(columns, length));
}

/** Only a column that is most of the bytes stays in place, since a column is taken to weigh all that it keeps alive. */
function joinColumn(columns: Column[], bytes: Uint8Array): Column {
  const inPlace = columns.filter((column) => column.layout === "bytes");
  const weight = inPlace.reduce((sum, { data }) => sum + data.length, 0);
  return inPlace.length === columns.length && 2 * weight > bytes.length ? joinInPlace(inPlace, bytes) : concat(columns);
}

/** Each block's bytes, and one array that holds them all. */
interface Loaded {
  each: Uint8Array[];
  bytes: Uint8Array;
}

function onShelf(blocks: Block[]): Loaded | null {
  const each = blocks.flatMap((block) => shelvedBytes(block) ?? []);
  if (each.length < blocks.length) return null;
  const first = blocks.reduce((least, { start }) => Math.min(least, start), Infinity);
  const last = blocks.reduce((most, { end }) => Math.max(most, end), 0);
  return { each, bytes: new Uint8Array(each[0].buffer, first, last - first) };
}

async function fetchBlocks(name: string, blocks: Block[], { work, stageKey }: TaskContext): Promise<Loaded> {
  const offsets = [0];
  for (const { start, end } of blocks) offsets.push(offsets[offsets.length - 1] + end - start);
  const region = sharedRegion(stageKey, name, blockBytes(blocks) + 4 * (blocks.length + 1));
  const bytes = await (region ? loadTogether(region, blocks, offsets, work) : loadAlone(blocks, offsets, work));
  return { each: blocks.map((_, index) => bytes.subarray(offsets[index], offsets[index + 1])), bytes };
}

async function load(name: string, blocks: Block[], fields: Attribute[], context: TaskContext): Promise<Batch> {
  if (blockBytes(blocks) < LARGE_SHARE * context.memoryBytes) return gather(readBlocks(blocks, context.work), fields);
  const { each, bytes } = onShelf(blocks) ?? (await fetchBlocks(name, blocks, context));
  const batches = each.map(decodeBatch);
  const columns = fields.map((_, index) => {
    const column = joinColumn(
      batches.map(({ columns }) => columns[index]),
      bytes,
    );
    if (column.layout === "bytes") shareBoxes(column, context.stageKey, `${name} ${index}`);
    return column;
  });
  return { length: batches.reduce((sum, { length }) => sum + length, 0), columns };
}

/** Two joins against the same stored rows get the same batch. */
export function heldRows(blocks: Block[], fields: Attribute[], context: TaskContext): Promise<Batch> {
  if (blocks.length === 0) return Promise.resolve(emptyBatch(fields));
  const name = JSON.stringify(blocks.map(({ file, start }) => [file.url, start]));
  return held(context.stageKey, name, () => load(name, blocks, fields, context));
}
