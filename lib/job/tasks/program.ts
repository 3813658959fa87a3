/**
 * What a task is told. The tasks of a stage share a program: a tree of operators and a sink. Each has its own pieces
 * of the input. An operator hands the pieces down to its input, and a source reads them.
 */

import type { Json } from "../../columns/types.ts";
import type { Attribute, Expr, SortKey } from "../../expr/tree.ts";
import type { UdfSource } from "../../expr/udf/source.ts";
import type { FormatOptions, RowFilter, RowWindow, ScanRequest, Split, TableSchema } from "../../formats/format.ts";
import type { NumberedFile, TableOutline } from "../../formats/tables/stored.ts";
import type { JoinLayout, Side } from "../../operators/join/layout.ts";
import type { NearestLayout } from "../../operators/nearest/searched.ts";
import type { Reach } from "../../operators/reach.ts";
import type { AggregateSpec, DbscanSpec, ExplodeSpec, NearestSpec, WindowSpec } from "../../operators/specs.ts";
import type { Cell } from "../../spatial/cell.ts";
import type { CellTree } from "../../spatial/cell-tree.ts";
import type { IndexKind } from "../../spatial/kinds.ts";
import type { ByteRange, StoredFile } from "../../store/store.ts";
import type { Output } from "../protocol.ts";

/** One batch in a task's shuffle file. */
export interface Block extends ByteRange {
  file: StoredFile;
  rows: number;
}

/** Bytes are those of decoded columns. Both are estimates until the rows have been written. */
export interface Size {
  rows: number;
  bytes: number;
}

/** One side's input in a cell or a hash bucket. */
export interface Share {
  pieces: Piece[];
  /** If several tasks of the cell get these same rows, which of them this is. */
  copy: number | null;
}

export type Piece = Size &
  (
    | { kind: "split"; split: Split }
    /** Neighbouring splits of one file, which are row `at` of the scan's listing. */
    | { kind: "listed"; at: number; splits: number }
    /** Files whose footers are to be read, to open their table and to plan a scan of it. */
    | { kind: "unopened"; file: StoredFile }
    | { kind: "unplanned"; file: NumberedFile }
    | { kind: "values"; values: Json[][] }
    /** `window` keeps a range of one block's rows. */
    | { kind: "blocks"; blocks: Block[]; window?: [number, number] }
    /** For one input of a union. */
    | { kind: "branch"; branch: number; piece: Piece }
    | { kind: "clip"; cell: Cell; boxless: boolean; piece: Piece }
    /** Part of a window's order, with the rows `before` and `after` it. Of its own rows, those outside `keep` are halo. */
    | { kind: "range"; index: number; pieces: Piece[]; before: number; after: number; keep: [number, number] }
    /** A cell or, with no bounds, a hash bucket. */
    | { kind: "cell"; number: number; cell: Cell | null; shares: Share[] }
  );

/** In each cell that a row reaches, in its home, or in the cell with the centre of its box. */
export type Placement = "all" | "home" | "centre";

/** Which bucket a row goes to, and so which task of the next stage. */
export type Routing =
  | { by: "none" }
  /** Each of the `listed` keys has one of the first buckets to itself. */
  | { by: "hash"; keys: Expr[]; buckets: number; listed?: Json[][] }
  | { by: "range"; keys: SortKey[]; bounds: Json[][] }
  | { by: "number"; bucket: Expr; buckets: number }
  /** By the last column, which the rows of a band carry, and which is then dropped. */
  | { by: "carried"; buckets: number }
  /** A row that reaches nowhere goes to any one cell, or to none. */
  | { by: "cells"; tree: CellTree; reach: Reach; place: Placement; keepBoxless: boolean };

/** A stream of rows into the task's shuffle file. Number 0 is the stage's result; operators may write to others. */
export interface Channel {
  number: number;
  fields: Attribute[];
  routing: Routing;
}

/** Where a join leaves the verdicts that it cannot give: see `verdicts.ts`. */
export interface Undecided {
  rowId: Attribute;
  deferred: Channel;
  reported: Channel;
}

/** The side of a join that every task holds. */
export interface Broadcast {
  side: Side;
  blocks: Block[];
  key: number;
}

export interface DbscanInput {
  input: Operator;
  spec: DbscanSpec;
  order: Expr;
  tree: CellTree;
}

/** The splits of a large table, which stay in the job's folder: see `footers.ts`. */
export interface Listing {
  blocks: Block[];
  /** Whether the table is on another machine. */
  remote: boolean;
}

