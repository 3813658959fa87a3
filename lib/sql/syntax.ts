/**
 * A query before its names and types are resolved. SQL, the DataFrame and the commands all build this tree, which is
 * plain JSON. `text` nodes are SQL that is not parsed yet: `resolveText` replaces them before a job is sent.
 */
import type { DataType, Json } from "../columns/types.ts";
import type { Literal } from "../expr/tree.ts";
import type { TableSchema, TableSource } from "../formats/format.ts";
import type { Metric, Predicate } from "../geometry/relations.ts";

/** A line and a column, both from 1, in the text of the nearest `parsed` node above. */
export type Place = [line: number, column: number];

interface Placed {
  at?: Place;
}

/** The values of `:name` markers. */
export type Parameters = Record<string, Expression>;

/** Queries by name. Names are matched in any letter case. */
export type Views = Record<string, Query>;

export interface OrderKey {
  /** A `text` expression may end in ASC, DESC, NULLS FIRST or NULLS LAST. */
  expr: Expression;
  descending?: boolean;
  /** By default NULLs come first ascending and last descending. */
  nullsFirst?: boolean;
}

/** Null is unbounded. */
export type FrameEdge = "current" | { side: "preceding" | "following"; offset: Expression | null };

export interface Over {
  partitionBy: Expression[];
  orderBy: OrderKey[];
  frame?: { unit: "rows" | "range"; start: FrameEdge; end: FrameEdge };
}

/** A scalar, aggregate, window or generator function, or an operator by its name in the registry. */
export interface CallExpression extends Placed {
  kind: "call";
  name: string;
  /** `count(*)` has none, or one `star`. */
  args: Expression[];
  distinct?: boolean;
  filter?: Expression;
  /** The order in which an aggregate sees its rows. */
  orderBy?: OrderKey[];
  ignoreNulls?: boolean;
  over?: Over;
}

export type Inequality = "<>" | "<" | "<=" | ">" | ">=";

export type Expression =
  /** A column, perhaps after its table and before a struct's fields. One part is a name exactly as it stands. */
  | ({ kind: "name"; parts: string[] } & Placed)
  | Literal
  | CallExpression
  | ({ kind: "cast"; expr: Expression; type: DataType; lenient?: boolean } & Placed)
  /** `*`, or `t.*` for a table or a struct. */
  | ({ kind: "star"; of: string[]; except?: string[][] } & Placed)
  /** Names an item of a select list. Only a generator such as `posexplode` takes several names. */
  | { kind: "as"; expr: Expression; names: string[] }
  | ({ kind: "scalar" | "exists"; query: Query } & Placed)
  /** With `comparison`, one value stands before that operator and ANY. */
  | ({ kind: "in"; values: Expression[]; query: Query; comparison?: Inequality } & Placed)
  /** An expression, which in a select list may be `*` or end in `AS name`. Text that is just a column's name is it. */
  | { kind: "text"; sql: string; params?: Parameters; views?: Views }
  | { kind: "parsed"; sql: string; expr: Expression };

export type JoinHow = "inner" | "left" | "right" | "full" | "semi" | "anti";

/** One SELECT block. The DataFrame's `select` and `groupBy().agg` are this too. */
export interface Select {
  kind: "select";
  /** Null is one row of no columns. */
  input: Query | null;
  items: Expression[];
  where?: Expression;
  /** `all` is every item without an aggregate. Keys are not added to `items`. */
  groupBy?: Expression[] | "all";
  /** For ROLLUP, CUBE and GROUPING SETS: each set as positions in `groupBy`. */
  groupingSets?: number[][];
  having?: Expression;
  qualify?: Expression;
  distinct?: boolean;
  /** May also read the input's columns and aggregates. `all` is every item. */
  orderBy?: OrderKey[] | { all: Omit<OrderKey, "expr"> };
}

/** A join on a condition, or on columns of the same name, which then appear once. With neither, every pair. */
export interface Join extends Placed {
  kind: "join";
  left: Query;
  right: Query;
  how: JoinHow;
  on?: Expression;
  using?: string[] | "natural";
  /** The right side may read the left's columns. */
  lateral?: boolean;
}

