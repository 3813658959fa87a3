/** Streams the bytes of a column chunk in windows, so that memory does not follow the size of a row group. */
import type { Store, StoredFile, WantedRange } from "../../../store/store.ts";
import { isRemote } from "../../../store/urls.ts";
import { Exhausted } from "../cursor.ts";
import { borrow, giveBack } from "./pool.ts";

/** Hands the ranges asked for in one turn of the event loop to the store together, for it to merge. */
export class RangeFetcher {
  readonly isLocal: boolean;
  private readonly file: StoredFile;
  private readonly store: Store;
  private readonly onData: (() => void) | undefined;
  private batch: { ranges: WantedRange[]; result: Promise<Uint8Array[]> } | null = null;

  constructor(file: StoredFile, store: Store, onData?: () => void) {
    this.isLocal = !isRemote(file.url);
    this.file = file;
    this.store = store;
    this.onData = onData;
  }

  async fetch(range: WantedRange): Promise<Uint8Array> {
    if (!this.batch) {
      const ranges: WantedRange[] = [];
      const result = Promise.resolve().then(() => {
        this.batch = null;
        this.onData?.();
        return this.store.read(this.file, ranges);
      });
      this.batch = { ranges, result };
    }
    const position = this.batch.ranges.push(range) - 1;
    return (await this.batch.result)[position];
  }
}

/** Bytes of the file, in a buffer that goes back to the pool if it came from there. */
interface Window {
  bytes: Uint8Array;
  borrowed: Uint8Array | undefined;
}

export class ChunkBytes {
  private readonly fetcher: RangeFetcher;
  private readonly window: number;
  private readonly end: number;
  /** Where the next window starts. */
  private fetched: number;
  private ahead: Promise<Window> | null = null;
  /** What has arrived and is not consumed, in order. */
  private readonly held: Window[] = [];
  /** The buffers that only the last `peek` may still be using. */
  private readonly spent: Uint8Array[] = [];
  /** The bytes not consumed yet. */
  left: number;
  /** While this is set, no more is fetched than is peeked at. */
  isFrugal = false;

  constructor(fetcher: RangeFetcher, start: number, size: number, window: number) {
    this.fetcher = fetcher;
    this.window = window;
    this.fetched = start;
    this.end = start + size;
    this.left = size;
  }

  /** Starts fetching the next window, unless that is under way. */
  prefetch(atLeast = 0): void {
    const wanted = Math.max(this.isFrugal ? 0 : this.window, atLeast);
    if (this.ahead || this.fetched === this.end || wanted === 0) return;
    const start = this.fetched;
    this.fetched = Math.min(this.end, start + wanted);
    const into = this.fetcher.isLocal ? borrow(this.fetched - start) : undefined;
    this.ahead = this.fetcher.fetch({ start, end: this.fetched, into }).then((bytes) => ({ bytes, borrowed: into }));
    // A failure is reported when the window is awaited, which it may never be.
    this.ahead.catch(() => {});
  }

  /** The next bytes, without consuming them. They are good until the next call, and copied only if they span windows. */
  async peek(length: number): Promise<Uint8Array> {
    if (length > this.left) throw new Exhausted();
    const { held, spent } = this;
    spent.splice(0).forEach(giveBack);
    let size = held.reduce((sum, { bytes }) => sum + bytes.length, 0);
    while (size < length) {
      this.prefetch(length - size);
      const window = (await this.ahead) as Window;
      this.ahead = null;
      this.prefetch();
      held.push(window);
      size += window.bytes.length;
    }
    const first = held[0]?.bytes;
    if (first?.length >= length) return new Uint8Array(first.buffer, first.byteOffset, length);
    const joined = borrow(length);
    spent.push(joined);
    for (let at = 0, next = 0; at < length; at += held[next++].bytes.length) {
      joined.set(held[next].bytes.subarray(0, length - at), at);
    }
    return joined;
  }

  async take(length: number): Promise<Uint8Array> {
    const bytes = await this.peek(length);
    this.drop(length);
    return bytes;
  }

  /** Consumes bytes that have been peeked at. */
  drop(length: number): void {
    const { held } = this;
    this.left -= length;
    let rest = length;
    while (held.length > 0 && held[0].bytes.length <= rest) {
      const { bytes, borrowed } = held.shift() as Window;
      rest -= bytes.length;
      if (borrowed) this.spent.push(borrowed);
    }
    if (rest > 0) held[0].bytes = held[0].bytes.subarray(rest);
  }

  /** Consumes bytes without fetching them. No window may be on its way. */
  skip(length: number): void {
    if (length > this.left) throw new Exhausted();
    const held = Math.min(length, this.left - (this.end - this.fetched));
    this.drop(held);
    this.fetched += length - held;
    this.left -= length - held;
  }

  close(): void {
    this.ahead?.then(
      ({ borrowed }) => borrowed && giveBack(borrowed),
      () => {},
    );
    this.ahead = null;
    this.spent.splice(0).forEach(giveBack);
    for (const { borrowed } of this.held.splice(0)) if (borrowed) giveBack(borrowed);
  }
}
