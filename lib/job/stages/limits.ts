/** LIMIT, with and without an order, reading no more than it must. */

import { isDeepStrictEqual } from "node:util";
import type { Batch } from "../../columns/batch.ts";
import { isNull, type NumberColumn } from "../../columns/column.ts";
import { compile } from "../../expr/compile.ts";
import { conjuncts } from "../../expr/resolve.ts";
import type { SortKey } from "../../expr/tree.ts";
import { boxGap } from "../../geometry/extents.ts";
import { sphereHull } from "../../geometry/sphere/bounds.ts";
import { distanceToConstant } from "../../plan/skipping.ts";
import type { Block, Piece } from "../tasks/program.ts";
import { blocksPiece, extend, type Flow, newFlow, reader, storedFlow, traced } from "./flow.ts";
import { pieceBoxes } from "./scan.ts";
import { sortFlow } from "./sorting.ts";
import type { Stager, Stored } from "./stager.ts";
import { isOneTask } from "./tapering.ts";

/** Up to here each task keeps its best rows. Beyond, those of many tasks would be too many for the one that merges. */
const MOST_TOP_ROWS = 100_000;

/** The rows from `start` up to `end`. */
export function storedBetween({ fields, blocks }: Pick<Stored, "fields" | "blocks">, start: number, end: number): Flow {
  const pieces: Piece[] = [];
  let before = 0;
  for (const block of blocks) {
    const window: [number, number] = [Math.max(start - before, 0), Math.min(end - before, block.rows)];
    const rows = window[1] - window[0];
    if (rows > 0) pieces.push({ ...blocksPiece([block]), rows, ...(rows < block.rows && { window }) });
    before += block.rows;
  }
  return newFlow(reader(fields), pieces, "limit");
}

/** Runs the pieces in waves that grow, until there are enough rows. */
export async function limitFlow(input: Flow, offset: number, count: number | null, stager: Stager): Promise<Flow> {
  const { fields } = input.root;
  if (count === null) return storedBetween(await stager.store(input), offset, Infinity);
  const end = offset + count;
  const flow = extend(input, { op: "first", input: input.root, count: end, fields }, { whole: true });
  // A task that stops early leaves its side channels incomplete.
  if (input.sequels.length > 0) return storedBetween(await stager.store(input), offset, end);
  let blocks: Block[] = [];
  for (
    let start = 0, wave = 1;
    start < flow.pieces.length && blocksPiece(blocks).rows < end;
    start += wave, wave *= 8
  ) {
    blocks = blocks.concat((await stager.store({ ...flow, pieces: flow.pieces.slice(start, start + wave) })).blocks);
  }
  return storedBetween({ fields, blocks }, offset, end);
}

/**
 * If the first key is the distance from a stored geometry to a constant, the least that it can be in each piece.
 * A box says nothing of NULL and empty rows, so they must be known to come last or not at all.
 */
function leastDistances(flow: Flow, [{ expr, descending, nullsFirst }]: SortKey[]): number[] | null {
  const { lineage } = flow;
  if (!lineage || descending) return null;
  const key = traced(expr, lineage);
  const distance = distanceToConstant(key);
  const excludesNulls = conjuncts(lineage.filter).some(
    (known) => known.kind === "call" && known.name === "is_not_null" && isDeepStrictEqual(known.args[0], key),
  );
  if (!distance || (nullsFirst && !excludesNulls)) return null;
  const { metric, geometry, boxes: targets } = distance;
  return pieceBoxes({ ...flow, lineage: { ...lineage, definitions: new Map() } }, geometry).map((boxes) => {
    if (!boxes) return 0;
    const gaps = boxes.flatMap((stored) => {
      const a = metric === "planar" ? stored : sphereHull(stored);
      return targets.map((b) => boxGap(metric, a.minX, a.minY, a.maxX, a.maxY, b.minX, b.minY, b.maxX, b.maxY));
    });
    return gaps.reduce((least, gap) => Math.min(least, gap), Infinity);
  });
}

function topOf(flow: Flow, keys: SortKey[], count: number): Flow {
  return extend(flow, { op: "top", input: flow.root, keys, count, fields: flow.root.fields });
}

function mergeTops({ fields }: Flow["root"], blocks: Block[], keys: SortKey[], count: number): Flow {
  return topOf(newFlow(reader(fields), [blocksPiece(blocks)], "merge the best rows", { role: "reducer" }), keys, count);
}

/** The nearest pieces run first. Their last row's distance then tells which others can matter. */
async function nearestTop(input: Flow, keys: SortKey[], count: number, least: number[], stager: Stager): Promise<Flow> {
  const order = [...least.keys()].sort((a, b) => least[a] - least[b] || a - b);
  const topBlocks = async (chosen: number[]): Promise<Block[]> => {
    const pieces = chosen.toSorted((a, b) => a - b).map((index) => input.pieces[index]);
    return (await stager.store(topOf({ ...input, pieces }, keys, count))).blocks;
  };
  let blocks: Block[] = [];
  let bound: number | null = null;
  let done = 0;
  for (let wave = 1; done < order.length && bound === null; done += wave, wave *= 4) {
    blocks = blocks.concat(await topBlocks(order.slice(done, done + wave)));
    if (blocksPiece(blocks).rows < count) continue;
    const found = { ...blocksPiece(blocks), fields: input.root.fields };
    const lastDistance = ([rows]: Batch[]): number | null => {
      const column = compile(keys[0].expr, found.fields)(rows) as NumberColumn;
      const distance = column.values.filter((_, row) => !isNull(column, row)).sort()[count - 1];
      return Number.isFinite(distance) ? distance : null;
    };
    bound = await stager.learn([found], lastDistance, () => 0);
  }
  const rest = order.slice(done).filter((index) => least[index] <= (bound ?? Infinity));
  return mergeTops(input.root, blocks.concat(await topBlocks(rest)), keys, count);
}

export async function topFlow(
  input: Flow,
  keys: SortKey[],
  offset: number,
  count: number | null,
  stager: Stager,
): Promise<Flow> {
  const end = offset + (count ?? Infinity);
  if (count === 0) return storedFlow(input.root.fields, []);
  if (end > MOST_TOP_ROWS || keys.length === 0)
    return limitFlow(await sortFlow(input, keys, stager), offset, count, stager);
  const least = leastDistances(input, keys);
  const single = isOneTask(input) || input.pieces.length + input.sequels.length === 0;
  const top = single
    ? topOf(input, keys, end)
    : least
      ? await nearestTop(input, keys, end, least, stager)
      : mergeTops(input.root, (await stager.store(topOf(input, keys, end))).blocks, keys, end);
  return storedBetween(await stager.store(top), offset, end);
}
