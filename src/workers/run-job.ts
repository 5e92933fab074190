// Runs one job on a worker. The solver never waits for the caller, so a request to stop reaches it late. A long run
// notices the flag and stops a few records on. A short one, or one that cannot see the flag, is thrown away and run
// again up to the very record: runs are deterministic, so that gives what the synchronous call gives.
import { RobustMdpError } from "../errors.js";
import type { Certificate, GuaranteeProgress } from "../learn/guarantee/types.js";
import type { Progress } from "../solvers/types.js";
import { type Reply, type Request, unpackResult } from "./messages.js";
import { PooledWorker } from "./pool.js";
import { createFlag, raiseFlag } from "./stop-flag.js";
import { canInterrupt } from "./thread.js";
import type { GuaranteeJob, Job, JobResult } from "./types.js";

/** The last reply to `request`, or the progress at which `keepGoing` gave up on it. */
async function exchange(
  request: Request,
  signal: AbortSignal | undefined,
  keepGoing: (records: Progress[], listening: boolean) => boolean,
): Promise<Reply> {
  signal?.throwIfAborted();
  const worker = await PooledWorker.take();
  const finished = new AbortController();
  let reusable = false;
  try {
    const last = await new Promise<Reply>((resolve, reject) => {
      signal?.throwIfAborted();
      signal?.addEventListener("abort", () => reject(signal.reason), { signal: finished.signal });
      worker.start(request, (reply) => {
        try {
          if (reply.type !== "progress" || !keepGoing(reply.records, reply.listening)) resolve(reply);
        } catch (error) {
          reject(error);
        }
      });
    });
    reusable =
      last.type === "refusal" ? last.code !== "too-large" : last.type === "result" || last.type === "certificate";
    return last;
  } finally {
    finished.abort();
    if (reusable) worker.release();
    else worker.discard();
  }
}

type Answer<Type extends Reply["type"]> = Extract<Reply, { type: Type }>;

async function answer(
  job: Job | GuaranteeJob,
  signal?: AbortSignal,
  onProgress?: (progress: Progress) => unknown,
): Promise<Reply> {
  const flag = onProgress || (signal && !canInterrupt) ? createFlag() : undefined;
  let seen = 0;
  let stopping = false;
  const relay = (records: Progress[], listening: boolean): boolean => {
    for (const record of records) {
      if (stopping || signal?.aborted) break;
      seen++;
      stopping = onProgress?.(record) === false;
    }
    if (stopping && listening && flag) raiseFlag(flag);
    return !stopping || listening;
  };

  let reply = await exchange({ job, flag }, signal, relay).finally(() => flag && raiseFlag(flag));
  while (reply.type === "progress") reply = await exchange({ job, stopAt: seen }, signal, relay);
  if (reply.type === "refusal") throw new RobustMdpError(reply.code, reply.message);
  if (reply.type === "failure") throw reply.error;
  return reply;
}

export async function runJob(
  job: Job,
  signal?: AbortSignal,
  onProgress?: (progress: Progress) => unknown,
): Promise<JobResult> {
  const { result } = (await answer(job, signal, onProgress)) as Answer<"result">;
  return unpackResult(result, job.mdp);
}

export async function runGuaranteeJob(
  job: GuaranteeJob,
  signal?: AbortSignal,
  onProgress?: (progress: GuaranteeProgress) => unknown,
): Promise<Certificate> {
  const watch = onProgress && ((progress: Progress): unknown => onProgress(progress as GuaranteeProgress));
  return ((await answer(job, signal, watch)) as Answer<"certificate">).certificate;
}
