/** Walks the pages of a column chunk. A page is decompressed only once it is opened. */

import { crc32 } from "node:zlib";
import type { Column } from "../../../columns/column.ts";
import { once } from "../../../columns/once.ts";
import type { Decompress } from "../codecs/codecs.ts";
import { Cursor, Exhausted } from "../cursor.ts";
import { ENCODING, PAGE } from "../enums.ts";
import { check } from "../errors.ts";
import type { Leaf } from "../schema.ts";
import { readStruct, type Struct } from "../thrift.ts";
import type { ChunkBytes } from "./chunk-bytes.ts";
import { decodeLevels, decodePackedLevels } from "./hybrid.ts";
import { borrow, giveBack } from "./pool.ts";
import { plainValues, type ValueDecoder, valueDecoder } from "./values.ts";

export interface OpenPage {
  /** Null if every entry is a value. */
  def: Uint8Array | null;
  /** Null if every entry starts a row. */
  rep: Uint8Array | null;
  /** Not to be called for a page of only NULLs, which may lack even its encoding's header. */
  values(): ValueDecoder;
}

export interface Page {
  /** Its entries: values, NULLs and empty lists. */
  count: number;
  /** Uncompressed. */
  bytes: number;
  /** With `atOnce`, the caller takes all it wants of the values before it opens any other page, which saves a copy. */
  open(atOnce: boolean): OpenPage;
}

/** Enough for a header, unless it has statistics of long values. */
const HEADER_GUESS = 256;

function verify(header: Struct, body: Uint8Array): void {
  const sum = header.number(4);
  check(sum === undefined || sum >>> 0 === crc32(body), "a page's checksum does not match");
}

/** What the header says of its values. Null if it is not a data page's. */
function detailsOf(header: Struct): Struct | null {
  const type = header.count(1);
  if (type !== PAGE.data && type !== PAGE.dataV2) return null;
  const details = header.struct(type === PAGE.data ? 5 : 8);
  check(details, "a page is not described");
  return details;
}

export class PageReader {
  private readonly leaf: Leaf;
  private readonly source: ChunkBytes;
  private readonly decompress: Decompress;
  private readonly maxBytes: number;
  private entriesLeft: number;
  private dictionary: (() => Column) | null = null;
  private borrowed: Uint8Array | null = null;
  /** Read already, unlike its page's body. */
  private nextHeader: Struct | null = null;

  constructor(leaf: Leaf, source: ChunkBytes, decompress: Decompress, entries: number, uncompressedSize: number) {
    this.leaf = leaf;
    this.source = source;
    this.decompress = decompress;
    this.entriesLeft = entries;
    // Some writers understate the chunk's size, so the page is believed while it is of an ordinary size.
    this.maxBytes = Math.max(uncompressedSize, 16 << 20);
  }

  private async header(): Promise<Struct> {
    const { source } = this;
    for (let guess = HEADER_GUESS; ; guess *= 16) {
      const cursor = new Cursor(await source.peek(Math.min(guess, source.left)));
      try {
        const header = readStruct(cursor);
        source.drop(cursor.at);
        return header;
      } catch (error) {
        if (!(error instanceof Exhausted) || guess >= source.left) throw error;
      }
    }
  }

  /** To be called before a page is decompressed, since the dictionary passes through the same memory. */
  private dictionaryFor(encoding: number): Column | null {
    const indexes = encoding === ENCODING.dictionary || encoding === ENCODING.plainDictionary;
    return indexes && this.dictionary ? this.dictionary() : null;
  }

  /** A page that is read in several goes must leave the codec's memory. */
  private hold(page: Uint8Array, atOnce: boolean): Uint8Array {
    if (atOnce) return page;
    this.borrowed = borrow(page.length);
    this.borrowed.set(page);
    return this.borrowed;
  }

