// The program that a worker runs: one job per message.
import { certify, confidenceSet, evaluate, learn, RobustMdpError, solve } from "../index.js";
import type { Mdp } from "../model/types.js";
import type { Options, Progress } from "../solvers/types.js";
import { packResult, type Reply, type Request } from "./messages.js";
import { type FlagHandle, isRaised, isShared } from "./stop-flag.js";
import type { Job, JobResult } from "./types.js";

/** Records travel together, at most this often in milliseconds, so that quick steps do not flood the caller. */
const SEND_INTERVAL = 15;
/** A run younger than this, in seconds, is stopped by running it again, which is exact and costs little. */
const LISTEN_AFTER = 0.2;

function send(reply: Reply, transfer: Transferable[] = []): void {
  self.postMessage(reply, { transfer });
}

/** Passes progress to the caller, and the caller's wish to stop back to the solver. */
class Relay {
  private records: Progress[] = [];
  private sentAt = -Infinity;
  /** Undecided until the flag is first read. */
  private listening: boolean | undefined;

  constructor(private readonly flag: FlagHandle) {}

  /** False once the caller has raised the flag. */
  record(progress: Progress): boolean {
    this.records.push(progress);
    if (performance.now() - this.sentAt < SEND_INTERVAL) return true;
    if (this.listening && isRaised(this.flag)) return false;
    if (progress.seconds >= LISTEN_AFTER) this.listening ??= !isRaised(this.flag);
    this.flush();
    return true;
  }

  flush(): void {
    send({ type: "progress", records: this.records, listening: this.listening === true });
    this.records = [];
    this.sentAt = performance.now();
  }
}

type Hooks = Pick<Options, "onProgress" | "shouldStop">;

function runSolver(job: Job, hooks: Hooks): JobResult {
  const options = { ...job.options, ...hooks };
  const built = job.log === undefined ? undefined : confidenceSet(job.mdp, job.log, job.confidence);
  const set = built ?? job.uncertainty;
  const result = job.task === "solve" ? solve(job.mdp, set, options) : evaluate(job.mdp, job.policy, set, options);
  return built ? { ...result, confidenceSet: built } : result;
}

let mdp: Mdp | undefined;

/** The reply, and the buffers that it can hand over without a copy. */
function run(job: Request["job"], hooks: Hooks): [Reply, Transferable[]] {
  if (job.task === "learn" || job.task === "certify") {
    const options = { ...job.options, ...hooks };
    const certificate = job.task === "learn" ? learn(job.log, options) : certify(job.log, job.policy, options);
    return [{ type: "certificate", certificate }, []];
  }
  mdp = job.mdp ?? mdp;
  const result = packResult(runSolver({ ...job, mdp } as Job, hooks));
  const buffers = [...Object.values(result.kernel), result.policy, result.stateValues].map((column) => column.buffer);
  return [{ type: "result", result }, buffers];
}

self.onmessage = ({ data: { job, flag, silent, stopAt } }: MessageEvent<Request>): void => {
  const relay = flag === undefined || silent ? undefined : new Relay(flag);
  let seen = 0;
  const countDown = stopAt === undefined ? undefined : (): boolean => ++seen < stopAt;
  // Shared memory costs nothing to read, and its flag also ends a run that the caller has thrown away.
  const shouldStop = isShared(flag) ? (): boolean => isRaised(flag) : undefined;
  try {
    const answer = run(job, { onProgress: relay ? (progress) => relay.record(progress) : countDown, shouldStop });
    relay?.flush();
    send(...answer);
  } catch (error) {
    if (error instanceof RobustMdpError) send({ type: "refusal", code: error.code, message: error.message });
    else send({ type: "failure", error });
  }
};
