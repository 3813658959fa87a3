/** Reads and checks a Parquet file's footer. */

import { viewOf } from "../../columns/bytes.ts";
import { DataError, GeofanError } from "../../errors/errors.ts";
import type { Store, StoredFile } from "../../store/store.ts";
import { shownUrl } from "../../store/urls.ts";
import { Cursor } from "./cursor.ts";
import { PAGE } from "./enums.ts";
import { check, inFile, Unreadable } from "./errors.ts";
import { readSchema, type Schema } from "./schema.ts";
import { readStruct, type Struct } from "./thrift.ts";

export interface Chunk {
  start: number;
  size: number;
  codec: number;
  /** With NULLs and empty lists. */
  values: number;
  uncompressedSize: number;
  statistics: Struct | undefined;
  geospatial: Struct | undefined;
  /** All that the footer says of it. */
  meta: Struct;
}

export interface RowGroup {
  firstRow: number;
  rows: number;
  /** One for each leaf of the schema. */
  chunks: Chunk[];
}

export interface Footer extends Schema {
  rows: number;
  groups: RowGroup[];
  metadata: Map<string, string>;
  createdBy: string;
  /** Whether the writer declared that its statistics follow each type's own order. */
  ordered: boolean;
}

const MAGIC = "PAR1";
const ENCRYPTED_MAGIC = "PARE";
/** The length of the footer, and the magic. */
const TRAILER_BYTES = 8;
const MAX_FOOTER_BYTES = 256 << 20;

/** A footer grows with its file. The guess spares most a second request, without fetching much data in vain. */
const tailGuess = (size: number): number => Math.min(Math.max(Math.ceil(size / 1024), 16 << 10), 512 << 10);

const magicAt = (bytes: Uint8Array, at: number): string => String.fromCharCode(...bytes.subarray(at, at + 4));

async function notParquet(file: StoredFile, store: Store): Promise<DataError> {
  const name = shownUrl(file.url);
  if (file.size === 0) return new DataError(`${name}: the file is empty, so not a Parquet file. Write it again.`);
  const [head] = await store.read(file, [{ start: 0, end: Math.min(file.size, 64) }]);
  if (magicAt(head, 0) === MAGIC) {
    return new DataError(`${name}: the file is cut short, with no Parquet footer at its end. Copy or write it again.`);
  }
  if (String.fromCharCode(...head).startsWith("version https://git-lfs")) {
    return new DataError(`${name}: not a Parquet file but a Git LFS pointer to one. Fetch it with git lfs pull.`);
  }
  return new DataError(`${name}: not a Parquet file. If it has another format, name that with the option format=.`);
}

async function footerBytes(file: StoredFile, store: Store): Promise<Uint8Array> {
  const { size } = file;
  if (size < MAGIC.length + TRAILER_BYTES) throw await notParquet(file, store);
  const [tail] = await store.read(file, [{ start: Math.max(0, size - tailGuess(size)), end: size }]);
  const magic = magicAt(tail, tail.length - MAGIC.length);
  if (magic === ENCRYPTED_MAGIC) throw new Unreadable("encryption");
  if (magic !== MAGIC) throw await notParquet(file, store);
  const end = tail.length - TRAILER_BYTES;
  const length = viewOf(tail).getUint32(end, true);
  check(length <= size - MAGIC.length - TRAILER_BYTES, "it claims to be longer than the file");
  if (length > MAX_FOOTER_BYTES) {
    const cause = `the footer claims ${length} bytes, and the limit is ${MAX_FOOTER_BYTES >> 20} MB`;
    throw new GeofanError("LIMIT_EXCEEDED", `${shownUrl(file.url)}: ${cause}. Write fewer row groups to a file.`);
  }
  // A copy, so that a remembered footer does not keep the rest of the tail alive.
  if (length <= end) return new Uint8Array(tail.subarray(end - length, end));
  const [head] = await store.read(file, [{ start: size - TRAILER_BYTES - length, end: size - tail.length }]);
  return Buffer.concat([head, tail.subarray(0, end)]);
}

function readChunk(column: Struct, fileSize: number): Chunk {
  if (column.text(1)) throw new Unreadable("columns that lie in other files");
  if (column.struct(8)) throw new Unreadable("encryption");
  const meta = column.struct(3);
  check(meta, "a column chunk is not described");
  // Writers put 0 for a page that is not there.
  const offsets = [meta.count(9), meta.number(11) ?? 0].filter((offset) => offset > 0);
  const start = offsets.length > 0 ? Math.min(...offsets) : 0;
  const size = meta.count(7);
  check(start + size <= fileSize, "a column chunk lies outside the file");
  const [codec, values, uncompressedSize] = [meta.count(4), meta.count(5), meta.count(6)];
  return {
    start,
    size,
    codec,
    values,
    uncompressedSize,
    statistics: meta.struct(12),
    geospatial: meta.struct(17),
    meta,
  };
}

/** The chunk's pages of values, or 0 if its writer does not tell. */
export function countPages({ meta }: Chunk): number {
  const ofValues = meta.structs(13).filter((tally) => tally.number(1) !== PAGE.dictionary);
  return ofValues.reduce((sum, tally) => sum + (tally.number(3) ?? 0), 0);
}

function parseFooter(bytes: Uint8Array, fileSize: number): Footer {
  const root = readStruct(new Cursor(bytes));
  const metadata = new Map(root.structs(5).map((pair) => [pair.text(1) ?? "", pair.text(2) ?? ""]));
  const schema = readSchema(root.structs(2), metadata);
  let rows = 0;
  const groups = root.structs(4).map((struct): RowGroup => {
    const chunks = struct.structs(1).map((column) => readChunk(column, fileSize));
    const group = { firstRow: rows, rows: struct.count(3), chunks };
    check(chunks.length === schema.leaves.length, "a row group lacks some columns");
    const holdsRows = chunks.every((chunk) => chunk.values >= group.rows);
    check(holdsRows, "a row group claims more rows than its columns hold");
    rows += group.rows;
    return group;
  });
  // Some writers leave the file's own count at 0.
  check(rows >= root.count(3), "row groups are missing");
  return { ...schema, rows, groups, metadata, createdBy: root.text(6) ?? "", ordered: root.structs(7).length > 0 };
}

/** Opening a table and planning its scans need the same footers, so a process remembers the last ones' bytes. */
const remembered = new Map<string, Uint8Array>();
const REMEMBERED_BYTES = 64 << 20;
let rememberedBytes = 0;

function remember(key: string, bytes: Uint8Array): void {
  if (remembered.has(key)) return;
  remembered.set(key, bytes);
  rememberedBytes += bytes.length;
  for (const [oldKey, old] of remembered) {
    if (rememberedBytes <= REMEMBERED_BYTES) break;
    remembered.delete(oldKey);
    rememberedBytes -= old.length;
  }
}

export async function readFooter(file: StoredFile, store: Store): Promise<Footer> {
  const key = `${file.etag} ${file.size} ${file.url}`;
  try {
    const bytes = remembered.get(key) ?? (await footerBytes(file, store));
    const footer = parseFooter(bytes, file.size);
    if (file.etag !== undefined) remember(key, bytes);
    return footer;
  } catch (error) {
    throw inFile(error, file.url, "the Parquet footer");
  }
}
