/**
 * Reads Thrift's compact protocol, in which Parquet's footer and page headers are written. `thrift.wat` lays a struct out
 * as a tape, and only the fields that are asked for become objects: a job reads its footers before V8 has compiled anything.
 * hyparquet's reader is not used: it allocates whatever length a list claims, and its footer rounds the statistics of
 * decimals and timestamps.
 */
import { asBuffer } from "../../columns/bytes.ts";
import { type Cursor, Exhausted } from "./cursor.ts";
import { check, Damage } from "./errors.ts";
import { briefly, workspaceFor } from "./wasm/workspace.ts";

export const WIRE = {
  true: 1,
  false: 2,
  byte: 3,
  i16: 4,
  i32: 5,
  i64: 6,
  double: 7,
  binary: 8,
  list: 9,
  set: 10,
  struct: 12,
} as const;

// The words of an element on the tape.
const ID = 0;
const TYPE = 1;
const VALUE = 2;
const LENGTH = 3;
const ELEMENT = 4;
const ELEMENT_BYTES = 4 * ELEMENT;
/** A tape of 1 GB. */
const MOST_ELEMENTS = 2 ** 26;
/** No field is the tape's first element, whose type is a struct's. */
const ABSENT = 0;

const EXHAUSTED = 1;
const FAULTS: Record<number, string> = {
  2: "it nests too deep",
  3: "a field has an unknown type",
  4: "a number is too long",
};

interface Tape {
  bytes: Uint8Array;
  words: Int32Array;
  floats: Float64Array;
}

/** The place after an element and all that it holds. */
function after(words: Int32Array, at: number): number {
  return words[at + TYPE] >= WIRE.list ? ELEMENT * words[at + VALUE] : at + ELEMENT;
}

function numberAt({ words, floats }: Tape, at: number): number | undefined {
  const type = words[at + TYPE];
  return type >= WIRE.byte && type <= WIRE.double ? floats[(at + VALUE) >> 1] : undefined;
}

/** Fields by their ids in parquet.thrift. One that is absent, or of another type than asked for, is undefined. */
export class Struct {
  private readonly tape: Tape;
  private readonly at: number;

  constructor(tape: Tape, at: number) {
    this.tape = tape;
    this.at = at;
  }

  private find(id: number): number {
    const { words } = this.tape;
    const end = after(words, this.at);
    for (let at = this.at + ELEMENT; at < end; at = after(words, at)) if (words[at + ID] === id) return at;
    return ABSENT;
  }

  /** Where the items of a list are. */
  private items(id: number): number[] {
    const { words } = this.tape;
    const list = this.find(id);
    if (words[list + TYPE] !== WIRE.list && words[list + TYPE] !== WIRE.set) return [];
    const items: number[] = [];
    for (let at = list + ELEMENT, end = after(words, list); at < end; at = after(words, at)) items.push(at);
    return items;
  }

  number(id: number): number | undefined {
    return numberAt(this.tape, this.find(id));
  }

  /** A field that must be there, and be a size, an offset or an enum. */
  count(id: number): number {
    const value = this.number(id);
    check(value !== undefined && Number.isSafeInteger(value) && value >= 0, "a count is missing or negative");
    // As a small integer where it is one, since V8 would keep a double in an object of its own.
    return value < 2 ** 30 ? value | 0 : value;
  }

  flag(id: number): boolean | undefined {
    const type = this.tape.words[this.find(id) + TYPE];
    return type <= WIRE.false ? type === WIRE.true : undefined;
  }

  bytes(id: number): Uint8Array | undefined {
    const { words, bytes } = this.tape;
    const at = this.find(id);
    if (words[at + TYPE] !== WIRE.binary) return undefined;
    return bytes.subarray(words[at + VALUE], words[at + VALUE] + words[at + LENGTH]);
  }

  text(id: number): string | undefined {
    const bytes = this.bytes(id);
    return bytes && asBuffer(bytes).toString();
  }

  struct(id: number): Struct | undefined {
    const at = this.find(id);
    return at !== ABSENT && this.tape.words[at + TYPE] === WIRE.struct ? new Struct(this.tape, at) : undefined;
  }

  numbers(id: number): (number | undefined)[] {
    return this.items(id).map((at) => numberAt(this.tape, at));
  }

  structs(id: number): Struct[] {
    const { tape } = this;
    const items = this.items(id);
    return tape.words[(items[0] ?? ABSENT) + TYPE] === WIRE.struct ? items.map((at) => new Struct(tape, at)) : [];
  }

  /** The id of the field that a union holds, or -1. */
  get choice(): number {
    const { words } = this.tape;
    return after(words, this.at) > this.at + ELEMENT ? words[this.at + ELEMENT + ID] : -1;
  }
}

/** The tape and the length of the struct, or how many elements it has if they are more than `room`. */
function layOut(bytes: Uint8Array, room: number): { words: Int32Array; length: number } | number {
  const { kernels, memory, input, output } = workspaceFor(bytes, ELEMENT_BYTES * (room + 1));
  const length = kernels.thrift(input, input + bytes.length, output, room);
  if (length < 0) throw length === -EXHAUSTED ? new Exhausted() : new Damage(FAULTS[-length]);
  const count = new Int32Array(memory.buffer, output, ELEMENT)[VALUE];
  return count > room ? count : { words: new Int32Array(memory.buffer, output, ELEMENT * count).slice(), length };
}

/** All that the cursor has left is copied to the workspace, so it should not be much more than the struct. */
export function readStruct(cursor: Cursor): Struct {
  const bytes = cursor.bytes.subarray(cursor.at);
  for (let room = 1 + (bytes.length >> 3); ; ) {
    const laid = briefly(() => layOut(bytes, room));
    if (typeof laid !== "number") {
      cursor.at += laid.length;
      return new Struct({ bytes, words: laid.words, floats: new Float64Array(laid.words.buffer) }, 0);
    }
    check(laid <= MOST_ELEMENTS, "it has too many fields");
    room = laid;
  }
}
