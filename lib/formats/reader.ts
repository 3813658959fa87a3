/**
 * What a format gives to be read as a table. A reader sees one file at a time, in that file's own names and types;
 * `tables/` does the listing, merging, widening, hive columns, row filter and row ids for all formats.
 */
import type { Origin } from "../columns/batch.ts";
import type { Column } from "../columns/column.ts";
import type { Field, Json } from "../columns/types.ts";
import type { Box } from "../geometry/box.ts";
import type { Store, StoredFile } from "../store/store.ts";
import type { FormatOptions, ReadOptions, RowSpan, ScanRequest, TableSchema } from "./format.ts";

/** For each geometry column whose extent is known, finite boxes that together hold every row's box. */
export type Extents = Record<string, Box[]>;

export interface FileFacts {
  schema: TableSchema;
  /** Unless `exact`, an upper bound, such as the size in bytes: it sets the file's range of row ids. */
  rows: number;
  exact: boolean;
  /** The number of pieces before skipping. */
  pieces: number;
  boxes: Extents;
  warnings: string[];
  /** The other files that are read with it. */
  sidecars?: StoredFile[];
  /** What `plan` should not have to find out again. It is stored with the job, so keep it small. */
  memo?: Json;
}

/** A part of a file that can be read on its own. */
export interface Piece {
  /** Its position among all the file's pieces, skipped ones too. */
  index: number;
  /** Its first row's position in the file, or where that is unknown any offset that leaves room for earlier rows. */
  firstRow: number;
  rows: number;
  exact: boolean;
  /** About how much memory the requested columns take once decoded. */
  bytes: number;
  boxes: Extents;
  /** If given, `read` can start at any row, at about the cost of decoding this many. */
  grain?: number;
  /** All that `read` needs. */
  detail: Json;
}

/** A run of rows whose columns need not have been decoded yet. */
export interface Slab {
  readonly length: number;
  readonly origin: Origin;
  /** If given, the only rows that the window may hold. No others can be read. */
  readonly candidates?: Uint32Array | null;
  /**
   * The columns at these positions of the requested fields, cut to `rows` (ascending, not empty) if given. Each
   * column is asked for at most once, and before the next slab is.
   */
  read(columns: number[], rows: Uint32Array | null): Promise<Column[]>;
}

export interface PieceRequest extends Pick<ReadOptions, "onData" | "warn" | "window"> {
  /** The fields that `plan` was given. */
  fields: Field[];
  /** The positions of the fields that will be read for every row; the others only where rows pass a filter. */
  first: number[];
  /** Only for a piece that has a `grain`. */
  span?: RowSpan;
}

export interface FormatReader {
  /** The names of the options that it takes. */
  options: string[];
  inspect(file: StoredFile, options: FormatOptions, store: Store): Promise<FileFacts>;
  /** Takes the place of `inspect` for a table, where what one file holds bears on how the others are read. */
  inspectAll?(files: StoredFile[], options: FormatOptions, store: Store): Promise<FileFacts[]>;
  /** The pieces that may hold wanted rows, in order. A requested struct may list only some of the file's fields. */
  plan(file: StoredFile, request: ScanRequest, options: FormatOptions, store: Store, memo?: Json): Promise<Piece[]>;
  read(file: StoredFile, detail: Json, request: PieceRequest, store: Store): AsyncIterable<Slab>;
}
