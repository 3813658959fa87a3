import { DuckDBInstance } from "@duckdb/node-api";
import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { parseSchema } from "../../lib/columns/ddl.ts";
import { BOOLEAN, DOUBLE, STRING } from "../../lib/columns/types.ts";
import { fromValues } from "../../lib/columns/values.ts";
import { createAccumulator, stateTypes } from "../../lib/expr/aggregates/accumulator.ts";
import { compileAll } from "../../lib/expr/compile.ts";
import { aggregateCall, isOrderSensitive } from "../../lib/expr/resolve.ts";
import { columnRef, literal } from "../../lib/expr/tree.ts";
import { toValues } from "../columns/values.ts";

const GROUPS = 4;
const fields = parseSchema("id int, g int, x double, y double, n bigint, d decimal(38,0), s string, b boolean").map(
  (field, id) => ({ ...field, id }),
);
const columns = Object.fromEntries(fields.map((field) => [field.name, columnRef(field)]));
const constants = { "0.3": literal(DOUBLE, 0.3), "'-'": literal(STRING, "-"), true: literal(BOOLEAN, true) };

/** Runs a task on each share of the rows, and merges their states, which travel as plain values. */
function aggregate(text, shares) {
  const [name, ...args] = text.split(/[(), ]+/).filter(Boolean);
  const call = aggregateCall(
    name,
    args.map((arg) => columns[arg] ?? constants[arg]),
  );
  if (isOrderSensitive(call)) call.order = [{ expr: columns.id, descending: false, nullsFirst: true }];
  const inputs = compileAll([...call.args, ...call.order.map(({ expr }) => expr)], fields);
  const final = createAccumulator(call);
  for (const rows of shares) {
    const partial = createAccumulator(call);
    for (const half of [rows.slice(0, rows.length >> 1), rows.slice(rows.length >> 1)]) {
      const batch = {
        length: half.length,
        columns: fields.map(({ type, id }) =>
          fromValues(
            type,
            half.map((row) => row[id]),
          ),
        ),
      };
      partial.update(
        inputs(batch),
        Uint32Array.from(half, (row) => row[1]),
        GROUPS,
      );
    }
    const types = stateTypes(call);
    const state = partial.state(GROUPS).map((column, at) => fromValues(types[at], toValues(column, types[at])));
    final.merge(
      state,
      Uint32Array.from({ length: GROUPS }, (_, group) => group),
      GROUPS,
    );
  }
  return toValues(final.finish(GROUPS), call.type);
}

function tables(double, minLength) {
  const long = fc.oneof(fc.bigInt(-3n, 3n), fc.bigInt(-(2n ** 55n), 2n ** 55n));
  const cells = [
    double,
    double,
    long,
    fc.bigInt(-(10n ** 30n), 10n ** 30n),
    fc.constantFrom("", "a", "b", "é"),
    fc.boolean(),
  ];
  const row = fc.tuple(fc.nat(GROUPS - 2), ...cells.map((cell) => fc.option(cell)));
  return fc.array(row, { minLength, maxLength: minLength + 30 }).map((rows) => rows.map((each, id) => [id, ...each]));
}

const moderate = fc.integer({ min: -1e6, max: 1e6 }).map((n) => n / 100);

