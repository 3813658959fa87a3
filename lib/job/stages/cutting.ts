/** Chooses where to cut the plane: from the boxes of row groups, from a glance at a few rows, or from a full sample. */
import type { Batch } from "../../columns/batch.ts";
import { numbersOf } from "../../columns/numbers.ts";
import { DOUBLE } from "../../columns/types.ts";
import { fromJson } from "../../columns/values.ts";
import { type Box, enclose } from "../../geometry/box.ts";
import { growBox } from "../../geometry/extents.ts";
import type { Reach } from "../../operators/reach.ts";
import { partitionBetween, type WeightedBox } from "../../spatial/aligned.ts";
import { type CellTree, countCells } from "../../spatial/cell-tree.ts";
import type { Partitioner } from "../../spatial/kinds.ts";
import { partition, type SamplePoint } from "../../spatial/partitioners.ts";
import { extend, type Flow, sizeOf } from "./flow.ts";
import { pieceBoxes } from "./scan.ts";
import { heldBytes, totalSize } from "./sizing.ts";
import { sampled } from "./sorting.ts";
import type { Stager, Stored } from "./stager.ts";

/** Row groups are sorted in space if their boxes together cover their extent no more often than this. */
const MOST_OVERLAP = 4;
/** A layout or a glance that gives a smaller share of the wanted cells is too coarse to follow. */
const LEAST_SHARE = 0.6;
const PITCH_IN_REACHES = 6;
const GLANCED_PIECES = 8;
const GLANCED_ROWS_PER_CELL = 100;
const LEAST_GLANCED_ROWS = 2000;
/** A glance saves nothing unless the rows are this many times as many. */
const ROWS_PER_GLANCED = 100;
/** Rows are in no order if those that follow each other lie at least this far apart, compared with any two. */
const LEAST_DISORDER = 0.85;

export interface Placed {
  flow: Flow;
  reach: Reach;
}

/** What the reach grows every box by: null for nothing, and undefined if that depends on the row. */
export function fixedDistance({ distance }: Reach): number | null | undefined {
  return distance && (distance.kind === "literal" ? Number(fromJson(DOUBLE, distance.value) ?? 0) : undefined);
}

/** Cuts nearer to each other than this would part little, and mostly copy the rows between them to more cells. */
function pitchOf(sides: Placed[], { settings }: Stager): number {
  const origin = { minX: 0, minY: 0, maxX: 0, maxY: 0 };
  const reaches = sides.map(({ reach }) => growBox(reach.metric, origin, fixedDistance(reach) ?? 0).maxY);
  return settings.cells === null ? PITCH_IN_REACHES * Math.max(...reaches) : 0;
}

const area = ({ minX, minY, maxX, maxY }: Box): number => (maxX - minX) * (maxY - minY);
const weightOf = (boxes: WeightedBox[]): number => boxes.reduce((sum, box) => sum + box.weight, 0);

/** The boxes of the side's row groups, if they are sorted in space. They are not grown, so they show the gaps. */
function tightBoxes({ flow, reach }: Placed): WeightedBox[] {
  const known = pieceBoxes(flow, reach.geometry);
  if (known.length < 2 || known.includes(undefined)) return [];
  const boxes = (known as Box[][]).flatMap((own, index) =>
    own.map((box) => ({ ...box, weight: heldBytes(flow.pieces[index]) / own.length + 1 })),
  );
  const extent = enclose(boxes);
  return extent && boxes.reduce((sum, box) => sum + area(box), 0) <= MOST_OVERLAP * area(extent) ? boxes : [];
}

const ifFineEnough = (tree: CellTree, count: number): CellTree | null =>
  countCells(tree) >= LEAST_SHARE * count ? tree : null;

/** Cells that follow the layout of the files. Null unless most of the bytes are laid out, finely enough. */
export function cellsOfLayout(sides: Placed[], count: number, stager: Stager): CellTree | null {
  const boxes = sides.flatMap(tightBoxes);
  if (2 * weightOf(boxes) < heldBytes(totalSize(sides.map(({ flow }) => sizeOf(flow))))) return null;
  const pitch = pitchOf(sides, stager);
  const crowded = boxes.filter((box) => Math.max(box.maxX - box.minX, box.maxY - box.minY) < pitch);
  return weightOf(crowded) > (2 * weightOf(boxes)) / count ? null : ifFineEnough(partitionBetween(boxes, count), count);
}

