// Builds the command line and the worker threads' code as one script, which lib/runners/local/compiled.ts loads.
import { isAscii } from "node:buffer";
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { bundle } from "./bundle.mjs";

const SCRIPT = { splitting: false, format: "cjs", define: { "import.meta.url": "__url" } };

/** The script could only `require` these, which gives it the wrong default export, and fails on some releases of Node 22. */
const ONLY_ES_MODULES = ["string-width", "hyparquet-compressors"];

/** Returns the files that went in. */
export async function buildEngine(external) {
  const { inputs } = await bundle({
    ...SCRIPT,
    external: external.filter((name) => !ONLY_ES_MODULES.includes(name)),
    entryPoints: ["lib/cli/entries.ts"],
    outfile: "dist/engine.cjs",
    // A script that comes from bytecode cannot `import()`.
    supported: { "dynamic-import": false },
    banner: { js: '(function (module, require, __url) { "use strict";' },
    footer: { js: "})" },
  });
  if (!isAscii(readFileSync("dist/engine.cjs"))) {
    throw new Error("dist/engine.cjs is read as ASCII. Use \\u escapes in regular expressions and raw strings.");
  }
  await bundle({ splitting: false, entryPoints: ["lib/cli/bin.ts"], outfile: "dist/cli.js" });
  await bundle({
    ...SCRIPT,
    entryPoints: ["lib/runners/local/worker-start.ts"],
    outfile: "dist/worker.cjs",
    banner: { js: '"use strict";const __url = require("node:url").pathToFileURL(__filename);' },
  });
  for (const name of readdirSync("dist")) if (name.endsWith(".bytecode")) rmSync(`dist/${name}`);
  // Its first run keeps the bytecode.
  execFileSync(process.execPath, ["dist/cli.js", "--version"]);
  return Object.keys(inputs);
}