const CASES = [
  ...[
    "count()",
    "count(x)",
    "sum(x)",
    "sum(n)",
    "sum(d)",
    "avg(x)",
    "avg(n)",
    "min(x)",
    "max(x)",
    "min(n)",
    "max(d)",
    "min(s)",
    "max(s)",
  ].map((text) => [text, text]),
  ...["bool_and(b)", "bool_or(b)", "bit_and(n)", "bit_or(n)", "bit_xor(n)", "median(x)"].map((text) => [text, text]),
  ...[
    "stddev(x)",
    "var_pop(x)",
    "covar_samp(y, x)",
    "corr(y, x)",
    "regr_slope(y, x)",
    "regr_intercept(y, x)",
    "regr_r2(y, x)",
  ].map((text) => [text, text]),
  ["count_if(b)", "count(*) FILTER (b)"],
  ["kurtosis(x)", "kurtosis_pop(x)"],
  ["skewness(x)", "skewness(x) * (count(x) - 2) / sqrt(count(x) * (count(x) - 1))"],
  ["percentile(x, 0.3)", "quantile_cont(x, 0.3)"],
  ["percentile_disc(n, 0.3)", "quantile_disc(n, 0.3)"],
  ["first(s)", "first(s ORDER BY id)"],
  ["last(s, true)", "last(s ORDER BY id) FILTER (s IS NOT NULL)"],
  ["max_by(x, s)", "first(x ORDER BY s DESC, id) FILTER (s IS NOT NULL)"],
  ["min_by(s, b)", "first(s ORDER BY b, id) FILTER (b IS NOT NULL)"],
  ["mode(s)", "(SELECT s FROM t u WHERE u.g = gs.g AND s IS NOT NULL GROUP BY s ORDER BY count(*) DESC, s LIMIT 1)"],
  ["string_agg(s, '-')", "string_agg(s, '-' ORDER BY id)"],
  ["collect_list(s)", "coalesce(list(s ORDER BY id) FILTER (s IS NOT NULL), [])"],
  ["collect_set(s)", "coalesce(list(DISTINCT s ORDER BY s) FILTER (s IS NOT NULL), [])"],
  ["approx_count_distinct(s)", "count(DISTINCT s)"],
].map(([ours, theirs]) => [ours, theirs.replace("count()", "count(id)")]);

const [sample] = fc.sample(tables(moderate, 100), { seed: 5, numRuns: 1 });
const instance = await DuckDBInstance.create(":memory:", { threads: "1", autoinstall_known_extensions: "false" });
const duck = await instance.connect();
afterAll(() => instance.closeSync());
await duck.run(`CREATE TABLE t (id INT, g INT, x DOUBLE, y DOUBLE, n BIGINT, d HUGEINT, s TEXT, b BOOLEAN);
  INSERT INTO t VALUES ${sample.map((row) => `(${row.map((value) => (value === null ? "NULL" : `'${value}'`))})`)}`);

test.each(CASES)("%s agrees with DuckDB, for an empty group too", async (ours, theirs) => {
  const sql = `SELECT ${theirs} FROM range(${GROUPS}) gs(g) LEFT JOIN t ON t.g = gs.g GROUP BY gs.g ORDER BY gs.g`;
  const expected = (await duck.runAndReadAll(sql)).getRowsJS().map(([value]) => value);
  for (const [group, value] of aggregate(ours, [sample.slice(40), sample.slice(0, 40)]).entries()) {
    const wanted = expected[group];
    if (typeof wanted === "number") expect(Math.abs(value - wanted)).toBeLessThanOrEqual(1e-10 * Math.abs(wanted));
    else expect(typeof wanted === "bigint" ? BigInt(value) : value).toEqual(wanted);
  }
});

test.each(CASES)("%s is the same to the last bit under any split", (text) => {
  const doubles = fc.oneof({ weight: 9, arbitrary: moderate }, fc.double(), fc.constantFrom(0, -0));
  const splits = tables(doubles, 0).chain((rows) =>
    fc.tuple(fc.constant(rows), fc.shuffledSubarray(rows, { minLength: rows.length }), fc.nat(30)),
  );
  const property = fc.property(splits, ([rows, shuffled, cut]) => {
    expect(aggregate(text, [shuffled.slice(0, cut), [], shuffled.slice(cut)])).toEqual(aggregate(text, [rows]));
  });
  fc.assert(property, { seed: 6, numRuns: 20 });
});

const only = (name, values) => [
  values.map((value, id) => fields.map((field) => ({ id, g: 0, [name]: value })[field.name] ?? null)),
];

