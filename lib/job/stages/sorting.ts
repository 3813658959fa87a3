/** Sorts, by ranges of keys that tasks sort on their own. */

import { DOUBLE } from "../../columns/types.ts";
import { type Attribute, columnRef, type Expr, type SortKey } from "../../expr/tree.ts";
import { rangeBounds } from "../../operators/sort/ranges.ts";
import type { Settings } from "../protocol.ts";
import type { Block, Size } from "../tasks/program.ts";
import { blocksPiece, bucketFlow, extend, type Flow, narrow, numbered, project, storedFlow } from "./flow.ts";
import { bucketCount, heldBytes, holdLimit, isTooLargeToHold, MEGABYTE } from "./sizing.ts";
import type { Stager, Stored } from "./stager.ts";

const SAMPLES_PER_PARTITION = 100;
const LEAST_SAMPLES = 4000;
/** The planner holds them, and sorts them. */
const MOST_SAMPLES = 200_000;
/** One task sorts this much sooner than two more stages could share it out. */
const SMALL_SORT_BYTES = 32 * MEGABYTE;

/** Evenly spread rows of the flow, enough to cut it into `partitions`. A last column tells how many each stands for. */
export function sampled(flow: Flow, partitions: number, stager: Stager): Flow {
  const step = Math.ceil(flow.pieces.length / Math.max(64, 8 * partitions));
  const pieces = flow.pieces.filter((_, index) => index % step === 0);
  const samples = Math.min(Math.max(LEAST_SAMPLES, SAMPLES_PER_PARTITION * partitions), MOST_SAMPLES);
  const perPiece = Math.ceil(samples / Math.max(pieces.length, 1));
  const fields = [...flow.root.fields, stager.attribute("weight", DOUBLE)];
  return extend(flow, { op: "sample", input: flow.root, perPiece, fields }, { pieces, label: "sample", whole: true });
}

export function sortsInOneTask(size: Size, settings: Settings): boolean {
  return settings.cells === null && heldBytes(size) <= Math.min(holdLimit(settings), SMALL_SORT_BYTES);
}

/** The values of the keys for a sample of the rows, and the weights. */
export function sampleOfKeys(rows: Flow, keys: Expr[], partitions: number, stager: Stager): Promise<Stored> {
  const columns = keys.map((expr) => ({ ...stager.attribute("key"), expr }));
  return stager.store(sampled(project(rows, columns), partitions, stager));
}

/** Buckets in the order of the keys. Rows with equal keys share one. One that turns out too large is cut again. */
export async function rangeBuckets(stored: Stored, keys: SortKey[], stager: Stager): Promise<Block[][]> {
  const { settings } = stager;
  if (stored.rows === 0) return [];
  if (sortsInOneTask(stored, settings)) return [stored.blocks];
  // Any more ranges than one are cut again until they fit.
  const count = bucketCount(
    stored,
    settings.cells === 1 && isTooLargeToHold(stored, settings) ? { ...settings, cells: null } : settings,
  );
  const rows = storedFlow(stored.fields, stored.blocks);
  const bounds = await stager.learn(
    [
      await sampleOfKeys(
        rows,
        keys.map(({ expr }) => expr),
        count,
        stager,
      ),
    ],
    ([{ length, columns }]) => rangeBounds({ length, columns: columns.slice(0, -1) }, keys, count),
    () => Array.from({ length: count - 1 }, () => []),
  );
  if (bounds.length === 0) return [stored.blocks];
  const shuffled = await stager.shuffle({ ...rows, label: "route to ranges" }, { by: "range", keys, bounds });
  const buckets: Block[][] = [];
  for (const blocks of shuffled.buckets(bounds.length + 1).filter((own) => own.length > 0)) {
    const range = { ...blocksPiece(blocks), fields: stored.fields };
    const again = !stager.modelled && range.rows < stored.rows && isTooLargeToHold(range, settings);
    buckets.push(...(again ? await rangeBuckets(range, keys, stager) : [blocks]));
  }
  return buckets;
}

function sortedRanges(fields: Attribute[], buckets: Block[][], keys: SortKey[]): Flow {
  const ranges = bucketFlow(fields, buckets, "sort");
  return extend(ranges, { op: "sort", input: ranges.root, keys, fields });
}

/** Rows that tie keep their order. If they are too many for a task, they are numbered, and ranges part them by that. */
export async function sortFlow(input: Flow, keys: SortKey[], stager: Stager): Promise<Flow> {
  const { fields } = input.root;
  const buckets = await rangeBuckets(await stager.store(input), keys, stager);
  if (stager.modelled || !buckets.some((blocks) => isTooLargeToHold(blocksPiece(blocks), stager.settings)))
    return sortedRanges(fields, buckets, keys);
  const place = stager.attribute("place");
  const stored = await stager.store(numbered(storedFlow(fields, buckets.flat()), place));
  const allKeys = [...keys, { expr: columnRef(place), descending: false, nullsFirst: true }];
  return narrow(sortedRanges(stored.fields, await rangeBuckets(stored, allKeys, stager), allKeys), fields);
}
