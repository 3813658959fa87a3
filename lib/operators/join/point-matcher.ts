/** Finds the pairs of a batch of points: candidates from a grid over the build side's boxes, then the exact test. */
import { BATCH_ROWS } from "../../columns/batch.ts";
import { type PointColumn, pointColumn } from "../../columns/column.ts";
import { take, takeIndexes } from "../../columns/take.ts";
import { boxesOn } from "../../geometry/extents.ts";
import type { Metric } from "../../geometry/relations.ts";
import { type Arranged, type BoxGrid, roomToArrange } from "../../spatial/box-grid.ts";
import type { IndexList } from "../../spatial/index-list.ts";
import type { PointHash } from "../../spatial/point-hash.ts";
import { inBatches, PairList, type Pairs, type PairTest, type Shortcuts } from "./pairs.ts";

/** Where the points lie among boxes, and NaN for NULL. */
function placesOf(metric: Metric, points: PointColumn): { x: Float64Array; y: Float64Array } {
  if (metric === "planar" && points.valid === null) return points;
  const boxes = boxesOn(metric, points);
  const [x, y] = [new Float64Array(points.length), new Float64Array(points.length)];
  for (let row = 0; row < x.length; row++) {
    x[row] = boxes[4 * row];
    y[row] = boxes[4 * row + 1];
  }
  return { x, y };
}

/** Moves those of the first `length` pairs that pass to the front, and counts them. */
export type PairFilter = (probe: Uint32Array, build: Uint32Array, length: number) => number;

function keepPassing(probe: Uint32Array, build: Uint32Array, length: number, test: PairTest): number {
  let count = 0;
  for (let at = 0; at < length; at++) {
    const i = probe[at];
    const j = build[at];
    probe[count] = i;
    build[count] = j;
    count += +test(i, j);
  }
  return count;
}

/** Pairs that the shortcuts make needless fail untested. */
export function filterBy(exact: PairTest, probeRows: number, { firstOnly, settled }: Shortcuts): PairFilter {
  const done = firstOnly ? new Uint8Array(probeRows) : settled;
  if (done === null) return (probe, build, length) => keepPassing(probe, build, length, exact);
  const test: PairTest = (i, j) => {
    const row = firstOnly ? i : j;
    if (done[row] === 1 || !exact(i, j)) return false;
    done[row] = 1;
    return true;
  };
  return (probe, build, length) => keepPassing(probe, build, length, test);
}

/** Lists candidates from a point on, until there are `enough`, and returns the next point. */
type Search = (from: number, enough: number, points: IndexList, rows: IndexList) => number;

/** `order` gives the probe's row for each point, if they are not in order. */
function* pairsFound(search: Search, length: number, keep: PairFilter, order: Uint32Array | null): Generator<Pairs> {
  const { probe, build } = new PairList();
  for (let next = 0; next < length; ) {
    next = search(next, BATCH_ROWS, probe, build);
    const count = keep(probe.values, build.values, probe.length);
    probe.length = build.length = 0;
    const points = probe.values.subarray(0, count);
    yield* inBatches(
      { probe: order ? takeIndexes(order, points) : points.slice(), build: build.values.slice(0, count) },
      count,
    );
  }
}

/** Arrays that earlier batches have done with: one set for each join of a pipeline. */
const spareRooms: Arranged[] = [];

/** `filterFor` makes the exact test for some of the points. */
export function* pointPairs(
  grid: BoxGrid,
  metric: Metric,
  points: PointColumn,
  filterFor: (some: PointColumn) => PairFilter,
): Generator<Pairs> {
  const places = placesOf(metric, points);
  const spare = spareRooms.pop();
  const room = spare && spare.order.length >= points.length ? spare : roomToArrange(Math.ceil(1.1 * points.length));
  const arranged = grid.arrange(places.x, places.y, room);
  const { order, x, y } = arranged;
  const keep = filterFor(metric === "planar" ? pointColumn(x, y) : (take(points, order) as PointColumn));
  yield* pairsFound((...rest) => grid.search(arranged, ...rest), order.length, keep, order);
  spareRooms.push(room);
}

/** For a build side of points. Its hash needs the probes in no order. */
export function hashedPairs(hash: PointHash, points: PointColumn, keep: PairFilter): Generator<Pairs> {
  const { x, y } = placesOf("planar", points);
  return pairsFound((...rest) => hash.search(x, y, ...rest), points.length, keep, null);
}
