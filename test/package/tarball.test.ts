import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, statSync, symlinkSync } from "node:fs";
import { isBuiltin } from "node:module";
import path from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { copyOfCheckout, install, succeed } from "./install.ts";
import { mainJobContract } from "./main-job.ts";

const { dependencies, peerDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const tool = (name) => path.resolve("node_modules/.bin", name);

const WAYS_TO_LOAD = [
  /^(?:import|export|\}).* from /,
  /^import /,
  /\b(?:import|require\d*|meta\.url\))(?:\.resolve)?\(/,
];
const PACKAGE = /["`]((?:@[\w-]+\/)?\w[\w.:-]*)/;

let tarball: string;
let project: string;
let shipped: string[];

const textOf = (...names) => readFileSync(path.join(project, ...names), "utf8");
const shippedText = (file) => textOf("node_modules/geofan", file);
const unlisted = (names, notices) => names.filter((name) => !new RegExp(`^${name} \\d`, "m").test(notices));
const filesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((file) => statSync(path.join(folder, file)).isFile())
    .sort();

beforeAll(async () => {
  const checkout = await copyOfCheckout();
  symlinkSync(path.resolve("node_modules"), path.join(checkout, "node_modules"));
  await succeed(checkout, "npm", "pack");
  tarball = path.join(
    checkout,
    readdirSync(checkout).find((name) => name.endsWith(".tgz")),
  );
  shipped = (await succeed(".", "tar", "-tzf", tarball))
    .trim()
    .replaceAll(/^package\//gm, "")
    .split("\n");
  project = await install(tarball);
});

mainJobContract(() => project);

test("it ships the build and its notices, and no tests, data or sources", () => {
  expect(shipped.filter((file) => !file.startsWith("dist/")).sort()).toEqual([
    "LICENSE",
    "NOTICE",
    "README.md",
    "package.json",
  ]);
  const stray = /(^|\/)(tests?|bench(marks?)?|fixtures|examples)[/.]|\.(parquet|map|py|bytecode)$|(?<!\.d)\.ts$/;
  expect(shipped.filter((file) => stray.test(file))).toEqual([]);
});

test("its dependencies are just what its code and its types load", () => {
  const loading = new RegExp(`(?:${WAYS_TO_LOAD.map(({ source }) => source).join("|")})${PACKAGE.source}`, "gm");
  const loadedBy = (pattern) =>
    shipped.filter((file) => pattern.test(file)).flatMap((file) => [...shippedText(file).matchAll(loading)]);
  const loaded = new Set(loadedBy(/^dist\/(chunks\/)?[^/]+\.c?js$/).map(([, name]) => name));
  const typed = loadedBy(/^dist\/types\/lib\/api\//).map(([, name]) => `@types/${name}`);
  const used = [...loaded, ...typed.filter((name) => name in dependencies)].filter((name) => !isBuiltin(name));
  expect(new Set(used)).toEqual(new Set(["geofan", ...Object.keys({ ...dependencies, ...peerDependencies })]));
});

test("each package in the functions' code has its licence there", () => {
  const notices = shippedText("dist/lambda/THIRD-PARTY-LICENSES.txt");
  const copied = shipped.flatMap((file) => /node_modules\/((?:@[^/]+\/)?[^/]+)\/package.json$/.exec(file)?.[1] ?? []);
  expect(copied).toContain("geos-wasm");
  const bundled = ["@aws-sdk/client-s3", "flatbush"];
  expect(unlisted([...copied, ...bundled], notices)).toEqual([]);
  expect(notices).toContain("GNU LESSER GENERAL PUBLIC LICENSE");
});

test("each package in the command, the library and the map page has its licence", () => {
  const notices = shippedText("dist/THIRD-PARTY-LICENSES.txt");
  const bundled = ["commander", "flatbush", "flatqueue", "robust-predicates", "@deck.gl/core", "@luma.gl/core"];
  expect(unlisted(bundled, notices)).toEqual([]);
});

test("publint and attw find no fault", async () => {
  await succeed(project, tool("publint"), "run", tarball, "--strict");
  await succeed(project, tool("attw"), tarball, "--profile", "esm-only");
});

describe("in a CDK app", () => {
  // Links stand in for the user's own install of these, which is 200 MB.
  beforeAll(() => {
    expect(existsSync(path.join(project, "node_modules/aws-cdk-lib"))).toBe(false);
    mkdirSync(path.join(project, "node_modules/@types"), { recursive: true });
    for (const name of ["aws-cdk-lib", "constructs", "@types/node"]) {
      symlinkSync(path.resolve("node_modules", name), path.join(project, "node_modules", name));
    }
  });

  test("its types compile, and refuse wrong calls", async () => {
    await succeed(project, tool("tsc"), "--noEmit", "--strict", "--module", "nodenext", "--types", "node", "typed.mts");
  });

  test("the construct synthesizes with every file of its handlers, which load on their own", async () => {
    await succeed(project, "node", "app.cjs");
    const { Resources } = JSON.parse(textOf("cdk.out/Maps.template.json"));
    const functions = Object.values(Resources).filter(({ Type }) => Type === "AWS::Lambda::Function");
    expect(functions).toHaveLength(3);
    // Moved out of the project, where its node_modules cannot stand in for a missing package.
    const code = path.join(project, "../function");
    renameSync(path.join(project, "cdk.out", `asset.${path.parse(functions[0].Properties.Code.S3Key).name}`), code);
    const built = path.join(path.dirname(tarball), "dist/lambda");
    expect(filesIn(code)).toEqual(filesIn(built));
    for (const { Properties } of functions) {
      const [file, name] = Properties.Handler.split(".");
      const program = `import("./${file}.mjs").then((exported) => console.log(typeof exported.${name}))`;
      expect(await succeed(code, "node", "--no-experimental-require-module", "-e", program)).toBe("function\n");
    }
  });
});
