import { afterAll, describe, expect, test } from "vitest";
import { connect } from "../../lib/api/index.ts";

const db = connect({ workers: 1, onWarning() {} });
afterAll(() => db.close());

/** The rows as text: values apart by spaces, rows by commas. */
async function run(sql) {
  const rows = await db.sql(sql).collect({ geometry: "wkt" });
  return rows.map((row) => Object.values(row).map(String).join(" ")).join(", ");
}

describe("a query of WITH reads outer columns from where it is defined", () => {
  const OUTER = "(VALUES (1), (2), (3)) t(k)";
  const INNER = "(VALUES (2), (20)) t(k)";

  test.each([
    [`(WITH c AS (SELECT t.k AS v) SELECT sum((SELECT v FROM c) * t.k) FROM ${INNER})`, (k) => k * 2 + k * 20],
    [`(WITH c AS (SELECT k AS v) SELECT count(*) FROM ${INNER} WHERE k IN (SELECT v FROM c))`, (k) => Number(k === 2)],
    [`(WITH c(v) AS (SELECT t.k) SELECT sum(x.v + t.k) FROM ${INNER}, LATERAL (SELECT v FROM c) x)`, (k) => 2 * k + 22],
    [
      `(WITH c AS (SELECT t.k AS v), d AS (SELECT (SELECT v FROM c) + k AS w FROM ${INNER}) SELECT max(w) FROM d)`,
      (k) => k + 20,
    ],
    [
      `(WITH c AS (SELECT t.k AS v)
        SELECT sum((WITH d AS (SELECT 100 * t.k AS w) SELECT v + w FROM c AS renamed, d)) FROM ${INNER})`,
      (k) => k + 200 + k + 2000,
    ],
    [
      `(WITH c AS (SELECT t.k AS v) (WITH d AS (SELECT t.k AS w) SELECT max((SELECT v * w FROM c, d)) FROM ${INNER}))`,
      (k) => k * k,
    ],
    [
      `EXISTS (WITH c AS (SELECT t.k AS v) SELECT 1 FROM ${INNER} WHERE EXISTS (SELECT 1 FROM c WHERE v = t.k))`,
      (k) => k === 2,
    ],
  ])("%s", async (item, of) => {
    expect(await run(`SELECT ${item} FROM ${OUTER} ORDER BY k`)).toBe([1, 2, 3].map(of).join(", "));
  });

  test("and so none from the place of its use, as with a view", async () => {
    const use = `SELECT (SELECT max(v) FROM c) FROM ${OUTER}`;
    await expect(run(`WITH c AS (SELECT k AS v) ${use}`)).rejects.toThrow("there is no column k");
    db.sql("SELECT 1 AS v").filter("k = 1").createView("c");
    await expect(run(use)).rejects.toThrow("there is no column k");
  });
});

