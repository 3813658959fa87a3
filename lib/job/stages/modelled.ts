/** The summary that a task would write, if its rows were spread evenly over the buckets. */
import { noTraffic } from "../../store/store.ts";
import type { Stage } from "../journal.ts";
import { bandWidth, fanOut } from "../tasks/bands.ts";
import type { Channel, Operator, Routing, ShuffleLayout, Size } from "../tasks/program.ts";
import type { BlockEntry, Finished } from "../tasks/summary.ts";
import { forecastOutput, operatorsFor } from "./forecast.ts";

/** The share of a task's rows that is guessed to concern other cells too. */
const BORDER_SHARE = 0.02;

function sideChannels(operator: Operator): Channel[] {
  if (operator.op === "dbscanCell") return [operator.links, operator.questions];
  if (operator.op === "nearestHome") return [operator.travellers];
  if (operator.op === "broadcastJoin") return operator.matches ? [operator.matches] : [];
  if (operator.op !== "cellJoin") return [];
  return Object.values(operator.undecided).flatMap((each) => (each ? [each.deferred, each.reported] : []));
}

/** The first of the buckets or bands that the task writes to, and their number. */
function targetsOf(routing: Routing, { program, tasks }: Stage, task: number): [number, number] {
  const buckets = fanOut(routing);
  if (routing.by !== "carried") return [0, Math.ceil(buckets / (bandWidth(routing, program.layout) ?? 1))];
  const edge = (at: number): number => Math.floor((at * routing.buckets) / tasks.length);
  // The rows come band by band, and each task is taken to have its own share of one band's buckets, or whole bands.
  const first = edge(task) - (edge(task) % buckets);
  return [first, Math.min(routing.buckets - first, Math.max(buckets, edge(task + 1) - first))];
}

function blockCount({ rows, bytes }: Size, targets: number, layout: ShuffleLayout): number {
  const runs = Math.ceil(bytes / layout.bufferBytes) * targets;
  const fill = Math.max(bytes / layout.blockBytes, rows / layout.blockRows) / runs;
  return Math.min(rows, runs * Math.max(1, Math.floor(2 * fill)));
}

/** `url` names the shuffle file. */
export function modelledSummary(stage: Stage, task: number, url: string): Finished {
  const { root, sink, layout } = stage.program;
  const { pieces } = stage.tasks[task];
  const output = forecastOutput(root, stage.yield, pieces);
  const blocks: BlockEntry[] = [];
  let size = 0;
  const write = (channel: number, routing: Routing, rows: number, rowBytes: number): void => {
    const [first, targets] = targetsOf(routing, stage, task);
    const width = rowBytes + (routing.by === "carried" ? -8 : bandWidth(routing, layout) ? 8 : 0);
    const count = blockCount({ rows, bytes: rows * width }, targets, layout);
    for (let at = 0; at < count; at++) {
      const own = Math.floor(((at + 1) * rows) / count) - Math.floor((at * rows) / count);
      const start = size;
      size += Math.ceil(own * width);
      blocks.push([channel, first + ((task * count + at) % targets), start, size, own]);
    }
  };
  if (sink.to === "shuffle" && output.rows > 0) write(0, sink.routing, output.rows, output.bytes / output.rows);
  for (const { number, routing, fields } of operatorsFor(root, pieces[0]).flatMap(sideChannels))
    write(number, routing, Math.ceil(output.rows * BORDER_SHARE), 8 * fields.length);
  const shuffle = { file: { url, size }, blocks };
  const usage = { data: noTraffic(), work: noTraffic() };
  return { outcome: "done", shuffle, parts: [], rows: output.rows, read: [], warnings: [], seconds: 0, usage };
}
