/**
 * Aggregates made of sums of products of doubles. Products and sums are exact, so the textbook formulas lose nothing
 * to cancellation, and the result is the same however the rows were split.
 */

import { type Column, numberColumn } from "../../columns/column.ts";
import { BIGINT } from "../../columns/types.ts";
import type { Accumulator, AggregateFunction, Aggregator } from "../declare.ts";
import { withAliases } from "../define.ts";
import { jointValidity } from "../frame.ts";
import { doubles } from "../rowwise.ts";
import { Counts } from "./counts.ts";
import { DoubleSums, FRACTION_BITS, quotient, rootOfQuotient } from "./double-sums.ts";

const SPLITTER = 2 ** 27 + 1;

/** Dekker's product: the rounded products, and their errors. */
function exactProducts(a: Float64Array, b: Float64Array): Float64Array[] {
  const products = new Float64Array(a.length);
  const errors = new Float64Array(a.length);
  for (let row = 0; row < a.length; row++) {
    const aHigh = SPLITTER * a[row] - (SPLITTER * a[row] - a[row]);
    const bHigh = SPLITTER * b[row] - (SPLITTER * b[row] - b[row]);
    const aLow = a[row] - aHigh;
    const bLow = b[row] - bHigh;
    products[row] = a[row] * b[row];
    errors[row] = aLow * bLow - (products[row] - aHigh * bHigh - aLow * bHigh - aHigh * bLow);
  }
  return [products, errors];
}

/** Between these sizes, no part of a product of four doubles overflows or underflows. */
const [LEAST_FACTOR, MOST_FACTOR] = [2 ** -200, 2 ** 200];

/** The valid rows of finite values for which `exactProducts` may not be exact. */
function extremeRows(args: Float64Array[], valid: Uint8Array | null): number[] {
  const rows = new Set<number>();
  for (const values of args) {
    for (let row = 0; row < values.length; row++) {
      const size = Math.abs(values[row]);
      if (size > MOST_FACTOR || (size < LEAST_FACTOR && size > 0)) rows.add(row);
    }
  }
  return [...rows].filter((row) => valid?.[row] !== 0 && args.every((values) => Number.isFinite(values[row])));
}

/** Gives a group's result from its count, at least 1, and its sums. */
type Formula = (count: number, sums: DoubleSums[], group: number) => number | null;

class ProductSums implements Accumulator {
  private readonly products: number[][];
  private readonly formula: Formula;
  private readonly counts = new Counts();
  private readonly sums: DoubleSums[];

  constructor(products: number[][], formula: Formula) {
    this.products = products;
    this.formula = formula;
    this.sums = products.map(({ length }) => new DoubleSums(length));
  }

  private reserved(groupCount: number): DoubleSums[] {
    for (const sums of this.sums) sums.reserve(groupCount);
    return this.sums;
  }

  update(columns: Column[], groups: Uint32Array, groupCount: number): void {
    const args = columns.slice(0, Math.max(...this.products.flat()) + 1);
    const values = args.map(doubles);
    let valid = jointValidity(args);
    const extreme = this.products.some(({ length }) => length > 1) ? extremeRows(values, valid) : [];
    if (extreme.length > 0) {
      valid = valid ? Uint8Array.from(valid) : new Uint8Array(groups.length).fill(1);
      for (const row of extreme) valid[row] = 0;
    }
    this.counts.update(args, groups, groupCount);
    for (const [index, sums] of this.reserved(groupCount).entries()) {
      const [first, ...factors] = this.products[index].map((arg) => values[arg]);
      const terms = factors.reduce((parts, factor) => parts.flatMap((part) => exactProducts(part, factor)), [first]);
      for (const term of terms) sums.add(term, valid, groups);
      for (const row of extreme) sums.addProduct([first[row], ...factors.map((factor) => factor[row])], groups[row]);
    }
  }

  merge([counts, ...state]: Column[], groups: Uint32Array, groupCount: number): void {
    this.counts.merge([counts], groups, groupCount);
    for (const sums of this.reserved(groupCount)) sums.merge(state.splice(0, DoubleSums.stateTypes.length), groups);
  }

  state(groupCount: number): Column[] {
    return [this.counts.finish(groupCount), ...this.reserved(groupCount).flatMap((sums) => sums.state(groupCount))];
  }

  finish(groupCount: number): Column {
    const counts = doubles(this.counts.finish(groupCount));
    const sums = this.reserved(groupCount);
    const values = new Float64Array(groupCount);
    const valid = new Uint8Array(groupCount);
    for (let group = 0; group < groupCount; group++) {
      const value = counts[group] === 0 ? null : this.formula(counts[group], sums, group);
      values[group] = value ?? 0;
      valid[group] = Number(value !== null);
    }
    return numberColumn(values, valid.includes(0) ? valid : null);
  }

  bytes(): number {
    return this.sums.reduce((total, sums) => total + sums.bytes(), this.counts.bytes());
  }
}

