/** Reads GeoParquet and plain Parquet. A piece is a row group. */
import { locateError, type Origin, takeOrigin } from "../../columns/batch.ts";
import {
  type BytesColumn,
  bytesColumn,
  type Column,
  type ListColumn,
  listColumn,
  type NumberColumn,
  type StructColumn,
  structColumn,
} from "../../columns/column.ts";
import { take } from "../../columns/take.ts";
import { type DataType, itemType } from "../../columns/types.ts";
import { RowError } from "../../errors/errors.ts";
import { ingestWkb } from "../../geometry/wkb.ts";
import { isRemote, shownUrl } from "../../store/urls.ts";
import {
  decodedBytes,
  type GroupPlan,
  grainOf,
  planGroup,
  RowGroupReader,
  type Sifted,
} from "../parquet/read/row-group.ts";
import type { Node } from "../parquet/schema.ts";
import type { Extents, FormatReader, Piece } from "../reader.ts";
import { mayMatch } from "../tables/skipping.ts";
import { fileBoxes, groupBounds } from "./bounds.ts";
import { onDistinctShapes } from "./distinct.ts";
import { type GeoFile, type GeometryEncoding, openGeoFile } from "./geo-file.ts";
import { fromGeoArrow } from "./geoarrow.ts";

/** `encodings` has the geometry columns that are not WKB, by position. */
type GroupDetail = GroupPlan & { encodings?: Record<number, GeometryEncoding> };

/** The node with only the struct fields that `wanted` names. */
function pruneNode(node: Node, stored: DataType, wanted: DataType): Node {
  if ("fields" in node && stored.kind === "struct" && wanted.kind === "struct") {
    const fields = wanted.fields.map(({ name, type }) => {
      const index = stored.fields.findIndex((field) => field.name === name);
      return pruneNode(node.fields[index], stored.fields[index].type, type);
    });
    return { ...node, fields };
  }
  if ("item" in node && (stored.kind === "list" || stored.kind === "map") && wanted.kind === stored.kind) {
    return { ...node, item: pruneNode(node.item, itemType(stored), itemType(wanted)) };
  }
  return node;
}

/** Checks all the WKB in a column, at any depth. */
function ingest(column: Column, type: DataType): Column {
  if (type.kind === "geometry") return onDistinctShapes(column, (shapes) => ingestWkb(shapes as BytesColumn));
  if (type.kind === "struct") {
    const fields = (column as StructColumn).fields.map((field, index) => ingest(field, type.fields[index].type));
    return structColumn(column.length, fields, column.valid);
  }
  if (type.kind !== "list" && type.kind !== "map") return column;
  const { items, starts, ends, valid } = column as ListColumn;
  try {
    return listColumn(ingest(items, itemType(type)), starts, ends, valid);
  } catch (error) {
    if (!(error instanceof RowError)) throw error;
    throw new RowError(
      Math.max(
        starts.findLastIndex((start) => start <= error.row),
        0,
      ),
      error.message,
    );
  }
}

function decode(column: Column, type: DataType, encoding: GeometryEncoding = "wkb"): Column {
  if (encoding === "wkb") return ingest(column, type);
  if (encoding !== "list") return fromGeoArrow(column, encoding);
  const { items, starts, ends, valid } = column as ListColumn;
  return ingestWkb(bytesColumn(new Uint8Array((items as NumberColumn).values), starts, ends, valid));
}

/** The values at some of the rows that were found. */
function cut({ rows: found, values }: Sifted, rows: Uint32Array | null): Column {
  if (!rows || rows.length === values.length) return values;
  if (!found) return take(values, rows);
  const positions = new Uint32Array(rows.length);
  for (let i = 0, at = 0; i < rows.length; at++) if (found[at] === rows[i]) positions[i++] = at;
  return take(values, positions);
}

const wholeBoxes = (file: GeoFile) =>
  new Map([...file.geometries].map(([name, source]) => [name, fileBoxes(file, source)]));

function known(entries: [string, Extents[string] | undefined][]): Extents {
  return Object.fromEntries(entries.flatMap(([name, boxes]) => (boxes ? [[name, boxes]] : [])));
}

export const geoParquetReader: FormatReader = {
  options: ["geometry", "crs", "legacyMode", "mergeSchema"],

  async inspect(file, options, store) {
    const opened = await openGeoFile(file, options, store);
    const { schema, footer } = opened;
    const warnings = schema.fields
      .filter(({ type }) => type.kind === "geometry" && type.edges)
      .map(({ name }) => `the column ${name} has spherical edges, but predicates treat them as straight in the plane.`);
    const boxes = known([...wholeBoxes(opened)]);
    return { schema, rows: footer.rows, exact: true, pieces: footer.groups.length, boxes, warnings };
  },

  async plan(file, { fields, filter }, options, store) {
    const opened = await openGeoFile(file, options, store);
    const { footer, geometries } = opened;
    const encodings: GroupDetail["encodings"] = {};
    const nodes = fields.map(({ name, type }, position) => {
      const encoding = geometries.get(name)?.encoding ?? "wkb";
      if (encoding !== "wkb") encodings[position] = encoding;
      const index = footer.fields.findIndex((field) => field.name === name);
      return pruneNode(footer.nodes[index], footer.fields[index].type, type);
    });
    const whole = wholeBoxes(opened);
    return footer.groups.flatMap((group, index): Piece[] => {
      const bounds = groupBounds(opened, group, whole);
      if (group.rows === 0 || (filter && !mayMatch(filter, bounds))) return [];
      const detail: GroupDetail = {
        ...planGroup(group, nodes),
        ...(Object.keys(encodings).length > 0 && { encodings }),
      };
      const boxes = known([...geometries.keys()].map((name) => [name, bounds.boxes(name)]));
      const { firstRow, rows } = group;
      // Finding a row takes a request for each page before it.
      const grain = isRemote(file.url) ? undefined : grainOf(group, nodes);
      return [{ index, firstRow, rows, exact: true, bytes: decodedBytes(detail), boxes, grain, detail }];
    });
  },

  async *read(file, detail, { fields, first, window, span, onData }, store) {
    const plan = detail as GroupDetail;
    const names = fields.map((field) => field.name);
    const sieve = window && "leaf" in plan.nodes[window.column] ? window : undefined;
    const group = await RowGroupReader.open(file, plan, names, store, onData);
    const [from, to] = span ?? [0, plan.rows];
    if (from > 0) await group.leapTo(from);
    for (let next = from; next < to; ) {
      const start = next;
      const end = Math.min(await group.runEnd(start, sieve ? [...first, sieve.column] : first), to);
      next = end;
      const origin: Origin = { file: shownUrl(file.url), first: plan.firstRow + start, rows: null };
      const sifted = sieve && (await group.sift(sieve.column, start, end, sieve));
      const read = async (columns: number[], rows: Uint32Array | null): Promise<Column[]> => {
        const unread = columns.filter((at) => at !== sieve?.column);
        const stored = await group.read(unread, start, end, rows);
        if (sifted && unread.length < columns.length)
          stored.splice(columns.indexOf(sieve.column), 0, cut(sifted, rows));
        try {
          return columns.map((at, index) => decode(stored[index], fields[at].type, plan.encodings?.[at]));
        } catch (error) {
          throw locateError(error, rows ? takeOrigin(origin, rows) : origin);
        }
      };
      yield { length: end - start, origin, candidates: sifted?.rows, read };
    }
    group.close();
  },
};
