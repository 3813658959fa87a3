import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import { beforeEach, expect, test } from "vitest";
import { temporaryFolder } from "../../lib/store/disk/scratch.ts";

let dist: string;

beforeEach(() => {
  const { folder, remove } = temporaryFolder("test");
  dist = path.join(folder(), "dist");
  mkdirSync(dist, { recursive: true });
  cpSync("package.json", path.join(folder(), "package.json"));
  for (const name of ["cli.js", "engine.cjs"]) cpSync(path.join("dist", name), path.join(dist, name));
  return remove;
});

const geofan = (...words) => execFileSync("node", [path.join(dist, "cli.js"), ...words], { encoding: "utf8" });
const sum = () => geofan("sql", "--quiet", "--format", "jsonl", "SELECT 2 + 3 AS n");
const kept = () => readdirSync(dist).flatMap((name) => (name.endsWith(".bytecode") ? path.join(dist, name) : []));

test("the first run keeps the bytecode, and the next leaves it as it is", () => {
  expect(sum()).toBe('{"n":5}\n');
  expect(kept()).toHaveLength(1);
  const { ino } = statSync(kept()[0]);
  expect(sum()).toBe('{"n":5}\n');
  expect(kept().map((file) => statSync(file).ino)).toEqual([ino]);
});

test.each([
  ["cut short", (bytes) => bytes.subarray(0, 2)],
  ["overwritten in the middle", (bytes) => bytes.fill(0xee, bytes.length / 4, bytes.length / 2)],
])("bytecode that is %s is made again", (_, damage) => {
  sum();
  const [file] = kept();
  const whole = readFileSync(file);
  const damaged = damage(whole.subarray(0, whole.length - (whole.length % 4)));
  writeFileSync(file, damaged);
  expect(sum()).toBe('{"n":5}\n');
  expect(readFileSync(file).equals(damaged)).toBe(false);
});

test("bytecode is not used for another script of the same length", () => {
  expect(geofan("--help")).toContain("show the version");
  const script = path.join(dist, "engine.cjs");
  writeFileSync(script, readFileSync(script, "utf8").replace("show the version", "show THE version"));
  expect(geofan("--help")).toContain("show THE version");
});

test("files of bytecode for other versions of Node do not pile up", () => {
  for (const tag of [1, 2, 3, 4]) writeFileSync(path.join(dist, `engine-${tag}.bytecode`), "old");
  sum();
  expect(kept()).toHaveLength(1);
});

test("the command requires no package that is only an ES module, and so prints tables of wide letters", () => {
  const required = new Set(
    [...readFileSync("dist/engine.cjs", "utf8").matchAll(/__toESM\(\s*require\(\s*"((?:@[\w-]+\/)?[\w-]+)["/]/g)].map(
      ([, name]) => name,
    ),
  );
  expect(required).toContain("pg");
  const isOnlyModule = (name) => {
    const { type, exports } = JSON.parse(readFileSync(`node_modules/${name}/package.json`, "utf8"));
    return type === "module" && !JSON.stringify(exports ?? "").includes('"require"');
  };
  // Only the library makes Arrow tables.
  expect([...required].filter(isOnlyModule)).toEqual(["@uwdata/flechette"]);
  const lines = geofan("sql", "--quiet", "--format", "table", "SELECT '日本é' AS a, 1 AS b").split("\n");
  const [title, row] = [lines.find((line) => line.includes("b")), lines.find((line) => line.includes("日本é"))];
  // Each of the two wide letters takes one character and two columns.
  expect(title.indexOf("b") - row.indexOf("1")).toBe(2);
});
