// Bundles our own modules, since resolving them one by one would take 100 ms. So are the small libraries that every job
// needs, which are therefore devDependencies. The `dependencies` stay in node_modules.
// The library is ES modules, where what is behind an `import()` stays in a chunk of its own.
// With --local, what only the cloud needs is left as it is.
import { rmSync, writeFileSync } from "node:fs";
import { bundle } from "./bundle.mjs";
import { buildEngine } from "./engine.mjs";
import { buildLambda } from "./lambda.mjs";
import { buildMapPage } from "./map-page.mjs";
import { manifestOf, noticesOf } from "./notices.mjs";

await import("./build-wasm.mjs");
rmSync("dist/chunks", { recursive: true, force: true });
const external = Object.keys(manifestOf(".").dependencies);
await bundle({
  outdir: "dist",
  external,
  entryPoints: { index: "lib/api/index.ts", functions: "lib/api/functions/index.ts" },
});
const inEngine = await buildEngine(external);
const inMapPage = await buildMapPage("dist/map-page.js");
writeFileSync("dist/THIRD-PARTY-LICENSES.txt", noticesOf([...inEngine, ...inMapPage]));

if (!process.argv.includes("--local")) {
  // A bundle of their own, so that the library shares no chunk with them.
  await bundle({
    outdir: "dist",
    packages: "external",
    entryPoints: { cdk: "cdk/index.ts", "cdk-app": "cdk/app.ts", localstack: "localstack/main.ts" },
  });
  await buildLambda("dist/lambda");
}
