/** Reads a split as batches in the table's types: the row filter's columns first, and the others where rows survive. */
import { BATCH_ROWS, type Batch, locateError, takeOrigin } from "../../columns/batch.ts";
import { type Column, numberColumn } from "../../columns/column.ts";
import { repeat, take, takeIndexes } from "../../columns/take.ts";
import type { Field } from "../../columns/types.ts";
import { fromJson, fromValues } from "../../columns/values.ts";
import type { Store } from "../../store/store.ts";
import type { ReadOptions, RowFilter, ScanRequest, Split } from "../format.ts";
import type { Slab } from "../reader.ts";
import { formatNamed } from "../readers.ts";
import { conform } from "./conform.ts";
import type { SplitDetail } from "./plan.ts";

function* bareSlabs({ file, rows }: Split): Generator<Slab> {
  for (let first = 0; first < rows; first += BATCH_ROWS) {
    yield { length: Math.min(BATCH_ROWS, rows - first), origin: { file, first, rows: null }, read: async () => [] };
  }
}

function rowIds(first: number, length: number, rows: Uint32Array | null): Column {
  const ids = new Float64Array(length);
  for (let i = 0; i < length; i++) ids[i] = first + (rows ? rows[i] : i);
  return numberColumn(ids);
}

/** The positions among `rows` of those that the filter keeps. */
function selected(filter: RowFilter, columns: Column[], slab: Slab, rows: Uint32Array | null): Uint32Array {
  const { length } = rows ?? slab;
  const origin = rows ? takeOrigin(slab.origin, rows) : slab.origin;
  try {
    return filter.select({ length, origin, columns: filter.columns.map((position) => columns[position]) });
  } catch (error) {
    throw locateError(error, origin);
  }
}

export async function* readSplit(
  split: Split,
  request: ScanRequest,
  options: ReadOptions,
  store: Store,
): AsyncGenerator<Batch> {
  const { format, url = split.file, size, etag, sources, piece } = split.detail as unknown as SplitDetail;
  const stored: Field[] = [];
  const inFile = request.fields.map(({ name, type }, position) => {
    const source = sources[position];
    return source && "constant" in source ? -1 : stored.push({ name, type: source?.stored ?? type }) - 1;
  });
  const fromFile = (positions: number[]): number[] => positions.map((at) => inFile[at]).filter((at) => at >= 0);

  const fill = async (columns: Column[], slab: Slab, positions: number[], rows: Uint32Array | null): Promise<void> => {
    const read = await slab.read(fromFile(positions), rows);
    let next = 0;
    for (const position of positions) {
      const source = sources[position];
      const { type } = request.fields[position];
      if (!source) columns[position] = read[next++];
      else if ("stored" in source) columns[position] = conform(read[next++], source.stored, type);
      else columns[position] = repeat(fromValues(type, [fromJson(type, source.constant)]), 0, (rows ?? slab).length);
    }
  };

  const { rowFilter, onData, warn } = options;
  const all = request.fields.map((_, position) => position);
  const early = rowFilter?.columns ?? all;
  const window = options.window && { ...options.window, column: inFile[options.window.column] };
  const wanted = {
    fields: stored,
    first: fromFile(early),
    span: split.span,
    onData,
    warn,
    window: window?.column === -1 ? undefined : window,
  };
  const slabs =
    piece === null
      ? bareSlabs(split)
      : (await formatNamed(format).load()).read({ url, size, etag }, piece, wanted, store);

  let nextId = split.firstRowId + (split.span?.[0] ?? 0);
  for await (const slab of slabs) {
    const firstId = nextId;
    nextId += slab.length;
    const columns = new Array<Column>(all.length);
    let rows = slab.candidates ?? null;
    let filled: number[] = [];
    const unfilled = (positions: number[]): number[] => positions.filter((position) => !filled.includes(position));
    for (let filter = rowFilter; filter && rows?.length !== 0; filter = filter.next) {
      const needed = unfilled(filter.columns);
      await fill(columns, slab, needed, rows);
      filled = [...filled, ...needed];
      const kept = selected(filter, columns, slab, rows);
      if (kept.length === (rows ?? slab).length) continue;
      if (kept.length > 0) for (const position of filled) columns[position] = take(columns[position], kept);
      rows = rows ? takeIndexes(rows, kept) : kept;
    }
    if (rows?.length === 0) continue;
    await fill(columns, slab, unfilled(all), rows);
    const { length } = rows ?? slab;
    if (options.rowIds) columns.push(rowIds(firstId, length, rows));
    yield { length, columns, origin: rows ? takeOrigin(slab.origin, rows) : slab.origin };
  }
}
