/** How large tasks, cells and buckets should be. These are pure functions of sizes and settings. */
import type { Settings } from "../protocol.ts";
import type { Size } from "../tasks/program.ts";

export const MEGABYTE = 2 ** 20;

/** A held row's boxes and its place in an index or a hash table. */
const INDEX_BYTES_PER_ROW = 80;
/** Below this, starting a task costs more than sharing the work saves. */
const LEAST_TASK_BYTES = 6 * MEGABYTE;
/** One task does this much in less time than a thread or a Lambda takes to start. */
const SMALL_STAGE_BYTES = 24 * MEGABYTE;
/** A streaming task needs little memory, but it should end well within a Lambda's time. */
const MOST_TASK_BYTES = 512 * MEGABYTE;
/** Enough to keep workers busy to the end of a stage. */
const TASKS_PER_WORKER = 4;
/** Beyond this, starting tasks and keeping track of their blocks costs more than an even finish saves. */
const MANY_TASKS = 1024;
/** Held rows are one batch, whose offsets have 32 bits. */
const MOST_HELD_BYTES = 3072 * MEGABYTE;
const MOST_BUCKETS = 4096;
const LEAST_FILE_ROWS = 16_384;
/** An index this small is built in a moment, however many tasks build it. */
const CHEAP_INDEX_ROWS = 300_000;

const clamp = (value: number, least: number, most: number): number => Math.max(least, Math.min(most, value));

const tasksForWorkers = ({ workers }: Settings): number => clamp(MANY_TASKS, workers, TASKS_PER_WORKER * workers);

export function totalSize(sizes: readonly Size[]): Size {
  return sizes.reduce((sum, { rows, bytes }) => ({ rows: sum.rows + rows, bytes: sum.bytes + bytes }), {
    rows: 0,
    bytes: 0,
  });
}

export function heldBytes({ rows, bytes }: Size): number {
  return bytes + rows * INDEX_BYTES_PER_ROW;
}

/** What one operator may hold. It needs as much again while it gathers its rows, and the task has other needs. */
export function holdLimit({ memoryMb }: Settings): number {
  return Math.min((memoryMb * MEGABYTE) / 4, MOST_HELD_BYTES);
}

export function isTooLargeToHold(size: Size, settings: Settings): boolean {
  return size.rows > 1 && heldBytes(size) > holdLimit(settings);
}

/** Every task indexes a broadcast side, so a large one pays only if the other is far larger still. */
export function suitsBroadcast(held: Size, streamed: Size, settings: Settings): boolean {
  if (settings.cells !== null || settings.partition || heldBytes(held) > holdLimit(settings)) return false;
  return held.rows <= CHEAP_INDEX_ROWS || held.rows * 8 <= streamed.rows;
}

/** Cells aim well below the limit, since a sample misjudges and small indexes stay in the processor's cache. */
export function cellCount(size: Size, settings: Settings): number {
  if (settings.cells !== null) return settings.cells;
  const forMemory = heldBytes(size) / Math.min(holdLimit(settings) / 2, 48 * MEGABYTE);
  const forWorkers = Math.min(tasksForWorkers(settings), heldBytes(size) / (4 * LEAST_TASK_BYTES));
  const least = settings.partition ? TASKS_PER_WORKER * settings.workers : 1;
  return clamp(Math.ceil(Math.max(forMemory, forWorkers)), least, MOST_BUCKETS);
}

/** How many files a partitioned output gets: enough to skip by, and few enough that each is worth a request. */
export function fileCount(size: Size, settings: Settings): number {
  const forSkipping = Math.min(64, size.rows / LEAST_FILE_ROWS);
  const forMemory = heldBytes(size) / (holdLimit(settings) / 2);
  return settings.cells ?? clamp(Math.ceil(Math.max(forSkipping, forMemory)), 1, MOST_BUCKETS);
}

