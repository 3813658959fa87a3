/**
 * A task writes one shuffle file, whatever its channels and buckets, since on S3 a file for each pair of tasks would
 * cost more than the work. Rows wait in memory by bucket and leave as blocks, whose places go into the summary.
 */
import {
  type Batch,
  batchBytes,
  chunks,
  concatBatches,
  sliceBatch,
  takeBatch,
  usedBytes,
} from "../../columns/batch.ts";
import { numberColumn } from "../../columns/column.ts";
import { groupRows } from "../../columns/take.ts";
import { encodeBatch } from "../../columns/wire.ts";
import { joinChunks } from "../../store/buffers.ts";
import type { Store, Upload } from "../../store/store.ts";
import { bandWidth } from "./bands.ts";
import type { Channel, ShuffleLayout } from "./program.ts";
import { type Router, type Routes, routerFor } from "./routing.ts";
import { type Shelf, shelve } from "./shelf.ts";
import type { BlockEntry, Finished, Written } from "./summary.ts";

/** A larger block is written from its own arrays. A smaller one is copied, so that it keeps no larger batch alive. */
const LARGE_BLOCK_BYTES = 2 ** 19;

interface OpenChannel {
  router: Router | null;
  bandWidth: number | null;
  waiting: Map<number, Batch[]>;
}

function countOf(targets: Uint32Array): number {
  let most = 0;
  for (let at = 0; at < targets.length; at++) if (targets[at] > most) most = targets[at];
  return most + 1;
}

/** The rows for each bucket or, with a `width`, for each band, where they carry their bucket in a last column. */
function* routed(batch: Batch, { rows, buckets }: Routes, width: number | null): Generator<[number, Batch]> {
  const targets = width ? buckets.map((bucket) => Math.floor(bucket / width)) : buckets;
  const count = countOf(targets);
  const { offsets, members } = groupRows(rows, targets, count);
  const carried = width && groupRows(buckets, targets, count).members;
  // One copy that all buckets share, since arrays of their own would cost more than their few rows.
  const sorted = takeBatch({ length: batch.length, columns: batch.columns }, members);
  for (let target = 0; target < count; target++) {
    const [start, end] = [offsets[target], offsets[target + 1]];
    if (start === end) continue;
    const { length, columns } = sliceBatch(sorted, start, end);
    const last = carried ? [numberColumn(new Float64Array(carried.subarray(start, end)))] : [];
    yield [target, { length, columns: [...columns, ...last] }];
  }
}

export class ShuffleWriter {
  private readonly channels = new Map<number, OpenChannel>();
  private readonly blocks: BlockEntry[] = [];
  private readonly open: () => Upload;
  private readonly layout: ShuffleLayout;
  /** For the stage's result, until it is full. */
  private shelf: Shelf | null;
  private shelved: Written | undefined;
  private upload: Upload | null = null;
  private waitingBytes = 0;
  private size = 0;

  constructor(store: Store, url: string, layout: ShuffleLayout, shelf: Shelf | null = null) {
    this.shelf = shelf;
    this.open = () => store.create(url);
    this.layout = layout;
  }

  async write(channel: Channel, batch: Batch): Promise<void> {
    if (batch.length === 0) return;
    const { router, bandWidth, waiting } = this.channel(channel);
    const add = (bucket: number, rows: Batch): void => {
      waiting.get(bucket)?.push(rows) ?? waiting.set(bucket, [rows]);
    };
    if (router) {
      const routes = router(batch);
      const columns = channel.routing.by === "carried" ? batch.columns.slice(0, -1) : batch.columns;
      for (const [target, rows] of routed({ length: batch.length, columns }, routes, bandWidth)) add(target, rows);
      this.waitingBytes += batchBytes(batch) * Math.max(1, routes.rows.length / batch.length);
      if (bandWidth) this.waitingBytes += 8 * routes.rows.length;
    } else {
      add(0, batch);
      this.waitingBytes += batchBytes(batch);
    }
    if (this.waitingBytes >= (this.shelf ? this.layout.blockBytes : this.layout.bufferBytes)) await this.flush();
  }

  async finish(): Promise<Pick<Finished, "shuffle" | "shelved">> {
    await this.flush();
    return { shuffle: this.upload && { file: await this.upload.finish(), blocks: this.blocks }, shelved: this.shelved };
  }

  async abort(): Promise<void> {
    await this.upload?.abort();
  }

  private channel({ number, fields, routing }: Channel): OpenChannel {
    const open = this.channels.get(number) ?? {
      router: routerFor(routing, fields),
      bandWidth: bandWidth(routing, this.layout),
      waiting: new Map(),
    };
    this.channels.set(number, open);
    return open;
  }

  /** Joins small batches and cuts large ones, to about a block each. */
  private *blocksOf(batches: Batch[]): Generator<Batch> {
    let group: Batch[] = [];
    let fill = 0;
    for (const [index, batch] of batches.entries()) {
      group.push(batch);
      fill += Math.max(usedBytes(batch) / this.layout.blockBytes, batch.length / this.layout.blockRows);
      // Joining copies the rows, so a batch that is a fair block by itself stays alone.
      if (fill < (group.length === 1 ? 0.25 : 0.5) && index < batches.length - 1) continue;
      const whole = group.length === 1 ? batch : concatBatches(group);
      yield* chunks(whole, Math.ceil(whole.length / Math.max(1, Math.floor(fill))));
      group = [];
      fill = 0;
    }
  }

  private putOnShelf(pieces: Uint8Array[], size: number, rows: number): boolean {
    const start = this.shelf && shelve(this.shelf, pieces, size);
    if (!this.shelf || start === null) {
      this.shelf = null;
      return false;
    }
    this.shelved ??= { file: this.shelf.file, blocks: [] };
    this.shelved.blocks.push([0, 0, start, start + size, rows]);
    return true;
  }

  private async flush(): Promise<void> {
    for (const [channel, { waiting }] of this.channels) {
      for (const [bucket, batches] of [...waiting].sort(([a], [b]) => a - b)) {
        for (const block of this.blocksOf(batches)) {
          const pieces = encodeBatch(block);
          const size = pieces.reduce((sum, { length }) => sum + length, 0);
          if (channel === 0 && this.putOnShelf(pieces, size, block.length)) continue;
          this.blocks.push([channel, bucket, this.size, this.size + size, block.length]);
          this.size += size;
          this.upload ??= this.open();
          for (const piece of size < LARGE_BLOCK_BYTES ? [joinChunks(pieces)] : pieces) await this.upload.write(piece);
        }
      }
      waiting.clear();
    }
    this.waitingBytes = 0;
  }
}
