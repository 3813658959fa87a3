/** Runs flows as stages of tasks. */

import { type Batch, gather } from "../../columns/batch.ts";
import { BIGINT, type DataType } from "../../columns/types.ts";
import { GeofanError } from "../../errors/errors.ts";
import type { Attribute } from "../../expr/tree.ts";
import type { ScanTotals } from "../../formats/format.ts";
import type { Table } from "../../formats/tables/stored.ts";
import { isS3 } from "../../store/urls.ts";
import type { Journal, Stage } from "../journal.ts";
import { dollars } from "../prices.ts";
import type { JobRequest, Settings, Spending } from "../protocol.ts";
import type { Tally } from "../tally.ts";
import { bandWidth, fanOut, shuffleLayout } from "../tasks/bands.ts";
import { blockBytes, readBlocks } from "../tasks/blocks.ts";
import type { Block, Channel, Program, Routing, ShuffleLayout, Sink, Size, Task } from "../tasks/program.ts";
import type { Finished, Summary } from "../tasks/summary.ts";
import { alreadyStored, blocksPiece, type Flow, storedFlow } from "./flow.ts";
import { type LargeScan, type ListedScan, planInStage, scanKey } from "./footers.ts";
import { addSpending, forecastOutput, forecastStage, NO_SPENDING, priceOf } from "./forecast.ts";
import { Shuffled } from "./shuffled.ts";
import { MEGABYTE } from "./sizing.ts";
import { shareOut } from "./tapering.ts";

/** A large table's files are slow to load, and a planner that has passed the table's scans has no need of them. */
export interface OpenTable extends ScanTotals {
  root: string;
  load(): Promise<Table>;
}

export interface Stored extends Size {
  fields: Attribute[];
  blocks: Block[];
}

/** `toHold` is for rows that every task of a later stage will hold. */
type Use = { toHold?: true };

/** A request takes about as long as this many bytes, when several are under way. */
const REQUEST_BYTES = MEGABYTE / 8;
/** Going over the boxes of so many takes about as long as fetching a note. */
const MANY_PIECES = 4096;
/** The share of its memory that a planner must read for some work before a shortcut past it is worth writing. */
const SHORTCUT_SHARE = 1 / 1024;

export class Stager {
  readonly settings: Settings;
  readonly tables: Map<string, OpenTable>;
  listedScans = new Map<string, ListedScan>();
  /** See `reuse.ts`. */
  storedRows = new Map<string, Stored>();
  readonly journal: Journal;
  readonly tally: Tally;
  /** Whether stages are only modelled, so that their sizes are guesses. */
  readonly modelled: boolean = false;
  private readonly udfs: JobRequest["udfs"];
  private readonly goal: JobRequest["goal"];
  private readonly wasted: Spending;
  private readonly channels: Channel[] = [];
  private made = { keys: 0, attributes: 0 };

  constructor(
    { settings, udfs, goal, wasted = NO_SPENDING }: JobRequest,
    tables: Map<string, OpenTable>,
    journal: Journal,
  ) {
    this.settings = settings;
    this.udfs = udfs;
    this.tables = tables;
    this.journal = journal;
    this.tally = journal.tally;
    this.goal = goal;
    this.wasted = wasted;
  }

  /** Whether the job reads or writes S3. */
  get paysForData(): boolean {
    const urls = [...this.tables.values()].map(({ root }) => root);
    return [...urls, this.goal.kind === "write" ? this.goal.output.url : ""].some(isS3);
  }

  /** A number that is new in this job, and never 0. */
  key(): number {
    return ++this.made.keys;
  }

  /** A column of the planner's own, whose id is negative and so clashes with none of the plan's. */
  attribute(name: string, type: DataType = BIGINT): Attribute {
    return { id: -++this.made.attributes, name, type };
  }

  /** One of the query's tables, by its `tableKey`. */
  table(key: string): OpenTable {
    return this.tables.get(key) as OpenTable;
  }

  channel(fields: Attribute[], routing: Routing): Channel {
    const channel = { number: this.key(), fields, routing };
    this.channels.push(channel);
    return channel;
  }

