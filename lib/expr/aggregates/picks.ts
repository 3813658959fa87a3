/** Aggregates that pick one row of each group: the least, the greatest, the first or the last. */
import { type Column, numberColumn, type StructColumn, structColumn } from "../../columns/column.ts";
import { allRows, take, takeIndexes } from "../../columns/take.ts";
import type { DataType } from "../../columns/types.ts";
import type { Accumulator, AggregateSite, Aggregator } from "../declare.ts";
import { assemble } from "../frame.ts";
import { isNested } from "../promotion.ts";
import { grown } from "./counts.ts";
import { type GroupedRows, KeptRows, orderKeys, type RowKey, type RowType, rowOrder, rowType } from "./kept-rows.ts";

interface Rule {
  type: RowType;
  keys: RowKey[];
  /** Takes the last row in the keys' order, and not the first. */
  last: boolean;
  /** The columns of `update` that make up a row. */
  inputs: number[];
  /** The field whose NULL rules a row out. */
  required: number | null;
}

const SPARE_ROWS = 1024;

/** Keeps each batch's winners, and plays those against each other when they have piled up. */
class Picks implements Accumulator {
  private readonly rule: Rule;
  private kept: KeptRows;
  /** For each group, its winner's place in the current round, from 1. All 0 between rounds. */
  private places = new Int32Array(0);

  constructor(rule: Rule) {
    this.rule = rule;
    this.kept = new KeptRows(rule.type);
  }

  private winners({ rows, groups }: GroupedRows, valid: Uint8Array | null): GroupedRows {
    const { type, keys, last } = this.rule;
    const { places } = this;
    const compare = rowOrder(rows, type, keys);
    const best = new Uint32Array(Math.min(groups.length, places.length));
    let count = 0;
    for (let row = 0; row < groups.length; row++) {
      if (valid !== null && valid[row] === 0) continue;
      const place = places[groups[row]];
      if (place === 0) {
        best[count] = row;
        places[groups[row]] = ++count;
      } else if (compare(row, best[place - 1]) < 0 !== last) best[place - 1] = row;
    }
    const chosen = best.subarray(0, count);
    for (const row of chosen) places[groups[row]] = 0;
    return { rows: take(rows, chosen) as StructColumn, groups: takeIndexes(groups, chosen) };
  }

  private settle(): GroupedRows {
    const winners = this.winners(this.kept.all(), null);
    this.kept = new KeptRows(this.rule.type);
    this.kept.add(winners);
    return this.kept.all();
  }

  private add(grouped: GroupedRows, valid: Uint8Array | null, groupCount: number): void {
    this.places = grown(this.places, groupCount);
    this.kept.add(this.winners(grouped, valid));
    if (this.kept.length > 2 * groupCount + SPARE_ROWS) this.settle();
  }

  update(args: Column[], groups: Uint32Array, groupCount: number): void {
    const { inputs, required } = this.rule;
    const fields = inputs.map((index) => args[index]);
    const valid = required === null ? null : fields[required].valid;
    this.add({ rows: structColumn(groups.length, fields), groups }, valid, groupCount);
  }

  merge([rows]: Column[], groups: Uint32Array, groupCount: number): void {
    this.add({ rows: rows as StructColumn, groups }, rows.valid, groupCount);
  }

  private byGroup(column: Column, type: DataType, groups: Uint32Array, groupCount: number): Column {
    const order = allRows(groups.length);
    if (groups.length === groupCount) for (let row = 0; row < groupCount; row++) order[groups[row]] = row;
    return assemble([{ rows: groups, column: take(column, order) }], type, groupCount);
  }

  state(groupCount: number): Column[] {
    const { rows, groups } = this.settle();
    return [this.byGroup(rows, this.rule.type, groups, groupCount)];
  }

  finish(groupCount: number): Column {
    const { rows, groups } = this.settle();
    return this.byGroup(rows.fields[0], this.rule.type.fields[0].type, groups, groupCount);
  }

  bytes(): number {
    return this.kept.bytes + this.places.byteLength;
  }
}

