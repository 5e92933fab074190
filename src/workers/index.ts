export { batch, evaluate, solve } from "./calls.js";
export { useWorkerScript } from "./thread.js";
export type { AsyncOptions, BatchOptions, Job, JobResult } from "./types.js";
