import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { slice } from "../../../lib/columns/take.ts";
import { BINARY, BOOLEAN, DOUBLE, GEOMETRY, INT, STRING } from "../../../lib/columns/types.ts";
import { createAccumulator } from "../../../lib/expr/aggregates/accumulator.ts";
import { compile } from "../../../lib/expr/compile.ts";
import { aggregateCall, call } from "../../../lib/expr/resolve.ts";
import { columnRef, literal } from "../../../lib/expr/tree.ts";
import { inGeos } from "../../../lib/geometry/geos/geos.ts";
import { decodeWkb } from "../../../lib/geometry/wkb/decode.ts";
import { printWkt } from "../../../lib/geometry/wkt/print.ts";
import { parseWkt } from "../../../lib/geometry/wkt.ts";
import { toValues } from "../../columns/values.ts";
import { bytesOf, columnOf, gridPosition, isValid, SEED, shape, shapesOn } from "../../geometry/shapes.ts";

const FIELDS = [0, 1].map((id) => ({ id, name: `g${id}`, type: GEOMETRY }));
const [A, B] = FIELDS.map(columnRef);
const SQUARE = "POLYGON ((0 0, 0 2, 2 2, 2 0, 0 0))";
const SHIFTED = "POLYGON ((1 0, 1 2, 3 2, 3 0, 1 0))";
const FRAME = "POLYGON ((0 0, 4 0, 4 4, 0 4, 0 0), (1 1, 2 1, 2 2, 1 2, 1 1))";
const POINT_HEX = "0101000000000000000000F03F0000000000000040";

const g = (wkt) => literal(GEOMETRY, parseWkt(wkt));

/** An array is a call. */
function expr(value) {
  if (Array.isArray(value)) return call(value[0], value.slice(1).map(expr));
  if (value.kind) return value;
  const type = { string: STRING, boolean: BOOLEAN, object: BINARY }[typeof value];
  return literal(type ?? (Number.isInteger(value) ? INT : DOUBLE), value);
}

function shown(value, type) {
  if (value !== null && type.kind === "list") return value.map((item) => shown(item, type.item));
  if (value !== null && type.kind === "binary") return Buffer.from(value).toString("hex").toUpperCase();
  return value !== null && type.kind === "geometry" ? printWkt(decodeWkb(value)) : value;
}

function run(tree, a = columnOf(null), b = a) {
  const resolved = expr(tree);
  const batch = { length: a.length, columns: [a, b], origin: { file: "f.parquet", first: 10, rows: null } };
  return toValues(compile(resolved, FIELDS)(batch), resolved.type).map((value) => shown(value, resolved.type));
}

