/**
 * Plans a join. If one side fits a task's memory it is broadcast: every mapper indexes it and streams its own pieces of
 * the other. Otherwise both sides are brought to the same cells or hash buckets, with a task for each.
 */
import type { Attribute } from "../../expr/tree.ts";
import {
  bySide,
  isSpatial,
  type JoinLayout,
  keepsUnmatched,
  needsVerdict,
  otherSide,
  reachOfSide,
  SIDES,
  type Side,
} from "../../operators/join/layout.ts";
import type { JoinSpec } from "../../operators/specs.ts";
import type { Cell } from "../../spatial/cell.ts";
import { cellsOf } from "../../spatial/cell-tree.ts";
import type { Settings } from "../protocol.ts";
import type { Piece, Size } from "../tasks/program.ts";
import { cellPiece, intoCells, isSteady, type Spread, steady } from "./cells.ts";
import type { Placed } from "./cutting.ts";
import { blocksPiece, extend, type Flow, newFlow, numbered, reader, sizeOf, storedFlow } from "./flow.ts";
import { skipByBoxes, skipByRows } from "./join-skipping.ts";
import { storeOnce } from "./reuse.ts";
import {
  bucketCount,
  cellCount,
  dividePieces,
  heldBytes,
  holdLimit,
  hotCellCuts,
  suitsBroadcast,
  totalSize,
} from "./sizing.ts";
import type { Stager, Stored } from "./stager.ts";
import { isOneTask } from "./tapering.ts";
import { matchChannel, undecidedRows, withHeldVerdicts, withVerdicts } from "./verdicts.ts";

const JOIN_EFFORT = { keys: 2, predicate: 4, distance: 4, all: 16 };
const SMALL_CROSS_ROWS = 1000;
const LARGE_CROSS_PRODUCT = 1e9;

export interface JoinInput {
  spec: JoinSpec;
  output: Attribute[];
  flows: Record<Side, Flow>;
  /** For a side that needs verdicts. Its flow has the column if a scan can give it. */
  rowIds: Record<Side, Attribute | null>;
}

export function placed({ spec, flows }: JoinInput): Record<Side, Placed> | null {
  const { match } = spec;
  if (!isSpatial(match)) return null;
  return bySide((side) => ({ flow: flows[side], reach: reachOfSide(match, side, flows.left.root.fields) }));
}

/** The join without the row groups that the tables' metadata rules out. */
export async function afterSkipping(join: JoinInput, stager: Stager): Promise<JoinInput> {
  const sides = placed(join);
  if (!sides) return join;
  const flows = { ...join.flows };
  for (const side of SIDES)
    if (!keepsUnmatched(join.spec.how, side))
      flows[side] = await skipByBoxes(sides[side], sides[otherSide(side)], stager);
  return { ...join, flows };
}

/** The side to broadcast, if either seems fit. */
export function broadcastSide(sizes: Record<Side, Size>, settings: Settings): Side | null {
  const side = heldBytes(sizes.left) < heldBytes(sizes.right) ? "left" : "right";
  return suitsBroadcast(sizes[side], sizes[otherSide(side)], settings) ? side : null;
}

function withRowId(flow: Flow, rowId: Attribute | null): Flow {
  return rowId && !flow.root.fields.some(({ id }) => id === rowId.id) ? numbered(flow, rowId) : flow;
}

function warnOfCrossProduct({ match }: JoinSpec, sizes: Size[], stager: Stager): void {
  if (match.kind !== "all" || sizes[0].rows * sizes[1].rows < LARGE_CROSS_PRODUCT) return;
  const [left, right] = sizes.map(({ rows }) => Math.round(rows).toLocaleString("en-US"));
  stager.tally.warnings.add(
    `a join compares each of about ${left} rows with each of ${right}, as its condition has no equality, spatial predicate or distance between the two sides. Add one, or expect a long wait.`,
  );
}

async function broadcastFlow(join: JoinInput, side: Side, held: Stored, stager: Stager): Promise<Flow> {
  const { spec, output } = join;
  const streamed = otherSide(side);
  const sides = placed(join);
  let probe = join.flows[streamed];
  if (!keepsUnmatched(spec.how, streamed)) {
    if (held.rows === 0) return storedFlow(output, []);
    if (sides) probe = await skipByRows(sides[streamed], held, sides[side].reach, stager);
  }
  const crowded = probe.resident + heldBytes(held) > 1.5 * holdLimit(stager.settings);
  // A cross product is slow enough to be worth knowing its true size, and sharing it among tasks.
  if (crowded || (spec.match.kind === "all" && held.rows > SMALL_CROSS_ROWS)) probe = await steady(probe, stager);
  warnOfCrossProduct(spec, [sizeOf(probe), held], stager);

  const layout = { spec, output, fields: bySide((each) => (each === side ? held.fields : probe.root.fields)) };
  const matches = needsVerdict(spec.how, side) && !isOneTask(probe) ? matchChannel(stager) : null;
  const build = { side, blocks: held.blocks, key: stager.key() };
  const flow = extend(
    probe,
    { op: "broadcastJoin", input: probe.root, layout, build, matches, fields: output },
    {
      label: "join",
      effort: Math.max(probe.effort, JOIN_EFFORT[spec.match.kind]),
      resident: probe.resident + heldBytes(held),
      yield: probe.yield * (spec.match.kind === "all" ? Math.max(held.rows, 1) : 1),
    },
  );
  return matches ? withHeldVerdicts(flow, layout, build, matches) : flow;
}

