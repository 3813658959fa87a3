/**
 * V8 starts a full collection whenever new array buffers outweigh its heap a few times over. Our heap is about 12 MB and
 * our batches are buffers, so that would be ten collections a second, and a tenth of a job's CPU. While the heap is small,
 * we let it grow further between them. The flag is the whole process's, so only the command line asks for this.
 */
import { getHeapStatistics, setFlagsFromString } from "node:v8";

const SMALL_HEAP_BYTES = 48 * 2 ** 20;
const GROWTH_PERCENT = 700;
/** This leaves it to V8. */
const USUAL = 0;
/** Long enough for a thread to start. */
const INTERVAL_MILLISECONDS = 300;

let timer: NodeJS.Timeout | undefined;
let growth = USUAL;

function setGrowth(percent: number): void {
  if (percent !== growth) setFlagsFromString(`--heap-growing-percent=${percent}`);
  growth = percent;
}

export function collectLessOften(): void {
  const adjust = (): void => setGrowth(getHeapStatistics().used_heap_size < SMALL_HEAP_BYTES ? GROWTH_PERCENT : USUAL);
  timer ??= setInterval(adjust, INTERVAL_MILLISECONDS).unref();
}

/** A new thread can use kept bytecode, Node's and ours, only under the flags that it was compiled with. */
export function restoreFlagsForAWhile(): void {
  setGrowth(USUAL);
  timer?.refresh();
}
