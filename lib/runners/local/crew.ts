/** The threads of one job. The calling thread is one of them: its code is loaded, so it starts at once. */
import type { JobRequest, TaskRef } from "../../job/protocol.ts";
import { holdLimit } from "../../job/stages/sizing.ts";
import { askSplit, failTask } from "../../job/task.ts";
import { newArena } from "../../job/tasks/arena.ts";
import { closeShelf, newShelf, openShelf, type Shelf } from "../../job/tasks/shelf.ts";
import type { Store } from "../../store/store.ts";
import { halt, isHalted, isOver, leaveSeat, newShift, type Shift, taskAt, tasksDone, work } from "./shift.ts";
import type { Thread, Threads } from "./threads.ts";

/** How long a halted stage waits for a user function to return. */
const GRACE_MS = 2000;

/** Whether the calling thread is sharing a stage of some job. Another job then leaves it out. */
let callerIsBusy = false;

export class Crew {
  private readonly threads: Threads;
  private readonly store: Store;
  private readonly request: JobRequest;
  private readonly members: Thread[] = [];
  /** From the first stage that several threads share. A lone worker has no memory to spare for one. */
  private shelf: Shelf | null = null;

  constructor(threads: Threads, store: Store, request: JobRequest) {
    this.threads = threads;
    this.store = store;
    this.request = request;
  }

  /** Ends when no task is running. Their faults are in the job's records, for the planner to report. */
  async run(tasks: TaskRef[], signal: AbortSignal | undefined, onDone: (count: number) => void): Promise<void> {
    const { settings, udfs } = this.request;
    const seats = Math.min(settings.workers, tasks.length);
    if (seats > 1 && !this.shelf) {
      this.shelf = newShelf(tasks[0].job, holdLimit(settings));
      openShelf(this.shelf);
    }
    const shift = newShift(tasks, seats, seats > 1 ? newArena(settings.memoryMb) : null);
    // A user function may never return, and this thread must stay free to hear a signal.
    const callerWorks = udfs.length === 0 && (tasks.length === 1 || !callerIsBusy);
    const stop = (): void => halt(shift);
    signal?.addEventListener("abort", stop);
    if (signal?.aborted) stop();

    const faults: unknown[] = [];
    const fail = (error: unknown): void => {
      faults.push(error);
      stop();
    };
    const afterTask = (): void => {
      try {
        onDone(tasksDone(shift));
      } catch (error) {
        fail(error);
      }
    };
    const stopWatching = udfs.length > 0 ? this.endStuckThreads(shift) : null;
    await new Promise<void>((resolve) => {
      for (let seat = 0; seat < seats; seat++) {
        const isCaller = callerWorks && seat === seats - 1;
        (isCaller ? this.workHere(shift, seat, afterTask) : this.workThere(shift, seat, afterTask))
          .catch(fail)
          .then(() => {
            leaveSeat(shift, seat);
            if (isOver(shift)) resolve();
          });
      }
    });
    stopWatching?.();
    signal?.removeEventListener("abort", stop);
    if (faults.length > 0) throw faults[0];
  }

  /** The job's rows may lie on it, so this comes after they have been read. */
  closeShelf(): void {
    closeShelf(this.shelf);
    this.shelf = null;
  }

  dismiss(): void {
    for (const thread of this.members.splice(0)) this.threads.giveBack(thread);
  }

  /** A task sees the halt only between batches. Any thread may call the halt, so this one looks for it now and then. */
  private endStuckThreads(shift: Shift): () => void {
    let wasHalted = false;
    const timer = setInterval(() => {
      for (const [seat, { worker }] of this.members.entries()) {
        if (wasHalted && taskAt(shift, seat)) void worker.terminate();
      }
      wasHalted = isHalted(shift);
    }, GRACE_MS);
    return () => clearInterval(timer);
  }

  private async workHere(shift: Shift, seat: number, afterTask: () => void): Promise<void> {
    const claims = shift.tasks.length > 1;
    if (claims) callerIsBusy = true;
    try {
      await work(shift, seat, this.store, afterTask);
    } finally {
      if (claims) callerIsBusy = false;
    }
  }

  /** A thread that runs out of memory is replaced, and its task is split. */
  private async workThere(shift: Shift, seat: number, afterTask: () => void): Promise<void> {
    if (!this.members[seat]?.alive) this.members[seat] = this.threads.take();
    const thread = this.members[seat];
    try {
      await thread.work({ shift, seat, shelf: this.shelf }, afterTask);
    } catch (error) {
      const task = thread.alive ? undefined : taskAt(shift, seat);
      if (!task) throw error;
      // Whatever halted the stage is the job's error.
      if (isHalted(shift)) return;
      const outOfMemory = (error as NodeJS.ErrnoException).code === "ERR_WORKER_OUT_OF_MEMORY";
      if (outOfMemory) await askSplit(task, "it ran out of memory", this.store);
      else if (await failTask(task, error, this.store)) return halt(shift);
      leaveSeat(shift, seat);
      await this.workThere(shift, seat, afterTask);
    }
  }
}
