/**
 * Runs one task. A task may run twice, even at the same moment: each attempt writes under names of its own, and the
 * first to write the summary wins.
 */
import { randomBytes } from "node:crypto";
import { setImmediate } from "node:timers/promises";
import type { Batches } from "../columns/batch.ts";
import { CancelledError, GeofanError } from "../errors/errors.ts";
import { loadUdfs } from "../expr/udf/load.ts";
import type { ByteRange, Store, StoredFile } from "../store/store.ts";
import { stopJob, throwIfStopped } from "./cancel.ts";
import { discardParts } from "./output/commit.ts";
import { type StagedPart, stageParts } from "./output/parts.ts";
import type { TaskRef } from "./protocol.ts";
import { parseRecord, recordUrl, settleRecord, writeRecord } from "./records.ts";
import type { TaskContext } from "./tasks/context.ts";
import { whileHolding } from "./tasks/held.ts";
import { runOperator } from "./tasks/operators.ts";
import type { Program, Task } from "./tasks/program.ts";
import { shelfOf } from "./tasks/shelf.ts";
import { ShuffleWriter } from "./tasks/shuffle.ts";
import type { Finished, Summary } from "./tasks/summary.ts";

export type TaskOutcome = "done" | "split" | "failed";

/** A task's line in its stage's file. */
export interface StoredTask extends Task {
  program: ByteRange;
}

const NEAR_PROGRAM_BYTES = 256 << 10;
const BREATH_MILLISECONDS = 50;
const STOP_CHECK_MILLISECONDS = 10_000;

/** Gives the event loop a turn now and then, so that reads, signals and the job's end are noticed. */
function watcher({ job }: TaskRef, work: Store, cancelled: () => boolean): (batches: Batches) => Batches {
  let breathed = performance.now();
  let checked = breathed;
  return async function* (batches) {
    for await (const batch of batches) {
      yield batch;
      if (performance.now() - breathed < BREATH_MILLISECONDS) continue;
      await setImmediate();
      breathed = performance.now();
      if (cancelled()) throw new CancelledError();
      if (breathed - checked < STOP_CHECK_MILLISECONDS) continue;
      checked = breathed;
      await throwIfStopped(job, work);
    }
  };
}

/** The program is the file's first line. Unless the task's own lies far behind it, one request fetches both. */
async function readTask(
  file: StoredFile,
  range: ByteRange,
  work: Store,
): Promise<{ task: StoredTask; program: Program }> {
  const start = range.start < NEAR_PROGRAM_BYTES ? 0 : range.start;
  const [bytes] = await work.read(file, [{ start, end: range.end }]);
  const task = parseRecord<StoredTask>(bytes.subarray(range.start - start));
  const [first] = start === 0 ? [bytes.subarray(0, task.program.end)] : await work.read(file, [task.program]);
  return { task, program: parseRecord<Program>(first) };
}

async function attempt(ref: TaskRef, store: Store, cancelled: () => boolean): Promise<Finished> {
  const began = performance.now();
  const { job, stage } = ref;
  const [data, work] = [store.fork(), store.fork()];
  const file = { url: recordUrl.tasks(job, stage), size: ref.range.end };
  const { task, program } = await readTask(file, ref.range, work);
  const { root, sink, layout, memoryBytes, index, udfs } = program;
  await loadUdfs(udfs);

  const name = randomBytes(4).toString("hex");
  const shelf = sink.to === "shuffle" && sink.toHold ? shelfOf(job) : null;
  const shuffle = new ShuffleWriter(work, recordUrl.data(job, stage, ref.task, name), layout, shelf);
  const read = new Map<string, Set<number>>();
  const warnings = new Set<string>();
  const watch = watcher(ref, work, cancelled);
  const context: TaskContext = {
    data,
    work,
    shuffle,
    memoryBytes,
    index,
    serial: task.serial,
    stageKey: file.url,
    run: (operator, pieces) => watch(runOperator(operator, pieces, context)),
    noteRead: (split) => read.set(split.file, (read.get(split.file) ?? new Set<number>()).add(split.index)),
    warn: (message) => warnings.add(message),
  };
  let rows = 0;
  const batches = (async function* (): Batches {
    for await (const batch of context.run(root, task.pieces)) {
      rows += batch.length;
      yield batch;
    }
  })();

  let parts: StagedPart[] = [];
  try {
    if (sink.to === "output") {
      const part = { job: job.id, part: task.serial, attempt: name };
      parts = await stageParts(batches, sink.schema, sink.output, part, data, { evenIfEmpty: sink.evenIfEmpty });
      // Nobody would clear away the parts of a job that has already ended.
      await throwIfStopped(job, work);
    } else {
      const result = { number: 0, fields: root.fields, routing: sink.routing };
      for await (const batch of batches) await shuffle.write(result, batch);
    }
    return {
      outcome: "done",
      ...(await shuffle.finish()),
      parts,
      rows,
      read: [...read].map(([url, splits]) => [url, [...splits]]),
      warnings: [...warnings],
      seconds: (performance.now() - began) / 1000,
      usage: { data: data.traffic, work: work.traffic },
    };
  } catch (error) {
    await Promise.allSettled([shuffle.abort(), discardParts(parts, data)]);
    throw error;
  }
}

/** Whether the error is of the store or of our own making, and not one that the same task would meet again. */
export function mayPass(error: unknown): boolean {
  return !(error instanceof GeofanError) || error.code === "STORE_FAILED";
}

function ranOutOfMemory(error: unknown): boolean {
  return (
    error instanceof RangeError && /allocation failed|invalid (typed )?array (buffer )?length/i.test(error.message)
  );
}

const summaryUrl = ({ job, stage, task }: TaskRef): string => recordUrl.summary(job, stage, task);

/** Throws only what a retry may mend. After `failed`, the planner throws the job's error. */
export async function runTask(
  ref: TaskRef,
  store: Store,
  cancelled: () => boolean = () => false,
): Promise<TaskOutcome> {
  let summary: Finished;
  try {
    summary = await whileHolding(recordUrl.tasks(ref.job, ref.stage), () => attempt(ref, store, cancelled));
  } catch (error) {
    if (ranOutOfMemory(error)) {
      await askSplit(ref, "it ran out of memory", store);
      return "split";
    }
    if (mayPass(error)) throw error;
    return (await failTask(ref, error, store)) ? "failed" : "done";
  }
  // The winner may be this same attempt, if the reply to an earlier try of the write was lost.
  const winner = await settleRecord<Summary>(summaryUrl(ref), summary, store);
  const kept = winner.outcome === "done" && winner.parts[0]?.file.token === summary.parts[0]?.file.token;
  if (!kept) await discardParts(summary.parts, store);
  return "done";
}

/** Asks the planner to share the task's work between two, as after a timeout. */
export async function askSplit(ref: TaskRef, reason: string, store: Store): Promise<void> {
  const summary: Summary = { outcome: "split", reason };
  await writeRecord(summaryUrl(ref), summary, store);
}

/** Ends the job with the error. False if another attempt at the task has finished, so that nothing is amiss. */
export async function failTask(ref: TaskRef, error: unknown, store: Store): Promise<boolean> {
  if (await store.head(summaryUrl(ref))) return false;
  await stopJob(ref.job, error, store);
  return true;
}
