// Compiles the Parquet kernels into a TypeScript module, which needs no file beside it wherever it is bundled.
// The module is committed too, so that tests and the type checker work before the first build.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import loadWabt from "wabt";

const target = new URL("../lib/formats/parquet/wasm/binaries.ts", import.meta.url);
const wabt = await loadWabt();

function declaration(name) {
  const file = `${name}.wat`;
  const module = wabt.parseWat(file, readFileSync(new URL(file, target), "utf8"), { simd: true, bulk_memory: true });
  module.validate();
  const base64 = Buffer.from(module.toBinary({}).buffer).toString("base64");
  return `export const ${name.toUpperCase()}: string =\n  "${base64}";\n`;
}

const text = `// Made from the .wat files by scripts/build-wasm.mjs.\n${["snappy", "values", "thrift"].map(declaration).join("")}`;
if (!existsSync(target) || readFileSync(target, "utf8") !== text) writeFileSync(target, text);
