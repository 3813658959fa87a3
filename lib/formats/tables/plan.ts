/** Cuts a scan into splits, leaving out the files and row groups that cannot hold a wanted row. */
import { isDeepStrictEqual } from "node:util";
import { type DataType, type Field, type Json, typeName } from "../../columns/types.ts";
import { toJson, type Value } from "../../columns/values.ts";
import { DataError } from "../../errors/errors.ts";
import { mapConcurrently } from "../../store/concurrently.ts";
import type { Store } from "../../store/store.ts";
import { shownUrl } from "../../store/urls.ts";
import type { ColumnPath, ScanFilter, ScanPlan, ScanRequest, ScanTotals, Split } from "../format.ts";
import type { Extents, Piece } from "../reader.ts";
import { formatNamed } from "../readers.ts";
import { placesOf, prune } from "./conform.ts";
import { hiveValue } from "./hive.ts";
import { fieldIndex } from "./merge.ts";
import { ANY_ROW, type Condition, mayMatch, NO_ROW, rewrite, widenBox } from "./skipping.ts";
import {
  boxOf,
  FOOTERS_AT_ONCE,
  type NumberedFile,
  pinned,
  type Table,
  type TableFile,
  type TableOutline,
} from "./stored.ts";

/** Where a requested column comes from, if not from the file as it is: a narrower type there, or one value. */
export type ColumnSource = { stored: DataType } | { constant: Json };

/** What `Split.detail` holds. */
export type SplitDetail = {
  format: string;
  /** Absent if it is `Split.file`. */
  url?: string;
  size: number;
  etag?: string;
  /** By position in the request. */
  sources: Record<number, ColumnSource>;
  /** Null if no column is read from the file, and the split's row count is all there is to know. */
  piece: Json;
};

/** A path as these fields spell it, and the type at its end. */
function follow(fields: Field[], [name, ...rest]: ColumnPath): { path: ColumnPath; type: DataType } | undefined {
  const field = fields[fieldIndex(fields, name)];
  if (!field || rest.length === 0) return field && { path: [field.name], type: field.type };
  const inner = field.type.kind === "struct" ? follow(field.type.fields, rest) : undefined;
  return inner && { path: [field.name, ...inner.path], type: inner.type };
}

/** The value of a column that the file lacks. */
function constantOf(table: TableOutline, file: TableFile, name: string): Value {
  const key = table.hive[fieldIndex(table.hive, name)];
  if (!key) return null;
  const { type } = table.fields[fieldIndex(table.fields, name)];
  if (type.kind === key.type.kind || type.kind === "string") return hiveValue({ name, type }, table.root, file.url);
  const cause = `its folder gives the column ${name} as ${typeName(key.type)}, but other files hold it as ${typeName(type)}`;
  throw new DataError(`${file.url}: ${cause}. Read them as separate tables.`);
}

function extentsOf(table: TableOutline, file: TableFile): Extents {
  const primary = table.schemas[file.schema].primaryGeometry;
  if (primary === null || !file.boxes) return {};
  return { [primary]: file.boxes.map(boxOf) };
}

const boxesIn = (extents: Extents, column: string) => (Object.hasOwn(extents, column) ? extents[column] : undefined);

/** The condition in the file's own names, or its outcome if that is known without the file's footer. */
function conditionFor(table: TableOutline, file: TableFile, condition: Condition): ScanFilter {
  const path = condition.kind === "boxes" ? [condition.column] : condition.column;
  const wanted = follow(table.fields, path);
  if (!wanted) return ANY_ROW;
  const stored = follow(table.schemas[file.schema].fields, path);
  if (!stored || stored.type.kind === "null") {
    const value = stored ? null : constantOf(table, file, path[0]);
    if (value === null || condition.kind === "null")
      return (value === null) === (condition.kind === "null") ? ANY_ROW : NO_ROW;
    const range = () => ({ type: wanted.type, min: value, max: value });
    return mayMatch(condition, { boxes: () => undefined, range }) ? ANY_ROW : NO_ROW;
  }
  if (condition.kind === "boxes") {
    const local = { ...condition, column: stored.path[0] };
    const boxes = (column: string) => boxesIn(extentsOf(table, file), column);
    return mayMatch(local, { boxes, range: () => undefined }) ? local : NO_ROW;
  }
  const inOtherUnits =
    placesOf(stored.type) !== placesOf(wanted.type) ||
    (stored.type.kind === "float") !== (wanted.type.kind === "float");
  return inOtherUnits ? ANY_ROW : { ...condition, column: stored.path };
}

