import fc from "fast-check";
import { expect, test } from "vitest";
import { BoxGrid } from "../../lib/spatial/box-grid.ts";
import { IndexList } from "../../lib/spatial/index-list.ts";

function byScan(boxes, points) {
  return points.flatMap(([x, y], point) =>
    boxes.flatMap(([minX, minY, maxX, maxY], row) =>
      minX <= x && x <= maxX && minY <= y && y <= maxY ? [point * boxes.length + row] : [],
    ),
  );
}

function byGrid(boxes, points) {
  const grid = new BoxGrid(Float64Array.from(boxes.flat()));
  const axes = (some) => [0, 1].map((axis) => Float64Array.from(some, (point) => point[axis]));
  const arranged = grid.arrange(...axes(points));
  const { order } = arranged;
  const [found, rows] = [new IndexList(), new IndexList()];
  const pairs = [];
  for (let next = 0; next < order.length; ) {
    next = grid.search(arranged, next, 50, found, rows);
    const others = rows.drain();
    for (const [at, point] of found.drain().entries()) pairs.push(order[point] * boxes.length + others[at]);
  }
  return pairs.sort((a, b) => a - b);
}

const sized = (x, y, width, height) => fc.tuple(x, y, width, height).map(([a, b, w, h]) => [a, b, a + w, b + h]);
const steps = (most, step) => fc.nat(most).map((count) => count * step);
const small = sized(steps(90, 0.1), steps(90, 0.1), steps(6, 0.1), steps(6, 0.1));
const edge = fc.constantFrom(-Infinity, -1.7e308, -1e-320, 0, 5e-324, 3, 1.7e308, Infinity);
const extreme = fc
  .tuple(edge, edge, edge, edge)
  .map(([a, b, c, d]) => [Math.min(a, c), Math.min(b, d), Math.max(a, c), Math.max(b, d)]);

test.each([
  ["scattered", small],
  ["crowded in a speck", fc.oneof(small, sized(steps(99, 1e-9), steps(99, 1e-9), steps(2, 1e-9), steps(2, 1e-9)))],
  ["long and side by side", sized(fc.constant(0), steps(200, 0.01), fc.constant(9), steps(300, 0.01))],
  ["all on one line", sized(steps(90, 0.1), fc.constant(2), steps(3, 0.1), fc.constant(0))],
  ["all the same", fc.constant([1, 1, 1, 1])],
  ["absent or at the ends of the number line", fc.oneof(small, extreme, fc.constant(Array(4).fill(Number.NaN)))],
])("the grid finds what a scan finds, among boxes that are %s", (_, box) => {
  const boxes = fc.array(box, { maxLength: 700, size: "max" });
  fc.assert(
    fc.property(boxes, fc.array(fc.oneof(box, small), { minLength: 20, maxLength: 20 }), (held, others) => {
      // Corners lie on the very edges of boxes, where rounding would show.
      const points = [...held.slice(0, 30), ...others].flatMap(([a, b, c, d]) => [
        [a, b],
        [c, d],
        [(a + c) / 2, d],
      ]);
      expect(byGrid(held, points).join()).toBe(byScan(held, points).join());
    }),
    { seed: 1, numRuns: 15 },
  );
});

test("the grid finds what a scan finds for a long run of points in one leaf, and for a few among many leaves", () => {
  const boxes = Array.from({ length: 400 }, (_, at) => [at % 20, Math.floor(at / 20), (at % 20) + 1.5, at / 20 + 1]);
  const crowd = Array.from({ length: 1500 }, (_, at) => [3.45 + at / 15_000, 7.2]);
  const all = [...crowd, ...Array.from({ length: 9000 }, (_, at) => [(at * 0.37) % 22, (at * 0.113) % 22])];
  for (const points of [all, all.slice(1490, 1520)]) {
    expect(byScan(boxes, points).length).toBeGreaterThan(points.length);
    expect(byGrid(boxes, points).join()).toBe(byScan(boxes, points).join());
  }
});