/** Buckets are finer than tasks: small ones are run together once their true sizes are known. */
export function bucketCount(size: Size, settings: Settings): number {
  if (settings.cells !== null) return Math.min(settings.cells, MOST_BUCKETS);
  const forMemory = heldBytes(size) / (holdLimit(settings) / 4);
  const forWorkers = Math.min(tasksForWorkers(settings), size.bytes / MEGABYTE);
  return clamp(Math.ceil(Math.max(forMemory, forWorkers)), 1, MOST_BUCKETS);
}

/** How a stage's pieces may be put together. */
export interface Appetite {
  /** Each task holds all of its rows at once. */
  holds: boolean;
  /** The work for a byte, where a plain scan is 1. */
  effort: number;
  /** Each piece is a task. */
  alone: boolean;
  /** No piece is divided among tasks. */
  whole?: true;
}

/** How long rows take to get through, before their stage's `effort`. */
export const weightOf = ({ rows, bytes }: Size): number => bytes + rows + 1;

export function isSmallStage(pieces: Size[], { effort }: Appetite): boolean {
  return weightOf(totalSize(pieces)) * effort <= SMALL_STAGE_BYTES;
}

/** Of a stage's `total` weight: the least that is worth a task, and a task's usual part. */
export function taskWeights(total: number, { effort }: Appetite, settings: Settings): { least: number; usual: number } {
  const { cells, workers } = settings;
  const least = cells === null ? LEAST_TASK_BYTES / effort : total / Math.min(cells, workers);
  return { least, usual: Math.min(Math.max(total / tasksForWorkers(settings), least), MOST_TASK_BYTES / effort) };
}

/** Runs of neighbouring pieces, each a task. */
export function groupPieces<Piece extends Size>(pieces: Piece[], appetite: Appetite, settings: Settings): Piece[][] {
  if (appetite.alone) return pieces.map((piece) => [piece]);
  const overflow = appetite.holds && heldBytes(totalSize(pieces)) > holdLimit(settings);
  if (settings.cells === null && isSmallStage(pieces, appetite) && !overflow) return pieces.length > 0 ? [pieces] : [];
  const total = pieces.reduce((sum, piece) => sum + weightOf(piece), 0);
  const target = taskWeights(total, appetite, settings).usual;

  const groups: Piece[][] = [];
  let [filled, held] = [Infinity, 0];
  for (const piece of pieces) {
    const overflows = appetite.holds && held + heldBytes(piece) > holdLimit(settings);
    if (filled + weightOf(piece) / 2 > target || overflows) {
      groups.push([]);
      [filled, held] = [0, 0];
    }
    groups[groups.length - 1].push(piece);
    filled += weightOf(piece);
    held += heldBytes(piece);
  }
  return groups;
}

/** The pieces in at most `count` runs of about equal size. */
export function dividePieces<Piece extends Size>(pieces: Piece[], count: number): Piece[][] {
  const total = heldBytes(totalSize(pieces));
  const runs: Piece[][] = Array.from({ length: Math.max(1, Math.min(count, pieces.length)) }, () => []);
  let before = 0;
  for (const piece of pieces) {
    const middle = (before + heldBytes(piece) / 2) / (total || 1);
    runs[Math.min(Math.floor(middle * runs.length), runs.length - 1)].push(piece);
    before += heldBytes(piece);
  }
  return pieces.length === 0 ? runs : runs.filter((run) => run.length > 0);
}

/**
 * Into how many runs of rows to cut each of a cell's two sides, every run of one meeting every run of the other. Space
 * cannot part a million points on one spot, so this is how a hot cell is split: the smaller side until it fits in
 * memory, and the larger until a task is not much heavier than the usual one.
 */
export function hotCellCuts(sides: [Size, Size], usualBytes: number, settings: Settings): [number, number] {
  const [first, second] = sides.map(heldBytes);
  const [smaller, larger] = first <= second ? [first, second] : [second, first];
  const forMemory = Math.max(1, Math.ceil(smaller / holdLimit(settings)));
  const heavy = Math.min(Math.max(2 * usualBytes, 2 * LEAST_TASK_BYTES), holdLimit(settings));
  const forBalance = Math.max(1, Math.ceil(larger / heavy));
  return first <= second ? [forMemory, forBalance] : [forBalance, forMemory];
}
