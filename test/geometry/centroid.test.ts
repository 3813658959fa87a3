import fc from "fast-check";
import { expect, test } from "vitest";
import { wkbShape } from "../../lib/geometry/flat/cache.ts";
import { writeCentroid } from "../../lib/geometry/flat/centroid.ts";
import { inGeos } from "../../lib/geometry/geos/geos.ts";
import { mapPositions } from "../../lib/geometry/value.ts";
import { encodeWkb } from "../../lib/geometry/wkb/encode.ts";
import { areasOn, floatPosition, gridPosition, SEED, shape, shapesOn } from "./shapes.ts";

function centroidOf(geometry) {
  const [x, y] = [new Float64Array(1), new Float64Array(1)];
  writeCentroid(wkbShape(encodeWkb(geometry)), x, y, 0);
  return Number.isNaN(x[0]) ? [] : [x[0] + 0, y[0] + 0];
}

function expectAsGeos(geometry) {
  const { coordinates } = inGeos((geos) => geos.toGeometry(geos.make("GetCentroid", geos.fromGeometry(geometry))));
  expect(centroidOf(geometry)).toEqual(coordinates.slice(0, 2).map((value) => value + 0));
}

const tangles = (position) => {
  const ring = fc.array(position, { minLength: 3, maxLength: 8 }).map((positions) => [...positions, positions[0]]);
  const polygons = fc.array(fc.array(ring, { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 3 });
  return polygons.map((coordinates) => shape("MultiPolygon", coordinates));
};

test.each([
  ["shapes of every type", shapesOn(floatPosition)],
  ["shapes that collapse to lines and points", shapesOn(gridPosition(1), 4)],
  ["areas with holes and islands", areasOn(floatPosition, 16)],
  ["rings that cross themselves and have flat tops", tangles(gridPosition(3))],
  ["shapes with Z", shapesOn(floatPosition).map((flat) => mapPositions(flat, ([x, y]) => [x, y, 9], "XYZ"))],
])("the centroid of %s is GEOS's to the last digit", (_, shapes) => {
  fc.assert(fc.property(shapes, expectAsGeos), { seed: SEED, numRuns: 1500 });
});