/**
 * A join of each side's primary geometry, unless others are given. Gives the left's columns, then the right's, with
 * `_right` after a name that clashes, and `distance` for `nearest`.
 */
export interface SpatialJoin {
  kind: "spatialJoin";
  left: Query;
  right: Query;
  how: JoinHow;
  leftGeometry?: Expression;
  rightGeometry?: Expression;
  match:
    | { kind: "predicate"; predicate: Predicate }
    /** With `covered_by`, all of the left shape is within the distance of the right; with `covers`, the reverse. */
    | { kind: "distance"; distance: Expression; metric: Metric; predicate?: "intersects" | "covered_by" | "covers" }
    | { kind: "nearest"; k: number; ties: boolean; metric: Metric };
  /** Gives each left row once, with a column `name`: the list of its matches as structs, or their count. */
  grouped?: { as: "list" | "count"; name: string };
}

/** `defines` numbers the WITH clauses that stand before the query. */
export type Query = QueryBody & { defines?: number[] };

type QueryBody =
  | ({ kind: "read"; source: TableSource } & Placed)
  /** Rows from memory. Each value is `toJson` of it. */
  | { kind: "rows"; schema: TableSchema; rows: Json[][] }
  | ({ kind: "values"; rows: Expression[][] } & Placed)
  | Select
  /** Keeps the columns of these names, taken as they stand, in this order. */
  | { kind: "pick"; input: Query; names: string[] }
  /** Replaces the column of that name, or adds it at the end. */
  | { kind: "withColumn"; input: Query; name: string; expr: Expression }
  /** A geometry column, by default the primary one, in another CRS. `crs` is the target, after any source. */
  | { kind: "transform"; input: Query; geometry?: string; crs: Expression[] }
  | { kind: "drop"; input: Query; names: string[] }
  | { kind: "filter"; input: Query; condition: Expression }
  | { kind: "sort"; input: Query; keys: OrderKey[] }
  /** The counts are constant. */
  | { kind: "limit"; input: Query; count: Expression | null; offset?: Expression }
  | { kind: "distinct"; input: Query }
  /** From left to right. Columns match by position, or with `byName` by name. */
  | ({ kind: "set"; op: "union" | "intersect" | "except"; all: boolean; inputs: Query[]; byName?: boolean } & Placed)
  /**
   * Lets `name.column` reach the input's columns, and renames them if `columns` is given. With `definedIn`, the input
   * sees the outer columns that this WITH clause sees, or none if it is a view.
   */
  | ({ kind: "alias"; input: Query; name: string; columns?: string[]; definedIn?: number | "view" } & Placed)
  | Join
  /** Each input row with each row that a generator such as `explode` makes of it. */
  | { kind: "generate"; input: Query | null; call: CallExpression; outer?: boolean; name?: string; columns?: string[] }
  | SpatialJoin
  /** The rows whose geometry has the predicate to `window`, which is a geometry or WKT. */
  | { kind: "range"; input: Query; geometry?: Expression; window: Expression; predicate: Predicate }
  /** The k rows nearest to `to`, which is a geometry or WKT, with `distance`, nearest first. */
  | { kind: "knn"; input: Query; geometry?: Expression; to: Expression; k: number; metric: Metric }
  /** Adds `isCore` and `cluster`. */
  | { kind: "dbscan"; input: Query; geometry?: Expression; eps: number; minPoints: number; metric: Metric }
  /** One query. `views` are those that stood when it was written. */
  | { kind: "text"; sql: string; params?: Parameters; views?: Views }
  | { kind: "parsed"; sql: string; query: Query };

/** What a file of SQL holds. The client carries out all but `query`. */
export type Statement =
  | { kind: "query" | "describe" | "explain"; query: Query }
  | { kind: "createView"; name: string; query: Query; ifExists: "error" | "replace" | "ignore" }
  | { kind: "dropView"; name: string; ifExists: boolean }
  /** In `like`, `*` and `%` stand for any text and `|` parts alternatives. */
  | { kind: "showFunctions" | "showTables"; like: string | null };
