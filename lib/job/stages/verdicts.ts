/** The reducers that decide the rows of an outer, semi, anti or mark join that several tasks saw. */
import { DOUBLE } from "../../columns/types.ts";
import { type Attribute, columnRef } from "../../expr/tree.ts";
import type { JoinLayout } from "../../operators/join/layout.ts";
import type { JoinSpec } from "../../operators/specs.ts";
import type { Broadcast, Channel, Operator, Routing, Undecided } from "../tasks/program.ts";
import { cellPiece, shareOfBlocks } from "./cells.ts";
import { type Flow, followedBy, reader } from "./flow.ts";
import type { Stager } from "./stager.ts";

export function undecidedRows(fields: Attribute[], rowId: Attribute, buckets: number, stager: Stager): Undecided {
  const by = (id: Attribute): Routing => ({ by: "hash", keys: [columnRef(id)], buckets });
  const matchedId = stager.attribute("matched", rowId.type);
  return { rowId, deferred: stager.channel(fields, by(rowId)), reported: stager.channel([matchedId], by(matchedId)) };
}

/** Joins deferred rows to the ids of those that matched elsewhere, and gives the join's own columns. */
function verdictOperator({ spec, output }: JoinLayout, { rowId, deferred, reported }: Undecided): Operator {
  const how = spec.how === "semi" || spec.how === "mark" ? spec.how : "anti";
  const keys = [{ left: columnRef(rowId), right: columnRef(reported.fields[0]), nullSafe: false }];
  const byId: JoinSpec = { how, match: { kind: "keys", keys }, condition: null, mark: spec.mark };
  // The other side's columns are in no input, so they come out NULL.
  const layout = { spec: byId, fields: { left: deferred.fields, right: reported.fields }, output };
  const inputs = [reader(deferred.fields), reader(reported.fields)];
  return { op: "cellJoin", inputs, layout, undecided: { left: null, right: null }, fields: output };
}

export function withVerdicts(flow: Flow, layout: JoinLayout, undecided: Undecided): Flow {
  const { deferred, reported } = undecided;
  const count = deferred.routing.by === "hash" ? deferred.routing.buckets : 1;
  return followedBy(flow, verdictOperator(layout, undecided), async (before) => {
    const ids = before.buckets(count, reported.number);
    return before
      .buckets(count, deferred.number)
      .flatMap((blocks, bucket) =>
        blocks.length > 0 ? [cellPiece(bucket, null, [blocks, ids[bucket]].map(shareOfBlocks))] : [],
      );
  });
}

/** For the `matchWords` of a broadcast side. */
export function matchChannel(stager: Stager): Channel {
  const fields = ["word", "bits"].map((name) => stager.attribute(name, DOUBLE));
  return stager.channel(fields, { by: "none" });
}

/** One reducer reads the broadcast rows where they were stored, beside all the tasks' matches. */
export function withHeldVerdicts(flow: Flow, layout: JoinLayout, { side, blocks }: Broadcast, matches: Channel): Flow {
  const inputs = [reader(layout.fields[side]), reader(matches.fields)];
  return followedBy(flow, { op: "heldVerdicts", inputs, layout, side, fields: layout.output }, async (before) =>
    blocks.length > 0 ? [cellPiece(0, null, [blocks, before.blocks(matches.number)].map(shareOfBlocks))] : [],
  );
}
