// One question being answered in workers, which the user may cancel and the page may drop.
import type { Progress, Result } from "../src/index.js";
import type { ReportRequest } from "./worker.js";

/** Milliseconds that a cancelled run has to hand in its best answer. */
const GRACE = 1500;

export interface Watcher {
  /** There is more to draw. */
  onAnswer(): void;
  onProgress(progress: Progress): void;
}

export abstract class Run {
  cancelled = false;
  private readonly controller = new AbortController();
  protected readonly signal = this.controller.signal;

  constructor(protected readonly watcher: Watcher) {}

  /** The policy so far, if there is one to hand out. */
  abstract get policy(): Pick<Result, "policy" | "policyByStep" | "states" | "actions"> | undefined;
  abstract get report(): ReportRequest | undefined;
  protected abstract work(): Promise<unknown>;

  /** Ends when the run does, even if it was cancelled or dropped. */
  async start(): Promise<void> {
    try {
      await this.work();
    } catch (error) {
      if (this.signal.aborted) return;
      this.drop();
      throw error;
    }
  }

  /** Stops, with the best answer so far where the solver can give one in time. */
  cancel(): void {
    this.cancelled = true;
    setTimeout(() => this.drop(), GRACE);
  }

  drop(): void {
    this.controller.abort();
  }

  /** The option `onProgress` of a call. */
  protected keepGoing(progress: Progress): boolean {
    this.watcher.onProgress(progress);
    return !this.cancelled;
  }
}