function filterFor(table: TableOutline, file: TableFile, { filter }: ScanRequest): ScanFilter {
  return rewrite(filter ?? ANY_ROW, (condition) => conditionFor(table, file, condition));
}

async function planFile(table: TableOutline, file: NumberedFile, request: ScanRequest, store: Store): Promise<Split[]> {
  const filter = filterFor(table, file, request);
  const own = table.schemas[file.schema].fields;
  const sources: SplitDetail["sources"] = {};
  const fields = request.fields.flatMap(({ name, type }, position): Field[] => {
    const field = own[fieldIndex(own, name)];
    if (!field) {
      sources[position] = { constant: toJson(constantOf(table, file, name)) };
      return [];
    }
    const stored = prune(field.type, type);
    if (!isDeepStrictEqual(stored, type)) sources[position] = { stored };
    return [{ name: field.name, type: stored }];
  });

  const whole = extentsOf(table, file);
  let pieces: Piece[] = [{ index: 0, firstRow: 0, rows: file.rows, exact: true, bytes: 0, boxes: {}, detail: null }];
  if (fields.length > 0 || filter !== ANY_ROW || !table.exact) {
    const reader = await formatNamed(table.format).load();
    pieces = await reader.plan(pinned(file), { fields, filter }, table.options, store, file.memo);
  }
  const { url, ...version } = pinned(file);
  const shown = shownUrl(url);
  return pieces.map(({ index, firstRow, rows, exact, bytes, boxes, grain, detail }): Split => {
    const extents = Object.entries({ ...whole, ...boxes }).map(([column, known]) => [
      table.fields[fieldIndex(table.fields, column)].name,
      known.map(widenBox),
    ]);
    const piece = fields.length === 0 && exact ? null : detail;
    const split: SplitDetail = { format: table.format, ...(shown !== url && { url }), ...version, sources, piece };
    const place = { file: shown, index, firstRowId: file.firstId + firstRow, ...(grain && { grain }) };
    return { ...place, rows, exact, bytes, boxes: Object.fromEntries(extents), detail: split as unknown as Json };
  });
}

/** The positions of the files that may hold wanted rows, as far as is known without their footers. */
export function wantedFiles(table: Table, request: ScanRequest): number[] {
  return table.files.flatMap((file, at) => (file.rows === 0 || filterFor(table, file, request) === NO_ROW ? [] : at));
}

export function numberedFiles({ files }: Table, positions: number[]): NumberedFile[] {
  const firstIds = new Float64Array(files.length + 1);
  for (const [at, { rows }] of files.entries()) firstIds[at + 1] = firstIds[at] + rows;
  return positions.map((at) => ({ firstId: firstIds[at], ...files[at] }));
}

/** The splits of each of the wanted files. */
export function planFiles(
  table: TableOutline,
  files: NumberedFile[],
  request: ScanRequest,
  store: Store,
): Promise<Split[][]> {
  return mapConcurrently(files, (file) => planFile(table, file, request, store), FOOTERS_AT_ONCE);
}

export function totalsOf({ files }: Table): ScanTotals {
  return { totalFiles: files.length, totalRowGroups: files.reduce((sum, file) => sum + file.pieces, 0) };
}

export async function planScan(table: Table, request: ScanRequest, store: Store): Promise<ScanPlan> {
  const splits = await planFiles(table, numberedFiles(table, wantedFiles(table, request)), request, store);
  return { splits: splits.flat(), ...totalsOf(table) };
}