  private openV1(details: Struct, body: Uint8Array, size: number, atOnce: boolean): OpenPage {
    const count = details.count(1);
    const dictionary = this.dictionaryFor(details.count(2));
    const cursor = new Cursor(this.hold(this.decompress(body, size), atOnce));
    const levels = (encoding: number, max: number, usual: number): Uint8Array | null => {
      if (max === 0) return null;
      if (encoding === ENCODING.bitPacked) return decodePackedLevels(cursor, count, max);
      return decodeLevels(cursor.prefixed(), count, max, usual);
    };
    const rep = levels(details.count(4), this.leaf.rep, 0);
    const def = levels(details.count(3), this.leaf.def, this.leaf.def);
    const encoded = cursor.take(cursor.left);
    return { rep, def, values: once(() => valueDecoder(this.leaf, details.count(2), encoded, count, dictionary)) };
  }

  private openV2(details: Struct, body: Uint8Array, size: number, atOnce: boolean): OpenPage {
    const { leaf } = this;
    const count = details.count(1);
    const cursor = new Cursor(body);
    const [repBytes, defBytes] = [cursor.take(details.count(6)), cursor.take(details.count(5))];
    const rest = body.subarray(cursor.at);
    const values = once(() => {
      const dictionary = this.dictionaryFor(details.count(4));
      const page = details.flag(7) === false ? rest : this.decompress(rest, size - cursor.at);
      return valueDecoder(leaf, details.count(4), this.hold(page, atOnce), count, dictionary);
    });
    return {
      rep: leaf.rep > 0 ? decodeLevels(repBytes, count, leaf.rep, 0) : null,
      def: leaf.def > 0 ? decodeLevels(defBytes, count, leaf.def, leaf.def) : null,
      values,
    };
  }

  /** Gives up the current page. */
  release(): void {
    if (this.borrowed) giveBack(this.borrowed);
    this.borrowed = null;
  }

  private async body(header: Struct): Promise<Uint8Array> {
    check(header.count(2) <= this.maxBytes, "a page claims to be larger than its column");
    return this.source.take(header.count(3));
  }

  private keepDictionary(header: Struct, body: Uint8Array): void {
    const count = header.struct(7)?.count(1) ?? 0;
    const kept = borrow(body.length);
    kept.set(body);
    this.dictionary = once(() => {
      verify(header, kept);
      const values = plainValues(this.leaf, this.decompress(kept, header.count(2))).read(count, null);
      giveBack(kept);
      return values;
    });
  }

  /** Passes the pages that hold only some of the first `entries`, reading just their headers, and counts what they hold. */
  async leap(entries: number): Promise<number> {
    let passed = 0;
    for (this.source.isFrugal = true; !this.nextHeader; ) {
      const header = await this.header();
      const count = detailsOf(header)?.count(1) ?? 0;
      if (passed + count > entries) this.nextHeader = header;
      else if (header.count(1) === PAGE.dictionary) this.keepDictionary(header, await this.body(header));
      else {
        this.source.skip(header.count(3));
        passed += count;
      }
    }
    this.source.isFrugal = false;
    this.entriesLeft -= passed;
    return passed;
  }

  /** The next data page that has entries, or null after the last. The page before it can no longer be read. */
  async next(): Promise<Page | null> {
    this.release();
    while (this.entriesLeft > 0) {
      const header = this.nextHeader ?? (await this.header());
      this.nextHeader = null;
      const [type, size] = [header.count(1), header.count(2)];
      const body = await this.body(header);
      if (type === PAGE.dictionary) this.keepDictionary(header, body);
      const details = detailsOf(header);
      if (!details) continue;
      const count = details.count(1);
      check(count <= this.entriesLeft, "a page claims more values than its column");
      this.entriesLeft -= count;
      let opened: OpenPage | undefined;
      const open = (atOnce: boolean): OpenPage => {
        if (opened) return opened;
        verify(header, body);
        opened =
          type === PAGE.data ? this.openV1(details, body, size, atOnce) : this.openV2(details, body, size, atOnce);
        return opened;
      };
      if (count > 0) return { count, bytes: size, open };
    }
    return null;
  }
}