test.each(
  [
    [["ST_Point", 1.5, 2], "POINT (1.5 2)"],
    [["ST_PolygonFromEnvelope", 0, 0, 2, 2], SQUARE],
    [["ST_MakeLine", g("POINT (0 0)"), g("POINT (0 0)")], "LINESTRING (0 0, 0 0)"],
    [["ST_MakeLine", g("POINT Z (0 0 1)"), g("LINESTRING Z (0 0 1, 1 1 2)")], "LINESTRING Z (0 0 1, 1 1 2)"],
    [["ST_MakeLine", ["ST_Dump", g("MULTIPOINT (0 0, 1 1, 2 0)")]], "LINESTRING (0 0, 1 1, 2 0)"],
    [["ST_MakeLine", g("POINT EMPTY"), g("POINT (0 0)")], null],
    [["ST_MakeLine", g(SQUARE), g("POINT (0 0)")], null],
    [["ST_GeomFromWKT", g("POINT (1 2)")], "POINT (1 2)"],
    [["ST_GeomFromWKB", POINT_HEX], "POINT (1 2)"],
    [["ST_AsBinary", g("POINT (1 2)")], POINT_HEX],
    [["ST_GeomFromGeoJSON", '{"type":"Feature","geometry":{"type":"Point","coordinates":[1,2]}}'], "POINT (1 2)"],
    [["ST_AsGeoJSON", g("POINT ZM (1 2 3 4)")], '{"type":"Point","coordinates":[1,2,3]}'],
    [["ST_AsText", g("point m(1 2 3)")], "POINT M (1 2 3)"],
    [["ST_X", g("POINT Z (1 2 3)")], 1],
    [["ST_Y", g("POINT (1 2)")], 2],
    [["ST_X", g("MULTIPOINT (1 2)")], null],
    [["ST_X", g("POINT EMPTY")], null],
    [["ST_XMin", g(SHIFTED)], 1],
    [["ST_XMax", g(SHIFTED)], 3],
    [["ST_YMin", g(SHIFTED)], 0],
    [["ST_YMax", g(SHIFTED)], 2],
    [["ST_GeometryType", g("MULTILINESTRING Z EMPTY")], "ST_MultiLineString"],
    [["ST_IsEmpty", g("GEOMETRYCOLLECTION (POINT EMPTY)")], true],
    [["ST_NPoints", g(FRAME)], 10],
    [
      ["ST_Dump", g(`GEOMETRYCOLLECTION (MULTIPOINT (1 2), ${SQUARE})`)],
      ["POINT (1 2)", SQUARE],
    ],
    [["ST_FlipCoordinates", g("LINESTRING Z (1 2 3, 4 5 6)")], "LINESTRING Z (2 1 3, 5 4 6)"],
    [["ST_FlipCoordinates", g("POINT (1 2)")], "POINT (2 1)"],
    [["ST_Area", g(FRAME)], 15],
    [["ST_Perimeter", g(FRAME)], 20],
    [["ST_Length", g(`GEOMETRYCOLLECTION (LINESTRING (0 0, 3 4), ${SQUARE})`)], 5],
    [["ST_Distance", g("POINT (5 6)"), g(SQUARE)], 5],
    [["ST_Distance", g("POINT EMPTY"), g("POINT (0 0)")], null],
    [["ST_MaxDistance", g("POINT (3 4)"), g(SQUARE)], 5],
    [["ST_DistanceSphere", g("POINT (0 0)"), g("POINT (180 0)"), 1], expect.closeTo(Math.PI, 12)],
    [["ST_DistanceSpheroid", g("POINT (0 0)"), g("POINT (1 0)")], expect.closeTo((6_378_137 * Math.PI) / 180, 6)],
    [["ST_DWithin", g("POINT (0 0)"), g("POINT (1 0)"), 111_319, true], false],
    [["ST_DWithin", g("POINT (0 0)"), g("POINT (1 0)"), 111_320, true], true],
    [["ST_Disjoint", g("POINT EMPTY"), g(SQUARE)], true],
    [["ST_Relate", g(SQUARE), g(SHIFTED)], "212111212"],
    [["ST_Relate", g(SQUARE), g("POINT (1 1)"), "T*****FF*"], true],
    [["ST_RelateMatch", "212111212", "T*F**F***"], false],
    [["ST_Normalize", ["ST_Intersection", g(SQUARE), g(SHIFTED)]], "POLYGON ((1 0, 1 2, 2 2, 2 0, 1 0))"],
    [["ST_Intersection", g("LINESTRING Z (5 5 1, 6 6 1)"), g(SQUARE)], "LINESTRING EMPTY"],
    [["ST_Union", g("POINT EMPTY"), g(SQUARE)], SQUARE],
    [["ST_Area", ["ST_Union", g(SQUARE), g(SHIFTED)]], 6],
    [["ST_XMax", ["ST_Difference", g(SQUARE), g(SHIFTED)]], 1],
    [["ST_Area", ["ST_SymDifference", g(SQUARE), g(SHIFTED)]], 4],
    [["ST_Area", ["ST_Buffer", g("POINT (0 0)"), 1]], expect.closeTo(16 * Math.sin(Math.PI / 16), 12)],
    [["ST_Centroid", g(SHIFTED)], "POINT (2 1)"],
    [["ST_Area", ["ST_MakeValid", g("POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))")]], 2],
    [["ST_ConvexHull", g("MULTIPOINT Z (0 0 1, 1 1 2, 2 2 3)")], "LINESTRING Z (0 0 1, 2 2 3)"],
    [["ST_SRID", g("POINT (1 2)")], 0],
    [["ST_SRID", ["ST_Buffer", ["ST_Point", 1, 2, 3857], 1]], 3857],
    [["ST_SRID", ["ST_GeomFromWKT", "SRID=27700;POINT (1 2)"]], 27_700],
    [["ST_SRID", ["ST_GeomFromWKB", Buffer.from(`0101000020e6100000${"0".repeat(32)}`, "hex")]], 4326],
  ].map(([tree, expected]) => [tree[0], expected, tree]),
)("%s gives %j", (_, expected, tree) => {
  expect(run(tree)).toEqual([expected]);
});

test("the CRS is part of the type, and two that differ are refused", () => {
  const british = ["ST_SetSRID", A, 27_700];
  expect(expr(["ST_SetSRID", B, ["ST_SRID", british]]).type.crs.id).toBe("EPSG:27700");
  expect(() => expr(["ST_Intersects", british, ["ST_SetSRID", B, 3857]])).toThrow(/27700.*3857/s);
  expect(() => expr(["ST_SetSRID", A, ["ST_NPoints", B]])).toThrow("must be a constant");
});