describe("arithmetic on times", () => {
  const DAY = "DATE '2020-01-31'";
  const MOMENT = "TIMESTAMP '2020-01-31 00:00:00'";
  const FAR_DAY = `date_add(${DAY}, 2000000000)`;

  test.each([
    [DAY, "+", "2147483647"],
    ["2147483647", "+", DAY],
    [DAY, "-", "-2147483647"],
    [DAY, "+", "9000000000"],
    [DAY, "+", "INTERVAL 100000000 YEARS"],
    [DAY, "-", "INTERVAL -2147483648 MONTHS"],
    [MOMENT, "+", "INTERVAL 1000000 YEARS"],
    [MOMENT, "-", "INTERVAL 1000000 YEARS"],
    [MOMENT, "+", "INTERVAL 106751991 DAYS"],
    [`date_add(DATE '1970-01-01', 2147483647)`, "+", "INTERVAL 1 DAY"],
    [FAR_DAY, "+", "INTERVAL 1 HOUR"],
    [FAR_DAY, "-", DAY],
    [FAR_DAY, "-", MOMENT],
    ["'soon'", "+", "INTERVAL 1 HOUR"],
    ["INTERVAL 2147483647 MONTHS", "+", "INTERVAL 1 MONTH"],
    ["INTERVAL 106751991 DAYS", "*", "2"],
  ])("%s %s %s fails, and its try_ form is NULL", async (left, operator, right) => {
    const name = { "+": "try_add", "-": "try_subtract", "*": "try_multiply" }[operator];
    await expect(run(`SELECT ${left} ${operator} ${right}`)).rejects.toThrow(/overflows|cannot cast/);
    expect(await run(`SELECT ${name}(${left}, ${right}), ${name}(a, b) FROM VALUES (${left}, ${right}) t(a, b)`)).toBe(
      "null null",
    );
  });

  test("a try_ form keeps the rows that fit, and the errors of its arguments", async () => {
    const sql = `SELECT string(try_add(${DAY}, n)), string(try_subtract(${DAY}, n * INTERVAL 1 MONTH)),
      string(try_add(n * INTERVAL 1 MONTH, ${MOMENT})) FROM VALUES (1), (2147483647), (NULL) t(n)`;
    expect(await run(sql)).toBe("2020-02-01 2019-12-31 2020-02-29 00:00:00, null null null, null null null");
    expect(await run(`SELECT string(try_subtract(${DAY}, INTERVAL 2 DAYS))`)).toBe("2020-01-29");
    await expect(run(`SELECT try_add(${DAY} + 2147483647, 1)`)).rejects.toThrow("overflows");
  });

  test.each(["last_day(d)", "next_day(d, 'Mon')"])("%s cannot pass the last date", (call) =>
    expect(run(`SELECT ${call} FROM VALUES (DATE '1970-01-01' + 2147483647) t(d)`)).rejects.toThrow("overflows date"),
  );
});

describe("a cast of a map", () => {
  test.each([
    ["map(1.1e0, 'a', 1.2e0, 'b')", "map<int,string>", "null"],
    ["map('1', 'a', '01', 'b')", "map<int,string>", "null"],
    ["map(16777216, 'a', 16777217, 'b')", "map<float,string>", "null"],
    ["map(array(1.1), 'a', array(1.2), 'b')", "map<array<int>,string>", "null"],
    ["map(0, map(1.1, 'a', 1.2, 'b'))", "map<int,map<int,string>>", "null"],
    ["array(map(1.1, 'a', 1.2, 'b'), map(1.1, 'a', 2.2, 'b'))", "array<map<int,string>>", "[null, {1 -> a, 2 -> b}]"],
  ])("%s to %s does not merge keys", async (map, type, tried) => {
    await expect(run(`SELECT CAST(${map} AS ${type})`)).rejects.toThrow(/the keys .+ and .+ would both become/);
    expect(await run(`SELECT string(TRY_CAST(${map} AS ${type}))`)).toBe(tried);
  });
});

test("from_json makes no map of keys that become equal", async () => {
  const read = (second) => `string(from_json('{"1": "a", "${second}": "b"}', 'map<int,string>'))`;
  expect(await run(`SELECT ${read("01")}, ${read("02")}`)).toBe("null {1 -> a, 2 -> b}");
});

describe("a sum beside a DISTINCT aggregate", () => {
  const sumOf = (big) =>
    `SELECT string(sum(n * ${big})), count(DISTINCT k) FROM VALUES ${[1, -1].flatMap((n) => Array(2).fill(`(${n}, ${n})`))}, (0, 0) t(k, n)`;

  test.each([
    ["9000000000000000000", "0"],
    ["9".repeat(38), "0"],
    ["INTERVAL 2000000000 MONTHS", "INTERVAL '0-0' YEAR TO MONTH"],
    ["INTERVAL 100000000 DAYS", "INTERVAL '0 00:00:00' DAY TO SECOND"],
  ])("of parts past %s is their total", async (big, total) => expect(await run(sumOf(big))).toBe(`${total} 3`));

  test("keeps its scale and its type", async () => {
    const sql = `SELECT string(sum(d)), typeof(sum(d)), string(sum(k * INTERVAL 1 HOUR)), count(DISTINCT k)
      FROM VALUES (1, 1.25), (1, 2.5), (2, 4.0) t(k, d)`;
    expect(await run(sql)).toBe("7.75 decimal(13,2) INTERVAL '0 04:00:00' DAY TO SECOND 2");
  });

  test("overflows if the total does", () =>
    expect(run("SELECT sum(9000000000000000000), count(DISTINCT k) FROM VALUES (1), (2) t(k)")).rejects.toThrow(
      /the sum overflows bigint.*try_sum/,
    ));
});