/** Both sides by cell. Hash buckets are cells with no bounds, and a cross product is one. */
async function spreadSides(join: JoinInput, stager: Stager): Promise<{ sides: Spread[]; bounds: (Cell | null)[] }> {
  const { spec, flows, rowIds } = join;
  const { match } = spec;
  const size = totalSize(SIDES.map((side) => sizeOf(flows[side])));
  const sides: Spread[] = [];
  const reaches = placed(join);
  if (reaches) {
    const both = SIDES.map((side) => ({
      ...reaches[side],
      keepBoxless: keepsUnmatched(spec.how, side),
      rowId: rowIds[side] ?? undefined,
    }));
    const { tree, spreads } = await intoCells(both, cellCount(size, stager.settings), stager);
    return { sides: spreads, bounds: cellsOf(tree) };
  }
  const buckets = match.kind === "keys" ? bucketCount(size, stager.settings) : 1;
  for (const side of SIDES) {
    const flow = withRowId(flows[side], rowIds[side]);
    const keys = match.kind === "keys" ? match.keys.map((key) => key[side]) : [];
    const shuffled = await stager.shuffle(flow, { by: "hash", keys, buckets });
    const cells = shuffled.buckets(buckets).map((blocks) => blocks.map((block) => blocksPiece([block])));
    sides.push({ root: reader(flow.root.fields), cells });
  }
  return { sides, bounds: Array.from({ length: buckets }, () => null) };
}

/** The tasks' pieces for one cell: one, or a grid of them if it is hot. */
function cellPieces(
  number: number,
  cell: Cell | null,
  rows: Piece[][],
  usualBytes: number,
  settings: Settings,
): Piece[] {
  const cuts = hotCellCuts([totalSize(rows[0]), totalSize(rows[1])], usualBytes, settings);
  const [lefts, rights] = rows.map((pieces, side) => dividePieces(pieces, cuts[side]));
  return lefts.flatMap((left, i) =>
    rights.map((right, j) =>
      cellPiece(number, cell, [
        { pieces: left, copy: rights.length > 1 ? j : null },
        { pieces: right, copy: lefts.length > 1 ? i : null },
      ]),
    ),
  );
}

async function partitionedFlow(join: JoinInput, stager: Stager): Promise<Flow> {
  const { spec, output, rowIds } = join;
  const { settings } = stager;
  const { sides, bounds } = await spreadSides(join, stager);
  const sizes = sides.map(({ cells }) => totalSize(cells.flat()));
  warnOfCrossProduct(spec, sizes, stager);
  const usualBytes = spec.match.kind === "all" ? 0 : heldBytes(totalSize(sizes)) / bounds.length;
  const pieces = bounds.flatMap((cell, number) => {
    const rows = sides.map(({ cells }) => cells[number]);
    const matters = (side: Side, index: number): boolean =>
      rows[index].length > 0 && (rows[1 - index].length > 0 || needsVerdict(spec.how, side));
    return SIDES.some(matters) ? cellPieces(number, cell, rows, usualBytes, settings) : [];
  });

  const layout: JoinLayout = { spec, output, fields: bySide((side) => sides[SIDES.indexOf(side)].root.fields) };
  const undecided = bySide((side) => {
    const rowId = rowIds[side];
    return (
      rowId && undecidedRows(layout.fields[side], rowId, bucketCount(sizes[SIDES.indexOf(side)], settings), stager)
    );
  });
  const inputs = sides.map(({ root }) => root);
  let flow = newFlow({ op: "cellJoin", inputs, layout, undecided, fields: output }, pieces, "join", {
    effort: JOIN_EFFORT[spec.match.kind],
    alone: isSpatial(spec.match),
  });
  for (const side of SIDES) if (undecided[side]) flow = withVerdicts(flow, layout, undecided[side]);
  return flow;
}

export async function joinFlow(given: JoinInput, stager: Stager): Promise<Flow> {
  const { settings } = stager;
  const join = await afterSkipping(given, stager);
  const flows = { ...join.flows };
  const sizes = (): Record<Side, Size> => bySide((side) => sizeOf(flows[side]));
  // Storing a side shows its true size, which may change the choice. So the smaller goes first.
  for (;;) {
    const side = broadcastSide(sizes(), settings);
    if (side) {
      const held = await storeOnce(flows[side], stager);
      flows[side] = storedFlow(held.fields, held.blocks);
      const fits = suitsBroadcast(held, sizes()[otherSide(side)], settings);
      if (fits) return broadcastFlow({ ...join, flows }, side, held, stager);
      continue;
    }
    const [unknown] = SIDES.filter((each) => !isSteady(flows[each])).sort(
      (a, b) => sizes()[a].bytes - sizes()[b].bytes,
    );
    if (!unknown) return partitionedFlow({ ...join, flows }, stager);
    flows[unknown] = await steady(flows[unknown], stager);
  }
}
