/** The file that a worker thread starts from. */
import { loadEngine } from "./compiled.ts";

loadEngine(false).thread();
