/** Measuring a broadcast side's shapes reads every vertex, so the threads of a stage share that work. */
import type { BytesColumn } from "../../columns/column.ts";
import { slice } from "../../columns/take.ts";
import { boxesOn, measureBy } from "../../geometry/extents.ts";
import { sharedRegion, turnsAt } from "./arena.ts";

const ROWS_IN_A_TURN = 2048;
const BOX_BYTES = 32;

/** Nothing happens unless the column's boxes in the plane are asked for, during a task of the stage. */
export function shareBoxes(column: BytesColumn, stageKey: string, name: string): void {
  const { length } = column;
  const turns = Math.ceil(length / ROWS_IN_A_TURN);
  measureBy(column, () => {
    const region = sharedRegion(stageKey, `boxes ${name}`, BOX_BYTES * length + 4 * (turns + 1));
    if (!region) return null;
    const boxes = new Float64Array(region.buffer, region.byteOffset, 4 * length);
    for (const turn of turnsAt(region.subarray(boxes.byteLength), turns)) {
      const start = turn * ROWS_IN_A_TURN;
      boxes.set(boxesOn("planar", slice(column, start, Math.min(length, start + ROWS_IN_A_TURN))), 4 * start);
    }
    return boxes.slice();
  });
}
