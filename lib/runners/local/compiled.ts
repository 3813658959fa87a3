/**
 * Loads `engine.cjs`, the one script that holds the command line and the worker threads' code. Compiling it would take
 * half of a short job's time, so its bytecode is kept in a file beside it, as Python does. Where that folder cannot be
 * written, every start compiles what it runs.
 */
import { accessSync, constants, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { cachedDataVersionTag, setFlagsFromString } from "node:v8";
import { Script } from "node:vm";
import { crc32 } from "node:zlib";

export interface Entries {
  command(): Promise<void>;
  thread(): Promise<void>;
}

const SUM_BYTES = 4;
const MOST_FILES = 4;

/** V8 checks only the length of the source, and may crash on damaged bytecode, so the file starts with a sum of both. */
function readBytecode(file: URL, sourceSum: number): Uint8Array | undefined {
  try {
    const stored = readFileSync(file);
    const bytecode = stored.subarray(SUM_BYTES);
    return stored.readUInt32LE() === crc32(bytecode, sourceSum) ? bytecode : undefined;
  } catch {
    return undefined;
  }
}

/** Each version of Node, and each set of its flags, has a file. Old ones would otherwise pile up. */
function makeRoom(folder: URL): void {
  const names = readdirSync(folder).filter((name) => name.endsWith(".bytecode"));
  if (names.length >= MOST_FILES) for (const name of names) rmSync(new URL(name, folder), { force: true });
}

function writeBytecode(file: URL, sourceSum: number, bytecode: Uint8Array): void {
  const sum = Buffer.alloc(SUM_BYTES);
  sum.writeUInt32LE(crc32(bytecode, sourceSum));
  const draft = `${fileURLToPath(file)}.${process.pid}.bytecode`;
  try {
    makeRoom(new URL(".", file));
    writeFileSync(draft, Buffer.concat([sum, bytecode]));
    renameSync(draft, file);
  } catch {
    rmSync(draft, { force: true });
  }
}

function isWritable(folder: URL): boolean {
  try {
    accessSync(folder, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** V8 would otherwise compile each function only when it is first called. */
function compileWhole(source: string, filename: string): Script {
  setFlagsFromString("--no-lazy");
  try {
    return new Script(source, { filename });
  } finally {
    setFlagsFromString("--lazy");
  }
}

/** `keepsBytecode` is for a process of our own that has no other thread yet, since V8's flags are the whole process's. */
export function loadEngine(keepsBytecode: boolean): Entries {
  const folder = new URL(".", import.meta.url);
  const url = new URL("engine.cjs", folder);
  const filename = fileURLToPath(url);
  const bytes = readFileSync(url);
  const sum = crc32(bytes);
  // The build sees to it that the script is ASCII.
  const source = bytes.toString("latin1");
  // The tag stands for V8's version, its flags and the processor.
  const file = new URL(`engine-${cachedDataVersionTag()}.bytecode`, folder);
  const cachedData = readBytecode(file, sum);
  const isKept = !cachedData && keepsBytecode && isWritable(folder);
  const script = isKept ? compileWhole(source, filename) : new Script(source, { filename, cachedData });
  if (isKept) writeBytecode(file, sum, script.createCachedData());

  const module = { exports: {} as Entries };
  script.runInThisContext()(module, createRequire(url), url.href);
  return module.exports;
}
