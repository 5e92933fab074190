/** worker.ts and the core as one classic script. build/worker-script.mjs supplies this module. */
export declare const workerScript: string;
