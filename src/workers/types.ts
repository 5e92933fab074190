import type { LearnOptions, LoggedPolicy } from "../learn/guarantee/types.js";
import type { ConfidenceOptions, ConfidenceSet, Log } from "../learn/types.js";
import type { Mdp, PolicyInput, StepPolicy } from "../model/types.js";
import type { PlainUncertainty } from "../sets/types.js";
import type { Options, Progress, Result } from "../solvers/types.js";

/** The last argument of the asynchronous `evaluate` and `solve`. */
export interface AsyncOptions extends Options, Abortable {}

/** What every asynchronous call takes beside the options of its synchronous twin. */
export interface Abortable {
  /** Ends the run at once, with no result: the promise rejects with the signal's reason. */
  readonly signal?: AbortSignal;
}

/** A call of `learn` or `certify`. Its model, if any, is among the options. */
export type GuaranteeJob = (
  | { readonly task: "learn" }
  | { readonly task: "certify"; readonly policy: LoggedPolicy }
) & {
  readonly mdp?: undefined;
  readonly log: Log | null;
  readonly options: Omit<LearnOptions, "onProgress" | "shouldStop">;
};

/** One problem of a batch. Its set is `uncertainty`, or the confidence set of `log`, or none. */
export type Job = (
  | { readonly task: "solve" }
  | { readonly task: "evaluate"; readonly policy: PolicyInput | StepPolicy }
) & {
  readonly mdp: Mdp;
  readonly uncertainty?: PlainUncertainty;
  /** The worker calls `confidenceSet(mdp, log, confidence)`. */
  readonly log?: Log;
  readonly confidence?: ConfidenceOptions;
  readonly options?: Omit<Options, "onProgress" | "shouldStop">;
};

/** The answer to one job. */
export interface JobResult extends Result {
  /** The set that the worker built, for a job with a `log`. */
  readonly confidenceSet?: ConfidenceSet;
}

/** The last argument of `batch`. `index` is a job's position in the list. */
export interface BatchOptions {
  /** The most jobs that run at once; the number of cores by default. */
  readonly workers?: number;
  /** Ends every job at once: the promise rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Called as each job goes. Return `false` to stop that job. */
  readonly onProgress?: (progress: Progress, index: number) => unknown;
  /** Asked often. Return `true` to stop the running jobs with their best results, and to begin no more. */
  readonly shouldStop?: () => boolean;
  /** Called as each job ends, in the order of ending. */
  readonly onResult?: (result: JobResult, index: number) => void;
}
