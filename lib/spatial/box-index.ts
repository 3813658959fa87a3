/** A tree over rows' boxes, searched without making garbage. */
import type { Box } from "../geometry/box.ts";
import { IndexList } from "./index-list.ts";
import type { IndexKind } from "./kinds.ts";
import { MAX_DEPTH, NODE_SIZE, type PackedTree, packQuadtree, packRTree } from "./packing.ts";

const NO_TREE: PackedTree = { boxes: new Float64Array(0), links: new Uint32Array(0), ends: new Uint32Array(0) };

export class BoxIndex {
  /** The rows that have a box. Nodes below this number are those rows. */
  readonly size: number;
  readonly root: number;
  readonly tree: PackedTree;
  private readonly hits = new IndexList();
  private readonly stack = new Uint32Array(MAX_DEPTH * NODE_SIZE);

  /** Takes minX, minY, maxX and maxY for each row. Rows whose box is NaN are left out. */
  constructor(rowBoxes: Float64Array, kind: IndexKind = "rtree") {
    const rows = rowsWithBoxes(rowBoxes);
    this.size = rows.length;
    this.tree = rows.length === 0 ? NO_TREE : (kind === "rtree" ? packRTree : packQuadtree)(rowBoxes, rows);
    this.root = this.tree.boxes.length / 4 - 1;
  }

  /**
   * The rows whose boxes meet the one at `row` of `query`, or more than `enough` of them. The list is valid until the
   * next search.
   */
  search(query: Float64Array, row: number, enough = this.size): IndexList {
    const { size, stack, hits } = this;
    const { boxes, links, ends } = this.tree;
    const minX = query[4 * row];
    const minY = query[4 * row + 1];
    const maxX = query[4 * row + 2];
    const maxY = query[4 * row + 3];
    hits.length = 0;
    let depth = 0;
    if (size > 0) stack[depth++] = this.root;
    while (depth > 0 && hits.length <= enough) {
      const parent = stack[--depth];
      const end = ends[parent - size];
      for (let node = links[parent]; node < end; node++) {
        const at = 4 * node;
        if (boxes[at] <= maxX && boxes[at + 2] >= minX && boxes[at + 1] <= maxY && boxes[at + 3] >= minY) {
          if (node < size) hits.push(links[node]);
          else stack[depth++] = node;
        }
      }
    }
    return hits;
  }
}

/** False for the NaN that stands for NULL and empty. */
export function hasBox(boxes: Float64Array, row: number): boolean {
  return boxes[4 * row] <= boxes[4 * row + 2] && boxes[4 * row + 1] <= boxes[4 * row + 3];
}

export function rowsWithBoxes(boxes: Float64Array): Uint32Array {
  const rows = new Uint32Array(boxes.length / 4);
  let count = 0;
  for (let row = 0; row < rows.length; row++) if (hasBox(boxes, row)) rows[count++] = row;
  return rows.subarray(0, count);
}

function widen(extent: Float64Array, boxes: Float64Array, rows: Uint32Array): void {
  for (let item = 0; item < rows.length; item++) {
    const at = 4 * rows[item];
    extent[0] = Math.min(extent[0], boxes[at]);
    extent[1] = Math.min(extent[1], boxes[at + 1]);
    extent[2] = Math.max(extent[2], boxes[at + 2]);
    extent[3] = Math.max(extent[3], boxes[at + 3]);
  }
}

/** The box around these rows, which have boxes. With none, it runs from infinity down to minus infinity. */
export function extentOf(boxes: Float64Array, rows: Uint32Array): Box {
  const extent = Float64Array.of(Infinity, Infinity, -Infinity, -Infinity);
  widen(extent, boxes, rows);
  return { minX: extent[0], minY: extent[1], maxX: extent[2], maxY: extent[3] };
}
