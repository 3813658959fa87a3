/**
 * Memory that the threads of one stage share, so that broadcast rows are in memory once and not once for each thread.
 * No thread ever waits for another here, since that one may have died.
 */
import { createHash } from "node:crypto";
import type { TaskRef } from "../protocol.ts";
import { recordUrl } from "../records.ts";

export type Arena = SharedArrayBuffer;

/** The arena begins with how much of it is taken, then a name and an offset for each region. */
const REGIONS = 32;
const HEADER_WORDS = 1 + 2 * REGIONS;

const arenas = new Map<string, Arena>();

/** Pages that nobody touches cost nothing, so it can be as large as all that a task may hold. */
export function newArena(memoryMb: number): Arena | null {
  try {
    return new SharedArrayBuffer(8 * HEADER_WORDS + Math.min(memoryMb, 4096) * 2 ** 19);
  } catch {
    return null;
  }
}

export async function withArena(
  { job, stage }: TaskRef,
  arena: Arena | null,
  task: () => Promise<void>,
): Promise<void> {
  const stageKey = recordUrl.tasks(job, stage);
  if (arena) arenas.set(stageKey, arena);
  try {
    await task();
  } finally {
    arenas.delete(stageKey);
  }
}

/** The same bytes for every thread that gives the same name, zero at first. Null if there is no arena, or no room. */
export function sharedRegion(stageKey: string, name: string, size: number): Uint8Array | null {
  const arena = arenas.get(stageKey);
  if (!arena) return null;
  const header = new BigInt64Array(arena, 0, HEADER_WORDS);
  const id = createHash("sha256").update(name).digest().readBigInt64LE() | 1n;
  for (let at = 1; at < HEADER_WORDS; at += 2) {
    const owner = Atomics.compareExchange(header, at, 0n, id);
    if (owner !== 0n && owner !== id) continue;
    if (Atomics.load(header, at + 1) === 0n) {
      // Two threads may both take room. One offset wins, and the other room is never touched.
      const taken = Atomics.add(header, 0, BigInt(8 * Math.ceil(size / 8)));
      Atomics.compareExchange(header, at + 1, 0n, BigInt(header.byteLength) + taken);
    }
    const offset = Number(Atomics.load(header, at + 1));
    return offset + size <= arena.byteLength ? new Uint8Array(arena, offset, size) : null;
  }
  return null;
}

/**
 * This thread's share of `count` jobs that each write the same bytes whoever does them. When it ends, all have been done.
 * `flags` is shared, and has a word for each job and one more.
 */
export function* turnsAt(flags: Uint8Array, count: number): Generator<number> {
  const words = new Int32Array(flags.buffer, flags.byteOffset, count + 1);
  const claim = (): number => Atomics.add(words, count, 1);
  for (let turn = claim(); turn < count; turn = claim()) {
    yield turn;
    Atomics.store(words, turn, 1);
  }
  // Rather than wait for a job that another thread has begun, do it again.
  for (let turn = 0; turn < count; turn++) {
    if (Atomics.load(words, turn) === 1) continue;
    yield turn;
    Atomics.store(words, turn, 1);
  }
}
