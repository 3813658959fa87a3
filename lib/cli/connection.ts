/** Opens the library for a command. The engine loads here, and no sooner. */
import { didYouMean } from "../api/checks.ts";
import type { Database, DataFrame, FileOptions } from "../api/index.ts";
import { UsageError } from "../errors/errors.ts";
import { collectLessOften } from "../runners/local/collector.ts";
import type { Manner } from "./deliver.ts";
import type { JobFlags, SourceFlags } from "./flags.ts";
import type { Pair } from "./values.ts";

export interface Connection {
  db: Database;
  /** The options that `--read TABLE:KEY=VALUE` gives one table. */
  optionsOf(table: string): FileOptions;
}

function optionsByTable(pairs: Pair[], tables: string[]): (table: string) => FileOptions {
  const given = pairs.map(([key, value]) => {
    const cut = key.indexOf(":");
    const table = key.slice(0, Math.max(cut, 0));
    if (table && !tables.some((name) => name.toLowerCase() === table.toLowerCase())) {
      const way = tables.length > 0 ? ` The tables are ${tables.join(", ")}.` : " Declare it with --table.";
      throw new UsageError(`--read names the table "${table}", and there is none.${didYouMean(table, tables) || way}`);
    }
    return { table: table.toLowerCase(), option: [key.slice(cut + 1), value] };
  });
  return (name) =>
    Object.fromEntries(given.filter(({ table }) => table === name.toLowerCase()).map(({ option }) => option));
}

export async function withConnection(
  flags: SourceFlags & Partial<JobFlags> & { udf?: string[] },
  tables: string[],
  use: (connection: Connection) => Promise<void>,
): Promise<void> {
  const { runner, stack, workers, memory, cells, partition, index, maxCost, profile, region, requesterPays } = flags;
  const optionsOf = optionsByTable(flags.read ?? [], tables);
  // User functions run in other threads, whose heaps this one knows nothing of.
  if (!flags.udf?.length) collectLessOften();
  const { connect } = await import("../api/index.ts");
  const aws = { profile, region, requesterPays, noSignRequest: !flags.signRequest };
  const db = connect({
    // So that --explain prices what --detach would run.
    runner: flags.detach ? "stepfunctions" : runner,
    stack,
    workers,
    memory,
    cells,
    partition,
    index,
    maxCost,
    ...aws,
    readOptions: optionsOf(""),
  });
  try {
    await use({ db, optionsOf });
  } finally {
    await db.close();
  }
}

/** Runs a command that makes one result of its input tables, which are given as paths by name. */
export async function runOn(
  flags: JobFlags,
  paths: Record<string, string>,
  build: (...tables: DataFrame[]) => DataFrame,
  manner?: Manner,
): Promise<void> {
  await withConnection(flags, Object.keys(paths), async ({ db, optionsOf }) => {
    const { deliver } = await import("./deliver.ts");
    await deliver(build(...Object.entries(paths).map(([name, path]) => db.read(path, optionsOf(name)))), flags, manner);
  });
}
