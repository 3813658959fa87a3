/** The `geofan` command. */
import { readFileSync } from "node:fs";
import { isClosedPipe, reportFailure } from "./failure.ts";
import { program } from "./program.ts";

/** SQL may start with a comment, which would pass for a flag. No flag has white space before its `=`. */
function userArguments(): string[] {
  const given = process.argv.slice(2).map((word) => (/^--[^=]*\s/.test(word) ? ` ${word}` : word));
  return given.length > 0 ? given : ["--help"];
}

export async function main(): Promise<void> {
  // A write that fails also reports to its caller, and that is where we act on it.
  process.stdout.on("error", (error) => {
    if (!isClosedPipe(error)) process.exitCode = 1;
  });
  process.stderr.on("error", () => {});

  try {
    const { version } = JSON.parse(readFileSync(new URL("../package.json", import.meta.url), "utf8"));
    await program(version).parseAsync(userArguments(), { from: "user" });
  } catch (error) {
    process.exitCode = reportFailure(error, process.argv.includes("--debug"));
  }
}