/** Each product lists the arguments that are its factors. */
function productSums(products: number[][], formula: Formula): Aggregator {
  const stateTypes = [BIGINT, ...products.flatMap(() => DoubleSums.stateTypes)];
  return { stateTypes, create: () => new ProductSums(products, formula) };
}

export function doubleSums(mean: boolean): Aggregator {
  return productSums([[0]], (count, [sums], group) => {
    const sum = sums.rounded(group);
    if (!mean) return sum;
    const fixed = Number.isFinite(sum) ? null : sums.fixed(group);
    return fixed === null ? sum / count : quotient(fixed, BigInt(count), FRACTION_BITS);
  });
}

/** The formula gets the sum of a product of k factors in units of `2 ** (-k * FRACTION_BITS)`. */
function statistic(
  names: string,
  help: string,
  products: number[][],
  formula: (n: bigint, sums: bigint[]) => number | null,
): AggregateFunction {
  const signature = products.flat().includes(1) ? "y: double, x: double -> double" : "value: double -> double";
  const exactly: Formula = (count, sums, group) => {
    const fixed = sums.map((sum) => sum.fixed(group));
    return fixed.includes(null) ? Number.NaN : formula(BigInt(count), fixed as bigint[]);
  };
  return { ...withAliases(names), help, signatures: [signature], aggregator: () => productSums(products, exactly) };
}

const POWERS = [[0], [0, 0], [0, 0, 0], [0, 0, 0, 0]];
const PAIRS = [[0], [1], [0, 1], [0, 0], [1, 1]];

/** `n` squared times the variance. */
function spread(n: bigint, sum: bigint, squares: bigint): bigint {
  return n * squares - sum * sum;
}

function perPair(total: bigint, n: bigint, sample: boolean, divide = quotient): number | null {
  return sample && n === 1n ? null : divide(total, n * (sample ? n - 1n : n), 2 * FRACTION_BITS);
}

function signedRoot(value: bigint, squaredDivisor: bigint): number | null {
  if (squaredDivisor === 0n) return null;
  return (value < 0n ? -1 : 1) * rootOfQuotient(value * value, squaredDivisor, 0);
}

function spreads(sample: boolean): AggregateFunction[] {
  const kind = sample ? "sample" : "population";
  const variance = (n: bigint, [sum, squares]: bigint[]): number | null => perPair(spread(n, sum, squares), n, sample);
  return [
    statistic(sample ? "var_samp variance" : "var_pop", `The ${kind} variance.`, POWERS.slice(0, 2), variance),
    statistic(
      sample ? "stddev_samp stddev std" : "stddev_pop",
      `The ${kind} standard deviation.`,
      POWERS.slice(0, 2),
      (n, [sum, squares]) => perPair(spread(n, sum, squares), n, sample, rootOfQuotient),
    ),
    statistic(sample ? "covar_samp" : "covar_pop", `The ${kind} covariance.`, PAIRS.slice(0, 3), (n, [y, x, xy]) =>
      perPair(n * xy - x * y, n, sample),
    ),
  ];
}

export const statistics: AggregateFunction[] = [
  ...spreads(true),
  ...spreads(false),
  statistic("corr", "Pearson's correlation, or NULL if either side is constant.", PAIRS, (n, [y, x, xy, yy, xx]) =>
    signedRoot(n * xy - x * y, spread(n, x, xx) * spread(n, y, yy)),
  ),
  statistic("regr_slope", "The slope of the least-squares line.", PAIRS, (n, [y, x, xy, , xx]) =>
    spread(n, x, xx) === 0n ? null : quotient(n * xy - x * y, spread(n, x, xx), 0),
  ),
  statistic("regr_intercept", "The least-squares line's y where x is 0.", PAIRS, (n, [y, x, xy, , xx]) =>
    spread(n, x, xx) === 0n ? null : quotient(y * xx - x * xy, spread(n, x, xx), FRACTION_BITS),
  ),
  statistic(
    "regr_r2",
    "The share of the variance that the least-squares line explains.",
    PAIRS,
    (n, [y, x, xy, yy, xx]) => {
      if (spread(n, x, xx) === 0n) return null;
      return spread(n, y, yy) === 0n ? 1 : quotient((n * xy - x * y) ** 2n, spread(n, x, xx) * spread(n, y, yy), 0);
    },
  ),
  statistic("skewness", "The population skewness.", POWERS.slice(0, 3), (n, [s1, s2, s3]) =>
    signedRoot(n * n * s3 - 3n * n * s1 * s2 + 2n * s1 ** 3n, spread(n, s1, s2) ** 3n),
  ),
  statistic("kurtosis", "The population's excess kurtosis.", POWERS, (n, [s1, s2, s3, s4]) => {
    const squared = spread(n, s1, s2) ** 2n;
    const fourth = n ** 3n * s4 - 4n * n * n * s1 * s3 + 6n * n * s1 * s1 * s2 - 3n * s1 ** 4n;
    return squared === 0n ? null : quotient(fourth - 3n * squared, squared, 0);
  }),
];
