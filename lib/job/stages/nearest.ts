/** Plans a kNN join. Only the searched side may be broadcast; `rounds.ts` tells what happens if it is too large. */
import { DOUBLE } from "../../columns/types.ts";
import { type Attribute, columnRef, columnsOf, type Expr } from "../../expr/tree.ts";
import { type NearestLayout, nearestReach } from "../../operators/nearest/searched.ts";
import type { NearestSpec } from "../../operators/specs.ts";
import type { Cell } from "../../spatial/cell.ts";
import { cellsOf } from "../../spatial/cell-tree.ts";
import type { Operator, Piece, Routing } from "../tasks/program.ts";
import { cellPiece, intoCells, spread, steady } from "./cells.ts";
import { blocksPiece, extend, type Flow, followedBy, newFlow, passed, reader, sizeOf, wantedOf } from "./flow.ts";
import { bucketCount, cellCount, dividePieces, heldBytes, holdLimit, suitsBroadcast, totalSize } from "./sizing.ts";
import type { Stager } from "./stager.ts";

const NEAREST_EFFORT = 16;

export interface NearestInput {
  spec: NearestSpec;
  order: Expr;
  output: Attribute[];
  probes: Flow;
  searched: Flow;
}

async function broadcastFlow({ spec, order, output, probes, searched }: NearestInput, stager: Stager): Promise<Flow> {
  const held = await stager.store(searched, { toHold: true });
  const layout = { spec, order, output, probeFields: probes.root.fields, searchedFields: held.fields };
  return extend(
    probes,
    {
      op: "broadcastNearest",
      input: probes.root,
      layout,
      build: { blocks: held.blocks, key: stager.key() },
      fields: output,
    },
    {
      label: "nearest",
      effort: NEAREST_EFFORT,
      resident: probes.resident + heldBytes(held),
      yield: probes.yield * spec.k,
    },
  );
}

async function partitionedFlow(join: NearestInput, stager: Stager): Promise<Flow> {
  const { spec, order, output } = join;
  const { settings } = stager;
  const searchedSide = { flow: join.searched, reach: nearestReach(spec, "right"), keepBoxless: false };
  // Cells follow the searched rows alone, since the probes of a cell with too few of them must ask every cell.
  const { tree, spreads } = await intoCells([searchedSide], cellCount(sizeOf(join.searched), settings), stager);
  const bounds = cellsOf(tree);
  const [searched] = spreads;
  const probeId = stager.attribute("probe");
  const options = { keepBoxless: spec.how === "left", place: "home", rowId: probeId } as const;
  const probes = await spread({ flow: join.probes, reach: nearestReach(spec, "left") }, tree, options, stager);

  const limit = holdLimit(settings);
  const parts = searched.cells.map((pieces) => dividePieces(pieces, Math.ceil(heldBytes(totalSize(pieces)) / limit)));
  const pair = (number: number, cell: Cell | null, from: Piece[], among: Piece[]): Piece[] =>
    from.length === 0
      ? []
      : dividePieces(from, Math.ceil(heldBytes(totalSize(from)) / (limit / 4))).map((pieces) =>
          cellPiece(number, cell, [
            { pieces, copy: null },
            { pieces: among, copy: null },
          ]),
        );

  const radius = stager.attribute("radius", DOUBLE);
  const reach = { ...nearestReach(spec, "left"), distance: columnRef(radius) };
  const travellers = stager.channel([...probes.root.fields, radius], {
    by: "cells",
    tree,
    reach,
    place: "all",
    keepBoxless: false,
  });
  const layout: NearestLayout = {
    spec,
    order,
    output,
    probeFields: probes.root.fields,
    searchedFields: searched.root.fields,
  };
  const home = newFlow(
    { op: "nearestHome", inputs: [probes.root, searched.root], layout, travellers, fields: output },
    bounds.flatMap((cell, number) =>
      pair(number, parts[number].length > 1 ? null : cell, probes.cells[number], parts[number][0]),
    ),
    "nearest",
    { effort: NEAREST_EFFORT, alone: true },
  );

  const kept = columnsOf([order], new Set([...output, probeId, spec.distance].map(({ id }) => id)));
  const candidates = wantedOf([...probes.root.fields, ...searched.root.fields, spec.distance], kept);
  const awayLayout = { ...layout, probeFields: travellers.fields, output: candidates };
  const away: Operator = {
    op: "nearestAway",
    inputs: [reader(travellers.fields), searched.root],
    layout: awayLayout,
    fields: candidates,
  };
  const merge: Operator = { op: "nearestMerge", input: reader(candidates), spec, probeId, order, fields: candidates };
  const merged: Operator = {
    op: "project",
    input: merge,
    exprs: output.map((field) => passed(field).expr),
    fields: output,
  };

  const flow = followedBy(home, merged, async (before) => {
    const pieces = before.buckets(bounds.length, travellers.number).flatMap((blocks, number) => {
      const from = blocks.map((block) => blocksPiece([block]));
      return parts[number].flatMap((among) => (among.length > 0 ? pair(number, null, from, among) : []));
    });
    const { rows, bytes } = totalSize(pieces.flatMap((piece) => (piece.kind === "cell" ? piece.shares[0].pieces : [])));
    const buckets = bucketCount({ rows: rows * spec.k, bytes: 2 * bytes * spec.k }, settings);
    const routing: Routing = { by: "hash", keys: [columnRef(probeId)], buckets };
    const found = await stager.shuffle(
      newFlow(away, pieces, "nearest: other cells", { effort: NEAREST_EFFORT }),
      routing,
    );
    return found.buckets(buckets).flatMap((blocks) => (blocks.length > 0 ? [blocksPiece(blocks)] : []));
  });
  return { ...flow, holds: true, yield: spec.k };
}

/** `searched` has no row without a shape. */
export async function nearestFlow(join: NearestInput, stager: Stager): Promise<Flow> {
  const searched = await steady(join.searched, stager);
  const size = sizeOf(searched);
  const broadcast = size.rows === 0 || suitsBroadcast(size, sizeOf(join.probes), stager.settings);
  return broadcast ? broadcastFlow({ ...join, searched }, stager) : partitionedFlow({ ...join, searched }, stager);
}
