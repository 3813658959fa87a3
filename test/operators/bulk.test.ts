import fc from "fast-check";
import { expect, test } from "vitest";
import { numberColumn, pointColumn } from "../../lib/columns/column.ts";
import { spelledPoints, toWkb } from "../../lib/columns/points.ts";
import { repeat } from "../../lib/columns/take.ts";
import { BIGINT, GEOMETRY } from "../../lib/columns/types.ts";
import { valueAt } from "../../lib/columns/values.ts";
import { toWide } from "../../lib/columns/wide.ts";
import { inBulk } from "../../lib/operators/bulk.ts";

const NUMBERS = {
  plain: (values) => numberColumn(values),
  wide: (values) => toWide(numberColumn(values)),
  null: (values) => repeat(numberColumn(values.subarray(0, 1), Uint8Array.of(0)), 0, values.length),
};
const POINTS = { plain: (points) => points, spelled: spelledPoints, wkb: toWkb };
const mostlyPlain = (kinds) => fc.constantFrom(...Array(6).fill("plain"), ...Object.keys(kinds));

/** Every 5,000th row, by its number in the whole stream. */
function sampled({ length, columns }, first) {
  const rows = [];
  for (let row = (5000 - (first % 5000)) % 5000; row < length; row += 5000) {
    rows.push(`${first + row} ${valueAt(columns[0], BIGINT, row)} ${valueAt(columns[1], GEOMETRY, row)}`);
  }
  return rows;
}

test("batches in any mix of layouts come out as the same rows, in a few large batches", async () => {
  const piece = fc.tuple(fc.constantFrom(1, 30_000, 130_000, 260_000), mostlyPlain(NUMBERS), mostlyPlain(POINTS));
  let joined = 0;
  const property = fc.asyncProperty(fc.array(piece, { minLength: 1, maxLength: 7 }), async (pieces) => {
    const [expected, found] = [[], []];
    async function* batches() {
      let first = 0;
      for (const [length, numbers, points] of pieces) {
        const values = new Float64Array(length).map((_, row) => first + row);
        const columns = [
          NUMBERS[numbers](values),
          POINTS[points](
            pointColumn(
              values,
              values.map((x) => -x),
            ),
          ),
        ];
        expected.push(...sampled({ length, columns }, first));
        first += length;
        yield { length, columns };
      }
    }
    let [rows, count] = [0, 0];
    for await (const batch of inBulk(batches())) {
      found.push(...sampled(batch, rows));
      rows += batch.length;
      count++;
    }
    expect(found).toEqual(expected);
    expect(rows).toBe(pieces.reduce((sum, [length]) => sum + length, 0));
    joined += pieces.length - count;
  });
  await fc.assert(property, { seed: 1, numRuns: 20 });
  expect(joined).toBeGreaterThan(20);
});