test.each([
  [["ST_DistanceSphere", A, g("POINT (0 0)")], "POINT (47 122)", "ST_FlipCoordinates"],
  [["ST_Intersection", A, g(SQUARE)], "POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))", "ST_MakeValid"],
  [["ST_GeomFromWKT", ["ST_GeometryType", A]], "POINT (1 1)", "bad WKT at position 1"],
])("a failure names the file and the row (%#)", (tree, wkt, cause) => {
  expect(() => run(tree, columnOf(null, wkt))).toThrow(new RegExp(`^f.parquet, row 12: .*${cause}`));
});

test("points against a constant give what they give against a column", () => {
  const points = fc.array(fc.oneof(gridPosition(6), fc.constant([])), { minLength: 1 });
  const names = fc.constantFrom("ST_Intersects", "ST_Within", "ST_Touches", "ST_Equals", "ST_DWithin");
  const property = fc.property(points, shapesOn(gridPosition(4)), names, (positions, fixed, name) => {
    const rows = positions.map((position) => shape("Point", position));
    const rest = name === "ST_DWithin" ? [1] : [];
    const expected = run([name, A, B, ...rest], bytesOf(...rows), bytesOf(...rows.map(() => fixed)));
    expect(run([name, A, g(printWkt(fixed)), ...rest], columnOf(...rows))).toEqual(expected);
  });
  fc.assert(property, { seed: SEED, numRuns: 300 });
});

test("the hull, the area and the length are GEOS's", () => {
  const shapes = fc.oneof(shapesOn(gridPosition(4), 9), shapesOn(gridPosition(20), 90));
  const property = fc.property(shapes.filter(isValid), (geometry) => {
    const [hull, area, length] = inGeos((geos) => {
      const pointer = geos.fromGeometry(geometry);
      const made = printWkt(geos.toGeometry(geos.make("ConvexHull", pointer)));
      return [made, geos.number("Area", pointer), geos.number("Length", pointer)];
    });
    const of = (tree) => run(tree, columnOf(geometry))[0];
    expect(of(["ST_ConvexHull", A])).toBe(hull);
    expect(of(["ST_Area", A])).toBe(area);
    // GEOS adds the edges in another order, so the sums differ by rounding in proportion to their size.
    expect(Math.abs(of(["+", ["ST_Length", A], ["ST_Perimeter", A]]) - length)).toBeLessThanOrEqual(1e-14 * length);
  });
  fc.assert(property, { seed: SEED, numRuns: 400 });
});

test("the length of a line between two points is the same whether or not the line is built", () => {
  const axis = fc.oneof(fc.integer({ min: -9, max: 9 }), fc.double({ noNaN: true, noDefaultInfinity: true }));
  const point = fc.tuple(axis, axis).map(([x, y]) => `POINT (${x} ${y})`);
  const end = fc.oneof({ weight: 12, arbitrary: point }, fc.constantFrom(null, "POINT EMPTY", "LINESTRING (0 0, 3 4)"));
  const property = fc.property(fc.array(fc.tuple(end, end), { minLength: 1, maxLength: 4 }), (rows) => {
    const [a, b] = [0, 1].map((side) => columnOf(...rows.map((row) => row[side])));
    const line = ["ST_MakeLine", A, B];
    expect(run(["ST_Length", line], a, b)).toEqual(run(["ST_Length", ["ST_Force2D", line]], a, b));
  });
  fc.assert(property, { seed: SEED, numRuns: 200 });
});

test("points against a constant ring of four edges get the verdicts that they get against a column of it", () => {
  const points = columnOf(
    "POINT EMPTY",
    ...Array.from({ length: 25 }, (_, at) => `POINT (${at % 5} ${Math.floor(at / 5)})`),
  );
  const corner = fc.constantFrom("1 1", "3 1", "3 3", "1 3");
  const rings = fc.oneof(
    fc.shuffledSubarray(["1 1", "3 1", "3 3", "1 3"], { minLength: 4 }),
    fc.tuple(corner, corner, corner, fc.oneof(corner, fc.constant("2 3"))),
  );
  const names = fc.constantFrom("Intersects", "Contains", "Within", "Covers", "CoveredBy", "Touches", "Equals");
  const property = fc.property(rings, names, fc.boolean(), (ring, name, swapped) => {
    const wkt = `POLYGON ((${[...ring, ring[0]]}))`;
    const testOf = (other) => [`ST_${name}`, ...(swapped ? [other, A] : [A, other])];
    expect(run(testOf(g(wkt)), points)).toEqual(run(testOf(B), points, columnOf(...Array(26).fill(wkt))));
  });
  fc.assert(property, { seed: SEED, numRuns: 400 });
});

