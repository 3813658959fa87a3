import fc from "fast-check";
import { expect, test } from "vitest";
import { castRay } from "../../lib/geometry/flat/ray.ts";
import { NO_MASK, RingMasks } from "../../lib/geometry/flat/ring-masks.ts";
import { floatPosition, gridPosition, SEED, starsOn } from "./shapes.ts";

const viewOfRing = (ring) => new DataView(Float64Array.from(ring.flat()).buffer);
const tangles = (position, maxLength) =>
  fc.array(position, { minLength: 3, maxLength, size: "max" }).map((positions) => [...positions, positions[0]]);

/** The vertices, the middles of the edges, and a lattice over the box with its sides. */
function probesOf(ring) {
  const middles = ring.slice(1).map(([x, y], at) => [(x + ring[at][0]) / 2, (y + ring[at][1]) / 2]);
  const [xs, ys] = [0, 1].map((axis) => {
    const [least, most] = [Math.min, Math.max].map((pick) => pick(...ring.map((position) => position[axis])));
    return Array.from({ length: 41 }, (_, step) => Math.min(most, least + ((most - least) * step) / 40));
  });
  return [...ring, ...middles, ...xs.flatMap((x) => ys.map((y) => [x, y]))];
}

test.each([
  ["simple rings", starsOn(floatPosition, 250)],
  ["rings with level edges and repeated vertices", starsOn(gridPosition(40), 70)],
  ["rings that cross themselves", tangles(gridPosition(8), 12)],
  ["rings a few doubles wide", tangles(gridPosition(20), 9).map((ring) => ring.map(([x, y]) => [2 ** 52 + x, y]))],
])("a mask places every point as the plain ray does, in %s", (_, rings) => {
  const places = new Set();
  const property = fc.property(fc.array(rings, { minLength: 1, maxLength: 20 }), (several) => {
    const view = viewOfRing(several.flat());
    const masks = new RingMasks(view, several.length);
    let end = 0;
    const added = several.map((ring) => {
      const first = end;
      end += 16 * ring.length;
      return { ring, first, last: end - 16, mask: masks.add(first, end - 16) };
    });
    for (const { ring, first, last, mask } of added.filter(({ mask }) => mask !== NO_MASK)) {
      const differs = ([x, y]) => {
        const place = castRay(view, first, last, 16, x, y);
        places.add(place);
        return masks.locate(mask, first, x, y) !== place;
      };
      expect(probesOf(ring).filter(differs)).toEqual([]);
    }
  });
  fc.assert(property, { seed: SEED, numRuns: 60 });
  expect(places.size).toBe(3);
});

test.each([
  ["no height", 2, 0],
  ["a NaN", Number.NaN, 1],
  ["an infinite coordinate", Infinity, 1],
])("a ring with %s gets no mask", (_, x, y) => {
  expect(new RingMasks(viewOfRing([0, 0, 1, 0, x, y, 0, 0]), 1).add(0, 48)).toBe(NO_MASK);
});

test("rings beyond the most get no mask", () => {
  const masks = new RingMasks(viewOfRing([0, 0, 1, 0, 1, 1, 0, 0]), 20);
  expect(Array.from({ length: 25 }, () => masks.add(0, 48)).indexOf(NO_MASK)).toBe(20);
});
