/** `--explain`: the plan, with what the tables' metadata lets it skip and how its joins would run. No row is read. */

import { counted } from "../../errors/counted.ts";
import { bySide, isSpatial, SIDES } from "../../operators/join/layout.ts";
import type { Join, Plan, Scan } from "../../plan/nodes.ts";
import { printPlan } from "../../plan/print.ts";
import { fieldsOf, inputsOf } from "../../plan/walk.ts";
import { dollars } from "../prices.ts";
import type { RunnerName, Settings, Spending } from "../protocol.ts";
import type { Piece } from "../tasks/program.ts";
import { sizeOf } from "./flow.ts";
import { addRequests, priceOf } from "./forecast.ts";
import { afterSkipping, broadcastSide } from "./join.ts";
import { joinInput } from "./lower.ts";
import { countRead, planSplits } from "./scan.ts";
import { bucketCount, cellCount, MEGABYTE, totalSize } from "./sizing.ts";
import type { Stager } from "./stager.ts";

const count = (value: number): string => Math.round(value).toLocaleString("en-US");

/** The scan under a plan that only filters and projects one. */
export function plainScan(plan: Plan): Scan | null {
  if (plan.op === "filter" || plan.op === "project") return plainScan(plan.input);
  return plan.op === "scan" ? plan : null;
}

/** `remaining` gets the pieces that are left of the two scans. */
async function joinNote(join: Join, remaining: Map<Plan, Piece[]>, stager: Stager): Promise<string> {
  const scans = bySide((side) => plainScan(join[side]));
  if (!scans.left || !scans.right) return "broadcast or partitioned, once the sizes of its inputs are known";
  const whole = await joinInput(join, new Set(fieldsOf(join).map(({ id }) => id)), stager);
  const { flows } = await afterSkipping(whole, stager);
  for (const side of SIDES) remaining.set(scans[side] as Scan, flows[side].pieces);
  const sizes = bySide((side) => sizeOf(flows[side]));
  const side = broadcastSide(sizes, stager.settings);
  if (side) return `broadcast: every mapper holds the ${side} side, about ${count(sizes[side].rows)} rows`;
  const size = totalSize([sizes.left, sizes.right]);
  if (isSpatial(join.match))
    return `partitioned: a mapper for each of about ${count(cellCount(size, stager.settings))} ${stager.settings.partition ?? "KDB-tree"} cells`;
  if (join.match.kind === "keys")
    return `partitioned: both sides are shuffled into ${count(bucketCount(size, stager.settings))} buckets`;
  return `a cross product of about ${count(sizes.left.rows)} by ${count(sizes.right.rows)} rows`;
}

async function scanNote(scan: Scan, remaining: Piece[] | undefined, stager: Stager): Promise<string> {
  const planned = await planSplits(scan, scan.columns, stager);
  const { totalFiles, totalRowGroups } = planned;
  const pieces = remaining ?? planned.pieces;
  const { files, rowGroups } = countRead(planned, pieces);
  const { rows, bytes } = totalSize(pieces);
  return (
    `reads ${count(files)} of ${count(totalFiles)} files (${count(totalFiles - files)} skipped), ` +
    `${count(rowGroups)} of ${count(totalRowGroups)} row groups: ${count(rows)} rows, ${(bytes / MEGABYTE).toFixed(1)} MB in memory`
  );
}

export async function explain(plan: Plan, stager: Stager): Promise<string> {
  const notes = new Map<Plan, string>();
  const remaining = new Map<Plan, Piece[]>();
  const waiting = [plan];
  for (const node of waiting) {
    if (node.op === "join") notes.set(node, await joinNote(node, remaining, stager));
    if (node.op === "scan") notes.set(node, await scanNote(node, remaining.get(node), stager));
    waiting.push(...inputsOf(node));
  }
  return printPlan(plan, (node) => (notes.has(node) ? [notes.get(node) as string] : []));
}

export function explainCost(spending: Spending, { runner, ...settings }: Settings): string {
  const { stages, tasks, taskSeconds, dataRequests, workRequests } = spending;
  const { get, put, list } = addRequests(dataRequests, workRequests);
  const price = (on: RunnerName): string => dollars(priceOf(spending, { ...settings, runner: on }));
  const some = (amount: number, noun: string): string => counted(Math.round(amount), noun);
  const cloud = `${price("lambda")} on Lambda, ${price("stepfunctions")} on Step Functions`;
  return (
    `Estimated cost: ${runner === "local" ? `${price("local")} here, ` : ""}${cloud}\n` +
    `Modelled for the cloud as ${some(tasks, "task")} in ${some(stages, "stage")}, ${some(get + put + list, "request")} ` +
    `and ${count((taskSeconds * settings.memoryMb) / 1024)} GB-seconds, at list prices`
  );
}