test.each([
  [Array(10).fill(0.1), 1],
  [[1e300, 1e150, 1, 1e-150, -1e300, -1, -1e150], 1e-150],
  [[1.7e308, 1.7e308, -1.7e308], 1.7e308],
  [[1.7e308, 1.7e308], Infinity],
  [[2 ** 53, 1, 5e-324], 2 ** 53 + 2],
  [[1, Infinity, -Infinity], Number.NaN],
])("the sum of %j is rounded once", (values, expected) => {
  expect(aggregate("sum(x)", only("x", values))[0]).toBe(expected);
});

test("a variance loses nothing to a large mean", () => {
  expect(aggregate("variance(x)", only("x", [1e15 + 4, 1e15 + 7, 1e15 + 13, 1e15 + 16]))[0]).toBe(30);
});

test.each([1e200, -1.7e308, 1e-160, 5e-324])("equal values of %d have no spread", (value) => {
  const of = (name) => aggregate(name, [...only("x", [value, value]), ...only("x", [value])])[0];
  expect(["stddev(x)", "var_pop(x)", "covar_samp(x, x)", "avg(x)"].map(of)).toEqual([0, 0, 0, value]);
  expect(["corr(x, x)", "skewness(x)", "kurtosis(x)"].map(of)).toEqual([null, null, null]);
});

test.each([0, 199, 300, 700, 1020, -199, -300, -700, -1070])("statistics scale with values times 2 ** %d", (power) => {
  // The mean is 2, and the deviations' second, third and fourth powers have the means 4, 12 and 52.
  const unit = 2 ** power;
  const shares = [[1, 1], [1, 6], [1]].flatMap((values) =>
    only(
      "x",
      values.map((value) => value * unit),
    ),
  );
  const of = (name) => aggregate(name, shares)[0];
  expect(["stddev_pop(x)", "var_pop(x)", "covar_pop(x, x)"].map(of)).toEqual([
    2 * unit,
    4 * unit * unit,
    4 * unit * unit,
  ]);
  expect(["skewness(x)", "kurtosis(x)", "corr(x, x)", "regr_slope(x, x)"].map(of)).toEqual([12 / 8, 52 / 16 - 3, 1, 1]);
});

test.each([Infinity, Number.NaN])("the spread of %d and a large value is NaN", (value) => {
  expect(aggregate("stddev(x)", only("x", [1e200, value]))[0]).toBeNaN();
});

test("the extreme of a single group is that of the same rows in one of several groups", () => {
  const value = fc.oneof(fc.constantFrom(0, -0, Number.NaN, Infinity, -Infinity), fc.integer({ min: -3, max: 3 }));
  const batches = fc.array(fc.array(value, { maxLength: 4 }), { maxLength: 3 });
  const property = fc.property(batches, fc.constantFrom("min", "max"), (given, name) => {
    const [alone, amongOthers] = [1, 2].map((groupCount) => {
      const accumulator = createAccumulator(aggregateCall(name, [columns.x]));
      for (const values of given)
        accumulator.update([fromValues(DOUBLE, values)], new Uint32Array(values.length), groupCount);
      return toValues(accumulator.finish(groupCount), DOUBLE)[0];
    });
    expect(alone).toBe(amongOthers);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test("only the final sum can overflow", () => {
  const most = 10n ** 38n - 1n;
  expect(aggregate("sum(d)", [...only("d", [most, most, most]), ...only("d", [-most, -most])])[0]).toBe(most);
  expect(() => aggregate("sum(n)", only("n", [2n ** 62n, 2n ** 62n]))).toThrow(/overflows bigint.*try_sum/);
  expect(aggregate("try_sum(n)", only("n", [2n ** 62n, 2n ** 62n]))[0]).toBeNull();
});

test("approx_count_distinct is within three standard errors", () => {
  const [estimate] = aggregate("approx_count_distinct(n)", only("n", [...Array(20_000).keys()]));
  expect(Math.abs(estimate / 20_000 - 1)).toBeLessThan(0.075);
});
