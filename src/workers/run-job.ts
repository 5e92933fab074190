// Runs one job on a worker. The solver never waits for the caller, so a request to stop reaches it late. A long run
// notices the flag and stops a few records on. A short one, or one that cannot see the flag, is thrown away and run
// again up to the very record: runs are deterministic, so that gives what the synchronous call gives.
import { RobustMdpError } from "../errors.js";
import type { Progress } from "../solvers/types.js";
import { type Reply, type Request, unpackResult } from "./messages.js";
import { PooledWorker } from "./pool.js";
import { createFlag, raiseFlag } from "./stop-flag.js";
import { canInterrupt } from "./thread.js";
import type { Job, JobResult } from "./types.js";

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
    reusable = last.type === "result" || (last.type === "refusal" && last.code !== "too-large");
    return last;
  } finally {
    finished.abort();
    if (reusable) worker.release();
    else worker.discard();
  }
}

export async function runJob(
  job: Job,
  signal?: AbortSignal,
  onProgress?: (progress: Progress) => unknown,
): Promise<JobResult> {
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
  return unpackResult(reply.result, job.mdp);
}
