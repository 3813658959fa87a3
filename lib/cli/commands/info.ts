import { Command } from "commander";
import type { TableInfo } from "../../api/index.ts";
import { counted } from "../../errors/counted.ts";
import { withConnection } from "../connection.ts";
import { printable, say } from "../failure.ts";
import { addExamples, addSourceFlags, type SourceFlags } from "../flags.ts";
import { choiceOption } from "../values.ts";
import { sized } from "../wording.ts";

interface InfoFlags extends SourceFlags {
  format?: "table" | "json" | "jsonl";
}

function aligned(pairs: string[][]): string[] {
  const width = Math.max(...pairs.map(([label]) => label.length));
  return pairs.map(([label, value]) => `${label.padEnd(width)}  ${value}`);
}

function percent(share: number): string {
  return `${Number((100 * share).toPrecision(2))}%`;
}

function skippingOf({ skipping, rowGroups }: TableInfo): string[][] {
  if (!skipping) return [];
  const { rowGroupsWithBox, windowReads, windowReadsIfSorted, advice } = skipping;
  const best = windowReads > 1.1 * windowReadsIfSorted ? `, and ${percent(windowReadsIfSorted)} at best` : "";
  return [
    [
      "Row groups",
      `${rowGroups.toLocaleString("en-US")}, of which ${rowGroupsWithBox === rowGroups ? "all" : rowGroupsWithBox} have a box`,
    ],
    ["Skipping", `a small window reads about ${percent(windowReads)} of the rows${best}`],
    ...(advice ? [["Advice", advice]] : []),
  ];
}

function report(info: TableInfo): string {
  const spatial = [
    ["CRS", info.crs ?? "unknown"],
    ["Extent", info.extent?.join(",") ?? "unknown"],
  ];
  const facts = [
    ["Format", info.files > 0 ? `${info.format}, ${sized(info.bytes)} in ${counted(info.files, "file")}` : info.format],
    ["Rows", info.rows?.toLocaleString("en-US") ?? "unknown until they are read"],
    ...(info.primaryGeometry === null ? [] : spatial),
    ...(info.skipping || info.files === 0
      ? skippingOf(info)
      : [["Row groups", info.rowGroups.toLocaleString("en-US")]]),
  ];
  const columns = info.columns.map(({ name, type, crs, hidden }) => {
    const notes = [crs, name === info.primaryGeometry && "primary", hidden && "not in *"].filter(Boolean);
    return [`  ${name}`, notes.length > 0 ? `${type} (${notes.join(", ")})` : type];
  });
  return printable([...aligned(facts), "", "Columns", ...aligned(columns)].join("\n"));
}

function info(path: string, flags: InfoFlags): Promise<void> {
  const { format = "table", ...source } = flags;
  return withConnection(source, ["input"], async ({ db, optionsOf }) => {
    const facts = await db.info(path, optionsOf("input"));
    for (const warning of facts.warnings) say(`geofan: warning: ${warning}`);
    console.log(format === "table" ? report(facts) : JSON.stringify(facts, null, format === "json" ? 2 : 0));
  });
}

export function infoCommand(): Command {
  const command = new Command("info")
    .summary("describe a table: columns, CRS, extent, rows and layout")
    .description(
      "Describes a table from its files' footers: columns, CRS, extent, rows, and how well its layout skips.",
    )
    .argument("<PATH>")
    .addOption(choiceOption("--format <F>", "for people or for programs", ["table", "json", "jsonl"]))
    .action(info);
  return addExamples(addSourceFlags(command), "geofan info places/", "geofan info countries.parquet --format json");
}
