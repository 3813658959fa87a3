/** Jobs and their logs, as people read them. */
import type { JobStatus, LogLine } from "../../api/index.ts";
import { counted } from "../../errors/counted.ts";

function aligned(rows: string[][]): string[] {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return rows.map((row) => row.map((cell, at) => (at < row.length - 1 ? cell.padEnd(widths[at]) : cell)).join("  "));
}

function toTheSecond(time: string): string {
  return time.replace(/\.\d+Z$/, "Z");
}

function duration({ startedAt, endedAt }: JobStatus): string {
  const seconds = Math.max(
    0,
    Math.round(((endedAt ? Date.parse(endedAt) : Date.now()) - Date.parse(startedAt)) / 1000),
  );
  return seconds < 120 ? `${seconds} s` : `${Math.round(seconds / 60)} min`;
}

function stageOf({ progress: now }: JobStatus): string | null {
  return now && `stage ${now.stage}, ${now.label}: ${now.done} of ${counted(now.total, "task")} done`;
}

export function jobTable(jobs: JobStatus[]): string[] {
  const detailOf = (job: JobStatus): string => {
    if (job.stats) return counted(job.stats.rows, "row") + (job.out ? ` to ${job.out}` : "");
    if (job.state === "failed") return job.error?.message.split("\n")[0].replace(/(?<=^.{80}).{2,}/su, "…") ?? "";
    return stageOf(job) ?? "";
  };
  const rows = jobs.map((job) => [job.id, job.state, toTheSecond(job.startedAt), duration(job), detailOf(job)]);
  return aligned([["job", "state", "started", "took", ""], ...rows]).map((line) => line.trimEnd());
}

export function statusLines(job: JobStatus): string[] {
  const facts = {
    job: job.id,
    state: job.run > 1 ? `${job.state}, in run ${job.run}` : job.state,
    started: toTheSecond(job.startedAt),
    took: duration(job),
    progress: stageOf(job),
    rows: job.stats?.rows.toLocaleString("en-US"),
    out: job.out,
    error: job.state === "failed" && job.error?.message,
  };
  return aligned(Object.entries(facts).flatMap(([name, text]) => (text ? [[name, text]] : [])));
}

export function logText({ timestamp, level, message, job: _job, stack: _stack, ...fields }: LogLine): string {
  const spelt = (value: unknown): string =>
    typeof value === "string" && /^[\w-]+$/.test(value) ? value : JSON.stringify(value);
  const pairs = Object.entries(fields).map(([name, value]) => `${name}=${spelt(value)}`);
  return [timestamp, String(level).padEnd(5), message, ...pairs].join("  ");
}
