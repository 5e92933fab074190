export { batch, certify, evaluate, learn, solve } from "./calls.js";
export { useWorkerScript } from "./thread.js";
export type { Abortable, AsyncOptions, BatchOptions, Job, JobResult } from "./types.js";
