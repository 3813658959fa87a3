/**
 * The thread's WebAssembly memory, in which a page is decompressed and decoded without being copied in between.
 * It is replaced and never grown: growing detaches a buffer, after which V8 checks every typed array's every access.
 */
import { SNAPPY, THRIFT, VALUES } from "./binaries.ts";

interface Kernels {
  decompress(input: number, inputEnd: number, output: number, outputEnd: number): number;
  compress(input: number, inputEnd: number, output: number): number;
  int64s(input: number, count: number, output: number, least: number): number;
  points(input: number, count: number, x: number, y: number): number;
  pointsIn(
    input: number,
    count: number,
    output: number,
    minX: number,
    minY: number,
    maxX: number,
    maxY: number,
  ): number;
  boxes(input: number, count: number, output: number): void;
  hybrid(input: number, count: number, output: number, inputEnd: number, width: number, skip: number): number;
  countsUp(input: number, count: number): number;
  thrift(input: number, inputEnd: number, tape: number, room: number): number;
  haveLength(input: number, count: number, length: number): number;
  gather(input: number, count: number, output: number, picks: number, width: number): void;
}

export interface Workspace {
  kernels: Kernels;
  memory: Uint8Array;
  /** Where the input is. */
  input: number;
  /** Where the room for results starts, aligned for any array. */
  output: number;
}

// Node's types leave WebAssembly to the DOM's.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (size: { initial: number; maximum: number }) => { buffer: ArrayBuffer };
  Instance: new (module: object, imports: object) => { exports: object };
};

const WASM_PAGE = 1 << 16;
/** After Snappy's tables. */
const FIRST = 1 << 16;
/** Kernels move bytes sixteen at a time, and Snappy may write 80 past the end before it notices. */
const SPARE = 128;
/** Only what is touched takes up memory. */
const LEAST_BYTES = 8 << 20;
/** A memory larger than this is given up as soon as a small one will do. */
const KEPT_BYTES = 32 << 20;

let modules: object[] | undefined;
let memory = new Uint8Array(0);
let kernels: Kernels;
/** The end of what has been handed out since the memory was last cleared. */
let used = FIRST;

function replaceMemory(bytes: number): void {
  modules ??= [SNAPPY, VALUES, THRIFT].map((binary) => new WebAssembly.Module(Buffer.from(binary, "base64")));
  const pages = Math.ceil(Math.max(1.25 * bytes, LEAST_BYTES) / WASM_PAGE);
  const thread = { memory: new WebAssembly.Memory({ initial: pages, maximum: pages }) };
  kernels = Object.assign({}, ...modules.map((module) => new WebAssembly.Instance(module, { thread }).exports));
  memory = new Uint8Array(thread.memory.buffer);
}

const padded = (bytes: number): number => 16 * Math.ceil(bytes / 16) + SPARE;

/** Takes back all the room that was handed out, and so the page that lies in it. */
export function clearWorkspace(): void {
  used = FIRST;
}

/** Sets room aside for results until the workspace is cleared. The input is copied in unless it lies there already. */
export function workspaceFor(bytes: Uint8Array, outputBytes: number): Workspace {
  const [inputRoom, outputRoom] = [padded(bytes.length), padded(outputBytes)];
  let input = bytes.byteOffset;
  const inPlace = bytes.buffer === memory.buffer && input + bytes.length <= used && used + outputRoom <= memory.length;
  if (!inPlace) {
    const needed = used + inputRoom + outputRoom;
    // Views of the old memory stay good, so nothing has to move.
    if (needed > memory.length || (used === FIRST && memory.length > KEPT_BYTES && needed < LEAST_BYTES)) {
      replaceMemory(needed);
      used = FIRST;
    }
    input = used;
    memory.set(bytes, input);
    used += inputRoom;
  }
  const output = used;
  used += outputRoom;
  return { kernels, memory, input, output };
}

/** Runs work whose results are copied out of the workspace, and takes back the room that it used. */
export function briefly<T>(work: () => T): T {
  const [before, usedBefore] = [memory, used];
  try {
    return work();
  } finally {
    used = memory === before ? usedBefore : FIRST;
  }
}