  /** Runs the flow's pieces, then each of its sequels'. */
  async run(flow: Flow, sink: Sink): Promise<{ finished: Finished[]; shuffled: Shuffled }> {
    const { memoryMb, index = "rtree" } = this.settings;
    const { root } = flow;
    const memoryBytes = memoryMb * MEGABYTE;
    const finished: Finished[] = [];
    const shuffled = new Shuffled();
    let serial = 0;
    for (const [round, sequel] of [async () => flow.pieces, ...flow.sequels].entries()) {
      const groups = shareOut(await sequel(shuffled), { ...flow, alone: flow.alone && round === 0 }, this.settings);
      const tasks = groups.map((pieces) => {
        serial += pieces.length;
        return { serial: serial - pieces.length, pieces };
      });
      const stage = round === 0 ? flow : { ...flow, label: `${flow.label}: merge`, role: "reducer" as const };
      const layout = shuffleLayout(
        groups.map((pieces) => forecastOutput(root, flow.yield, pieces)),
        memoryBytes,
      );
      const summaries = await this.runTasks(stage, { root, sink, layout, memoryBytes, index, udfs: this.udfs }, tasks);
      for (const summary of summaries) finished.push(summary);
      const result = sink.to === "shuffle" ? [{ number: 0, fields: root.fields, routing: sink.routing }] : [];
      await this.collect(summaries, [...result, ...this.channels], layout, shuffled);
    }
    return { finished, shuffled };
  }

  /** Adds the tasks' blocks to their buckets. Those that were written in bands pass through one more stage. */
  private async collect(
    summaries: Finished[],
    channels: Channel[],
    layout: ShuffleLayout,
    into: Shuffled,
  ): Promise<void> {
    const banded = new Map(
      channels.filter(({ routing }) => bandWidth(routing, layout)).map((each) => [each.number, each]),
    );
    const bands = new Shuffled();
    for (const summary of summaries) {
      into.add(summary, (channel) => (banded.has(channel) ? null : channel));
      bands.add(summary, (channel) => (banded.has(channel) ? channel : null));
    }
    for (const { number, fields, routing } of banded.values()) {
      const blocks = bands.blocks(number);
      if (blocks.length === 0) continue;
      const rows = storedFlow([...fields, this.attribute("bucket")], blocks);
      const effort = 1 + (blocks.length * REQUEST_BYTES) / blockBytes(blocks);
      const sink: Sink = { to: "shuffle", routing: { by: "carried", buckets: fanOut(routing) } };
      const { finished } = await this.run({ ...rows, label: "sort bands into buckets", role: "reducer", effort }, sink);
      this.countShuffled(finished);
      for (const summary of finished) into.add(summary, () => number);
    }
  }

  private countShuffled(finished: Finished[]): void {
    for (const { shuffle, shelved } of finished) {
      this.tally.addShuffled(shuffle?.file.size ?? 0);
      for (const [, , start, end] of shelved?.blocks ?? []) this.tally.addShuffled(end - start);
    }
  }

  /** A scan that the job has already listed is not listed again. */
  async listScan(scan: LargeScan): Promise<ListedScan> {
    const { table, wanted, request } = scan;
    const list = async (): Promise<ListedScan> => planInStage(await this.table(table).load(), wanted, request, this);
    const listed = this.listedScans.get(scanKey(scan)) ?? (await this.shortcut(list));
    this.listedScans.set(scanKey(scan), listed);
    return listed;
  }

  async shuffle(flow: Flow, routing: Routing, use: Use = {}): Promise<Shuffled> {
    const { finished, shuffled } = await this.run(flow, { to: "shuffle", routing, ...use });
    this.countShuffled(finished);
    return shuffled;
  }

  /** For a flow whose pieces are each a task: the rows of each, and what they wrote to other channels. */
  async storeEach(flow: Flow): Promise<{ each: Block[][]; shuffled: Shuffled }> {
    const { finished, shuffled } = await this.run(flow, { to: "shuffle", routing: { by: "none" } });
    this.countShuffled(finished);
    const each = finished.map((summary) => {
      const own = new Shuffled();
      own.add(summary);
      return own.blocks();
    });
    return { each, shuffled };
  }

  /** The flow's rows, in order, for a later stage. */
  async store(flow: Flow, use: Use = {}): Promise<Stored> {
    const stored = alreadyStored(flow) ?? (await this.shuffle(flow, { by: "none" }, use)).blocks();
    return { ...blocksPiece(stored), fields: flow.root.fields };
  }

