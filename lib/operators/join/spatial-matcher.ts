/** Finds pairs by an index over the build side's boxes, then tests the shapes themselves. */

import type { Batch } from "../../columns/batch.ts";
import type { Column, PointColumn } from "../../columns/column.ts";
import { once } from "../../columns/once.ts";
import { compile } from "../../expr/compile.ts";
import type { Attribute } from "../../expr/tree.ts";
import type { Box } from "../../geometry/box.ts";
import { boxesOn, growBoxes } from "../../geometry/extents.ts";
import { CandidateTest } from "../../geometry/flat/candidates.ts";
import { distanceMeasure, predicateTest, withinTest } from "../../geometry/pairs.ts";
import { converse, type Predicate } from "../../geometry/relations.ts";
import { BoxGrid } from "../../spatial/box-grid.ts";
import { BoxIndex } from "../../spatial/box-index.ts";
import { ownsPair } from "../../spatial/cell.ts";
import { GroupSearch, LARGE_INDEX } from "../../spatial/group-search.ts";
import type { IndexKind } from "../../spatial/kinds.ts";
import { PointHash } from "../../spatial/point-hash.ts";
import { compileReach, isPlainPoints, pointMargin, type Reach, type Reached } from "../reach.ts";
import { type JoinLayout, otherSide, reachOfSide, type Side, type SpatialMatch } from "./layout.ts";
import { type Matcher, type Pairs, type PairTest, pairsOf, type RowMatcher, type Shortcuts } from "./pairs.ts";
import { filterBy, hashedPairs, type PairFilter, pointPairs } from "./point-matcher.ts";

/** The distance for a pair is the probe row's, the build row's, or the same for all. */
type Limits = { byProbe: boolean; values: Float64Array } | number;

function probeFirst(predicate: Predicate, buildSide: Side): Predicate {
  return buildSide === "right" ? predicate : converse(predicate);
}

function pairTest(match: SpatialMatch, buildSide: Side, probe: Column, build: Column, limits: Limits): PairTest {
  if (match.kind === "predicate") return predicateTest(probeFirst(match.predicate, buildSide), probe, build);
  const measure = match.strict ? distanceMeasure(match.metric, probe, build) : null;
  const within = measure
    ? (i: number, j: number, limit: number): boolean => measure(i, j) < limit
    : withinTest(match.metric, probe, build);
  if (typeof limits === "number") return (i, j) => within(i, j, limits);
  const { byProbe, values } = limits;
  return (i, j) => within(i, j, values[byProbe ? i : j]);
}

/** What a side's boxes are grown by, if that is the same for all its rows. */
function fixedGrowth({ distance }: Reach): number | null {
  if (distance === null) return 0;
  return distance.kind === "literal" && typeof distance.value === "number" ? distance.value : null;
}

function treePairs(search: GroupSearch, test: PairTest, { firstOnly, settled }: Shortcuts): Generator<Pairs> {
  const match: RowMatcher["match"] = (step, into) => {
    const row = search.order[step];
    const hits = search.search(step);
    for (let hit = 0; hit < hits.length; hit++) {
      const other = hits.values[hit];
      if ((settled !== null && settled[other] === 1) || !test(row, other)) continue;
      into.push(row, other);
      if (firstOnly) return;
      if (settled !== null) settled[other] = 1;
    }
  };
  return pairsOf({ steps: search.order.length, match });
}

interface Boxed {
  built: Reached;
  gridOver(): BoxGrid;
}

/** By a held column of shapes, since two joins may probe the same one. */
const plainlyBoxed = new WeakMap<Column, Boxed>();

function boxed(reach: Reach, fields: Attribute[], build: Batch): Boxed {
  const shapes = compile(reach.geometry, fields)(build);
  const isPlain = reach.distance === null && reach.metric === "planar";
  const known = isPlain && plainlyBoxed.get(shapes);
  if (known) return known;
  const built = compileReach(reach, fields)(build, shapes);
  const made = { built, gridOver: once(() => new BoxGrid(built.boxes)) };
  if (isPlain) plainlyBoxed.set(shapes, made);
  return made;
}