describe("the functions of arrays compare geometries as ORDER BY and = do", () => {
  const ORDERED = ["POINT (-1 5)", "POINT (1 -2)", "POINT (1 3)", "POINT (2 0)", "LINESTRING (0 0, 1 1)"];
  const SHAPES = `(SELECT ST_GeomFromText(w) AS g FROM VALUES ${[3, 4, 2, 0, 1].map((at) => `('${ORDERED[at]}')`)} t(w))`;

  test.each([
    `SELECT g FROM ${SHAPES} ORDER BY g`,
    `SELECT explode(array_sort(collect_list(g))) FROM ${SHAPES}`,
    `SELECT explode(reverse(sort_array(collect_list(g), false))) FROM ${SHAPES}`,
    `SELECT inline(array_sort(collect_list(struct(g)))) FROM ${SHAPES}`,
  ])("%s", async (sql) => expect(await run(sql)).toBe(ORDERED.join(", ")));

  test("at the ends", async () => {
    const points = "array(ST_Point(1, 0), ST_Point(2, 0), ST_Point(-1, 0))";
    expect(await run(`SELECT array_min(${points}), array_max(${points})`)).toBe("POINT (-1 0) POINT (2 0)");
  });

  test("where -0 is 0", async () => {
    const from = "FROM (SELECT ST_Point(0, 1) AS a, ST_Point(double('-0'), 1) AS b)";
    const sql = `SELECT a = b, array_contains(array(a), b), array_position(array(a), b), arrays_overlap(array(a), array(b)),
      size(array_distinct(array(a, b))), size(array_union(array(a), array(b))), size(array_intersect(array(a), array(b))),
      size(array_except(array(a), array(b))), size(array_remove(array(a), b)) ${from}`;
    expect(await run(sql)).toBe("true true 1 true 1 1 1 0 0");
    await expect(run(`SELECT map(a, 1, b, 2) ${from}`)).rejects.toThrow("occurs twice");
  });

  test("but their WKB as bytes", async () => {
    // In little-endian bytes 2.0 ends in 00 40, and 1.0 in F0 3F.
    const sorted = "array_sort(array(ST_AsBinary(ST_Point(1, 0)), ST_AsBinary(ST_Point(2, 0))))";
    expect(await run(`SELECT ST_GeomFromWKB(${sorted}[0])`)).toBe("POINT (2 0)");
  });
});

describe("at the edge of their range", () => {
  test.each([
    ["elt(2, NULL, 'b'), elt(1, NULL, 'b'), elt(NULL, 'a')", "b null null"],
    ["substring_index('a:::b', '::', -1), substring_index('a:::b', '::', 2)", "b a:"],
    ["substring_index(':a', ':', -1), substring_index(':a', ':', -2), substring_index('a:', ':', 2)", "a :a a:"],
    ["width_bucket(0, -1e308, 1e308, 4), width_bucket(1e308, 0, 1.5e308, 4)", "3 3"],
    ["width_bucket(0.09999999999999999e0, -5, 0.1e0, 3), width_bucket(0.1e0, -5, 0.1e0, 3)", "3 4"],
    ["string(sequence(DATE '2020-01-01', DATE '2020-01-10', INTERVAL 1 MONTH))", "[2020-01-01]"],
    ["string(sequence(DATE '2020-03-10', DATE '2020-02-01', INTERVAL -1 MONTH))", "[2020-03-10, 2020-02-10]"],
  ])("%s", async (items, expected) => expect(await run(`SELECT ${items}`)).toBe(expected));

  test.each([
    ["elt(-1, 'a', 'b')", "counts from 1 to 2"],
    ["elt(3, 'a', 'b')", "counts from 1 to 2"],
    ["sequence(DATE '2020-01-01', DATE '2020-01-10', INTERVAL -1 MONTH)", "does not lead from its start"],
  ])("%s fails", (item, message) => expect(run(`SELECT ${item}`)).rejects.toThrow(message));
});
