/** worker.ts and the core as one classic script. build/bundling.mjs supplies this module. */
export declare const workerScript: string;
