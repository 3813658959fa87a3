/**
 * Which rows of a broadcast side matched in one task. Every task holds those rows in the same order, so a bit for each
 * position will do. Only the words that have a bit set are sent, each with its number.
 */
import type { Batch } from "../../columns/batch.ts";
import { numberBatch, numbersOf } from "../../columns/numbers.ts";
import { allRows, takeIndexes } from "../../columns/take.ts";

function pack(matched: Uint8Array): Uint32Array {
  const words = new Uint32Array(Math.ceil(matched.length / 32));
  for (let row = 0; row < matched.length; row++) words[row >>> 5] |= matched[row] << (row & 31);
  return words;
}

export function matchWords(matched: Uint8Array): Batch {
  const words = pack(matched);
  const numbers = allRows(words.length).filter((number) => words[number] !== 0);
  return numberBatch(numbers, takeIndexes(words, numbers));
}

/** Flags the rows that the words name. */
export function addMatches(batch: Batch, matched: Uint8Array): void {
  const [numbers, words] = numbersOf(batch);
  for (let at = 0; at < words.length; at++) {
    for (let bits = words[at] | 0; bits !== 0; bits &= bits - 1)
      matched[32 * numbers[at] + 31 - Math.clz32(bits & -bits)] = 1;
  }
}
