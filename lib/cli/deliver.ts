/** Runs a command's DataFrame, and sends the result where the flags say. */
import { writeFileSync } from "node:fs";
import { BINARY_FORMATS } from "../api/choices.ts";
import { type DataFrame, type JobStats, type RunOptions, UsageError, type WriteResult } from "../api/index.ts";
import { isMapPath } from "../api/maps/target.ts";
import { counted } from "../errors/counted.ts";
import { say } from "./failure.ts";
import type { JobFlags } from "./flags.ts";
import { interruptible } from "./interrupt.ts";
import { type Layering, mapOptionsOf, refuseMapFlags } from "./maps/options.ts";
import { ProgressLine } from "./progress.ts";
import { checkStatsFile, standardStream } from "./stats-file.ts";
import { jobsCommandLine, sized } from "./wording.ts";

const TERMINAL_ROWS = 40;

/** Undefined for standard output. */
export function pathOf({ out }: JobFlags): string | undefined {
  return standardStream(out) === process.stdout ? undefined : out;
}

export function summaryOf({ written, stats }: WriteResult, out: string | undefined, seconds: number): string {
  if (!written) return `${out} exists, and --mode ignore left it as it is.`;
  const { files, rowGroups, estimatedCostUsd: cost } = stats;
  const skipped = [
    files.read < files.total &&
      `${(files.total - files.read).toLocaleString("en-US")} of ${counted(files.total, "file")}`,
    rowGroups.read < rowGroups.total &&
      `${(rowGroups.total - rowGroups.read).toLocaleString("en-US")} of ${counted(rowGroups.total, "row group")}`,
  ].filter(Boolean);
  const parts = [
    `${counted(stats.rows, "row")}${out ? ` written to ${out}` : ""} in ${seconds.toFixed(2)} s`,
    files.total > 0 && `read ${sized(stats.bytesRead)}`,
    skipped.length > 0 && `skipped ${skipped.join(" and ")}`,
    cost > 0 && `about $${cost < 0.01 ? cost.toPrecision(1) : cost.toFixed(2)}`,
  ];
  return parts.filter(Boolean).join("; ");
}

export interface Manner {
  /** A terminal gets more than a screenful. */
  whole?: boolean;
  layering?: Layering;
  /** The likely cause, said after the summary if there are no rows. */
  ifEmpty?: string;
}

export async function write(
  frame: Pick<DataFrame, "write">,
  flags: JobFlags,
  run: RunOptions,
  { whole, layering }: Manner = {},
): Promise<WriteResult> {
  const out = pathOf(flags);
  const options = Object.fromEntries(flags.write ?? []);
  const map = isMapPath(out) ? { ...(await mapOptionsOf(flags, layering)), explain: flags.explain } : undefined;
  if (out) return frame.write(out, { ...run, format: flags.format, mode: flags.mode, options, map });
  if (flags.mode) throw new UsageError("--mode says what to do if --out exists. Add --out PATH, or leave --mode out.");
  const terminal = process.stdout.isTTY;
  const format = flags.format ?? (terminal ? "table" : "csv");
  if (terminal && BINARY_FORMATS.includes(format)) {
    throw new UsageError(`${format} is not text, and would garble the terminal. Add --out PATH, or pipe it.`);
  }
  const screenful = terminal && format === "table" && !whole && { maxRows: TERMINAL_ROWS };
  return frame.write(process.stdout, { ...run, format, options: { ...screenful, ...options } });
}

/** Runs a job with progress and warnings on standard error, until it ends or Ctrl-C cancels it. */
export function watched<T>(flags: Partial<JobFlags>, job: (run: RunOptions) => Promise<T>): Promise<T> {
  const line = new ProgressLine(!flags.quiet);
  const stream = standardStream(flags.stats);
  // One command may make several calls, and each tells the warnings of its job.
  const told = new Set<string>();
  let held = "";
  const finished = (stats: JobStats): void => {
    line.stop();
    const text = `${JSON.stringify(stats, null, 2)}\n`;
    if (stream) held = text;
    else if (flags.stats) writeFileSync(flags.stats, text);
  };
  return interruptible((signal) =>
    job({
      signal,
      onProgress: (progress) => line.update(progress),
      onWarning(message) {
        if (!told.has(message)) line.note(`geofan: warning: ${message}`);
        told.add(message);
      },
      onStats: finished,
    }).finally(() => {
      line.stop();
      // After the rows, which may go to the same stream.
      if (held) stream?.write(held);
    }),
  );
}

async function detach(frame: DataFrame, flags: JobFlags): Promise<void> {
  const { runner, stats, format, mode, write: pairs } = flags;
  const out = pathOf(flags);
  if (runner === "local") throw new UsageError("--detach runs the job on Step Functions. Leave out --runner local.");
  if (stats) throw new UsageError("--detach returns before there are statistics. Give --stats to geofan jobs wait.");
  if (!out && (format || mode || pairs)) {
    throw new UsageError(
      "with --detach, --format, --mode and --write are for --out. Add --out s3://..., or give them to geofan jobs result.",
    );
  }
  const options = pairs && Object.fromEntries(pairs);
  const { id } = await interruptible((signal) => frame.submit({ out, format, mode, options, signal }));
  console.log(id);
  if (!flags.quiet) say(`Started. To follow it: ${jobsCommandLine(out ? "wait" : "result", id, flags)}`);
}

export async function deliver(result: DataFrame, flags: JobFlags, manner: Manner = {}): Promise<void> {
  const started = performance.now();
  const frame = flags.select ? result.pick(...flags.select) : result;
  if (flags.stats) checkStatsFile(flags.stats, flags.out);
  const draws = isMapPath(flags.out);
  if (!draws) refuseMapFlags(flags);
  if (flags.explain && !draws) {
    console.log((await watched(flags, (run) => frame.explain(run))).trimEnd());
    return;
  }
  if (flags.detach && !flags.explain) return detach(frame, flags);
  const outcome = await watched(flags, (run) => write(frame, flags, run, manner));
  if (flags.quiet) return;
  if (flags.explain && outcome.written) say(`The plan is drawn in ${flags.out}.`);
  else say(summaryOf(outcome, pathOf(flags), (performance.now() - started) / 1000));
  if (manner.ifEmpty && !flags.explain && outcome.written && outcome.stats.rows === 0) say(manner.ifEmpty);
}
