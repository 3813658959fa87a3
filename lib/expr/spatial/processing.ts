/** New shapes derived from one. */

import { viewOf } from "../../columns/bytes.ts";
import { type BytesColumn, pointColumn } from "../../columns/column.ts";
import { toWkb } from "../../columns/points.ts";
import type { Value } from "../../columns/values.ts";
import { DataError } from "../../errors/errors.ts";
import { linesOf, pointAt } from "../../geometry/edit/paths.ts";
import { writeCentroid } from "../../geometry/flat/centroid.ts";
import { appendOffset } from "../../geometry/flat/offset.ts";
import { appendOutline } from "../../geometry/flat/outline.ts";
import { Shape } from "../../geometry/flat/shape.ts";
import { type BufferStyle, buffer, checkSegments, ROUND_STYLE, readBufferStyle } from "../../geometry/geos/buffer.ts";
import { type Geos, inGeos, type Pointer } from "../../geometry/geos/geos.ts";
import { geometricMedian } from "../../geometry/median.ts";
import { inMetres } from "../../geometry/sphere/sizes.ts";
import {
  assemble,
  type Geometry,
  isEmpty,
  mapPositions,
  type Position,
  partsOf,
  positionsOf,
  withDims,
} from "../../geometry/value.ts";
import { decodeWkb } from "../../geometry/wkb/decode.ts";
import { appendWkb, encodeWkb } from "../../geometry/wkb/encode.ts";
import type { GeometryColumn } from "../../geometry/wkb.ts";
import type { Family, KernelFactory } from "../declare.ts";
import { define } from "../define.ts";
import { doubles, lastOf, valueReader } from "../rowwise.ts";
import { buildRows, geosFunction, onGeos } from "./adapters.ts";
import { byValue, RESHAPE } from "./define.ts";

const BUFFER = "shape: geometry, distance: double";

const styleNamed = lastOf(readBufferStyle);

function styleOf(given: Value | undefined): BufferStyle {
  if (typeof given === "number") return { ...ROUND_STYLE, segments: checkSegments(given) };
  return typeof given === "string" ? styleNamed(given) : ROUND_STYLE;
}

function bufferWkb(wkb: Uint8Array, distance: number, style: BufferStyle): Uint8Array {
  return inGeos((geos) => geos.toWkb(buffer(geos, geos.fromWkb(wkb), distance, style)));
}

const buffers: KernelFactory = (site) => (args, length) => {
  const { data, starts } = toWkb(args[0] as GeometryColumn);
  const shape = new Shape(viewOf(data));
  const distances = doubles(args[1]);
  const options = args.slice(2).map((column, at) => valueReader(column, site.types[2 + at]));
  return buildRows(length, (out, row) => {
    const style = styleOf(options.at(-1)?.(row));
    const distance = distances[row];
    shape.read(starts[row]);
    if (options[0]?.(row) === true) {
      appendWkb(
        out,
        inMetres(decodeWkb(shape.bytes()), (flat) => decodeWkb(bufferWkb(encodeWkb(flat), distance, style))),
      );
    } else if (
      style.join !== ROUND_STYLE.join ||
      style.side !== 0 ||
      !(appendOffset(out, shape, distance, style.segments) || appendOutline(out, shape, distance, style.segments))
    ) {
      out.append(bufferWkb(shape.bytes(), distance, style));
    }
  });
};

const centroids: KernelFactory =
  () =>
  ([column], length) => {
    if (column.layout === "point") return column;
    const { data, starts } = column as BytesColumn;
    const shape = new Shape(viewOf(data));
    const [x, y] = [new Float64Array(length), new Float64Array(length)];
    for (let row = 0; row < length; row++) writeCentroid(shape.read(starts[row]), x, y, row);
    return pointColumn(x, y);
  };

function boundaryOf(shape: Geometry): Geometry {
  if (shape.type !== "GeometryCollection") {
    const boundary = inGeos((geos) => geos.toGeometry(geos.make("Boundary", geos.fromGeometry(shape))));
    if (boundary.type !== "MultiPoint" || !shape.dims.includes("M")) return boundary;
    // GEOS drops the M of the ends.
    const ends = new Map(
      linesOf(shape)
        .flatMap((line) => [line[0], line[line.length - 1]])
        .map((end) => [`${end.slice(0, 2)}`, end]),
    );
    return mapPositions(boundary, ([x, y]) => ends.get(`${[x, y]}`) as Position, shape.dims);
  }
  const boundaries = partsOf(shape).map(boundaryOf);
  return assemble(
    shape.type,
    boundaries.filter((part) => !isEmpty(part)),
  );
}

function median(shape: Geometry, tolerance: number, mostSteps: number, mustConverge: boolean): Geometry | null {
  if (!shape.type.endsWith("Point")) return null;
  const points = withDims(shape, shape.dims.includes("Z") ? "XYZ" : "XY");
  if (isEmpty(points)) return pointAt(points, []);
  const found = geometricMedian(positionsOf(points), tolerance, mostSteps);
  if (found.converged || !mustConverge) return pointAt(points, found.median);
  throw new DataError(`the median did not settle to within ${tolerance} in ${mostSteps} steps. Allow more.`);
}

function offsetCurve(geos: Geos, line: Pointer, distance: number, segments: number): Pointer {
  return geos.make("OffsetCurve", line, distance, checkSegments(segments), ROUND_STYLE.join, ROUND_STYLE.mitreLimit);
}

export const processing: Family = {
  title: "Geometry processing",
  functions: [
    define(
      "ST_Buffer",
      [
        `${BUFFER} -> geometry`,
        `${BUFFER}, useSpheroid: boolean, style?: string -> geometry`,
        `${BUFFER}, style: string -> geometry`,
        `${BUFFER}, quadrantSegments: int -> geometry`,
      ],
      "The area within this distance of it: in the CRS's units, or with useSpheroid in metres. A negative distance " +
        "shrinks a polygon. A style reads 'quad_segs=8 endcap=round|flat|square " +
        "join=round|mitre|bevel mitre_limit=5 side=both|left|right'.",
      buffers,
    ),
    define(
      "ST_OffsetCurve",
      "line: geometry, distance: double, quadrantSegments: int = 8 -> geometry",
      "A parallel line on its left, or for a negative distance on its right.",
      onGeos(offsetCurve),
    ),
    define("ST_Centroid", RESHAPE, "The centre of mass of its parts of the highest dimension.", centroids),
    define("ST_PointOnSurface", RESHAPE, "A point that is sure to be on it.", geosFunction("PointOnSurface")),
    byValue(
      "ST_GeometricMedian",
      "points: geometry, tolerance: double = 1e-6, maxSteps: int = 1000, mustConverge: boolean = false -> geometry",
      "The point with the least sum of distances to those of a multipoint.",
      median,
    ),
    byValue("ST_Boundary", RESHAPE, "The rings of its polygons, and the loose ends of its lines.", boundaryOf),
    define(
      "ST_Normalize",
      RESHAPE,
      "The same shape with its parts, rings and vertices in a standard order.",
      onGeos((geos, shape: Pointer) => {
        geos.call("Normalize", shape);
        return shape;
      }),
    ),
  ],
};
