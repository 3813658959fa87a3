/**
 * Runs jobs on this machine's threads. Work files go to a temporary folder, where the system's page cache keeps them in
 * memory for as long as there is room.
 */

import { availableParallelism, totalmem } from "node:os";
import { CancelledError, GeofanError } from "../../errors/errors.ts";
import { recordError } from "../../errors/record.ts";
import { Planner } from "../../job/advance.ts";
import { cancelJob } from "../../job/cancel.ts";
import { createJob, newJobId } from "../../job/create.ts";
import { abandonOutput } from "../../job/output/commit.ts";
import type { JobRef, JobRequest, JobResult } from "../../job/protocol.ts";
import { readRows } from "../../job/rows.ts";
import { temporaryFolder } from "../../store/disk/scratch.ts";
import { openStore } from "../../store/open.ts";
import type { Store, StoreOptions } from "../../store/store.ts";
import { asFolder } from "../../store/urls.ts";
import type { FinishedJob, Runner, RunOptions } from "../runner.ts";
import { Crew } from "./crew.ts";
import { Threads } from "./threads.ts";

const MOST_MEMORY_MB = 2048;
const LEAST_MEMORY_MB = 256;

/**
 * Clears a failed job's output away, and gives the error to report. It does not go through the planner, which must first
 * be told by a record, since the fault may be a full disk.
 */
async function clearUp({ goal }: JobRequest, job: string, error: unknown, store: Store): Promise<unknown> {
  if (goal.kind !== "write" || !(await abandonOutput(goal.output, job, store).catch(() => false))) return error;
  const { code, message } = recordError(error);
  return new GeofanError(code, `${message} All the rows were written to ${goal.output.url} before that.`, {
    cause: error,
  });
}

class LocalRunner implements Runner {
  private readonly store: Store;
  private readonly threads: Threads;

  constructor(options: StoreOptions) {
    this.store = openStore(options);
    this.threads = new Threads(options);
  }

  async defaults(): Promise<{ workers: number; memoryMb: number }> {
    const workers = availableParallelism();
    const machineMb = Math.min(totalmem(), process.constrainedMemory() || Infinity) / 2 ** 20;
    return {
      workers,
      memoryMb: Math.round(Math.max(LEAST_MEMORY_MB, Math.min(MOST_MEMORY_MB, (0.6 * machineMb) / workers))),
    };
  }

  async run(request: JobRequest, options: RunOptions = {}): Promise<FinishedJob> {
    if (options.signal?.aborted) throw new CancelledError();
    const { folder, remove } = temporaryFolder("job");
    const job = { id: newJobId(), root: asFolder(folder()) };
    const crew = new Crew(this.threads, this.store, request);
    const release = (): Promise<void> => {
      crew.closeShelf();
      return remove();
    };
    try {
      await createJob(job, request, this.store);
      const result = await this.finish(job, crew, options);
      return { result, batches: () => readRows(result, this.store), release };
    } catch (error) {
      await release();
      throw await clearUp(request, job.id, error, this.store);
    } finally {
      crew.dismiss();
    }
  }

  close(): Promise<void> {
    return this.threads.close();
  }

  private async finish(job: JobRef, crew: Crew, { signal, onProgress }: RunOptions): Promise<JobResult> {
    const planner = new Planner(job, this.store);
    for (;;) {
      if (signal?.aborted) await cancelJob(job, this.store);
      const step = await planner.advance();
      if (step.kind === "done") return step.result;
      const { stage, label, total, tasks, warnings } = step;
      const report = (done: number): void =>
        onProgress?.({ job: job.id, stage, label, done: total - tasks.length + done, total, warnings });
      report(0);
      await crew.run(tasks, signal, report);
    }
  }
}

export function localRunner(options: StoreOptions): Runner {
  return new LocalRunner(options);
}
