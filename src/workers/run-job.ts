// Runs one job on a worker. The solver never waits for the caller, so a request to stop reaches it late. A long run
// notices the flag and stops a few records on. A short one, or one that cannot see the flag, is thrown away and run
// again up to the very record: runs are deterministic, so that gives what the synchronous call gives.
// `shouldStop` names no record, so it just raises a flag in shared memory. Without one it acts at the next record.
import { RobustMdpError } from "../errors.js";
import type { Certificate, GuaranteeProgress } from "../learn/guarantee/types.js";
import type { Progress } from "../solvers/types.js";
import { type Reply, type Request, unpackResult } from "./messages.js";
import { PooledWorker } from "./pool.js";
import { createFlag, isShared, raiseFlag } from "./stop-flag.js";
import { canInterrupt } from "./thread.js";
import type { GuaranteeJob, Job, JobResult } from "./types.js";

/** How often `shouldStop` is asked, in milliseconds. */
const ASK_INTERVAL = 20;

/** What stays on the caller's side. */
export interface Controls<Record = Progress> {
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Record) => unknown;
  readonly shouldStop?: () => boolean;
}

/** The last reply to `request`, or the progress at which `keepGoing` gave up on it. */
async function exchange(
  request: Request,
  signal: AbortSignal | undefined,
  keepGoing: (records: Progress[], listening: boolean) => boolean,
  poll?: () => void,
): Promise<Reply> {
  signal?.throwIfAborted();
  const worker = await PooledWorker.take();
  const finished = new AbortController();
  let reusable = false;
  let timer: ReturnType<typeof setInterval> | undefined;
  try {
    const last = await new Promise<Reply>((resolve, reject) => {
      signal?.throwIfAborted();
      signal?.addEventListener("abort", () => reject(signal.reason), { signal: finished.signal });
      const guarded = (act: () => void): void => {
        try {
          act();
        } catch (error) {
          reject(error);
        }
      };
      poll?.();
      timer = poll && setInterval(() => guarded(poll), ASK_INTERVAL);
      worker.start(request, (reply) =>
        guarded(() => {
          if (reply.type !== "progress" || !keepGoing(reply.records, reply.listening)) resolve(reply);
        }),
      );
    });
    reusable =
      last.type === "refusal" ? last.code !== "too-large" : last.type === "result" || last.type === "certificate";
    return last;
  } finally {
    finished.abort();
    clearInterval(timer);
    if (reusable) worker.release();
    else worker.discard();
  }
}

type Answer<Type extends Reply["type"]> = Extract<Reply, { type: Type }>;

async function answer(job: Job | GuaranteeJob, { signal, onProgress, shouldStop }: Controls): Promise<Reply> {
  const flag = onProgress || shouldStop || (signal && !canInterrupt) ? createFlag() : undefined;
  const poll = shouldStop && isShared(flag) ? (): void => void (shouldStop() && raiseFlag(flag)) : undefined;
  let seen = 0;
  let stopping = false;
  const relay = (records: Progress[], listening: boolean): boolean => {
    for (const record of records) {
      if (stopping || signal?.aborted) break;
      seen++;
      stopping = onProgress?.(record) === false || (!poll && Boolean(shouldStop?.()));
    }
    if (stopping && listening && flag) raiseFlag(flag);
    return !stopping || listening;
  };

  const silent = !onProgress && isShared(flag);
  let reply = await exchange({ job, flag, silent }, signal, relay, poll).finally(() => flag && raiseFlag(flag));
  while (reply.type === "progress") reply = await exchange({ job, stopAt: seen }, signal, relay);
  if (reply.type === "refusal") throw new RobustMdpError(reply.code, reply.message);
  if (reply.type === "failure") throw reply.error;
  return reply;
}

export async function runJob(job: Job, controls: Controls): Promise<JobResult> {
  const { result } = (await answer(job, controls)) as Answer<"result">;
  return unpackResult(result, job.mdp);
}

export async function runGuaranteeJob(job: GuaranteeJob, controls: Controls<GuaranteeProgress>): Promise<Certificate> {
  return ((await answer(job, controls as Controls)) as Answer<"certificate">).certificate;
}
