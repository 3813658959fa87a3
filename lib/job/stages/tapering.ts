/**
 * Shares a scan among threads so that they end together, however few or uneven its row groups are. Tasks come in rounds of
 * one for each worker, and the last rounds each take half of what is left. A task may begin and end inside a row group.
 *
 * The cloud's tasks stay even, since there a task that takes longer than the others is suspected and run again.
 */
import type { Split } from "../../formats/format.ts";
import type { Settings } from "../protocol.ts";
import type { Piece } from "../tasks/program.ts";
import type { Flow } from "./flow.ts";
import { type Appetite, groupPieces, isSmallStage, MEGABYTE, taskWeights, totalSize, weightOf } from "./sizing.ts";

/** The smallest task, as a share of one worker's part of the stage. */
const LAST_SHARE = 1 / 8;
/** Starting inside a row group means finding the page and decoding the dictionaries again, which less work does not repay. */
const LEAST_SLICE_WORK = 40 * MEGABYTE;
/** A smaller split is no long wait for anyone, and a job of one such needs fewer stages if it stays whole. */
const LEAST_DIVIDED_BYTES = 8 * MEGABYTE;

const tapers = ({ runner, workers, cells }: Settings): boolean => runner === "local" && workers > 1 && cells === null;

/** The split keeps its grain only if tasks may come to share it. */
export function splitPiece({ grain, ...whole }: Split, settings: Settings): Piece {
  const { rows, bytes } = whole;
  const divides = grain && tapers(settings) && bytes >= LEAST_DIVIDED_BYTES;
  return { kind: "split", split: divides ? { ...whole, grain } : whole, rows, bytes };
}

function splitOf(piece: Piece): Split | null {
  return piece.kind === "branch" ? splitOf(piece.piece) : piece.kind === "split" ? piece.split : null;
}

/** Whether one task will see all the rows, whatever is done with them. */
export function isOneTask({ pieces, sequels }: Flow): boolean {
  return pieces.length === 1 && sequels.length === 0 && !splitOf(pieces[0])?.grain;
}

function sliceOf(piece: Piece, from: number, to: number): Piece {
  if (to - from === piece.rows) return piece;
  const size = { rows: to - from, bytes: Math.ceil((piece.bytes * (to - from)) / piece.rows) };
  if (piece.kind === "branch") return { ...piece, ...size, piece: sliceOf(piece.piece, from, to) };
  return { ...size, kind: "split", split: { ...(splitOf(piece) as Split), span: [from, to] } };
}

function* taperedWeights(pieces: Piece[], appetite: Appetite, settings: Settings): Generator<number, never> {
  const { workers } = settings;
  const total = weightOf(totalSize(pieces));
  const { least, usual } = taskWeights(total, appetite, settings);
  // Each task sums up its groups afresh, so a row group is divided only where the threads need it.
  const most = pieces.reduce((largest, piece) => Math.max(largest, weightOf(piece)), usual);
  for (let left = total; ; ) {
    const weight = Math.min(Math.max(left / (2 * workers), (LAST_SHARE * total) / workers, least), most);
    for (let turn = 0; turn < workers; turn++) yield weight;
    left -= workers * weight;
  }
}

/** The row where a task that takes up the piece at `from` should leave it, if it has `room` of its `weight` left. */
function endOfSlice(piece: Piece, from: number, room: number, weight: number, { effort }: Appetite): number {
  const perRow = weightOf(piece) / piece.rows;
  const [wanted, left] = [Math.round(room / perRow), piece.rows - from];
  const shortest = Math.max(splitOf(piece)?.grain ?? Infinity, LEAST_SLICE_WORK / effort / perRow);
  if (wanted >= shortest && left - wanted >= shortest) return from + wanted;
  if (2 * wanted >= left) return piece.rows;
  // An empty task takes the least that it can.
  return room < weight ? from : left >= 2 * shortest ? from + Math.ceil(shortest) : piece.rows;
}

function taper(pieces: Piece[], appetite: Appetite, settings: Settings): Piece[][] {
  const weights = taperedWeights(pieces, appetite, settings);
  const tasks: Piece[][] = [[]];
  let weight = weights.next().value;
  let room = weight;
  for (const piece of pieces) {
    for (let from = 0; ; ) {
      const to = endOfSlice(piece, from, room, weight, appetite);
      if (to > from) {
        const slice = sliceOf(piece, from, to);
        tasks[tasks.length - 1].push(slice);
        room -= weightOf(slice);
      }
      if (to === piece.rows) break;
      tasks.push([]);
      room = weight = weights.next().value;
      from = to;
    }
  }
  return tasks;
}

/** Runs of neighbouring pieces and slices of them, each a task. */
export function shareOut(pieces: Piece[], appetite: Appetite, settings: Settings): Piece[][] {
  const { alone, holds, whole } = appetite;
  const isScan = !alone && !holds && !whole && pieces.every((piece) => piece.rows > 0 && splitOf(piece));
  const share = isScan && tapers(settings) && !isSmallStage(pieces, appetite) ? taper : groupPieces;
  return share(pieces, appetite, settings);
}
