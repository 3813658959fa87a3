import { viewOf } from "../../columns/bytes.ts";
import { check, Damage } from "./errors.ts";

/** The bytes ran out. A caller that guessed how many it would need may try again with more. */
export class Exhausted extends Damage {
  constructor() {
    super("it ends too soon");
  }
}

/** Reads bytes in order, and never past their end. */
export class Cursor {
  readonly bytes: Uint8Array;
  at = 0;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  get left(): number {
    return this.bytes.length - this.at;
  }

  byte(): number {
    if (this.at >= this.bytes.length) throw new Exhausted();
    return this.bytes[this.at++];
  }

  take(length: number): Uint8Array {
    if (!(length >= 0 && length <= this.left)) throw new Exhausted();
    this.at += length;
    return this.bytes.subarray(this.at - length, this.at);
  }

  /** Bytes that follow their four-byte length. */
  prefixed(): Uint8Array {
    return this.take(viewOf(this.take(4)).getUint32(0, true));
  }

  /** Exact up to 2^53. */
  varint(): number {
    let value = 0;
    for (let weight = 1; ; weight *= 128) {
      check(weight < 2 ** 70, "a number is too long");
      const byte = this.byte();
      value += (byte & 127) * weight;
      if (byte < 128) return value;
    }
  }
}