  /** The flow's rows, in order, for the user. */
  async storeResult(flow: Flow): Promise<Stored> {
    const stored =
      alreadyStored(flow) ?? (await this.run(flow, { to: "shuffle", routing: { by: "none" } })).shuffled.blocks();
    return { ...blocksPiece(stored), fields: flow.root.fields };
  }

  /** Finds something out once for the whole job. */
  note<T>(find: () => Promise<T>): Promise<T> {
    return this.journal.note(find);
  }

  /** Work that later planners may skip. It gives plain JSON, and no later stage writes to a channel that it made. */
  async shortcut<T>(work: () => Promise<T>): Promise<T> {
    if (this.modelled) return work();
    const [listedScans, storedRows] = [new Map(this.listedScans), new Map(this.storedRows)];
    const { value, made } = await this.journal.shortcut(
      async () => ({ value: await work(), made: this.made }),
      SHORTCUT_SHARE * this.settings.memoryMb * MEGABYTE,
    );
    // A planner that did the work must go on as one that skipped it, so it forgets what it could have reused.
    [this.made, this.listedScans, this.storedRows] = [made, listedScans, storedRows];
    return value;
  }

  /** Pure work on the flows' pieces. If they are many it is noted, to spare each later planner the same work. */
  async workOut<T>(flows: Flow[], work: () => T): Promise<T> {
    return flows.some(({ pieces }) => pieces.length > MANY_PIECES) ? this.note(async () => work()) : work();
  }

  /** Brings a few rows to the planner, and notes what it makes of them. A rehearsal has none, and guesses. */
  learn<T>(stored: Stored[], fromRows: (rows: Batch[]) => T, _guess: () => T): Promise<T> {
    const fetch = ({ blocks, fields }: Stored): Promise<Batch> => gather(readBlocks(blocks, this.journal.work), fields);
    return this.note(async () => fromRows(await Promise.all(stored.map(fetch))));
  }

  /** What the job has spent, in earlier runs too, and `more`. */
  forecast(more: Spending): Spending {
    return [this.wasted, more].reduce(addSpending, this.tally.spending(this.paysForData));
  }

  /** Stops the job if that would pass its limit. */
  checkCost(more: Spending): void {
    const { maxCost } = this.settings;
    const price = priceOf(this.forecast(more), this.settings);
    if (maxCost === undefined || price <= maxCost) return;
    const spent = dollars(priceOf(this.forecast(NO_SPENDING), this.settings));
    throw new GeofanError(
      "LIMIT_EXCEEDED",
      `the job is forecast to cost at least ${dollars(price)}, and the limit is ${dollars(maxCost)}. It stopped after about ${spent}. Raise --max-cost, or read less: --explain shows what is read.`,
    );
  }

  protected perform(stage: Stage): Promise<Summary[]> {
    if (this.settings.maxCost !== undefined) this.checkCost(forecastStage(stage));
    return this.journal.run(stage);
  }

  /** The summaries, in the order of the pieces. A task that asks to be split gives way to its halves. */
  private async runTasks(
    stage: Omit<Stage, "program" | "tasks">,
    program: Program,
    tasks: Task[],
  ): Promise<Finished[]> {
    const finished: [number, Finished][] = [];
    for (let waiting = tasks; waiting.length > 0; ) {
      const summaries = await this.perform({ ...stage, program, tasks: waiting });
      waiting = waiting.flatMap((task, index) => {
        const summary = summaries[index];
        if (summary.outcome === "split") return this.halves(task, stage.label, summary.reason);
        finished.push([task.serial, summary]);
        return [];
      });
    }
    return finished.sort(([a], [b]) => a - b).map(([, summary]) => summary);
  }

  private halves({ serial, pieces }: Task, label: string, reason: string): Task[] {
    if (pieces.length < 2) {
      throw new GeofanError(
        "LIMIT_EXCEEDED",
        `a task of the stage "${label}" cannot be split further, and ${reason}. Give it more --memory, or ask for more --cells.`,
      );
    }
    const half = Math.ceil(pieces.length / 2);
    return [
      { serial, pieces: pieces.slice(0, half) },
      { serial: serial + half, pieces: pieces.slice(half) },
    ];
  }
}
