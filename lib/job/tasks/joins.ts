/** Runs joins: against rows that every task holds, or cell by cell. */
import { type Batch, type Batches, chunks, gather, takeBatch } from "../../columns/batch.ts";
import { take } from "../../columns/take.ts";
import type { Attribute } from "../../expr/tree.ts";
import { buildSide, joinRows } from "../../operators/join/join.ts";
import {
  bySide,
  isSpatial,
  needsVerdict,
  otherSide,
  reachOfSide,
  SIDES,
  type Side,
} from "../../operators/join/layout.ts";
import { addMatches, matchWords } from "../../operators/join/match-words.ts";
import { rolesInCell, type Sharing, settle, sortByRole } from "../../operators/join/verdicts.ts";
import { compileReach } from "../../operators/reach.ts";
import { cellBox } from "../../spatial/cell.ts";
import { heldBytes, totalSize } from "../stages/sizing.ts";
import { reachableInput } from "./advice.ts";
import { viewBlocks } from "./blocks.ts";
import type { TaskContext } from "./context.ts";
import { held } from "./held.ts";
import { heldRows } from "./held-rows.ts";
import { withinRoom } from "./holding.ts";
import type { Channel, OperatorOf, Piece, PieceOf, Share, Undecided } from "./program.ts";

function sharingThrough(
  { rowId, deferred, reported }: Undecided,
  fields: Attribute[],
  rolesOf: (batch: Batch) => Uint8Array,
  { shuffle }: TaskContext,
): Sharing {
  const idAt = fields.findIndex(({ id }) => id === rowId.id);
  return async (batch, matched) => {
    const rows = sortByRole(rolesOf(batch), matched);
    await shuffle.write(deferred, takeBatch(batch, rows.deferred));
    await shuffle.write(reported, {
      length: rows.reported.length,
      columns: [take(batch.columns[idAt], rows.reported)],
    });
    return rows.known;
  };
}

function sharingMatches(matches: Channel, { shuffle }: TaskContext): Sharing {
  return async (_, matched) => {
    await shuffle.write(matches, matchWords(matched));
    return new Uint8Array(matched.length);
  };
}

export async function* broadcastJoin(
  join: OperatorOf<"broadcastJoin">,
  pieces: Piece[],
  context: TaskContext,
): Batches {
  const { layout, matches } = join;
  const { side, blocks, key } = join.build;
  const build = await held(context.stageKey, key, async () =>
    buildSide(layout, side, await heldRows(blocks, layout.fields[side], context), null, context.index),
  );
  const sharing = bySide((each) => (each === side && matches ? sharingMatches(matches, context) : null));
  const input = await held(context.stageKey, `${key} input`, async () => reachableInput(join, build.rows));
  yield* joinRows(layout, build, context.run(input, pieces), sharing);
}

export async function* heldVerdicts(
  { inputs, layout, side }: OperatorOf<"heldVerdicts">,
  { shares: [rows, matches] }: PieceOf<"cell">,
  context: TaskContext,
): Batches {
  const matched = new Uint8Array(totalSize(rows.pieces).rows);
  for await (const words of context.run(inputs[1], matches.pieces)) addMatches(words, matched);
  const blocks = (rows.pieces as PieceOf<"blocks">[]).flatMap((piece) => piece.blocks);
  let start = 0;
  for await (const batch of viewBlocks(blocks, context.work)) {
    yield* chunks(await settle(layout, side, batch, matched.subarray(start, start + batch.length), null));
    start += batch.length;
  }
}

export async function* cellJoin(join: OperatorOf<"cellJoin">, piece: PieceOf<"cell">, context: TaskContext): Batches {
  const { layout } = join;
  const { match, how } = layout.spec;
  const cell = piece.cell && cellBox(piece.cell);
  const shareOf = (side: Side): Share => piece.shares[SIDES.indexOf(side)];
  const rowsOf = (side: Side): Batches => context.run(join.inputs[SIDES.indexOf(side)], shareOf(side).pieces);
  const sharing = bySide((side) => {
    const undecided = join.undecided[side];
    if (!undecided) return null;
    const fields = layout.fields[side];
    const reachOf =
      cell && isSpatial(match) ? compileReach(reachOfSide(match, side, layout.fields.left), fields) : null;
    const rolesOf = (batch: Batch): Uint8Array =>
      rolesInCell(cell, reachOf?.(batch).boxes ?? null, batch.length, shareOf(side).copy);
    return sharingThrough(undecided, fields, rolesOf, context);
  });

  const bytes = bySide((each) => heldBytes(totalSize(shareOf(each).pieces)));
  const side = bytes.left < bytes.right ? "left" : "right";
  const rows = await gather(withinRoom(rowsOf(side), "rows", context), layout.fields[side]);
  if (rows.length === 0 && !needsVerdict(how, otherSide(side))) return;
  yield* joinRows(layout, buildSide(layout, side, rows, cell, context.index), rowsOf(otherSide(side)), sharing);
}
