/** A query that joins one subquery twice stores its rows once, and tasks then hold and index one copy. */
import { createHash } from "node:crypto";
import { isDeterministic } from "../../expr/resolve.ts";
import { columnRef, type Expr, mapExpr } from "../../expr/tree.ts";
import { fingerprint } from "../../plan/exprs.ts";
import type { Operator } from "../tasks/program.ts";
import { type Flow, traced } from "./flow.ts";
import type { Stager, Stored } from "./stager.ts";

const leafOf = (operator: Operator): Operator => ("input" in operator ? leafOf(operator.input) : operator);

/** The same for flows that give the same rows, whatever their columns' ids. Null unless they only filter and project a scan. */
function rowsKey({ root, pieces, lineage }: Flow): string | null {
  if (!lineage) return null;
  const exprs = [
    ...root.fields.map((field) => traced(columnRef(field), lineage)),
    ...(lineage.filter ? [lineage.filter] : []),
  ];
  if (!exprs.every(isDeterministic)) return null;
  const scan = leafOf(root);
  const byPosition = (part: Expr): Expr =>
    part.kind === "column" ? { ...part, id: scan.fields.findIndex(({ id }) => id === part.id) } : part;
  const computed = exprs.map((expr) => fingerprint(mapExpr(expr, byPosition)));
  const read = { ...scan, fields: scan.fields.length, filter: null };
  return createHash("sha256")
    .update(JSON.stringify([read, pieces, root.fields.length, computed]))
    .digest("hex");
}

export async function storeOnce(flow: Flow, stager: Stager): Promise<Stored> {
  const key = rowsKey(flow);
  if (key === null) return stager.store(flow, { toHold: true });
  const stored = stager.storedRows.get(key) ?? (await stager.store(flow, { toHold: true }));
  stager.storedRows.set(key, stored);
  return { ...stored, fields: flow.root.fields };
}
