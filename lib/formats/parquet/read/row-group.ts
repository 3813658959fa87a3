/** Reads chosen columns of one row group, in runs of rows that are bounded in number and in bytes. */
import { BATCH_ROWS } from "../../../columns/batch.ts";
import type { Column } from "../../../columns/column.ts";
import { take } from "../../../columns/take.ts";
import type { Store, StoredFile } from "../../../store/store.ts";
import type { Sieve } from "../../format.ts";
import { decompressor } from "../codecs/codecs.ts";
import { PHYSICAL } from "../enums.ts";
import { inFile } from "../errors.ts";
import { countPages, type RowGroup } from "../footer.ts";
import { type Leaf, leavesOf, type Node } from "../schema.ts";
import { assemble } from "./assemble.ts";
import { ChunkBytes, RangeFetcher } from "./chunk-bytes.ts";
import type { Entries } from "./entries.ts";
import { LeafReader, shifted } from "./leaf-reader.ts";
import { PageReader } from "./pages.ts";

type ChunkPlace = [start: number, size: number, codec: number, values: number, uncompressedSize: number];

/** All that reading needs of the footer. */
export type GroupPlan = {
  firstRow: number;
  rows: number;
  nodes: Node[];
  /** One for each of the nodes' leaves, in order. */
  chunks: ChunkPlace[];
};

export function planGroup({ firstRow, rows, chunks }: RowGroup, nodes: Node[]): GroupPlan {
  const places = nodes.flatMap(leavesOf).map(({ leaf }): ChunkPlace => {
    const { start, size, codec, values, uncompressedSize } = chunks[leaf];
    return [start, size, codec, values, uncompressedSize];
  });
  return { firstRow, rows, nodes, chunks: places };
}

/** About the memory of the decoded columns: a number or a range for each value, and the bytes that ranges point to. */
export function decodedBytes({ nodes, chunks }: GroupPlan): number {
  return nodes.flatMap(leavesOf).reduce((sum, leaf, index) => {
    const [, , , values, uncompressedSize] = chunks[index];
    return sum + 8 * values + (leaf.physical >= PHYSICAL.bytes ? uncompressedSize : 0);
  }, 0);
}

/**
 * The rows of a page, where each column counts by its size: about what is decompressed in vain by a reader that starts inside
 * the group. Undefined if that is all of them, as in a list, whose pages do not tell how many rows they hold.
 */
export function grainOf({ rows, chunks }: RowGroup, nodes: Node[]): number | undefined {
  let [bytes, pageBytes] = [0, 0];
  for (const { leaf, rep } of nodes.flatMap(leavesOf)) {
    const { uncompressedSize } = chunks[leaf];
    bytes += uncompressedSize;
    pageBytes += uncompressedSize / (rep > 0 ? 1 : Math.max(1, countPages(chunks[leaf])));
  }
  return pageBytes < bytes ? Math.ceil((rows * pageBytes) / bytes) : undefined;
}

const RUN_BYTES = 8 << 20;
/** Where pages below this follow each other, a run for each would cost more than copying them together. */
const SMALL_PAGE = { rows: 4096, bytes: 64 << 10 };
/** What all the columns together fetch at once. A request to S3 costs as much time as a megabyte or two. */
const WINDOW_BYTES = { local: 4 << 20, remote: 32 << 20 };
const LEAST_WINDOW_BYTES = 256 << 10;

interface OpenLeaf {
  leaf: Leaf;
  column: number;
  uncompressedSize: number;
  source: ChunkBytes;
  pages: PageReader;
  reader: LeafReader;
}

export interface Sifted {
  /** Null if none is left out. */
  rows: Uint32Array | null;
  values: Column;
}

export class RowGroupReader {
  private readonly url: string;
  private readonly plan: GroupPlan;
  private readonly names: string[];
  private readonly leaves: OpenLeaf[] = [];
  /** The columns of which the last run read most rows. */
  private readonly lastRead: number[] = [];
  private pageWasSmall = false;

  private constructor(url: string, plan: GroupPlan, names: string[]) {
    this.url = url;
    this.plan = plan;
    this.names = names;
  }

