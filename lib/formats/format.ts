/** What the planner and the tasks know of files. All of it but the readers and writers is plain JSON. */
import type { Batch } from "../columns/batch.ts";
import type { Field, Json } from "../columns/types.ts";
import type { Box } from "../geometry/box.ts";

export type FormatOptions = Record<string, string>;

/** A table as the user names it. */
export interface TableSource {
  /** A file, a folder or a glob, local or remote. */
  path: string;
  options: FormatOptions;
}

export interface TableField extends Field {
  /** It can be named but is not in `*`: a covering column. */
  hidden?: true;
}

export interface TableSchema {
  fields: TableField[];
  primaryGeometry: string | null;
}

/** A column, then the fields to follow inside it, as the schema spells them. */
export type ColumnPath = string[];

/**
 * What every wanted row is known to satisfy. It only saves work: a reader may return other rows too.
 * Values are `toJson` of a value of the column's own type.
 */
export type ScanFilter =
  | { kind: "and" | "or"; filters: ScanFilter[] }
  /**
   * The geometry's box meets one of these, which are finite. With none, no row is wanted. With `onSphere`, that is its
   * box on the sphere, which an edge's bulge makes larger than the stored one.
   */
  | { kind: "boxes"; column: string; boxes: Box[]; onSphere?: true }
  | { kind: "compare"; column: ColumnPath; operator: "=" | "<" | "<=" | ">" | ">="; value: Json }
  | { kind: "null" | "notNull"; column: ColumnPath };

export interface ScanRequest {
  /** The columns to return, in this order. A struct's type may list only some of its fields. */
  fields: Field[];
  filter: ScanFilter | null;
}

/** Some rows of a split: the first one's position in it, and the position after the last. */
export type RowSpan = [from: number, to: number];

/** A piece of a table that can be read on its own: a row group, a byte range of lines, or a file. */
export interface Split {
  /** The file's name for messages. */
  file: string;
  /** The position of the split in its file. */
  index: number;
  /**
   * The id of its first row. A row's id is this plus its position in the split: a safe integer that is unique in the
   * table, grows in input order, and does not depend on the filter.
   */
  firstRowId: number;
  rows: number;
  /** False if `rows` is an estimate. */
  exact: boolean;
  /** About how much memory the requested columns take once decoded. */
  bytes: number;
  /** For each geometry column whose extent is known, finite boxes that together hold every row's box. */
  boxes: Record<string, Box[]>;
  /** If given, tasks may share the split, each reading a span of at least so many rows. */
  grain?: number;
  /** The only rows to read. */
  span?: RowSpan;
  /** Whatever the format's reader needs, the file's pinned version too. */
  detail: Json;
}

/** A table's size before skipping. */
export interface ScanTotals {
  totalFiles: number;
  totalRowGroups: number;
}

export interface ScanPlan extends ScanTotals {
  /** In input order. */
  splits: Split[];
}

/** The exact filter of a scan, which lets a reader decode the other columns only where rows survive. */
export interface RowFilter {
  /** The positions in `ScanRequest.fields` of the columns that it looks at. */
  columns: number[];
  /** Given those columns in that order, the rows to keep, ascending. */
  select(batch: Batch): Uint32Array;
  /** For the rows that this one keeps. */
  next?: RowFilter;
}

/** What the box of every wanted shape satisfies. */
export interface Sieve {
  /** Each side is a limit of its own, so a long shape may meet one that is inside out. */
  box: Box;
  /** A finer test of the box at `row`, among boxes of four numbers each. */
  meets?(boxes: Float64Array, row: number): boolean;
}

/** It only saves work: a reader may return other rows too. */
export interface RowWindow extends Sieve {
  /** The position in `ScanRequest.fields` of a geometry column, or of a binary one that holds WKB. */
  column: number;
}

export interface ReadOptions {
  window?: RowWindow;
  /** If given, only the rows that it selects are returned. */
  rowFilter?: RowFilter;
  /** Adds a last column with each row's id. */
  rowIds?: boolean;
  /** Called when data is read from the split, beyond its footer. */
  onData?(): void;
  warn(message: string): void;
}

export type OutputFormat =
  "table" | "csv" | "jsonl" | "geojson" | "geojsonl" | "geoparquet" | "flatgeobuf" | "wkt" | "wkb";

/** Takes a file's bytes in order. The writer does not change a chunk after handing it over. */
export type ByteSink = (chunk: Uint8Array) => Promise<void>;

export interface Written {
  rows: number;
  /** Of the primary geometry. Null if there is none, or if the format does not track it. */
  box: Box | null;
  /** Only in formats that have them. */
  rowGroups?: number;
}

export interface FormatWriter {
  write(batch: Batch): Promise<void>;
  finish(): Promise<Written>;
}

export type WriterFactory = (schema: TableSchema, options: FormatOptions, sink: ByteSink) => FormatWriter;
