/** The bounds in a column chunk's statistics, where they can be trusted. */
import { bytesColumn } from "../../columns/column.ts";
import type { DataType } from "../../columns/types.ts";
import { type Value, valueAt } from "../../columns/values.ts";
import { compareBounds, type Range } from "../tables/skipping.ts";
import { PHYSICAL } from "./enums.ts";
import type { Footer } from "./footer.ts";
import { convertBytes, convertFixed, valueWidth } from "./read/convert.ts";
import type { Leaf } from "./schema.ts";
import type { Struct } from "./thrift.ts";

const STATISTICS = { legacyMax: 1, legacyMin: 2, nulls: 3, max: 5, min: 6, maxIsExact: 7, nans: 9 };

export const nullCount = (statistics: Struct | undefined): number | undefined => statistics?.number(STATISTICS.nulls);

function bound(leaf: Leaf, type: DataType, bytes: Uint8Array | undefined): Value {
  if (!bytes) return null;
  // As bytes, since truncation may have cut a character in two.
  if (type.kind === "string" || type.kind === "binary") return bytes;
  if (leaf.physical !== PHYSICAL.bytes) {
    return bytes.length === valueWidth(leaf) && bytes.length <= 16
      ? valueAt(convertFixed(leaf, bytes, 1), type, 0)
      : null;
  }
  if (bytes.length === 0 || bytes.length > 16) return null;
  return valueAt(convertBytes(leaf, bytesColumn(bytes, Uint32Array.of(0), Uint32Array.of(bytes.length))), type, 0);
}

/** Before version 4, Arrow's C++ compared the bytes of decimals wrongly (PARQUET-1655). */
const misordersDecimals = (createdBy: string): boolean => /^parquet-cpp(-arrow)? version [0-3]\./.test(createdBy);

export function chunkRange(footer: Footer, leaf: Leaf, type: DataType, statistics?: Struct): Range | undefined {
  if (!statistics || leaf.physical === PHYSICAL.int96 || type.kind === "geometry") return undefined;
  if (leaf.as !== undefined && leaf.as !== "unsigned" && leaf.as !== "decimal") return undefined;
  if (leaf.as !== undefined && !footer.ordered) return undefined;
  if (leaf.as === "decimal" && misordersDecimals(footer.createdBy)) return undefined;
  // The legacy fields were always compared as signed, which is wrong for bytes and for unsigned integers.
  const isSigned = leaf.physical < PHYSICAL.bytes && leaf.as === undefined;
  const field = (id: number, legacy: number): Value =>
    bound(leaf, type, statistics.bytes(id) ?? (isSigned ? statistics.bytes(legacy) : undefined));
  const min = field(STATISTICS.min, STATISTICS.legacyMin);
  const max = field(STATISTICS.max, STATISTICS.legacyMax);
  if (min === null || max === null || Number.isNaN(min) || Number.isNaN(max)) return undefined;
  if (compareBounds(min, max) > 0) return undefined;
  const maxIsPrefix = max instanceof Uint8Array && statistics.flag(STATISTICS.maxIsExact) !== true;
  const mayBeNaN = type.kind === "float" && statistics.number(STATISTICS.nans) !== 0;
  return { type, min, max, maxIsPrefix, nans: mayBeNaN ? `leaf ${leaf.leaf}` : undefined };
}
