/** Worker threads, started when first needed and kept for later jobs. An idle one does not keep the process alive. */
import { createRequire } from "node:module";
import { Worker } from "node:worker_threads";
import { reviveError } from "../../errors/record.ts";
import type { StoreOptions } from "../../store/store.ts";
import { restoreFlagsForAWhile } from "./collector.ts";
import type { Assignment, Reply } from "./worker.ts";

interface Listener {
  afterTask(): void;
  resolve(): void;
  reject(error: unknown): void;
}

export class Thread {
  alive = true;
  readonly worker: Worker;
  /** One for each assignment, in turn. A thread that is slow to start may be given several. */
  private readonly listeners: Listener[] = [];

  constructor({ profile, region, noSignRequest, requesterPays }: StoreOptions) {
    restoreFlagsForAWhile();
    // The caller's own flags, such as `--input-type` or `--test`, would keep our file from starting.
    this.worker = new Worker(createRequire(import.meta.url).resolve("#worker"), { execArgv: [] });
    const options: StoreOptions = { profile, region, noSignRequest, requesterPays };
    this.worker.postMessage(options);
    this.worker.on("message", (reply: Reply) => this.hear(reply));
    this.worker.on("error", (error) => this.die(error));
    this.worker.on("exit", (status) => this.die(new Error(`a worker thread ended with status ${status}`)));
  }

  work(assignment: Assignment, afterTask: () => void): Promise<void> {
    this.worker.postMessage(assignment);
    return new Promise((resolve, reject) => this.listeners.push({ afterTask, resolve, reject }));
  }

  private hear(reply: Reply): void {
    const listener = reply.finished ? this.listeners.shift() : this.listeners[0];
    if (!reply.finished) listener?.afterTask();
    else if (reply.error) listener?.reject(reviveError(reply.error));
    else listener?.resolve();
  }

  private die(error: unknown): void {
    this.alive = false;
    for (const { reject } of this.listeners.splice(0)) reject(error);
  }
}

export class Threads {
  private readonly options: StoreOptions;
  private readonly all = new Set<Thread>();
  private readonly idle: Thread[] = [];

  constructor(options: StoreOptions) {
    this.options = options;
  }

  /** An idle thread, or a new one. It is the caller's until it is given back. */
  take(): Thread {
    let thread = this.idle.pop();
    while (thread && !thread.alive) thread = this.idle.pop();
    if (!thread) {
      const fresh = new Thread(this.options);
      fresh.worker.once("exit", () => this.all.delete(fresh));
      this.all.add(fresh);
      thread = fresh;
    }
    thread.worker.ref();
    return thread;
  }

  giveBack(thread: Thread): void {
    thread.worker.unref();
    this.idle.push(thread);
  }

  async close(): Promise<void> {
    await Promise.all([...this.all].map(({ worker }) => worker.terminate()));
  }
}
