import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { shapeAt } from "../../lib/geometry/flat/cache.ts";
import { CandidateTest } from "../../lib/geometry/flat/candidates.ts";
import { inGeos } from "../../lib/geometry/geos/geos.ts";
import { relate } from "../../lib/geometry/geos/relate.ts";
import { distanceMeasure, predicateTest, withinTest } from "../../lib/geometry/pairs.ts";
import { PREDICATES } from "../../lib/geometry/relations.ts";
import { isEmpty, mapPositions } from "../../lib/geometry/value.ts";
import { printWkt } from "../../lib/geometry/wkt/print.ts";
import { areasOn, bytesOf, columnOf, floatPosition, gridPosition, isValid, SEED, shapesOn } from "./shapes.ts";

const GEOS_NAMES = Object.fromEntries(
  PREDICATES.map((name) => [name, name.replace(/(?:^|_)(.)/g, (_, letter) => letter.toUpperCase())]),
);

/** GEOS errs on some collections, which `relate.test.ts` checks by brute force. */
const isPlain = (shape) => shape.type !== "GeometryCollection" && isValid(shape);
const holding = (a, b) => PREDICATES.filter((predicate) => predicateTest(predicate, a, b)(0, 0));
const shrunk = fc
  .tuple(shapesOn(floatPosition), floatPosition)
  .map(([shape, [dx, dy]]) => mapPositions(shape, ([x, y]) => [dx + x / 20, dy + y / 20]));

describe.each([
  ["on a small grid, where shapes often touch", shapesOn(gridPosition(4)), shapesOn(gridPosition(4)), 1500],
  ["on floats", shapesOn(floatPosition), shapesOn(floatPosition), 400],
  ["with many vertices", shapesOn(gridPosition(60), 70), shapesOn(gridPosition(60), 40), 100],
  ["with holes and islands", areasOn(floatPosition, 14), shrunk, 120],
])("%s", (_, first, second, numRuns) => {
  const forPairs = (wanted, check) =>
    fc.assert(fc.property(first.filter(wanted), second.filter(wanted), check), {
      seed: SEED,
      numRuns,
      endOnFailure: true,
    });

  test("the predicates are GEOS's, in both layouts", () => {
    forPairs(isPlain, (a, b) => {
      const expected = inGeos((geos) => {
        const pointers = [a, b].map((shape) => geos.fromGeometry(shape));
        return PREDICATES.filter((predicate) => geos.test(GEOS_NAMES[predicate], ...pointers));
      });
      const label = `${printWkt(a)} | ${printWkt(b)}`;
      expect(holding(columnOf(a), columnOf(b)), label).toEqual(expected);
      expect(holding(bytesOf(a), bytesOf(b)), label).toEqual(expected);
    });
  });

  test("the distance is GEOS's, the same either way round, and the very limit of within", () => {
    forPairs(isValid, (a, b) => {
      const [left, right] = [columnOf(a), columnOf(b)];
      const distance = distanceMeasure("planar", left, right)(0, 0);
      const within = withinTest("planar", left, right);
      expect(distanceMeasure("planar", bytesOf(b), bytesOf(a))(0, 0)).toBe(distance);
      if (isEmpty(a) || isEmpty(b)) {
        expect([distance, within(0, 0, Infinity)]).toEqual([Number.NaN, false]);
        return;
      }
      const expected = inGeos((geos) => geos.number("Distance", geos.fromGeometry(a), geos.fromGeometry(b)));
      expect(distance).toBeCloseTo(expected, 12);
      expect(distance === 0).toBe(predicateTest("intersects", left, right)(0, 0));
      const limits = [distance, 2 * distance, Infinity, distance * (1 - 2e-16) - 1e-300, Number.NaN];
      expect(limits.map((limit) => within(0, 0, limit))).toEqual([true, true, true, false, false]);
    });
  });
});

test("a point a rounding error from an edge is on its true side", () => {
  const triangle = columnOf("POLYGON ((0 0, 24 24, 24 0, 0 0))");
  const points = columnOf("POINT (0.5 0.5)", "POINT (0.5 0.5000000000000001)", "POINT (0.5000000000000001 0.5)");
  const rows = (predicate) => [0, 1, 2].filter((row) => predicateTest(predicate, points, triangle)(row, 0));
  expect([rows("touches"), rows("within")]).toEqual([[0], [2]]);
});

test.each([
  ["POINT (1 1)", "LINESTRING (1 1, 1 1)", ["intersects", "contains", "within", "covers", "covered_by", "equals"]],
  ["POINT (0 0)", "LINESTRING (0 0, 1 0, 1 1, 0 0)", ["intersects", "within", "covered_by"]],
  ["POINT (0.5 1)", "POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))", ["intersects", "within", "covered_by"]],
  ["POINT (1 0.5)", "POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))", []],
  [
    "POINT (1 0.5)",
    "GEOMETRYCOLLECTION (POLYGON ((0 0, 1 0, 1 1, 0 0)), POLYGON ((1 0, 2 0, 1 1, 1 0)))",
    ["intersects", "within", "covered_by"],
  ],
  [
    "POINT (3 1)",
    "MULTIPOLYGON (((0 0, 9 0, 9 9, 0 0)), ((2 0.5, 4 0.5, 3 2, 2 0.5)))",
    ["intersects", "within", "covered_by"],
  ],
  ["POINT EMPTY", "POLYGON EMPTY", ["equals"]],
  ["POINT ZM (1 1 5 6)", "POLYGON M ((0 0 1, 2 2 1, 2 0 1, 0 0 1))", ["intersects", "covered_by", "touches"]],
])("%s against %s", (a, b, expected) => {
  expect(holding(columnOf(a), columnOf(b))).toEqual(expected);
});

