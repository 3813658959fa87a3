/** Up to this many rows, an insertion sort is faster than another pass. */
const FEW = 32;
const DIGIT_BITS = 8;
const BUCKETS = 1 << DIGIT_BITS;

function isBefore(aHigh: number, aLow: number, bHigh: number, bLow: number): boolean {
  return aHigh === bHigh ? aLow >>> 0 < bLow >>> 0 : aHigh >>> 0 < bHigh >>> 0;
}

function isOrdered(high: Int32Array, low: Int32Array, start: number, end: number): boolean {
  for (let at = start + 1; at < end; at++) if (isBefore(high[at], low[at], high[at - 1], low[at - 1])) return false;
  return true;
}

function differingBits(words: Int32Array, start: number, end: number): number {
  let bits = 0;
  for (let at = start + 1; at < end; at++) bits |= words[at] ^ words[start];
  return bits;
}

/**
 * A stable radix sort of rows by keys of 64 bits, from the most significant bits down. Each pass starts at the first
 * bit in which its rows differ, so that a shared prefix, or a run that is in order already, costs one reading.
 */
export class RadixSorter {
  /** The unsigned key of `rows[i]` is `high[i]`, then `low[i]`. Both move with the rows. */
  readonly high: Int32Array;
  readonly low: Int32Array;
  private readonly rows: Uint32Array;
  private readonly spareHigh: Int32Array;
  private readonly spareLow: Int32Array;
  private readonly spareRows: Uint32Array;
  /** The ends of the buckets, for each depth of the recursion. */
  private readonly ends = new Uint32Array((64 / DIGIT_BITS) * BUCKETS);

  constructor(rows: Uint32Array) {
    this.rows = rows;
    this.high = new Int32Array(rows.length);
    this.low = new Int32Array(rows.length);
    this.spareHigh = new Int32Array(rows.length);
    this.spareLow = new Int32Array(rows.length);
    this.spareRows = new Uint32Array(rows.length);
  }

  /** Moves the rows whose flag is `first` before the others, and returns where those begin. */
  partition(start: number, end: number, flags: Uint8Array, first: number): number {
    const { rows, spareRows } = this;
    let middle = start;
    let others = 0;
    for (let at = start; at < end; at++) {
      if (flags[rows[at]] === first) rows[middle++] = rows[at];
      else spareRows[others++] = rows[at];
    }
    for (let at = 0; at < others; at++) rows[middle + at] = spareRows[at];
    return middle;
  }

  sort(start: number, end: number, depth = 0): void {
    if (end - start <= FEW) {
      this.insertionSort(start, end);
      return;
    }
    const { high, low, ends } = this;
    if (isOrdered(high, low, start, end)) return;
    const highBits = differingBits(high, start, end);
    const shift = Math.max(0, 32 - DIGIT_BITS - Math.clz32(highBits || differingBits(low, start, end)));
    const digits = highBits ? high : low;
    const base = depth * BUCKETS;
    ends.fill(0, base, base + BUCKETS);
    this.countDigits(start, end, digits, shift, base);
    this.startBuckets(start, base);
    this.distribute(start, end, digits, shift, base);
    this.takeBack(start, end);
    for (let bucket = 0, from = start; bucket < BUCKETS; from = ends[base + bucket++]) {
      if (ends[base + bucket] - from > 1) this.sort(from, ends[base + bucket], depth + 1);
    }
  }

  private countDigits(start: number, end: number, digits: Int32Array, shift: number, base: number): void {
    const { ends } = this;
    for (let at = start; at < end; at++) ends[base + ((digits[at] >>> shift) & (BUCKETS - 1))]++;
  }

  private startBuckets(start: number, base: number): void {
    const { ends } = this;
    for (let bucket = base, next = start; bucket < base + BUCKETS; bucket++) {
      const count = ends[bucket];
      ends[bucket] = next;
      next += count;
    }
  }

  private distribute(start: number, end: number, digits: Int32Array, shift: number, base: number): void {
    const { rows, high, low, spareRows, spareHigh, spareLow, ends } = this;
    for (let at = start; at < end; at++) {
      const to = ends[base + ((digits[at] >>> shift) & (BUCKETS - 1))]++;
      spareRows[to] = rows[at];
      spareHigh[to] = high[at];
      spareLow[to] = low[at];
    }
  }

  private takeBack(start: number, end: number): void {
    const { rows, high, low, spareRows, spareHigh, spareLow } = this;
    for (let at = start; at < end; at++) {
      rows[at] = spareRows[at];
      high[at] = spareHigh[at];
      low[at] = spareLow[at];
    }
  }

  private insertionSort(start: number, end: number): void {
    const { rows, high, low } = this;
    for (let next = start + 1; next < end; next++) {
      const row = rows[next];
      const first = high[next];
      const second = low[next];
      let at = next;
      for (; at > start && isBefore(first, second, high[at - 1], low[at - 1]); at--) {
        rows[at] = rows[at - 1];
        high[at] = high[at - 1];
        low[at] = low[at - 1];
      }
      rows[at] = row;
      high[at] = first;
      low[at] = second;
    }
  }
}
