// Checks what a worker could not, and copies the jobs, so that a change made while they wait has no effect.
import type { Log } from "../learn/types.js";
import { requireMdp } from "../model/create.js";
import type { Options } from "../solvers/types.js";
import { Checker, isRecord, show } from "../validation.js";
import type { GuaranteeJob, Job } from "./types.js";

const check = new Checker("invalid-option");
const KEYS = ["task", "mdp", "uncertainty", "log", "confidence", "options"];

function checkJob(job: Job, place: string): void {
  check.record(job, place, job?.task === "solve" ? KEYS : [...KEYS, "policy"]);
  check.choice(job.task, `${place}'s task`, ["solve", "evaluate"]);
  requireMdp(job.mdp);
  if (job.log !== undefined && job.uncertainty !== undefined) {
    throw check.error(`${place} has both a log and an uncertainty. Pass tied parameters as confidence.structure.`);
  }
  if (job.log === undefined && job.confidence !== undefined) throw check.error(`${place} has confidence, but no log.`);
  if (job.options !== undefined) checkOptions(job.options, `${place}'s options`);
  for (const name of ["onProgress", "shouldStop"] as const) {
    if ((job.options as Options | undefined)?.[name] === undefined) continue;
    throw check.error(`${place}'s options cannot hold ${name}. Pass it in the last argument of batch.`);
  }
  if (isRecord(job.uncertainty) && ("project" in job.uncertainty || "maximize" in job.uncertainty)) {
    throw new Checker("invalid-uncertainty").error(
      'A set made of functions cannot be sent to a worker. Import from "robust-mdp", in a worker of your own.',
    );
  }
}

/** The solver checks the keys; here it is only the object and the members that stay on this side. */
export function checkOptions(options: unknown, place: string): void {
  if (!isRecord(options)) throw check.error(`${place} must be an object, but it is ${show(options)}.`);
  for (const name of ["onProgress", "onResult", "shouldStop"]) check.callback(options[name], name);
  if (options.signal !== undefined && !(options.signal instanceof AbortSignal)) {
    throw check.error(`signal must be an AbortSignal, but it is ${show(options.signal)}.`);
  }
}

/** An iterator can be read only once, and cannot be posted. */
function isIterator(log: unknown): log is Iterable<unknown> {
  return isRecord(log) && Symbol.iterator in log;
}

function copy<Data>(data: Data): Data {
  try {
    return structuredClone(data);
  } catch (cause) {
    throw check.error(`Only plain data can be sent to a worker: ${(cause as Error).message.slice(0, 200)}`);
  }
}

export function readGuaranteeJob(job: GuaranteeJob): GuaranteeJob {
  const { log, options } = job;
  const part = copy({
    ...job,
    log: isIterator(log) ? Array.from<unknown>(log) : log,
    options: { ...options, mdp: undefined },
  });
  return { ...part, options: { ...part.options, mdp: options.mdp } } as GuaranteeJob;
}

export function readJobs(jobs: readonly Job[]): Job[] {
  // Several jobs may share an iterator.
  const lists = new Map<Log, unknown[]>();
  const postable = (log: Log | undefined): unknown => {
    if (!isIterator(log)) return log;
    if (!lists.has(log)) lists.set(log, Array.from<unknown>(log));
    return lists.get(log);
  };
  const parts = Array.from(check.list(jobs, "The jobs") as ArrayLike<Job>, (job, index) => {
    checkJob(job, `Job ${index}`);
    return { ...job, mdp: undefined, log: postable(job.log) };
  });
  // A model is immutable, and may be large.
  return copy(parts).map((part, index) => ({ ...part, mdp: jobs[index].mdp }) as Job);
}