/** NaN if there are no values, or one is NaN. The sign lets one loop serve for the least and the greatest. */
function extremeOf(values: Float64Array, greatest: boolean): number {
  const sign = greatest ? 1 : -1;
  let best = sign * values[0];
  for (let row = 1; row < values.length; row++) best = Math.max(best, sign * values[row]);
  return sign * best;
}

/** Keeps the extremes of `number` columns in a flat array, and leaves other layouts to `Picks`. */
class Extremes implements Accumulator {
  private readonly greatest: boolean;
  private readonly others: Picks;
  private hasOthers = false;
  private values = new Float64Array(0);
  private seen = new Uint8Array(0);

  constructor(rule: Rule) {
    this.greatest = rule.last;
    this.others = new Picks(rule);
  }

  private reserve(groupCount: number): void {
    this.values = grown(this.values, groupCount);
    this.seen = grown(this.seen, groupCount);
  }

  update([column]: Column[], groups: Uint32Array, groupCount: number): void {
    if (column.layout !== "number") {
      this.hasOthers = true;
      this.others.update([column], groups, groupCount);
      return;
    }
    this.reserve(groupCount);
    const { values: best, seen, greatest } = this;
    // One group needs only the batch's own extreme, unless a NaN hides that.
    const own = groupCount === 1 && column.valid === null ? extremeOf(column.values, greatest) : Number.NaN;
    const { values, valid } = Number.isNaN(own) ? column : numberColumn(Float64Array.of(own));
    for (let row = 0; row < values.length; row++) {
      if (valid !== null && valid[row] === 0) continue;
      const group = groups[row];
      const value = values[row];
      // Math.max and Math.min tell -0 from 0, and only the former treats NaN as Spark does.
      if (seen[group] === 0) {
        best[group] = value;
        seen[group] = 1;
      } else if (greatest) best[group] = Math.max(best[group], value);
      else if (!Number.isNaN(value)) best[group] = Number.isNaN(best[group]) ? value : Math.min(best[group], value);
    }
  }

  merge(state: Column[], groups: Uint32Array, groupCount: number): void {
    this.update(state, groups, groupCount);
  }

  state(groupCount: number): Column[] {
    return [this.finish(groupCount)];
  }

  finish(groupCount: number): Column {
    this.reserve(groupCount);
    const seen = this.seen.slice(0, groupCount);
    const numbers = numberColumn(this.values.slice(0, groupCount), seen.includes(0) ? seen : null);
    if (!this.hasOthers) return numbers;
    this.others.update([numbers], allRows(groupCount), groupCount);
    return this.others.finish(groupCount);
  }

  bytes(): number {
    return 9 * this.values.length + this.others.bytes();
  }
}

function picking(rule: Rule): Aggregator {
  return { stateTypes: [rule.type], create: () => new Picks(rule) };
}

/** `min` and `max`. */
export function extremes({ result }: AggregateSite, greatest: boolean): Aggregator {
  const keys = [{ field: 0, descending: false, nullsFirst: true }];
  const rule = { type: rowType([result]), keys, last: greatest, inputs: [0], required: 0 };
  if (isNested(result) || ["string", "binary", "geometry"].includes(result.kind)) return picking(rule);
  return { stateTypes: [result], create: () => new Extremes(rule) };
}

/** `min_by` and `max_by`. A tie goes to the earlier row. */
export function extremesBy({ types, order }: AggregateSite, greatest: boolean): Aggregator {
  const type = rowType([...types, ...order.map((key) => key.expr.type)]);
  const keys = [{ field: 1, descending: greatest, nullsFirst: true }, ...orderKeys(order, 2)];
  return picking({ type, keys, last: false, inputs: [...type.fields.keys()], required: 1 });
}

/** `first` and `last`, whose second argument says whether to pass over NULLs. */
export function ends({ types, constants, order }: AggregateSite, last: boolean): Aggregator {
  const type = rowType([types[0], ...order.map((key) => key.expr.type)]);
  const inputs = [0, ...order.map((_, index) => types.length + index)];
  return picking({ type, keys: orderKeys(order, 1), last, inputs, required: constants[1] ? 0 : null });
}
