import type { Block } from "../tasks/program.ts";
import type { Finished, Written } from "../tasks/summary.ts";

/** Tells the channel that a block counts for, or null to leave it out. */
type Renaming = (channel: number) => number | null;

/** What tasks wrote, by channel and bucket, in the order of the tasks. */
export class Shuffled {
  private readonly channels = new Map<number, Block[][]>();

  add({ shelved, shuffle }: Finished, renamed: Renaming = (channel) => channel): void {
    for (const written of [shelved, shuffle]) if (written) this.addBlocks(written, renamed);
  }

  private addBlocks({ file, blocks }: Written, renamed: Renaming): void {
    for (const [written, bucket, start, end, rows] of blocks) {
      const channel = renamed(written);
      if (channel === null) continue;
      const buckets = this.channels.get(channel) ?? [];
      this.channels.set(channel, buckets);
      while (buckets.length <= bucket) buckets.push([]);
      buckets[bucket].push({ file, start, end, rows });
    }
  }

  buckets(count: number, channel = 0): Block[][] {
    const buckets = this.channels.get(channel) ?? [];
    return Array.from({ length: count }, (_, bucket) => buckets[bucket] ?? []);
  }

  blocks(channel = 0): Block[] {
    return this.channels.get(channel)?.flat() ?? [];
  }
}
