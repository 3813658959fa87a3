/**
 * Sums of doubles without any rounding, so that their order cannot matter. The error of an addition is itself a
 * double (Knuth's two-sum), and is added to a second sum, whose error goes to a third. Ordinary data leaves nothing
 * over after two; what the third cannot hold goes to a BigInt.
 */
import { type Column, numberColumn } from "../../columns/column.ts";
import { type DataType, DOUBLE, STRING } from "../../columns/types.ts";
import { fromValues, nullColumn, valueAt } from "../../columns/values.ts";
import { doubles } from "../rowwise.ts";
import { grown } from "./counts.ts";

/** Every double is a whole multiple of 2 to the minus this. */
export const FRACTION_BITS = 1074;
const LEVELS = 3;

const bits = new DataView(new ArrayBuffer(8));

function toFixed(value: number): bigint {
  if (value === 0) return 0n;
  bits.setFloat64(0, Math.abs(value));
  const exponent = bits.getUint16(0) >> 4;
  const mantissa = BigInt.asUintN(52, bits.getBigUint64(0));
  const size = exponent === 0 ? mantissa : (mantissa | (1n << 52n)) << BigInt(exponent - 1);
  return value < 0 ? -size : size;
}

/** About how many bits longer the first is. */
function excessBits(a: bigint, b: bigint): number {
  return 4 * (a.toString(16).length - b.toString(16).length);
}

/** The double nearest to `numerator / denominator / 2 ** exponent`. The denominator is positive. */
export function quotient(numerator: bigint, denominator: bigint, exponent: number): number {
  if (numerator < 0n) return -quotient(-numerator, denominator, exponent);
  if (numerator === 0n) return 0;
  const excess = excessBits(numerator, denominator) - 64;
  const [top, bottom] =
    excess < 0 ? [numerator << BigInt(-excess), denominator] : [numerator, denominator << BigInt(excess)];
  // A last bit that tells of any remainder makes the one rounding to 53 bits the right one.
  const leading = Number((top / bottom) | (top % bottom === 0n ? 0n : 1n));
  const half = Math.trunc((excess - exponent) / 2);
  return leading * 2 ** half * 2 ** (excess - exponent - half);
}

/** The square root of a `quotient` that is not negative, which may itself be past the range of doubles. */
export function rootOfQuotient(numerator: bigint, denominator: bigint, exponent: number): number {
  const quarter = Math.trunc((excessBits(numerator, denominator) - exponent) / 4);
  return Math.sqrt(quotient(numerator, denominator, exponent + 4 * quarter)) * 2 ** quarter * 2 ** quarter;
}

export class DoubleSums {
  static readonly stateTypes: DataType[] = [DOUBLE, DOUBLE, DOUBLE, STRING];

  /** The three sums of each group, side by side. After a NaN or an infinity, the first holds that and alone counts. */
  private parts = new Float64Array(0);
  /** In the units of `fixed`. */
  private readonly rests = new Map<number, bigint>();
  private readonly degree: number;

  /** Each term is a product of `degree` doubles. */
  constructor(degree: number) {
    this.degree = degree;
  }

  private inUnits(value: number): bigint {
    return toFixed(value) << BigInt(FRACTION_BITS * (this.degree - 1));
  }

  private addRest(group: number, amount: bigint): void {
    this.rests.set(group, (this.rests.get(group) ?? 0n) + amount);
  }

  reserve(groupCount: number): void {
    this.parts = grown(this.parts, LEVELS * groupCount);
  }

  add(values: Float64Array, valid: Uint8Array | null, groups: Uint32Array): void {
    const { parts } = this;
    for (let row = 0; row < groups.length; row++) {
      if (valid !== null && valid[row] === 0) continue;
      const first = LEVELS * groups[row];
      let value = values[row];
      for (let at = first; at < first + LEVELS && value !== 0; at++) {
        const sum = parts[at] + value;
        const taken = sum - parts[at];
        const error = parts[at] - (sum - taken) + (value - taken);
        if (Number.isNaN(error)) break;
        parts[at] = sum;
        value = error;
      }
      if (value === 0) continue;
      if (!Number.isFinite(value)) parts[first] += value;
      else if (Number.isFinite(parts[first])) this.addRest(groups[row], this.inUnits(value));
    }
  }

  /** Adds a product of finite factors, which no double need hold. */
  addProduct(factors: number[], group: number): void {
    this.addRest(
      group,
      factors.reduce((product, factor) => product * toFixed(factor), 1n),
    );
  }

  merge(state: Column[], groups: Uint32Array): void {
    for (const part of state.slice(0, LEVELS)) this.add(doubles(part), null, groups);
    const rests = state[LEVELS];
    for (let row = 0; row < groups.length; row++) {
      if (rests.valid?.[row] !== 0) this.addRest(groups[row], BigInt(valueAt(rests, STRING, row) as string));
    }
  }

  state(groupCount: number): Column[] {
    const columns: Column[] = Array.from({ length: LEVELS }, (_, level) => {
      const values = new Float64Array(groupCount);
      for (let group = 0; group < groupCount; group++) values[group] = this.parts[LEVELS * group + level];
      return numberColumn(values);
    });
    if (this.rests.size === 0) return [...columns, nullColumn(STRING, groupCount)];
    const rests = Array.from({ length: groupCount }, (_, group) => this.rests.get(group)?.toString() ?? null);
    return [...columns, fromValues(STRING, rests)];
  }

  /** The sum times `2 ** (degree * FRACTION_BITS)`, or null if it met a NaN or an infinity. */
  fixed(group: number): bigint | null {
    const at = LEVELS * group;
    if (!Number.isFinite(this.parts[at])) return null;
    const rest = this.rests.get(group) ?? 0n;
    return this.inUnits(this.parts[at]) + this.inUnits(this.parts[at + 1]) + this.inUnits(this.parts[at + 2]) + rest;
  }

  /** The sum, rounded once. */
  rounded(group: number): number {
    const at = LEVELS * group;
    if (this.parts[at + 2] === 0 && !this.rests.has(group)) return this.parts[at] + this.parts[at + 1];
    const fixed = this.fixed(group);
    return fixed === null ? this.parts[at] : quotient(fixed, 1n, this.degree * FRACTION_BITS);
  }

  bytes(): number {
    return this.parts.byteLength + 320 * this.degree * this.rests.size;
  }
}
