// The public calls, and how many workers each may use.
import { RobustMdpError } from "../errors.js";
import type { Certificate, CertifyOptions, LearnOptions, LoggedPolicy } from "../learn/guarantee/types.js";
import type { Log } from "../learn/types.js";
import type { Mdp, PolicyInput } from "../model/types.js";
import type { PlainUncertainty } from "../sets/types.js";
import type { Progress, Result } from "../solvers/types.js";
import { Checker } from "../validation.js";
import { checkOptions, readGuaranteeJob, readJobs } from "./read-jobs.js";
import { runGuaranteeJob, runJob } from "./run-job.js";
import { countCores } from "./thread.js";
import type { Abortable, AsyncOptions, BatchOptions, Job, JobResult } from "./types.js";

const check = new Checker("invalid-option");

let running = 0;
/** Single calls that wait for a core, oldest first. */
const waiting = new Set<() => void>();

async function takeCore(signal: AbortSignal | undefined): Promise<void> {
  const cores = await countCores();
  signal?.throwIfAborted();
  if (running < cores) return void running++;
  await new Promise<void>((resolve, reject) => {
    const proceed = (): void => {
      signal?.removeEventListener("abort", leave);
      resolve();
    };
    const leave = (): void => {
      waiting.delete(proceed);
      reject(signal?.reason);
    };
    signal?.addEventListener("abort", leave, { once: true });
    waiting.add(proceed);
  });
}

function passCore(): void {
  const [next] = waiting;
  if (waiting.delete(next)) next();
  else running--;
}

async function runAlone(problem: Job, given: AsyncOptions): Promise<Result> {
  checkOptions(given, "The options");
  const { signal, onProgress, shouldStop, ...options } = given;
  const [job] = readJobs([{ ...problem, options }]);
  await takeCore(signal);
  return runJob(job, { signal, onProgress, shouldStop }).finally(passCore);
}

/** `evaluate` of "robust-mdp", in a worker. Calls beyond the number of cores wait their turn. */
export function evaluate(
  mdp: Mdp,
  policy: PolicyInput,
  uncertainty?: PlainUncertainty,
  options: AsyncOptions = {},
): Promise<Result> {
  return runAlone({ task: "evaluate", mdp, policy, uncertainty }, options);
}

/** `solve` of "robust-mdp", in a worker. Calls beyond the number of cores wait their turn. */
export function solve(mdp: Mdp, uncertainty?: PlainUncertainty, options: AsyncOptions = {}): Promise<Result> {
  return runAlone({ task: "solve", mdp, uncertainty }, options);
}

async function guaranteeAlone(
  call: { task: "learn" } | { task: "certify"; policy: LoggedPolicy },
  log: Log | null,
  given: LearnOptions & Abortable,
): Promise<Certificate> {
  checkOptions(given, `The last argument of ${call.task}`);
  const { signal, onProgress, shouldStop, ...options } = given;
  const job = readGuaranteeJob({ ...call, log, options });
  await takeCore(signal);
  return runGuaranteeJob(job, { signal, onProgress, shouldStop }).finally(passCore);
}

/** `learn` of "robust-mdp", in a worker. A log that is an iterator is first read into a list. */
export function learn(log: Log | null, options: LearnOptions & Abortable): Promise<Certificate> {
  return guaranteeAlone({ task: "learn" }, log, options);
}

/** `certify` of "robust-mdp", in a worker. A log that is an iterator is first read into a list. */
export function certify(
  log: Log | null,
  policy: LoggedPolicy,
  options: CertifyOptions & Abortable,
): Promise<Certificate> {
  return guaranteeAlone({ task: "certify", policy }, log, options);
}

/**
 * Runs the jobs on a pool of workers, and returns their results in the order of the list. The results do not depend
 * on the number of workers, unless a time limit ends a job. Nor does the error: it is that of the first bad job.
 * Once `shouldStop` returns `true` no further job begins, so the list may be shorter. The first job always runs.
 */
export async function batch(jobs: readonly Job[], options: BatchOptions = {}): Promise<JobResult[]> {
  check.record(options, "The last argument of batch", ["workers", "signal", "onProgress", "onResult", "shouldStop"]);
  checkOptions(options, "The last argument of batch");
  const { signal, onProgress, onResult, shouldStop } = options;
  const copies = readJobs(jobs);
  const workers = check.integer(options.workers ?? (await countCores()), "workers", 1);
  signal?.throwIfAborted();

  const results: JobResult[] = [];
  const started: AbortController[] = [];
  let failure: { index: number; error: unknown } | undefined;
  const fail = (index: number, error: unknown): void => {
    if (failure && failure.index < index) return;
    failure = { index, error };
    for (const later of started.slice(index + 1)) later.abort();
  };
  let stopped = false;
  const isStopped =
    shouldStop &&
    ((): boolean => {
      try {
        stopped ||= Boolean(shouldStop());
      } catch (error) {
        fail(-1, error);
        stopped = true;
      }
      return stopped;
    });
  const work = async (): Promise<void> => {
    while (!failure && started.length < copies.length && !(started.length > 0 && isStopped?.())) {
      const index = started.push(new AbortController()) - 1;
      try {
        const watch = onProgress && ((progress: Progress) => onProgress(progress, index));
        results[index] = await runJob(copies[index], {
          signal: started[index].signal,
          onProgress: watch,
          shouldStop: isStopped,
        });
        onResult?.(results[index], index);
      } catch (cause) {
        const named = cause instanceof RobustMdpError && copies.length > 1;
        fail(index, named ? new RobustMdpError(cause.code, `Job ${index}: ${cause.message}`, { cause }) : cause);
      }
    }
  };

  const abort = (): void => fail(-1, signal?.reason);
  signal?.addEventListener("abort", abort);
  await Promise.all(Array.from({ length: Math.min(workers, copies.length) }, work));
  signal?.removeEventListener("abort", abort);
  if (failure) throw failure.error;
  return results;
}
