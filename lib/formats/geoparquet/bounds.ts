/** What a footer says about where the geometry of a file, and of each row group, lies. */
import { DOUBLE, type Json } from "../../columns/types.ts";
import { type Box, enclose } from "../../geometry/box.ts";
import type { RowGroup } from "../parquet/footer.ts";
import { leafAt, leavesOf } from "../parquet/schema.ts";
import { chunkRange, nullCount } from "../parquet/statistics.ts";
import { type Bounds, widenBox } from "../tables/skipping.ts";
import type { GeoFile, GeometrySource } from "./geo-file.ts";

/**
 * A box that wraps at the antimeridian is two pieces for points. Any other shape in it may have vertices on both
 * sides, and in the plane its box then spans the longitudes between.
 */
function unwrapped(corners: (Json | undefined)[], onlyPoints: boolean): Box[] | undefined {
  if (!corners.every(Number.isFinite)) return undefined;
  const [minX, minY, maxX, maxY] = corners as number[];
  if (minY > maxY) return undefined;
  if (minX <= maxX) return [{ minX, minY, maxX, maxY }];
  if (minX > 180 || maxX < -180) return undefined;
  const whole = { minX: -180, minY, maxX: 180, maxY };
  return onlyPoints
    ? [
        { ...whole, minX },
        { ...whole, maxX },
      ]
    : [whole];
}

function declaredBoxes({ described }: GeometrySource): Box[] | undefined {
  const bbox = described?.bbox;
  if (!described || !Array.isArray(bbox) || ![4, 6, 8].includes(bbox.length)) return undefined;
  const onlyPoints = described.types.length > 0 && described.types.every((type) => type.startsWith("Point"));
  return unwrapped([bbox[0], bbox[1], bbox[bbox.length / 2], bbox[bbox.length / 2 + 1]], onlyPoints);
}

function geospatialBoxes({ footer }: GeoFile, source: GeometrySource, group: RowGroup): Box[] | undefined {
  const statistics = group.chunks[leavesOf(footer.nodes[source.index])[0].leaf].geospatial;
  const bbox = statistics?.struct(1);
  if (!statistics || !bbox) return undefined;
  const codes = statistics.numbers(2);
  const onlyPoints = codes.length > 0 && codes.every((code) => Number(code) % 1000 === 1);
  return unwrapped([bbox.number(1), bbox.number(3), bbox.number(2), bbox.number(4)], onlyPoints);
}

/** From the statistics of a covering, or of GeoArrow's own x and y. */
function coordinateBoxes({ footer }: GeoFile, source: GeometrySource, group: RowGroup): Box[] | undefined {
  const own = leavesOf(footer.nodes[source.index]);
  const { encoding } = source;
  const axes =
    typeof encoding === "object" && encoding.axes?.slice(0, 2).map((at) => ({ leaf: own[at], type: DOUBLE }));
  const sides = axes ? [...axes, ...axes] : source.covering;
  if (!sides) return undefined;
  const statistics = sides.map(({ leaf }) => group.chunks[leaf.leaf].statistics);
  const nulls = nullCount(group.chunks[own[0].leaf].statistics) ?? 0;
  const lacksBoxes = !axes && statistics.some((side) => (nullCount(side) ?? 0) > nulls);
  const [minX, minY, maxX, maxY] = sides.map(({ leaf, type }, side) =>
    chunkRange(footer, leaf, type, statistics[side]),
  );
  if (lacksBoxes || !minX || !minY || !maxX || !maxY) return undefined;
  const someRowWraps = Number(minX.max) > Number(maxX.max) || Number(maxX.min) < Number(minX.min);
  return someRowWraps ? undefined : unwrapped([minX.min, minY.min, maxX.max, maxY.max].map(Number), false);
}

function measuredBoxes(file: GeoFile, source: GeometrySource, group: RowGroup): Box[] | undefined {
  return coordinateBoxes(file, source, group) ?? geospatialBoxes(file, source, group);
}

function holds(outer: Box, inner: Box): boolean {
  const { minX, minY, maxX, maxY } = widenBox(widenBox(outer));
  return minX <= inner.minX && minY <= inner.minY && maxX >= inner.maxX && maxY >= inner.maxY;
}

/** Tools that add rows often keep the old `geo` metadata, so statistics overrule a declared box that they exceed. */
export function fileBoxes(file: GeoFile, source: GeometrySource): Box[] | undefined {
  const groups = file.footer.groups
    .filter((group) => group.rows > 0)
    .map((group) => measuredBoxes(file, source, group));
  const measured = enclose(groups.flatMap((boxes) => boxes ?? []));
  const declared = declaredBoxes(source);
  if (!measured || (declared && holds(enclose(declared) as Box, measured))) return declared;
  return groups.includes(undefined) ? undefined : [measured];
}

/** `whole` gives the file's boxes, for a group that has none of its own. */
export function groupBounds(file: GeoFile, group: RowGroup, whole: Map<string, Box[] | undefined>): Bounds {
  return {
    boxes(column) {
      const source = file.geometries.get(column);
      return source && (measuredBoxes(file, source, group) ?? whole.get(column));
    },
    range(path) {
      const found = file.geometries.has(path[0]) ? null : leafAt(file.footer, path);
      if (!found) return undefined;
      const range = chunkRange(file.footer, found.leaf, found.type, group.chunks[found.leaf.leaf].statistics);
      // A covering is NaN only for an empty shape, and then on all four sides.
      const isCovering = file.schema.fields.some((field) => field.hidden && field.name === path[0]);
      return range?.nans && isCovering && /^[xy]m(in|ax)$/.test(path[1])
        ? { ...range, nans: `covering ${path[0]}` }
        : range;
    },
  };
}