function boxMatcher(
  match: SpatialMatch,
  { fields }: JoinLayout,
  buildSide: Side,
  build: Batch,
  cell: Box | null,
  kind: IndexKind,
): Matcher {
  const probeSide = otherSide(buildSide);
  const reach = reachOfSide(match, probeSide, fields.left);
  const { metric } = reach;
  const { built, gridOver } = boxed(reachOfSide(match, buildSide, fields.left), fields[buildSide], build);
  const probeReach = compileReach(reach, fields[probeSide]);
  const probeShapes = compile(reach.geometry, fields[probeSide]);
  const tree = once(() => new BoxIndex(built.boxes, kind));
  // Points stay points if the build side's boxes are grown in their stead.
  const growth = kind === "rtree" ? fixedGrowth(reach) : null;
  const grid = reach.distance ? once(() => new BoxGrid(growBoxes(metric, built.boxes, growth as number))) : gridOver;
  const buildLimits = built.distances && { byProbe: false, values: built.distances };
  const scattered = build.length > LARGE_INDEX && built.geometry.layout !== "point";

  function ownerTest(box: Box, points: PointColumn): PairTest {
    const own = boxesOn(metric, points);
    const boxes = reach.distance ? growBoxes(metric, own, growth as number) : own;
    return (i, j) => ownsPair(box, boxes, i, built.boxes, j);
  }

  function filterFor(points: PointColumn, shortcuts: Shortcuts): PairFilter {
    const owns = cell && ownerTest(cell, points);
    if (match.kind !== "predicate" || built.geometry.layout !== "bytes") {
      const exact = pairTest(match, buildSide, points, built.geometry, buildLimits ?? (growth as number));
      return filterBy(owns ? (i, j) => exact(i, j) && owns(i, j) : exact, points.length, shortcuts);
    }
    const test = new CandidateTest(probeFirst(match.predicate, buildSide), points, built.geometry, shortcuts);
    // A point's pairs all have one owner, so any first pair will do.
    const thin = owns || shortcuts.settled ? filterBy(owns ?? (() => true), points.length, shortcuts) : null;
    return (probe, held, length) => {
      const count = test.keep(probe, held, length);
      return thin ? thin(probe, held, count) : count;
    };
  }

  function matchShapes({ geometry, boxes, distances }: Reached, shortcuts: Shortcuts): Generator<Pairs> {
    const limits = distances ? { byProbe: true, values: distances } : (buildLimits ?? 0);
    const exact = pairTest(match, buildSide, geometry, built.geometry, limits);
    const test: PairTest = cell ? (i, j) => ownsPair(cell, boxes, i, built.boxes, j) && exact(i, j) : exact;
    return treePairs(new GroupSearch(tree(), built.boxes, boxes), test, shortcuts);
  }

  const open: Matcher["open"] = (probe, shortcuts) => {
    const shapes = probeShapes(probe);
    if (growth !== null && shapes.layout === "point")
      return pointPairs(grid(), metric, shapes, (points) => filterFor(points, shortcuts));
    return matchShapes(probeReach(probe, shapes), shortcuts);
  };
  // Batches that are joined forget their files, and a measure in metres may have to name a row.
  return { likesBulk: scattered && metric === "planar", open };
}

/** With a cell, it finds only the pairs that the cell owns. */
export function spatialMatcher(
  match: SpatialMatch,
  layout: JoinLayout,
  buildSide: Side,
  build: Batch,
  cell: Box | null,
  kind: IndexKind,
): Matcher {
  const byBoxes = once(() => boxMatcher(match, layout, buildSide, build, cell, kind));
  const grown = reachOfSide(match, "right", layout.fields.left);
  const margin = grown.distance && kind === "rtree" ? pointMargin(grown) : null;
  if (margin === null) return byBoxes();
  const [builtShapes, probeShapes] = [buildSide, otherSide(buildSide)].map((side) =>
    compile(match[side], layout.fields[side]),
  );
  // Any other expression may be costly, and the matcher by boxes would compute it again.
  const plain = match.left.kind === "column" && match.right.kind === "column";
  const built = plain ? builtShapes(build) : null;
  const grid = built && isPlainPoints(built) ? PointHash.of(built.x, built.y, margin) : null;
  if (!built || !grid) return byBoxes();

  // A cell owns every pair of points that it finds, since the side that is not grown has each point in one cell.
  const open: Matcher["open"] = (probe, shortcuts) => {
    const points = probeShapes(probe);
    if (points.layout !== "point") return byBoxes().open(probe, shortcuts);
    const exact = pairTest(match, buildSide, points, built, fixedGrowth(grown) as number);
    return hashedPairs(grid, points, filterBy(exact, points.length, shortcuts));
  };
  return { likesBulk: false, open };
}
