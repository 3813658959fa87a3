/** Reads one leaf column of a row group by rows, across its pages. */
import { allRows } from "../../../columns/take.ts";
import type { Sieve } from "../../format.ts";
import { check } from "../errors.ts";
import type { Leaf } from "../schema.ts";
import { allEntries, countEqual, type Entries, entriesIn, joinEntries, pickedEntries, type Span } from "./entries.ts";
import type { Page, PageReader } from "./pages.ts";

const MOST_REST = 8;

export function shifted(rows: Uint32Array, by: number): Uint32Array {
  if (by === 0) return rows;
  const moved = new Uint32Array(rows.length);
  for (let i = 0; i < rows.length; i++) moved[i] = rows[i] + by;
  return moved;
}

/** The first position from `from` on whose row is at least `row`. There must be one. */
function firstFrom(rows: Uint32Array, from: number, row: number): number {
  let at = from;
  while (rows[at] < row) at++;
  return at;
}

export class LeafReader {
  private readonly leaf: Leaf;
  private readonly pages: PageReader;
  private page: Page | null = null;
  /** The next entry of the page. */
  private entry = 0;
  /** The page's decoder has got as far as this entry: it catches up only when values are wanted. */
  private decoded = 0;
  /** The next row of the row group. */
  private row = 0;
  /** The pages in a row that a sieve did not thin out, and those to go before it is tried again. */
  private failures = 0;
  private rest = 0;

  constructor(leaf: Leaf, pages: PageReader) {
    this.leaf = leaf;
    this.pages = pages;
  }

  private async currentPage(): Promise<Page | null> {
    if (this.page && this.entry < this.page.count) return this.page;
    this.page = await this.pages.next();
    this.entry = this.decoded = 0;
    return this.page;
  }

  /** Opens the page, with its decoder at the entry `start`, for a caller that decodes up to `end` before it next waits. */
  private open(page: Page, start: number, end: number): Span {
    const { def, rep, values } = page.open(end === page.count);
    const present = (from: number, to: number) => (def ? countEqual(def.subarray(from, to), this.leaf.def) : to - from);
    const [passed, held] = [present(this.decoded, start), present(start, end)];
    this.decoded = end;
    if (passed > 0) values().skip(passed);
    return {
      count: end - start,
      def: def && held < end - start ? def.subarray(start, end) : null,
      rep: rep?.subarray(start, end) ?? null,
      held,
      values,
    };
  }

  /** Moves to the start of a row, and adds the entries on the way to `runs` if given. */
  private async advance(to: number, runs: Entries[] | null): Promise<void> {
    // A row of a list may go on in the next page, so only the next row's start, or the chunk's end, closes it.
    const repeats = this.leaf.rep > 0;
    while (this.row < to || repeats) {
      const page = await this.currentPage();
      if (!page) break;
      const start = this.entry;
      const rep = repeats ? page.open(false).rep : null;
      let end = start;
      if (rep) {
        for (; end < page.count && (rep[end] !== 0 || this.row < to); end++) if (rep[end] === 0) this.row++;
      } else {
        end = Math.min(page.count, start + to - this.row);
        this.row += end - start;
      }
      this.entry = end;
      if (end > start) runs?.push(allEntries(this.open(page, start, end)));
      if (end < page.count) break;
    }
    check(this.row === to, "it has fewer rows than its row group");
  }

  /** Moves to the page that holds a row, if the leaf does not repeat. It must come before any other call. */
  async leapTowards(row: number): Promise<void> {
    if (this.leaf.rep === 0) this.row = await this.pages.leap(row);
  }

  /** The rest of the page that holds a row, in a leaf that does not repeat. */
  async pageFrom(row: number): Promise<{ rows: number; bytesPerRow: number }> {
    await this.advance(row, null);
    const page = await this.currentPage();
    check(page, "it has fewer rows than its row group");
    return { rows: page.count - this.entry, bytesPerRow: page.bytes / page.count };
  }

  /** Takes rows after those of the last call, and at least one. */
  async read(start: number, end: number): Promise<Entries> {
    if (this.row < start) await this.advance(start, null);
    const runs: Entries[] = [];
    await this.advance(end, runs);
    return joinEntries(runs, this.leaf.def);
  }

  /** Calls `visit` for the part of each page that holds the rows, in a leaf that does not repeat. */
  private async eachPage(start: number, end: number, visit: (first: number, count: number, open: () => Span) => void) {
    if (this.row < start) await this.advance(start, null);
    while (this.row < end) {
      const page = await this.currentPage();
      check(page, "it has fewer rows than its row group");
      const { entry } = this;
      const count = Math.min(page.count - entry, end - this.row);
      visit(this.row - start, count, () => this.open(page, entry, entry + count));
      this.entry += count;
      this.row += count;
    }
  }

  /** Like `read`, for some `rows` counted from `start`, in a leaf that does not repeat. Other pages stay closed. */
  async pick(start: number, end: number, rows: Uint32Array): Promise<Entries> {
    const runs: Entries[] = [];
    let next = 0;
    await this.eachPage(start, end, (first, count, open) => {
      const from = next;
      next = rows[rows.length - 1] < first + count ? rows.length : firstFrom(rows, from, first + count);
      if (next === from) return;
      runs.push(pickedEntries(open(), shifted(rows.subarray(from, next), -first), this.leaf.def));
    });
    return joinEntries(runs, this.leaf.def);
  }

  /** A sieve that lets most rows through is tried less and less often. */
  private sifted(span: Span, sieve: Sieve): Uint32Array | null {
    if (this.rest-- > 0) return null;
    const picks = entriesIn(span, sieve, this.leaf.def);
    if (picks) this.failures = 0;
    else if (span.values().sift) this.rest = Math.min(this.failures++, MOST_REST);
    return picks;
  }

  /** Like `pick`, for rows that include all those whose WKB passes the sieve. */
  async sift(start: number, end: number, sieve: Sieve): Promise<{ rows: Uint32Array | null; entries: Entries }> {
    const runs: Entries[] = [];
    const kept: { first: number; count: number; picks: Uint32Array | null }[] = [];
    await this.eachPage(start, end, (first, count, open) => {
      const span = open();
      const picks = this.sifted(span, sieve);
      if (picks?.length !== 0) runs.push(picks ? pickedEntries(span, picks, this.leaf.def) : allEntries(span));
      else if (span.held > 0 && this.decoded < (this.page as Page).count) span.values().skip(span.held);
      kept.push({ first, count, picks });
    });
    const entries = joinEntries(runs, this.leaf.def);
    if (entries.count === end - start) return { rows: null, entries };
    const rows = new Uint32Array(entries.count);
    let at = 0;
    for (const { first, count, picks } of kept) {
      rows.set(shifted(picks ?? allRows(count), first), at);
      at += picks?.length ?? count;
    }
    return { rows, entries };
  }
}
