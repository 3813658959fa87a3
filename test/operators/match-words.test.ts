import fc from "fast-check";
import { expect, test } from "vitest";
import { addMatches, matchWords } from "../../lib/operators/join/match-words.ts";

test("a row has matched if it did in any task", () => {
  const tasks = fc.array(fc.array(fc.noBias(fc.nat(129)), { maxLength: 200, size: "max" }), { maxLength: 3 });
  const flagsOf = (rows) => new Uint8Array(130).map((_, row) => rows.includes(row));
  const property = fc.property(tasks, (matches) => {
    const matched = new Uint8Array(130);
    for (const rows of matches) addMatches(matchWords(flagsOf(rows)), matched);
    expect(matched).toEqual(flagsOf(matches.flat()));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("a task that matched few of many rows sends few words", () => {
  const matched = new Uint8Array(1e6);
  for (const row of [31, 32, 33, 999_999]) matched[row] = 1;
  expect(matchWords(matched).length).toBe(3);
});
