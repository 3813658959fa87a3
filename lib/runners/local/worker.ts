/** A worker thread: it is sent the store's options, and then shifts, which it works through one at a time. */
import { parentPort } from "node:worker_threads";
import { type ErrorRecord, recordError } from "../../errors/record.ts";
import { closeShelf, openShelf, type Shelf } from "../../job/tasks/shelf.ts";
import { openStore } from "../../store/open.ts";
import type { Store, StoreOptions } from "../../store/store.ts";
import { type Shift, work } from "./shift.ts";

export interface Assignment {
  shift: Shift;
  seat: number;
  shelf: Shelf | null;
}

/** A task has ended, or the thread has no more to do in this shift. */
export type Reply = { finished: false } | { finished: true; error: ErrorRecord | null };

const reply = (message: Reply): void => parentPort?.postMessage(message);

async function carryOut({ shift, seat, shelf }: Assignment, store: Store): Promise<void> {
  openShelf(shelf);
  await work(shift, seat, store, () => reply({ finished: false })).finally(() => closeShelf(shelf));
}

function serve(options: StoreOptions): void {
  const store = openStore(options);
  let turn = Promise.resolve();
  parentPort?.on("message", (assignment: Assignment) => {
    turn = turn.then(() =>
      carryOut(assignment, store).then(
        () => reply({ finished: true, error: null }),
        (error) => reply({ finished: true, error: recordError(error) }),
      ),
    );
  });
}

export function startThread(): void {
  parentPort?.once("message", serve);
}
