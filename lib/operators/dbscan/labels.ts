/**
 * How a cell labels rows before their clusters have numbers, and how the numbers are filled in.
 *
 * Rows are named by their ids, which follow the input order, and a local cluster by its lowest core row. A cell gives a
 * row a code: 0 for noise, twice its cluster's place in the cell's own list, plus 1 if it is core, or, for a border row
 * that several clusters may reach, -1 minus its id. For each code the cell asks about the clusters behind it, and the
 * lowest number among the answers counts.
 */
import type { Batch, Batches } from "../../columns/batch.ts";
import { numberColumn } from "../../columns/column.ts";
import { numberBatch, numbersOf } from "../../columns/numbers.ts";
import { rowsWhere } from "../../columns/take.ts";
import type { Clustering } from "./clustering.ts";

/** The rows that other cells hold too, and the number of each one's home. */
export interface Sharing {
  shared: Uint32Array;
  homes: Uint32Array;
}

export interface Labels {
  /** By row. */
  codes: Float64Array;
  /** By half a code, the name of its cluster. */
  names: number[];
  /** A cluster's name, the code that waits for its number, and the cell that holds the code's rows. */
  questions: Batch;
}

/** Lists the clusters' names, and gives each cluster's place in that list, from 1. */
function nameClusters({ core, clusters }: Clustering, ids: Float64Array, names: number[]): Int32Array {
  const places = new Int32Array(ids.length);
  const cores = rowsWhere(core, 1);
  for (let at = 0; at < cores.length; at++) {
    const row = cores[at];
    const place = places[clusters[row]];
    if (place === 0) places[clusters[row]] = names.push(ids[row]) - 1;
    else if (ids[row] < names[place]) names[place] = ids[row];
  }
  return places;
}

function plainCodes({ core, clusters }: Clustering, places: Int32Array): Float64Array {
  const codes = new Float64Array(core.length);
  for (let row = 0; row < codes.length; row++)
    if (clusters[row] >= 0) codes[row] = 2 * places[clusters[row]] + core[row];
  return codes;
}

/** `cell` is this one's number. */
export function labelRows(clustering: Clustering, ids: Float64Array, { shared, homes }: Sharing, cell: number): Labels {
  const { core, clusters, contested, rivals } = clustering;
  const names = [Number.NaN];
  const places = nameClusters(clustering, ids, names);
  const codes = plainCodes(clustering, places);
  const asked = names.slice(1);
  const waiting = asked.map((_, at) => 2 * (at + 1));
  const cells = asked.map(() => cell);
  const homeOf = new Map<number, number>();
  const ask = (row: number, cluster: number): void => {
    asked.push(names[places[cluster]]);
    waiting.push(codes[row]);
    cells.push(homeOf.get(row) ?? cell);
  };
  const dispute = (row: number): void => {
    if (core[row] === 1 || codes[row] < 0) return;
    codes[row] = -1 - ids[row];
    if (clusters[row] >= 0) ask(row, clusters[row]);
  };
  for (let at = 0; at < shared.length; at++) {
    if (core[shared[at]] === 0) homeOf.set(shared[at], homes[at]);
    dispute(shared[at]);
  }
  for (let at = 0; at < contested.length; at++) {
    dispute(contested.values[at]);
    ask(contested.values[at], rivals.values[at]);
  }
  return { codes, names, questions: numberBatch(asked, waiting, cells) };
}

export function isCoreCode(code: number): boolean {
  return code > 0 && (code & 1) === 1;
}

/** The clusters' numbers, for the codes that are a place in the cell's list and for those that are a row. */
interface Numbers {
  byPlace: Float64Array;
  byRow: Map<number, number>;
}

function noteAnswers(codes: Float64Array, ranks: Float64Array, { byPlace, byRow }: Numbers): void {
  for (let at = 0; at < codes.length; at++) {
    const code = codes[at];
    if (code >= 0) byPlace[code >> 1] = ranks[at] - 1;
    else byRow.set(code, Math.min(byRow.get(code) ?? Infinity, ranks[at] - 1));
  }
}

function decode(codes: Float64Array, { byPlace, byRow }: Numbers, flags: Float64Array, numbers: Float64Array): void {
  for (let row = 0; row < codes.length; row++) {
    const code = codes[row];
    flags[row] = +isCoreCode(code);
    numbers[row] = code >= 0 ? byPlace[code >> 1] : (byRow.get(code) ?? -1);
  }
}

/** Replaces the rows' last column, their code, with `isCore` and the cluster. An answer is a code and a rank from 1. */
export async function* numberLabels(rows: Batches, answers: Batch): Batches {
  const [codes, ranks] = numbersOf(answers);
  // Each place in the list has an answer, and place 0 is noise.
  const known = { byPlace: new Float64Array(codes.length + 1).fill(-1), byRow: new Map<number, number>() };
  noteAnswers(codes, ranks, known);
  for await (const batch of rows) {
    const [flags, numbers] = [new Float64Array(batch.length), new Float64Array(batch.length)];
    decode(numbersOf(batch)[batch.columns.length - 1], known, flags, numbers);
    yield {
      length: batch.length,
      columns: [...batch.columns.slice(0, -1), numberColumn(flags), numberColumn(numbers)],
    };
  }
}
