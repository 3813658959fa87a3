/** The state of one query's binding: fresh ids, the text being read, and the subqueries that run before the rest. */

import type { DataType } from "../../columns/types.ts";
import { fromJson, type Value } from "../../columns/values.ts";
import { GeofanError, SqlError } from "../../errors/errors.ts";
import { nearestName } from "../../errors/nearest.ts";
import { cast } from "../../expr/casts/cast.ts";
import { foldConstants } from "../../expr/fold.ts";
import { findFunction, type Udfs } from "../../expr/registry.ts";
import { call } from "../../expr/resolve.ts";
import type { Attribute, Computed, Expr } from "../../expr/tree.ts";
import type { TableSchema, TableSource } from "../../formats/format.ts";
import type { Plan } from "../../plan/nodes.ts";
import { listSqlFunctions } from "../catalogue.ts";
import { MAX_COPIED_COLUMNS, MAX_COPIES } from "../limits.ts";
import { errorAt, placed } from "../places.ts";
import type { Place, Query } from "../syntax.ts";
import type { Relation } from "./relation.ts";
import type { Scope } from "./scope.ts";

export interface BindContext {
  schemaOf(source: TableSource): TableSchema;
  udfs?: Udfs;
  warn(message: string): void;
}

type QueryBinder = (binder: Binder, query: Query, outer: Scope | null) => Relation;

export class Binder {
  readonly context: BindContext;
  /** The plan of each slot's value. One reads only the slots before it. */
  readonly slots: Plan[] = [];
  /** Where each column was named, for faults that are found later. */
  readonly mentions = new WeakMap<Expr, { name: string; sql: string | null; at?: Place }>();
  sql: string | null = null;
  /** The outer scope of each WITH clause of this text. A clause is met before any use of its queries. */
  withScopes = new Map<number, Scope | null>();
  private readonly bindQuery: QueryBinder;
  private readonly warned = new Set<string>();
  private ids = 0;
  private copies = 0;
  private copiedColumns = 0;

  constructor(context: BindContext, bindQuery: QueryBinder) {
    this.context = context;
    this.bindQuery = bindQuery;
  }

  query(query: Query, outer: Scope | null): Relation {
    return this.bindQuery(this, query, outer);
  }

  id(): number {
    return this.ids++;
  }

  /** Some subqueries need a second copy of a plan, so each level of them can double the whole. */
  countCopies(columns: number): void {
    this.copiedColumns += columns;
    if (++this.copies > MAX_COPIES || this.copiedColumns > MAX_COPIED_COLUMNS) {
      this.fail("the query nests too many levels of NOT IN or correlated subqueries. Rewrite some as joins.");
    }
  }

  attribute(name: string, type: DataType): Attribute {
    return { id: this.id(), name, type };
  }

  computed(name: string, expr: Expr): Computed {
    return { id: this.id(), name, expr };
  }

  /** The one value of a plan that reads no outer column. */
  slot(value: Plan, type: DataType): Expr {
    return { kind: "slot", slot: this.slots.push(value) - 1, type };
  }

  /** Runs `work` with places and WITH clauses counted in this text. */
  reading<T>(sql: string, work: () => T): T {
    const before = [this.sql, this.withScopes] as const;
    [this.sql, this.withScopes] = [sql, new Map()];
    const result = work();
    [this.sql, this.withScopes] = before;
    return result;
  }

  fail(message: string, at?: Place): never {
    throw errorAt(message, this.sql, at);
  }

  warn(message: string): void {
    if (!this.warned.has(message)) this.context.warn(message);
    this.warned.add(message);
  }

  /** Adds the place to what `work` throws. */
  placing<T>(at: Place | undefined, work: () => T): T {
    try {
      return work();
    } catch (error) {
      if (error instanceof GeofanError) error.message = placed(error.message, this.sql, at);
      throw error;
    }
  }

  call(name: string, args: Expr[], at?: Place): Expr {
    if (!findFunction(name) && !this.isUserFunction(name)) {
      const known = listSqlFunctions().flatMap((info) => [info.name, ...info.aliases]);
      const nearest = nearestName(name, [...(this.context.udfs?.keys() ?? []), ...known]);
      if (nearest?.toLowerCase() === name.toLowerCase()) this.fail(`${name} cannot be used in this way.`, at);
      this.fail(`there is no function ${name}. ${nearest ? `Did you mean ${nearest}?` : "See SHOW FUNCTIONS."}`, at);
    }
    return this.placing(at, () => call(name, args, this.context.udfs));
  }

  isUserFunction(name: string): boolean {
    return this.context.udfs?.has(name.toLowerCase()) ?? false;
  }

  /** The value of an expression that must be constant, as the given type. */
  constant(expr: Expr, type: DataType, what: string, at?: Place): Value {
    return this.placing(at, () => {
      const folded = foldConstants(cast(expr, type));
      if (folded.kind !== "literal" || folded.value === null) throw new SqlError(`${what} must be a constant value.`);
      return fromJson(type, folded.value);
    });
  }
}
