// Keeps workers between jobs, since a new one must load and warm up the WebAssembly.
import type { Mdp } from "../model/types.js";
import type { Reply, Request } from "./messages.js";
import { startThread, type Thread } from "./thread.js";

/** How long a worker waits for another job, in milliseconds, before its memory is given back. */
const PATIENCE = 30_000;

const idle: PooledWorker[] = [];

export class PooledWorker {
  private thread!: Thread;
  private receive: ((reply: Reply) => void) | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;
  /** The model that the thread already has. */
  private mdp: Mdp | undefined;

  /** An idle worker, or else a new one. The caller must `release` or `discard` it. */
  static async take(): Promise<PooledWorker> {
    const worker = idle.pop() ?? new PooledWorker();
    clearTimeout(worker.timer);
    worker.thread ??= await startThread((reply) => (worker.receive ? worker.receive(reply) : worker.discard()));
    worker.thread.hold(true);
    return worker;
  }

  start(request: Request, receive: (reply: Reply) => void): void {
    const { mdp } = request.job;
    this.receive = receive;
    this.thread.post(mdp === this.mdp ? { ...request, job: { ...request.job, mdp: undefined } } : request);
    this.mdp = mdp;
  }

  release(): void {
    this.receive = undefined;
    this.thread.hold(false);
    this.timer = setTimeout(() => this.discard(), PATIENCE);
    this.timer.unref?.();
    idle.push(this);
  }

  discard(): void {
    this.receive = undefined;
    clearTimeout(this.timer);
    if (idle.includes(this)) idle.splice(idle.indexOf(this), 1);
    this.thread.terminate();
  }
}