  /** Fetches nothing yet. `names` are those of the plan's nodes, for messages. */
  static async open(file: StoredFile, plan: GroupPlan, names: string[], store: Store, onData?: () => void) {
    const group = new RowGroupReader(file.url, plan, names);
    const fetcher = new RangeFetcher(file, store, onData);
    const total = plan.chunks.reduce((sum, [, size]) => sum + size, 1);
    const share = WINDOW_BYTES[fetcher.isLocal ? "local" : "remote"] / total;
    for (const [column, node] of plan.nodes.entries()) {
      for (const leaf of leavesOf(node)) {
        const [start, size, codec, values, uncompressedSize] = plan.chunks[group.leaves.length];
        const source = new ChunkBytes(fetcher, start, size, Math.max(Math.ceil(size * share), LEAST_WINDOW_BYTES));
        const decompress = await group.inColumn(column, () => decompressor(codec));
        const pages = new PageReader(leaf, source, decompress, values, uncompressedSize);
        group.leaves.push({ leaf, column, uncompressedSize, source, pages, reader: new LeafReader(leaf, pages) });
      }
    }
    return group;
  }

  private async inColumn<T>(column: number, work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      throw inFile(error, this.url, `the column ${this.names[column]}`);
    }
  }

  private prefetch(columns: number[]): void {
    for (const { column, source } of this.leaves) if (columns.includes(column)) source.prefetch();
  }

  /** Spares reading the pages that lie before the row. It must come before any run. */
  async leapTo(row: number): Promise<void> {
    for (const { column, reader } of this.leaves) await this.inColumn(column, () => reader.leapTowards(row));
  }

  /**
   * Where a run that starts at `start` should end. It ends with the page of the heaviest byte-array column among
   * `first`, the columns sure to be read, and those that the last run wanted after all. This column's values are then
   * ranges of one page, and are not copied.
   */
  async runEnd(start: number, first: number[]): Promise<number> {
    const { rows } = this.plan;
    const bytesPerRow = decodedBytes(this.plan) / rows;
    const most = Math.max(1, Math.min(BATCH_ROWS, rows - start, Math.floor(RUN_BYTES / bytesPerRow)));
    const likely = [...first, ...this.lastRead.splice(0)];
    const flat = this.leaves.filter(({ leaf, column }) => leaf.rep === 0 && likely.includes(column));
    const weight = (open: OpenLeaf): number => open.uncompressedSize * (open.leaf.physical === PHYSICAL.bytes ? 4 : 1);
    const [lead] = flat.sort((a, b) => weight(b) - weight(a));
    if (!lead) return start + most;
    this.prefetch(first);
    const page = await this.inColumn(lead.column, () => lead.reader.pageFrom(start));
    const wasSmall = this.pageWasSmall;
    this.pageWasSmall = page.rows < SMALL_PAGE.rows && page.rows * page.bytesPerRow < SMALL_PAGE.bytes;
    if (wasSmall && this.pageWasSmall) return start + most;
    return start + Math.min(most, Math.ceil(page.rows / Math.ceil(page.rows / most)));
  }

  /** The columns' rows from `start` to `end`, or only `rows` of them, counted from `start`. Runs must move forward. */
  async read(columns: number[], start: number, end: number, rows: Uint32Array | null): Promise<Column[]> {
    this.prefetch(columns);
    if (!rows || 2 * rows.length > end - start) this.lastRead.push(...columns);
    const result: Column[] = [];
    for (const column of columns) result.push(await this.inColumn(column, () => this.column(column, start, end, rows)));
    return result;
  }

  private async column(column: number, start: number, end: number, rows: Uint32Array | null): Promise<Column> {
    const leaves = this.leaves.filter((open) => open.column === column);
    const entries = new Map<Leaf, Entries>();
    const assembled = (count: number) =>
      assemble(this.plan.nodes[column], count, (leaf) => entries.get(leaf) as Entries);
    if (rows && leaves.every(({ leaf }) => leaf.rep === 0)) {
      for (const { leaf, reader } of leaves) entries.set(leaf, await reader.pick(start, end, rows));
      return assembled(rows.length);
    }
    const [from, to] = rows ? [start + rows[0], start + rows[rows.length - 1] + 1] : [start, end];
    for (const { leaf, reader } of leaves) entries.set(leaf, await reader.read(from, to));
    const all = assembled(to - from);
    return rows && rows.length < all.length ? take(all, shifted(rows, -rows[0])) : all;
  }

  /** Reads a column of WKB, leaving out rows that do not pass the sieve. */
  sift(column: number, start: number, end: number, sieve: Sieve): Promise<Sifted> {
    const { leaf, reader } = this.leaves.find((open) => open.column === column) as OpenLeaf;
    return this.inColumn(column, async () => {
      const { rows, entries } = await reader.sift(start, end, sieve);
      return { rows, values: assemble(leaf, entries.count, () => entries) };
    });
  }

  /** Hands the buffers on to the next reader. */
  close(): void {
    for (const { source, pages } of this.leaves) {
      pages.release();
      source.close();
    }
  }
}
