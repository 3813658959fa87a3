/** Turns an operator and its pieces into a stream of batches. */

import type { Batches } from "../../columns/batch.ts";
import { finalAggregate, partialAggregate } from "../../operators/aggregate/aggregate.ts";
import { explodeRows } from "../../operators/explode.ts";
import { hilbertSort } from "../../operators/hilbert-sort.ts";
import { mergeCandidates } from "../../operators/nearest/rounds.ts";
import { centreRows, clipRows } from "../../operators/reach.ts";
import { filterRows, numberRows, projectRows, rowsBetween } from "../../operators/rowwise.ts";
import { sampleRows } from "../../operators/sample.ts";
import { sortRows } from "../../operators/sort/sort.ts";
import { windowRows } from "../../operators/window/window.ts";
import { cellBox } from "../../spatial/cell.ts";
import { advisedTop } from "./advice.ts";
import type { TaskContext } from "./context.ts";
import { clusterCell, contractLinks, countShared, numberCell, renameClusters } from "./dbscan.ts";
import { inspectedFiles, plannedFiles } from "./footers.ts";
import { checkRoom, withinRoom } from "./holding.ts";
import { broadcastJoin, cellJoin, heldVerdicts } from "./joins.ts";
import { broadcastNearest, cellNearest } from "./nearest.ts";
import type { Operator, Piece, PieceOf } from "./program.ts";
import { scanRows, storedRows, valuesBatch } from "./sources.ts";
import { rangeSummary, rangeWindow } from "./windows.ts";

/** Ids are safe integers, so this leaves room for 2^23 pieces. */
const IDS_PER_TASK = 2 ** 30;

async function* inTurn<Item>(items: Item[], run: (item: Item) => Batches): Batches {
  for (const item of items) yield* run(item);
}

async function* valuesRows(operator: Operator & { op: "values" }, pieces: PieceOf<"values">[]): Batches {
  for (const piece of pieces) yield valuesBatch(operator, piece);
}

/** Neighbouring pieces of one branch run together. */
function branchRuns(pieces: PieceOf<"branch">[]): { branch: number; pieces: Piece[] }[] {
  const runs: { branch: number; pieces: Piece[] }[] = [];
  for (const { branch, piece } of pieces) {
    if (runs.at(-1)?.branch !== branch) runs.push({ branch, pieces: [] });
    runs[runs.length - 1].pieces.push(piece);
  }
  return runs;
}

/** The operators that pass all their pieces to one input. */
function transform(operator: Operator & { input: Operator }, pieces: Piece[], context: TaskContext): Batches {
  const input = context.run(operator.input, pieces);
  const { fields } = operator.input;
  switch (operator.op) {
    case "filter":
      return filterRows(input, fields, operator.condition);
    case "project":
      return projectRows(input, fields, operator.exprs);
    case "explode":
      return explodeRows(input, fields, operator.spec);
    case "first":
      return rowsBetween(input, 0, operator.count);
    case "number":
      return numberRows(input, context.serial * IDS_PER_TASK);
    case "sample":
      return sampleRows(input, operator.perPiece * pieces.length);
    case "centres":
      return centreRows(input, fields, operator.reach);
    case "partialAggregate":
      return partialAggregate(input, fields, operator.spec, context.memoryBytes / 8);
    case "finalAggregate":
      return finalAggregate(input, operator.spec, (bytes) => checkRoom(bytes, "group", context));
    case "sort":
      return sortRows(withinRoom(input, "rows", context), fields, operator.keys);
    case "hilbertSort":
      return hilbertSort(input, fields, operator.reach, operator.key);
    case "window":
      return windowRows(withinRoom(input, "partition", context), fields, operator.spec);
    case "nearestMerge":
      return mergeCandidates(
        withinRoom(input, "candidates", context),
        fields,
        operator.spec,
        operator.probeId,
        operator.order,
      );
    case "dbscanRename":
      return renameClusters(input, operator, context);
    default:
      return contractLinks(input, fields, context);
  }
}

export function runOperator(operator: Operator, pieces: Piece[], context: TaskContext): Batches {
  const cells = pieces as PieceOf<"cell">[];
  switch (operator.op) {
    case "scan":
      return scanRows(operator, pieces as PieceOf<"split" | "listed">[], context);
    case "inspectFiles":
      return inspectedFiles(operator, pieces as PieceOf<"unopened">[], context);
    case "planFiles":
      return plannedFiles(operator, pieces as PieceOf<"unplanned">[], context);
    case "values":
      return valuesRows(operator, pieces as PieceOf<"values">[]);
    case "read":
      return storedRows(pieces as PieceOf<"blocks">[], context);
    case "union":
      return inTurn(branchRuns(pieces as PieceOf<"branch">[]), (run) =>
        context.run(operator.inputs[run.branch], run.pieces),
      );
    case "heads":
      return inTurn(pieces, (piece) => rowsBetween(context.run(operator.input, [piece]), 0, operator.count));
    case "clip":
      return inTurn(pieces as PieceOf<"clip">[], ({ piece, cell, boxless }) =>
        clipRows(context.run(operator.input, [piece]), operator.fields, operator.reach, cellBox(cell), boxless),
      );
    case "rangeSummary":
      return inTurn(pieces as PieceOf<"range">[], (range) => rangeSummary(operator, range, context));
    case "rangeWindow":
      return inTurn(pieces as PieceOf<"range">[], (range) => rangeWindow(operator, range, context));
    case "top":
      return advisedTop(operator, pieces, context);
    case "broadcastJoin":
      return broadcastJoin(operator, pieces, context);
    case "heldVerdicts":
      return inTurn(cells, (cell) => heldVerdicts(operator, cell, context));
    case "cellJoin":
      return inTurn(cells, (cell) => cellJoin(operator, cell, context));
    case "broadcastNearest":
      return broadcastNearest(operator, pieces, context);
    case "nearestHome":
    case "nearestAway":
      return inTurn(cells, (cell) => cellNearest(operator, cell, context));
    case "dbscanCount":
      return inTurn(cells, (cell) => countShared(operator, cell, context));
    case "dbscanNumber":
      return inTurn(cells, (cell) => numberCell(operator, cell, context));
    case "dbscanCell":
      return inTurn(cells, (cell) => clusterCell(operator, cell, context));
    default:
      return transform(operator, pieces, context);
  }
}