test("a constant rectangle holds the very next doubles inside its edges, whatever their sign", () => {
  const [tiny, step] = [Number.MIN_VALUE, Number.EPSILON];
  for (const [least, most, inside, outside] of [
    [0, 1, [tiny, 1 - step / 2], [-tiny, 1 + step]],
    [-1, 0, [-1 + step / 2, -tiny], [-1 - step, tiny]],
    [-2, -1, [-2 + step, -1 - step], [-2 - 2 * step, -1 + step / 2]],
  ]) {
    const middle = (least + most) / 2;
    const spots = [...inside, least, most, ...outside].flatMap((at) => [
      [at, middle],
      [middle, at],
    ]);
    const points = columnOf(...spots.map((spot) => shape("Point", spot)));
    const passing = (name) => run([name, A, ["ST_MakeEnvelope", least, least, most, most]], points);
    expect(passing("ST_Within")).toEqual(spots.map((_, at) => at < 4));
    expect(passing("ST_Intersects")).toEqual(spots.map((_, at) => at < 8));
  }
});

test("two large rings can intersect in several polygons, or in none", () => {
  const teeth = Array.from({ length: 31 }, (_, x) => `${x} ${x % 2 === 0 ? 1 : 3}`);
  const saw = columnOf(`POLYGON ((0 0, ${teeth}, 30 0, 0 0))`);
  const above = (y) => ["ST_Intersection", A, ["ST_MakeEnvelope", -1, y, 31, 9]];
  expect(run(["ST_Area", above(2)], saw)).toEqual([15 * 0.5]);
  expect(run(above(4), saw)).toEqual(["POLYGON EMPTY"]);
});

describe("aggregates", () => {
  /** Group 0 has the rows, cut between two tasks, and group 1 has none. */
  function aggregate(name, rows, cut) {
    const resolved = aggregateCall(name, [A]);
    const column = columnOf(...rows);
    const total = createAccumulator(resolved);
    for (const part of [slice(column, 0, cut), slice(column, cut, rows.length)]) {
      const task = createAccumulator(resolved);
      task.update([part], new Uint32Array(part.length), 1);
      total.merge(task.state(1), Uint32Array.of(0), 2);
    }
    return toValues(total.finish(2), GEOMETRY).map((value) => shown(value, GEOMETRY));
  }

  test.each([
    ["ST_Collect_Agg", ["POINT (1 2)", null, "POINT (0 0)"], "MULTIPOINT ((1 2), (0 0))"],
    ["ST_Collect_Agg", ["POINT Z (0 0 1)", "POINT Z EMPTY"], "MULTIPOINT Z ((0 0 1), EMPTY)"],
    ["ST_Collect_Agg", ["POINT (1 2)", SQUARE], `GEOMETRYCOLLECTION (POINT (1 2), ${SQUARE})`],
    ["ST_Collect_Agg", ["POINT (1 2)", "POINT Z (1 2 3)"], "MULTIPOINT Z ((1 2 NaN), (1 2 3))"],
    ["ST_Envelope_Aggr", ["POINT (2 0)", null, "POINT EMPTY", "LINESTRING (0 1, 1 2)"], SQUARE],
    ["ST_Intersection_Aggr", ["LINESTRING (0 0, 3 0)", null, "LINESTRING (1 0, 5 0)", SQUARE], "LINESTRING (1 0, 2 0)"],
    ["ST_ConvexHull_Agg", ["POINT (1 1)", "LINESTRING (0 0, 2 2)", null, "MULTIPOINT (0 2, 2 0)"], SQUARE],
    [
      "ST_Polygonize_Agg",
      ["LINESTRING (0 0, 0 2, 2 2)", "LINESTRING (2 2, 2 0, 0 0)"],
      `GEOMETRYCOLLECTION (${SQUARE})`,
    ],
    ["ST_Union_Aggr", ["POINT (1 2)", null, "POINT (1 2)"], "POINT (1 2)"],
  ])("%s of %j", (name, rows, expected) => {
    for (let cut = 0; cut <= rows.length; cut++) expect(aggregate(name, rows, cut)).toEqual([expected, null]);
  });

  test("a union is the same in any order of the rows", () => {
    const rows = [SQUARE, SHIFTED, "POLYGON ((0.5 1, 1.1 3, 1.7 1, 0.5 1))"];
    const [union] = aggregate("ST_Union_Aggr", rows, 1);
    expect(aggregate("ST_Union_Aggr", rows.toReversed(), 3)[0]).toBe(union);
    expect(run(["ST_Area", g(union)])).toEqual([expect.closeTo(6 + 0.3, 12)]);
  });
});