export type Operator = { fields: Attribute[] } & (
  | {
      op: "scan";
      request: ScanRequest;
      filter: Expr | null;
      window?: RowWindow;
      /** Never stored: a task adds it. See `advice.ts`. */
      bound?: RowFilter;
      rowIds: boolean;
      listing: Listing | null;
    }
  | { op: "inspectFiles"; format: string; options: FormatOptions }
  | { op: "planFiles"; table: TableOutline; request: ScanRequest; splitsPerRow: number; outlines: Channel }
  | { op: "values" }
  | { op: "read" }
  | { op: "union"; inputs: Operator[] }
  | { op: "filter"; input: Operator; condition: Expr }
  | { op: "project"; input: Operator; exprs: Expr[] }
  | { op: "explode"; input: Operator; spec: ExplodeSpec }
  | { op: "first"; input: Operator; count: number }
  /** The first rows of each piece. */
  | { op: "heads"; input: Operator; count: number }
  /** Adds ids that are unique in the stage. */
  | { op: "number"; input: Operator }
  | { op: "sample"; input: Operator; perPiece: number }
  | { op: "centres"; input: Operator; reach: Reach }
  | { op: "clip"; input: Operator; reach: Reach }
  | { op: "partialAggregate"; input: Operator; spec: AggregateSpec }
  | { op: "finalAggregate"; input: Operator; spec: AggregateSpec }
  | { op: "sort"; input: Operator; keys: SortKey[] }
  | { op: "hilbertSort"; input: Operator; reach: Reach; key: number }
  | { op: "top"; input: Operator; keys: SortKey[]; count: number }
  | { op: "window"; input: Operator; spec: WindowSpec }
  | { op: "rangeSummary"; input: Operator; spec: WindowSpec }
  | { op: "rangeWindow"; input: Operator; spec: WindowSpec; summaries: { blocks: Block[]; fields: Attribute[] } | null }
  | {
      op: "broadcastJoin";
      input: Operator;
      layout: JoinLayout;
      build: Broadcast;
      /** Where to tell which of the broadcast rows matched, if other tasks have a say in their verdicts. */
      matches: Channel | null;
    }
  /** A cell's shares are the broadcast rows, then their matches. */
  | { op: "heldVerdicts"; inputs: Operator[]; layout: JoinLayout; side: Side }
  | { op: "cellJoin"; inputs: Operator[]; layout: JoinLayout; undecided: Record<Side, Undecided | null> }
  | { op: "broadcastNearest"; input: Operator; layout: NearestLayout; build: { blocks: Block[]; key: number } }
  | { op: "nearestHome"; inputs: Operator[]; layout: NearestLayout; travellers: Channel }
  | { op: "nearestAway"; inputs: Operator[]; layout: NearestLayout }
  | { op: "nearestMerge"; input: Operator; spec: NearestSpec; probeId: Attribute; order: Expr }
  | ({ op: "dbscanCount" } & DbscanInput)
  /** With no `sharedCores` it expects points, and writes a row to `notPoints` if it meets anything else. */
  | ({ op: "dbscanCell"; sharedCores: Block[] | null } & Record<"links" | "questions" | "notPoints", Channel> &
      DbscanInput)
  | { op: "dbscanContract"; input: Operator }
  | { op: "dbscanRename"; input: Operator; build: { blocks: Block[]; key: number }; linkFields: Attribute[] }
  /** A cell's shares are its labelled rows, then its answers. */
  | { op: "dbscanNumber"; inputs: Operator[] }
);

export type Sink =
  | { to: "shuffle"; routing: Routing; toHold?: true }
  | { to: "output"; output: Output; schema: TableSchema; evenIfEmpty: boolean };

/** How a stage's tasks lay out their shuffle files: see `bands.ts`. */
export interface ShuffleLayout {
  /** What waits in memory before it leaves as a run of blocks. */
  bufferBytes: number;
  blockBytes: number;
  blockRows: number;
  /** A channel with more buckets is written in bands. */
  mostBuckets: number;
}

export interface Program {
  root: Operator;
  sink: Sink;
  layout: ShuffleLayout;
  memoryBytes: number;
  index: IndexKind;
  udfs: UdfSource[];
}

export interface Task {
  /** The place of its first piece among all that feed the same sink. It orders parts and keeps ids apart. */
  serial: number;
  pieces: Piece[];
}

export type OperatorOf<Op extends Operator["op"]> = Extract<Operator, { op: Op }>;
export type PieceOf<Kind extends Piece["kind"]> = Extract<Piece, { kind: Kind }>;
