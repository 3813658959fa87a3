/** The flows at the leaves of a plan. */
import { type Attribute, columnsOf, type Expr } from "../../expr/tree.ts";
import type { ScanRequest, ScanTotals, Split } from "../../formats/format.ts";
import { numberedFiles, planFiles, wantedFiles } from "../../formats/tables/plan.ts";
import { boxOf, type Table } from "../../formats/tables/stored.ts";
import type { Box } from "../../geometry/box.ts";
import type { Scan, Values } from "../../plan/nodes.ts";
import { rowWindowOf } from "../../plan/row-window.ts";
import { scanFilterOf } from "../../plan/skipping.ts";
import { tableKey } from "../../sql/sources.ts";
import { baseName } from "../../store/urls.ts";
import type { Outline } from "../tasks/footers.ts";
import type { Listing, Piece } from "../tasks/program.ts";
import { type Flow, newFlow, traced, wantedOf } from "./flow.ts";
import { plansInStage } from "./footers.ts";
import type { Stager } from "./stager.ts";
import { splitPiece } from "./tapering.ts";

/** The share of rows that a filter is guessed to keep. */
export const FILTER_YIELD = 0.3;

const VALUES_PER_PIECE = 16_384;

export interface PlannedScan extends ScanTotals {
  request: ScanRequest;
  pieces: Piece[];
  /** Both only for a large table, whose pieces are `listed`. */
  listing: Listing | null;
  outlines: Outline[];
}

/** The splits or, if a stage is to find them, the files that it must look at. */
async function findSplits(
  table: Table,
  request: ScanRequest,
  { settings, journal }: Stager,
): Promise<{ splits: Split[] } | { wanted: number[] }> {
  const wanted = wantedFiles(table, request);
  if (plansInStage(table, wanted, settings)) return { wanted };
  return { splits: (await planFiles(table, numberedFiles(table, wanted), request, journal.data)).flat() };
}

export async function planSplits(scan: Scan, columns: Attribute[], stager: Stager): Promise<PlannedScan> {
  const key = tableKey(scan.source);
  const table = stager.table(key);
  const fields = columns.map(({ name, type }) => ({ name, type }));
  const request = { fields, filter: scan.filter && scanFilterOf(scan.filter, columns) };
  const totals = { totalFiles: table.totalFiles, totalRowGroups: table.totalRowGroups };
  stager.tally.addTable(key, totals);
  const found = await stager.note(async () => findSplits(await table.load(), request, stager));
  if ("splits" in found) {
    const pieces = found.splits.map((split) => splitPiece(split, stager.settings));
    return { request, pieces, listing: null, outlines: [], ...totals };
  }
  const listed = await stager.listScan({ table: key, wanted: found.wanted, request });
  const pieces = listed.outlines.map(
    ([, splits, rows, bytes], at): Piece => ({ kind: "listed", at, splits, rows, bytes }),
  );
  return { request, pieces, ...listed, ...totals };
}

/** What these pieces of the scan read. */
export function countRead({ outlines }: PlannedScan, pieces: Piece[]): { files: number; rowGroups: number } {
  const files = new Set<string | number>();
  let rowGroups = 0;
  for (const piece of pieces) {
    if (piece.kind !== "split" && piece.kind !== "listed") continue;
    files.add(piece.kind === "split" ? piece.split.file : outlines[piece.at][0]);
    rowGroups += piece.kind === "split" ? 1 : piece.splits;
  }
  return { files: files.size, rowGroups };
}

export async function scanFlow(scan: Scan, wanted: ReadonlySet<number>, stager: Stager): Promise<Flow> {
  const { filter, rowId } = scan;
  const columns = wantedOf(scan.columns, columnsOf(filter ? [filter] : [], new Set(wanted)));
  const { pieces, request, listing, outlines } = await planSplits(scan, columns, stager);
  const ids = wantedOf(rowId ? [rowId] : [], wanted);
  const window = filter ? rowWindowOf(filter, columns) : undefined;
  return newFlow(
    { op: "scan", request, filter, window, rowIds: ids.length > 0, listing, fields: [...columns, ...ids] },
    pieces,
    `read ${baseName(scan.source.path)}`,
    { yield: filter ? FILTER_YIELD : 1, lineage: { columns, filter, definitions: new Map(), outlines } },
  );
}

export function valuesFlow({ columns, rows }: Values): Flow {
  const pieces: Piece[] = [];
  for (let start = 0; start < rows.length; start += VALUES_PER_PIECE) {
    const values = rows.slice(start, start + VALUES_PER_PIECE);
    pieces.push({ kind: "values", values, rows: values.length, bytes: JSON.stringify(values).length });
  }
  return newFlow({ op: "values", fields: columns }, pieces, "read rows");
}

/** For each piece, boxes around all that the expression gives, or undefined where the table does not tell. */
export function pieceBoxes({ lineage, pieces }: Flow, geometry: Expr): (Box[] | undefined)[] {
  const source = lineage && traced(geometry, lineage);
  const name = source?.kind === "column" ? lineage?.columns.find(({ id }) => id === source.id)?.name : undefined;
  if (!lineage || name === undefined) return pieces.map(() => undefined);
  const own = <T>(boxes: Record<string, T>): T | undefined => (Object.hasOwn(boxes, name) ? boxes[name] : undefined);
  return pieces.map((piece) => {
    if (piece.kind === "listed") return own(lineage.outlines[piece.at][4])?.map(boxOf);
    return piece.kind === "split" ? own(piece.split.boxes) : undefined;
  });
}