test.each([
  ["POINT (1 1)", "LINESTRING EMPTY", "FF0FFFFF2"],
  ["POLYGON EMPTY", "LINESTRING (0 0, 1 1)", "FFFFFF102"],
  ["LINESTRING (0 0, 1 0, 1 1, 0 0)", "POINT EMPTY", "FF1FFFFF2"],
  ["GEOMETRYCOLLECTION EMPTY", "POLYGON ((0 0, 1 0, 1 1, 0 0))", "FFFFFF212"],
  ["POINT EMPTY", "POLYGON EMPTY", "FFFFFFFF2"],
  ["POINT (9 9)", "GEOMETRYCOLLECTION (LINESTRING (0 0, 1 1), POLYGON EMPTY)", "FF0FFF102"],
  ["POINT (0 0)", "MULTILINESTRING ((2 3, 0 2), (1 2, 0 2, 2 3), (0 3, 0 2))", "FF0FFF102"],
  ["GEOMETRYCOLLECTION (POINT (9 9), POLYGON ((0 0, 4 0, 4 4, 0 0)))", "POLYGON ((2 1, 3 1, 3 2, 2 1))", "212FF1FF2"],
  ["GEOMETRYCOLLECTION (POINT (0 0), LINESTRING (5 5, 6 6))", "LINESTRING (0 0, 1 0)", "F01FF0102"],
  [
    "POINT (1 1)",
    "GEOMETRYCOLLECTION (POLYGON ((0 0, 1 1, 1 1, 1 0, 0 0)), POLYGON ((1 1, 2 2, 2 1, 1 1)))",
    "F0FFFF212",
  ],
])("the matrix of %s and %s is %s", (a, b, matrix) => {
  expect(relate(shapeAt(columnOf(a), 0), shapeAt(columnOf(b), 0))).toBe(matrix);
});

test("a whole distance to a slanted edge is exact", () => {
  expect(distanceMeasure("planar", columnOf("POINT (0 5)"), columnOf("LINESTRING (0 0, 24 32)"))(0, 0)).toBe(3);
});

test("a join's candidates get the same verdicts before and after their shapes are cached", () => {
  const shapes = fc.oneof(shapesOn(gridPosition(4), 9), areasOn(gridPosition(20), 60));
  const spots = Array.from({ length: 41 * 41 }, (_, at) => [(at % 41) / 2, Math.floor(at / 41) / 2]);
  const points = columnOf(...spots.map(([x, y]) => `POINT (${x} ${y})`));
  const property = fc.property(
    shapes.filter(isValid),
    fc.constantFrom(...PREDICATES),
    fc.constantFrom(3, 30, 2000),
    (shape, predicate, runLength) => {
      const { minX, minY, maxX, maxY } = shapeAt(bytesOf(shape), 0);
      const inBox = [...spots.keys()].filter((row) => {
        const [x, y] = spots[row];
        return x >= minX && x <= maxX && y >= minY && y <= maxY;
      });
      const quick = new CandidateTest(predicate, points, bytesOf(shape), { firstOnly: false, settled: null });
      const plain = predicateTest(predicate, points, bytesOf(shape));
      // A lone ring is cached only after 4,000 probes.
      const probes = Array.from({ length: inBox.length > 0 ? 6000 : 0 }, (_, at) => inBox[at % inBox.length]);
      for (let start = 0; start < probes.length; start += runLength) {
        const run = probes.slice(start, start + runLength);
        const kept = Uint32Array.from(run);
        const count = quick.keep(kept, new Uint32Array(run.length), run.length);
        expect([...kept.subarray(0, count)]).toEqual(run.filter((row) => plain(row, 0)));
      }
    },
  );
  fc.assert(property, { seed: SEED, numRuns: 150 });
});

test("candidates that a join no longer needs are dropped, and no others", () => {
  const triangles = columnOf(...[1, 2, 3].map((side) => `POLYGON ((0 0, ${side} 0, ${side} ${side}, 0 0))`));
  const points = columnOf("POINT (0.9 0.1)", "POINT (0.1 0.9)", "POINT (0.8 0.2)");
  const kept = (needs) => {
    const [found, rows] = [Uint32Array.of(0, 1, 0, 1, 2, 0, 1, 2), Uint32Array.of(0, 0, 1, 1, 1, 2, 2, 2)];
    const count = new CandidateTest("within", points, triangles, needs).keep(found, rows, 8);
    return Array.from({ length: count }, (_, at) => `${found[at]} in ${rows[at]}`);
  };
  expect(kept({ firstOnly: true, settled: null })).toEqual(["0 in 0", "2 in 1"]);
  expect(kept({ firstOnly: false, settled: Uint8Array.of(0, 1, 0) })).toEqual(["0 in 0", "0 in 2", "2 in 2"]);
});
