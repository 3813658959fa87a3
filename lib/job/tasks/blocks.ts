/** Reads batches back from shuffle files. */
import type { Batches } from "../../columns/batch.ts";
import { decodeBatch } from "../../columns/wire.ts";
import { copyOf } from "../../store/buffers.ts";
import type { Store, WantedRange } from "../../store/store.ts";
import { MEGABYTE } from "../stages/sizing.ts";
import type { Block } from "./program.ts";
import { shelvedBytes } from "./shelf.ts";

const READ_BYTES = 8 * MEGABYTE;
const BYTES_AHEAD = 16 * MEGABYTE;
const READS_AHEAD = 16;

export function blockBytes(blocks: readonly Block[]): number {
  return blocks.reduce((sum, block) => sum + block.end - block.start, 0);
}

/** Runs of blocks that one request can fetch. */
export function runsOf(blocks: readonly Block[]): Block[][] {
  const runs: Block[][] = [];
  for (const block of blocks) {
    const run = runs.at(-1);
    const last = run?.at(-1);
    const follows = last?.file.url === block.file.url && last.end === block.start;
    if (run && follows && block.end - run[0].start <= READ_BYTES) run.push(block);
    else runs.push([block]);
  }
  return runs;
}

/** Copies, even of shelved blocks: a reader may hand them to the user. */
export async function readRun(run: (Block & WantedRange)[], store: Store): Promise<Uint8Array[]> {
  const shelved = run.flatMap((block) => shelvedBytes(block) ?? []);
  return shelved.length > 0 ? shelved.map(copyOf) : store.read(run[0].file, run);
}

/** In order, while the next ones are on their way. */
export async function* readBlockBytes(blocks: readonly Block[], store: Store): AsyncIterable<Uint8Array> {
  const runs = runsOf(blocks);
  const reads: Promise<Uint8Array[]>[] = [];
  let started = 0;
  let ahead = 0;
  for (const run of runs) {
    for (; started < runs.length && reads.length < READS_AHEAD && ahead < BYTES_AHEAD; started++) {
      const read = readRun(runs[started], store);
      // A failure is reported when its turn comes.
      read.catch(() => undefined);
      reads.push(read);
      ahead += blockBytes(runs[started]);
    }
    yield* await (reads.shift() as Promise<Uint8Array[]>);
    ahead -= blockBytes(run);
  }
}

export async function* readBlocks(blocks: readonly Block[], store: Store): Batches {
  for await (const bytes of readBlockBytes(blocks, store)) yield decodeBatch(bytes);
}

/** Like `readBlocks`, but shelved ones are used where they lie, so their rows must go no further than a task's sink. */
export async function* viewBlocks(blocks: readonly Block[], store: Store): Batches {
  const shelved = blocks.flatMap((block) => shelvedBytes(block) ?? []);
  if (shelved.length < blocks.length) yield* readBlocks(blocks, store);
  else for (const bytes of shelved) yield decodeBatch(bytes);
}
