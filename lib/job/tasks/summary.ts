import type { StoredFile, Traffic } from "../../store/store.ts";
import type { StagedPart } from "../output/parts.ts";

/** Channel, bucket, start, end and rows. */
export type BlockEntry = [number, number, number, number, number];

export interface Written {
  file: StoredFile;
  blocks: BlockEntry[];
}

/** What reading and writing cost: of the user's tables and output, and of the job's own files. */
export interface Usage {
  data: Traffic;
  work: Traffic;
}

/** What a task leaves for the planner. The first attempt to write it wins. */
export type Summary = Finished | { outcome: "split"; reason: string };

export interface Finished {
  outcome: "done";
  /** Null if it wrote no shuffle file. */
  shuffle: Written | null;
  /** Blocks that come before those. See `shelf.ts`. */
  shelved?: Written;
  parts: StagedPart[];
  /** The rows that reached the sink. */
  rows: number;
  /** For each file, the splits whose data was read. */
  read: [string, number[]][];
  warnings: string[];
  seconds: number;
  usage: Usage;
}
