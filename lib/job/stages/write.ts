import type { TableSchema } from "../../formats/format.ts";
import { keyColumns } from "../output/key-folders.ts";
import type { StagedPart } from "../output/parts.ts";
import type { Output } from "../protocol.ts";
import { blocksPiece, type Flow, newFlow, reader } from "./flow.ts";
import { inCells, inKeyOrder, layoutColumn } from "./layout.ts";
import type { Stager } from "./stager.ts";

/** Checks what the output asks of the result's columns, so that a mistake shows before any work. */
export function arranger(
  { layout, partitionBy }: Output,
  schema: TableSchema,
  stager: Stager,
): (flow: Flow) => Promise<Flow> {
  const column = layout && layoutColumn(layout, schema);
  const keys = partitionBy && keyColumns(partitionBy, schema);
  return async (flow) => {
    const placed = layout ? await inCells(flow, layout, column as number, stager) : flow;
    return keys ? inKeyOrder(placed, keys, stager) : placed;
  };
}

/** Stages the output's parts: one for a single file, and at least one for a folder, so that it has its schema. */
export async function writeParts(
  flow: Flow,
  schema: TableSchema,
  output: Output,
  stager: Stager,
): Promise<{ parts: StagedPart[]; rows: number }> {
  const write = async (rows: Flow, evenIfEmpty: boolean): Promise<{ parts: StagedPart[]; rows: number }> => {
    const { finished } = await stager.run(rows, { to: "output", output, schema, evenIfEmpty });
    return { parts: finished.flatMap(({ parts }) => parts), rows: finished.reduce((sum, task) => sum + task.rows, 0) };
  };
  const { fields } = flow.root;
  if (output.shape === "folder") {
    const written = await write(flow, false);
    if (written.rows > 0) return written;
    return write(newFlow(reader(fields), [blocksPiece([])], "write", { role: "reducer" }), true);
  }
  // A task of several pieces might be split, and then there would be two files.
  if (flow.pieces.length === 1 && flow.sequels.length === 0) return write({ ...flow, whole: true }, true);
  const { blocks } = await stager.store(flow);
  return write(newFlow(reader(fields), [blocksPiece(blocks)], "write", { role: "reducer" }), true);
}
