#!/usr/bin/env node
/** The file that `geofan` starts from. */
import { loadEngine } from "../runners/local/compiled.ts";

await loadEngine(true).command();