function centres({ flow, reach }: Placed, stager: Stager): Flow {
  const fields = ["x", "y"].map((name) => stager.attribute(name, DOUBLE));
  return extend(flow, { op: "centres", input: flow.root, reach, fields });
}

/** A sample is x, y and, if they differ, the rows that each stands for. */
function cut(samples: Batch[], sides: Placed[], count: number, kind: Partitioner, stager: Stager): CellTree {
  const pitch = pitchOf(sides, stager);
  // A cut lies at a sampled point. Moving that down by more than a reach keeps a hot spot out of the cell below.
  const snap = (value: number): number =>
    Math.abs(value / pitch) < 2 ** 40 ? (Math.round(value / pitch) - 0.7) * pitch : value;
  const points = samples.flatMap((sample, side) => {
    const [xs, ys, rows = new Float64Array(sample.length).fill(1)] = numbersOf(sample);
    const scale = (heldBytes(sizeOf(sides[side].flow)) + 1) / rows.reduce((sum, each) => sum + each, 0);
    return Array.from(
      rows,
      (each, row): SamplePoint => ({ position: [snap(xs[row]), snap(ys[row])], weight: each * scale }),
    );
  });
  return partition(kind, points, count);
}

function anyCells(count: number): CellTree {
  const points = Array.from({ length: count }, (_, x): SamplePoint => ({ position: [x, 0], weight: 1 }));
  return partition("kdb", points, count);
}

export async function cellsOfSample(
  sides: Placed[],
  count: number,
  kind: Partitioner,
  stager: Stager,
): Promise<CellTree> {
  const samples: Stored[] = [];
  for (const side of sides) samples.push(await stager.store(sampled(centres(side, stager), count, stager)));
  return stager.learn(
    samples,
    (rows) => cut(rows, sides, count, kind, stager),
    () => anyCells(count),
  );
}

function isDisordered(sample: Batch): boolean {
  const [xs, ys] = numbersOf(sample);
  const apart = (lag: number): number =>
    xs.reduce(
      (sum, x, row) => sum + (Math.hypot(x - xs[(row + lag) % xs.length], ys[row] - ys[(row + lag) % xs.length]) || 0),
      0,
    );
  return apart(1) > LEAST_DISORDER * apart(xs.length >> 1);
}

/**
 * Cells from the first rows of a few pieces, which spares a pass over the rest. Null unless those rows look as if they
 * were in no order. Even so the rest may lie elsewhere, so the caller must check how the cells fill.
 */
export async function cellsOfGlance(sides: Placed[], count: number, stager: Stager): Promise<CellTree | null> {
  const wanted = Math.max(LEAST_GLANCED_ROWS, GLANCED_ROWS_PER_CELL * count) / sides.length;
  const { rows } = totalSize(sides.map(({ flow }) => sizeOf(flow)));
  if (rows < ROWS_PER_GLANCED * wanted * sides.length) return null;
  const samples: Stored[] = [];
  for (const side of sides) {
    const { root, pieces } = side.flow;
    const step = Math.ceil(pieces.length / GLANCED_PIECES);
    const chosen = pieces.filter((_, index) => index % step === 0);
    const each = Math.ceil(wanted / Math.max(chosen.length, 1));
    const heads = chosen.map((piece) => {
      const share = Math.min(1, each / (piece.rows || 1));
      return { ...piece, rows: share * piece.rows, bytes: share * piece.bytes };
    });
    const flow = extend(
      side.flow,
      { op: "heads", input: root, count: each, fields: root.fields },
      { pieces: heads, label: "sample", whole: true },
    );
    samples.push(await stager.store(centres({ ...side, flow }, stager)));
  }
  return stager.learn(
    samples,
    (found) => (found.every(isDisordered) ? ifFineEnough(cut(found, sides, count, "kdb", stager), count) : null),
    () => anyCells(count),
  );
}
