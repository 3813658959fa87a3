import { Command } from "commander";
import { UsageError } from "../../errors/errors.ts";
import { withConnection } from "../connection.ts";
import { addExamples, addJobFlags, addJoinFlags, type JobFlags } from "../flags.ts";
import { typedParameter } from "../sql/parameters.ts";
import { type Pair, pairOption, parsedOption, textOption } from "../values.ts";

interface SqlFlags extends JobFlags {
  file?: string;
  table?: Pair[];
  param?: Pair[];
  udf?: string[];
}

function checkDistinct(flag: string, pairs: Pair[]): void {
  const names = pairs.map(([name]) => name.toLowerCase());
  const again = pairs.find((_, index) => names.indexOf(names[index]) < index);
  if (again) throw new UsageError(`${flag} gives ${again[0]} twice. Keep one of them.`);
}

async function sql(query: string | undefined, flags: SqlFlags): Promise<void> {
  const { file, table: tables = [], param = [] } = flags;
  if (query !== undefined && file) throw new UsageError("there is both a query and --file. Give one of them.");
  checkDistinct("--table", tables);
  checkDistinct("--param", param);
  const params = Object.fromEntries(param.map(([name, text]) => [name, typedParameter(text)]));
  const { readScript } = await import("../sql/source.ts");
  const script = await readScript(query, file);
  if (script?.trim() === "")
    throw new UsageError("there is no SQL to run. Give a query, --file FILE or standard input.");
  const names = tables.map(([name]) => name);
  await withConnection(flags, names, async ({ db, optionsOf }) => {
    for (const [name, path] of tables) db.read(path, optionsOf(name)).createView(name);
    for (const module of flags.udf ?? []) await db.udfModule(module);
    const { runScript } = await import("../sql/script.ts");
    const run = (text: string): Promise<void> => runScript(db, text, params, flags);
    if (script !== null) return run(script);
    const { prompt } = await import("../sql/prompt.ts");
    return prompt(run, flags.debug ?? false);
  });
}

export function sqlCommand(): Command {
  const command = new Command("sql")
    .summary("run spatial SQL, or open a prompt")
    .description(
      "Runs SQL in Spark's dialect, with Sedona's functions. Without QUERY it reads standard input, or opens a prompt on a terminal.",
    )
    .argument("[QUERY]")
    .addOption(textOption("--file <FILE>", "run the statements in this file"))
    .addOption(pairOption("--table <NAME=PATH>", "name a table; a path in quotes also works as one"))
    .addOption(
      pairOption("--param <NAME=VALUE>", "bind :NAME to a number, true, false, null or text; 'quotes' force text"),
    )
    .addOption(
      parsedOption<string[]>(
        "--udf <MODULE>",
        "load the functions that a JavaScript or TypeScript file exports",
        (_, path, others = []) => [...others, path],
      ),
    )
    .action(sql);
  return addExamples(
    addJoinFlags(addJobFlags(command)),
    `geofan sql "SELECT iso, count(*) AS towns FROM 'places/' GROUP BY iso ORDER BY towns DESC LIMIT 5"`,
    'geofan sql "SELECT name FROM p WHERE population > :least" --table p=places/ --param least=1e7',
    "geofan sql \"SHOW FUNCTIONS LIKE 'ST_Dist*'\"",
  );
}
