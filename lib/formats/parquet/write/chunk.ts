/** Gathers one leaf's entries for a row group, and encodes them as a column chunk of version 1 pages. */
import type { Compress } from "../codecs/codecs.ts";
import { ENCODING, PAGE, PHYSICAL } from "../enums.ts";
import { bitWidth } from "../read/hybrid.ts";
import { ByteArrayBuffer } from "./byte-arrays.ts";
import { writeHybrid, writeRun } from "./hybrid.ts";
import { NumberBuffer } from "./numbers.ts";
import { Output } from "./output.ts";
import type { LeafSpec } from "./schema.ts";
import type { Shred } from "./shred.ts";
import { binary, type Fields, flag, type Item, i32, i64, list, struct } from "./thrift.ts";
import type { ValueBuffer } from "./values.ts";

const PAGE_BYTES = 1 << 20;
const PAGE_ENTRIES = 32_768;

/** Levels, which are stored only once one differs from the usual. */
class Levels {
  private readonly usual: number;
  private readonly out = new Output();

  constructor(usual: number) {
    this.usual = usual;
  }

  /** Null if all are the usual. */
  get values(): Uint32Array | null {
    return this.out.size > 0 ? this.out.words : null;
  }

  add(levels: Uint32Array | null, before: number, count: number): void {
    if (this.out.size === 0 && !levels) return;
    if (this.out.size === 0) this.out.reserveWords(before).fill(this.usual);
    if (levels) this.out.reserveWords(count).set(levels);
    else this.out.reserveWords(count).fill(this.usual);
  }

  write(page: Output, start: number, end: number, max: number): void {
    if (max === 0) return;
    const at = page.reserve(4);
    const { values } = this;
    if (values) writeHybrid(page, values.subarray(start, end), bitWidth(max));
    else writeRun(page, this.usual, end - start, bitWidth(max));
    page.view.setUint32(at, page.size - at - 4, true);
  }

  clear(): void {
    this.out.size = 0;
  }
}

export interface ChunkTarget {
  /** Takes the chunk's bytes. */
  out: Output;
  /** The place in the file of `out`'s first byte. */
  offset: number;
  /** Scratch space. */
  page: Output;
  codec: number;
  compress: Compress;
}

const pageTally = (type: number, encoding: number, count: number): Item =>
  struct({ 1: i32(type), 2: i32(encoding), 3: i32(count) });

export class ChunkWriter {
  private readonly leaf: LeafSpec;
  private readonly values: ValueBuffer;
  private readonly def: Levels;
  private readonly rep = new Levels(0);
  private count = 0;

  constructor(leaf: LeafSpec) {
    this.leaf = leaf;
    this.def = new Levels(leaf.def);
    this.values =
      leaf.physical === PHYSICAL.bytes ? new ByteArrayBuffer(leaf.type.kind !== "geometry") : new NumberBuffer(leaf);
  }

  get bytes(): number {
    return this.values.bytes + (this.leaf.rep > 0 ? 8 * this.count : 0);
  }

  add({ count, def, rep, values }: Shred): void {
    this.def.add(def, this.count, count);
    this.rep.add(rep, this.count, count);
    if (values.length > 0) this.values.add(values);
    this.count += count;
  }

  /** Each page's entries and values. A page holds whole rows. */
  private *pages(entriesEach: number): Generator<{ start: number; end: number; from: number; to: number }> {
    const [def, rep] = [this.def.values, this.rep.values];
    for (let start = 0, from = 0; start < this.count; ) {
      let end = Math.min(this.count, start + entriesEach);
      while (rep && end < this.count && rep[end] !== 0) end++;
      let to = def ? from : end;
      if (def) for (let i = start; i < end; i++) if (def[i] === this.leaf.def) to++;
      yield { start, end, from, to };
      [start, from] = [end, to];
    }
  }

  private statistics(): Item {
    const { bounds, nans } = this.values.statistics();
    const known = bounds && { 5: binary(bounds[1]), 6: binary(bounds[0]), 7: flag(true), 8: flag(true) };
    return struct({ 3: i64(this.count - this.values.count), ...known, 9: nans === undefined ? undefined : i64(nans) });
  }

  /** Writes what has been gathered, and starts afresh. The result's `chunk` must be serialized before the next `add`. */
  flush({ out, offset, page, codec, compress }: ChunkTarget): { chunk: Item; uncompressed: number } {
    const { leaf, values } = this;
    const begin = out.size;
    let uncompressed = 0;
    const writePage = (type: number, body: Uint8Array, details: Fields): void => {
      const compressed = compress(body);
      const at = out.size;
      struct({ 1: i32(type), 2: i32(body.length), 3: i32(compressed.length), ...details }).write(out);
      uncompressed += out.size - at + body.length;
      out.append(compressed);
    };

    const dictionary = values.count > 0 ? values.dictionary() : null;
    if (dictionary) {
      writePage(PAGE.dictionary, dictionary.bytes, { 7: struct({ 1: i32(dictionary.size), 2: i32(ENCODING.plain) }) });
    }
    const dataOffset = offset + out.size;
    const encoding = dictionary ? ENCODING.dictionary : ENCODING.plain;
    const fitting = dictionary ? PAGE_ENTRIES : Math.ceil((PAGE_BYTES * this.count) / (values.bytes + 1));
    const pages = [...this.pages(Math.min(fitting, PAGE_ENTRIES))];
    for (const { start, end, from, to } of pages) {
      page.size = 0;
      this.rep.write(page, start, end, leaf.rep);
      this.def.write(page, start, end, leaf.def);
      if (dictionary) {
        const width = Math.max(bitWidth(dictionary.size - 1), 1);
        page.byte(width);
        writeHybrid(page, dictionary.indexes.subarray(from, to), width);
      } else page.append(values.plain(from, to));
      const levels = i32(ENCODING.rle);
      writePage(PAGE.data, page.bytes, { 5: struct({ 1: i32(end - start), 2: i32(encoding), 3: levels, 4: levels }) });
    }

    const metadata = struct({
      1: i32(leaf.physical),
      2: list([...new Set([ENCODING.plain, ENCODING.rle, encoding])].map(i32)),
      3: list(leaf.path.map(binary)),
      4: i32(codec),
      5: i64(this.count),
      6: i64(uncompressed),
      7: i64(out.size - begin),
      9: i64(dataOffset),
      11: dictionary ? i64(offset + begin) : undefined,
      12: this.statistics(),
      13: list([
        ...(dictionary ? [pageTally(PAGE.dictionary, ENCODING.plain, 1)] : []),
        pageTally(PAGE.data, encoding, pages.length),
      ]),
    });
    for (const buffer of [values, this.def, this.rep]) buffer.clear();
    this.count = 0;
    return { chunk: struct({ 2: i64(0), 3: metadata }), uncompressed };
  }
}
