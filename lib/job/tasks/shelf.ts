/**
 * Memory that a local job's threads share for as long as the job lasts. Rows that are stored to be broadcast go there while
 * there is room, and are then held where they lie. By way of a file, every page of them would be made and filled twice.
 */
import type { StoredFile } from "../../store/store.ts";
import type { JobRef } from "../protocol.ts";
import type { Block } from "./program.ts";

export interface Shelf {
  /** What blocks on the shelf give as their file. */
  file: StoredFile;
  /** It begins with how much of it is taken. */
  memory: SharedArrayBuffer;
}

const HEADER_BYTES = 8;

const shelves = new Map<string, Shelf>();

const urlOf = ({ id }: JobRef): string => `shelf:${id}`;

/** Pages that nobody touches cost nothing. Null if the system refuses even so. */
export function newShelf(job: JobRef, bytes: number): Shelf | null {
  try {
    const memory = new SharedArrayBuffer(HEADER_BYTES + Math.floor(bytes));
    return { file: { url: urlOf(job), size: memory.byteLength }, memory };
  } catch {
    return null;
  }
}

/** Lets this thread use the shelf. */
export function openShelf(shelf: Shelf | null): void {
  if (shelf) shelves.set(shelf.file.url, shelf);
}

export function closeShelf(shelf: Shelf | null): void {
  if (shelf) shelves.delete(shelf.file.url);
}

export const shelfOf = (job: JobRef): Shelf | null => shelves.get(urlOf(job)) ?? null;

/** Lays the pieces end to end, and returns where they start. Null if there is no room. `size` is a multiple of 8. */
export function shelve({ memory }: Shelf, pieces: Uint8Array[], size: number): number | null {
  const start = HEADER_BYTES + Number(Atomics.add(new BigInt64Array(memory, 0, 1), 0, BigInt(size)));
  if (start + size > memory.byteLength) return null;
  let at = start;
  for (const piece of pieces) {
    new Uint8Array(memory, at, piece.length).set(piece);
    at += piece.length;
  }
  return start;
}

/** The block's own bytes, which other threads see too. Null if it is in a file. */
export function shelvedBytes({ file, start, end }: Block): Uint8Array | null {
  const shelf = shelves.get(file.url);
  return shelf ? new Uint8Array(shelf.memory, start, end - start) : null;
}
