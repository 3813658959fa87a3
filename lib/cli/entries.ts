/** The two ways into `engine.cjs`. Each sets up only the modules that it needs. */
import type { Entries } from "../runners/local/compiled.ts";

export const command: Entries["command"] = async () => (await import("./main.ts")).main();

export const thread: Entries["thread"] = async () => (await import("../runners/local/worker.ts")).startThread();
