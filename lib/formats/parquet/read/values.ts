/** Decodes the values of a page, in any encoding, a run at a time. NULLs are not among them. No column is a view of the page. */
import { type Column, numberColumn } from "../../../columns/column.ts";
import { slice, take, takeIndexes } from "../../../columns/take.ts";
import { copyOf } from "../../../store/buffers.ts";
import type { Sieve } from "../../format.ts";
import { Cursor } from "../cursor.ts";
import { ENCODING, PHYSICAL } from "../enums.ts";
import { check, Damage, Unreadable } from "../errors.ts";
import type { Leaf } from "../schema.ts";
import { safeInt64s, withHybrid, withPicked } from "../wasm/values.ts";
import { convertBytes, convertFixed, valueWidth } from "./convert.ts";
import { decodeDeltaBytes, decodeDeltaLengths, decodeDeltas } from "./delta.ts";
import { HybridDecoder } from "./hybrid.ts";
import { PlainArrays } from "./plain-arrays.ts";

export interface ValueDecoder {
  /** The next `count` values, or only those at `picks` among them, which ascend and are at least one. */
  read(count: number, picks: Uint32Array | null): Column;
  skip(count: number): void;
  /** Which of the next `count` values, as WKB, may pass the sieve. It consumes none. */
  sift?(count: number, sieve: Sieve): Uint32Array;
}

const TOO_FEW = "a page claims more values than it holds";

function fixedValues(leaf: Leaf, bytes: Uint8Array): ValueDecoder {
  const cursor = new Cursor(bytes);
  const width = valueWidth(leaf);
  const makesViews = leaf.physical === PHYSICAL.double || leaf.physical === PHYSICAL.fixed;
  const convert = (run: Uint8Array, count: number): Column => {
    const safe = leaf.physical === PHYSICAL.int64 && count > 0 && safeInt64s(run, leaf.as === "unsigned");
    return safe ? numberColumn(safe) : convertFixed(leaf, makesViews ? copyOf(run) : run, count);
  };
  return {
    read(count, picks) {
      const run = cursor.take(count * width);
      if (!picks) return convert(run, count);
      return withPicked(run, width, picks, (picked) => convert(picked, picks.length));
    },
    skip: (count) => void cursor.take(count * width),
  };
}

function byteArrays(leaf: Leaf, bytes: Uint8Array): ValueDecoder {
  const arrays = new PlainArrays(bytes);
  return {
    read: (count, picks) => convertBytes(leaf, arrays.read(count, picks)),
    skip: (count) => arrays.skip(count),
    sift: (count, sieve) => arrays.sift(count, sieve),
  };
}

/** For encodings in which picking values is no quicker than decoding them all. */
function inFull(next: (count: number) => Column): ValueDecoder {
  return { read: (count, picks) => (picks ? take(next(count), picks) : next(count)), skip: next };
}

function packedBooleans(bytes: Uint8Array): ValueDecoder {
  let bit = 0;
  return inFull((count) => {
    check(bit + count <= 8 * bytes.length, TOO_FEW);
    const values = new Float64Array(count);
    for (let i = 0; i < count; i++, bit++) values[i] = (bytes[bit >>> 3] >> (bit & 7)) & 1;
    return numberColumn(values);
  });
}

const BOOLEANS = numberColumn(Float64Array.of(0, 1));
/** The kernel starts from the top of the page for each run of rows, so a long page is left to the decoder that need not. */
const MOST_KERNEL_BYTES = 512 << 10;

function indexed(bytes: Uint8Array, width: number, dictionary: Column): ValueDecoder {
  const decoder = new HybridDecoder(bytes, width);
  const limit = dictionary.length;
  let [next, decoderAt] = [0, 0];
  const inScript = (skip: number, count: number): Uint32Array => {
    decoder.advance(skip - decoderAt, null);
    const indexes = new Uint32Array(count);
    decoder.advance(count, indexes);
    decoderAt = skip + count;
    for (let i = 0; i < count; i++) if (indexes[i] >= limit) throw new Damage("an index exceeds the dictionary");
    return indexes;
  };
  return {
    read(count, picks) {
      const skip = next;
      next += count;
      const lookUp = (indexes: Uint32Array, countUp = false): Column => {
        if (!countUp) return take(dictionary, picks ? takeIndexes(indexes, picks) : indexes);
        // Writers start every column with a dictionary, and values that are all different just follow each other in it.
        const run = slice(dictionary, indexes[0], indexes[0] + count);
        return picks ? take(run, picks) : run;
      };
      const quick = bytes.length <= MOST_KERNEL_BYTES && withHybrid(bytes, { width, skip, count, limit }, lookUp);
      return quick || lookUp(inScript(skip, count));
    },
    skip(count) {
      next += count;
    },
  };
}

function decoded(column: Column): ValueDecoder {
  let at = 0;
  return inFull((count) => {
    check(count <= column.length - at, TOO_FEW);
    at += count;
    return slice(column, at - count, at);
  });
}

/** BYTE_STREAM_SPLIT holds every value's first byte, then every second byte, and so on. */
function interleave(bytes: Uint8Array, width: number): Uint8Array {
  const count = bytes.length / width;
  check(Number.isInteger(count), "a page holds part of a value");
  const plain = new Uint8Array(bytes.length);
  for (let stream = 0; stream < width; stream++) {
    for (let i = 0; i < count; i++) plain[i * width + stream] = bytes[stream * count + i];
  }
  return plain;
}

export function plainValues(leaf: Leaf, bytes: Uint8Array): ValueDecoder {
  if (leaf.physical === PHYSICAL.boolean) return packedBooleans(bytes);
  return leaf.physical === PHYSICAL.bytes ? byteArrays(leaf, bytes) : fixedValues(leaf, bytes);
}

/** `limit` is the most values that the page can hold. */
export function valueDecoder(
  leaf: Leaf,
  encoding: number,
  bytes: Uint8Array,
  limit: number,
  dictionary: Column | null,
): ValueDecoder {
  const { physical } = leaf;
  const cursor = new Cursor(bytes);
  const suits = (...types: number[]): void => check(types.includes(physical), "an encoding does not suit its column");
  switch (encoding) {
    case ENCODING.plain:
      return plainValues(leaf, bytes);
    case ENCODING.plainDictionary:
    case ENCODING.dictionary:
      check(dictionary, "the dictionary is missing");
      return indexed(bytes.subarray(1), cursor.byte(), dictionary);
    case ENCODING.rle:
      suits(PHYSICAL.boolean);
      return indexed(cursor.prefixed(), 1, BOOLEANS);
    case ENCODING.delta: {
      suits(PHYSICAL.int32, PHYSICAL.int64);
      const words = decodeDeltas(cursor, physical === PHYSICAL.int32 ? 1 : 2, limit);
      return fixedValues(leaf, new Uint8Array(words.buffer));
    }
    case ENCODING.deltaLengths:
    case ENCODING.deltaBytes: {
      suits(PHYSICAL.bytes, PHYSICAL.fixed);
      if (encoding === ENCODING.deltaBytes) return decoded(convertBytes(leaf, decodeDeltaBytes(cursor, limit)));
      return decoded(convertBytes(leaf, decodeDeltaLengths(new Cursor(copyOf(bytes)), limit)));
    }
    case ENCODING.streamSplit:
      suits(PHYSICAL.int32, PHYSICAL.int64, PHYSICAL.float, PHYSICAL.double, PHYSICAL.fixed);
      return fixedValues(leaf, interleave(bytes, valueWidth(leaf)));
    default:
      throw new Unreadable(`encoding number ${encoding}`);
  }
}
