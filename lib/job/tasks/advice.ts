/** What an operator learns as it runs, it tells the scan below it, which then drops useless rows before it decodes them. */

import { type Batch, type Batches, batchBytes } from "../../columns/batch.ts";
import type { Column } from "../../columns/column.ts";
import { once } from "../../columns/once.ts";
import { compile } from "../../expr/compile.ts";
import { isDeterministic } from "../../expr/resolve.ts";
import { columnsOf, type Expr, mapExpr } from "../../expr/tree.ts";
import type { RowFilter, Sieve } from "../../formats/format.ts";
import { widenBox } from "../../formats/tables/skipping.ts";
import { growBox, growBoxes } from "../../geometry/extents.ts";
import { isSpatial, keepsUnmatched, otherSide, reachOfSide } from "../../operators/join/layout.ts";
import { compileReach } from "../../operators/reach.ts";
import { contenders } from "../../operators/sort/contenders.ts";
import { topRows } from "../../operators/sort/sort.ts";
import { asStored, overlapOf } from "../../plan/row-window.ts";
import { BoxIndex, extentOf, rowsWithBoxes } from "../../spatial/box-index.ts";
import type { TaskContext } from "./context.ts";
import type { Operator, OperatorOf, Piece } from "./program.ts";

/** A larger side costs more to measure, and seldom lies in a small part of the other. */
const MOST_HELD_BYTES = 32 << 20;
const MOST_INDEXED_ROWS = 50_000;
/** A longer top-N lets too many rows of each batch through. */
const MOST_TOP_ROWS = 10_000;

type Scan = OperatorOf<"scan">;

const positionOf = ({ fields }: Operator, expr: Expr): number =>
  fields.findIndex(({ id }) => expr.kind === "column" && id === expr.id);

/** Changes the scan below, if only operators of the kinds in `through` lie between. `change` gets `expr` over its columns. */
function advised(
  operator: Operator,
  through: ("project" | "filter")[],
  expr: Expr,
  change: (scan: Scan, expr: Expr) => Scan,
): Operator {
  if (operator.op === "scan") return change(operator, expr);
  if ((operator.op !== "project" && operator.op !== "filter") || !through.includes(operator.op)) return operator;
  const below =
    operator.op === "project" ? mapExpr(expr, (part) => operator.exprs[positionOf(operator, part)] ?? part) : expr;
  return { ...operator, input: advised(operator.input, through, below, change) };
}

function withSieve(scan: Scan, geometry: Expr, { box, meets }: Sieve): Scan {
  const column = positionOf(scan, asStored(geometry));
  const { window = { column, box } } = scan;
  if (column < 0 || window.column !== column) return scan;
  return { ...scan, window: { column, box: overlapOf(window.box, box), meets } };
}

/** The join's streamed input, less some rows that can match none of the `held`. */
export function reachableInput({ input, layout, build }: OperatorOf<"broadcastJoin">, held: Batch): Operator {
  const { match, how } = layout.spec;
  const streamed = otherSide(build.side);
  if (!isSpatial(match) || keepsUnmatched(how, streamed) || batchBytes(held) > MOST_HELD_BYTES) return input;
  const { geometry, metric, distance } = reachOfSide(match, streamed, layout.fields.left);
  const by = distance === null ? 0 : distance.kind === "literal" && distance.value;
  if (metric !== "planar" || typeof by !== "number") return input;
  const reachOf = compileReach(reachOfSide(match, build.side, layout.fields.left), layout.fields[build.side]);
  const { boxes } = reachOf(held);
  const extent = extentOf(boxes, rowsWithBoxes(boxes));
  if (!Object.values(extent).every(Number.isFinite)) return input;
  const index = once(() => new BoxIndex(growBoxes(metric, boxes, by)));
  const sieve: Sieve = { box: widenBox(growBox(metric, extent, by)) };
  if (held.length <= MOST_INDEXED_ROWS) sieve.meets = (shapes, row) => index().search(shapes, row, 0).length > 0;
  return advised(input, ["project", "filter"], geometry, (scan, stored) => withSieve(scan, stored, sieve));
}

/** A top-N, whose scan reads the first key's columns first, and the others only for rows that still have a chance. */
export function advisedTop({ input, keys, count }: OperatorOf<"top">, pieces: Piece[], context: TaskContext): Batches {
  let worst: Column | null = null;
  const withBound = (scan: Scan, key: Expr): Scan => {
    const read = columnsOf([key]);
    const used = scan.fields.filter(({ id }) => read.has(id));
    const columns = used.map((field) => scan.fields.indexOf(field));
    if (!isDeterministic(key) || columns.some((column) => column >= scan.request.fields.length)) return scan;
    const keyOf = compile(key, used);
    const bound: RowFilter = { columns, select: (batch) => contenders(keys[0], keyOf(batch), worst, count) };
    return { ...scan, bound };
  };
  const source = count <= MOST_TOP_ROWS ? advised(input, ["project"], keys[0].expr, withBound) : input;
  return topRows(context.run(source, pieces), input.fields, keys, count, (key) => {
    worst = key;
  });
}
