// A call's time limit and its caller's request to stop, and how the calls that are its steps share them.
import type { Options } from "./types.js";

/** The seconds that an inner call gets even when the time is up. */
const SHORTEST_CALL = 1e-3;

export type Limits = Pick<Options, "timeLimit" | "shouldStop">;

export class Clock {
  /** Once set it stays set, and the inner calls stop too. */
  stopped = false;
  private readonly start: number | undefined;

  /** It starts only if anything will ask for the time: Node takes over a millisecond to load its clock. */
  constructor(private readonly limits: Limits & { readonly onProgress?: unknown }) {
    if (limits?.timeLimit !== undefined || limits?.onProgress !== undefined) this.start = performance.now();
  }

  get seconds(): number {
    return this.start === undefined ? 0 : (performance.now() - this.start) / 1000;
  }

  /** Whether the call is stopped, after asking the caller. */
  readonly isStopped = (): boolean => {
    this.stopped ||= Boolean(this.limits.shouldStop?.());
    return this.stopped;
  };

  /** Whether the call is stopped, or this share of the time limit has passed. */
  isPast(share: number): boolean {
    const { timeLimit } = this.limits;
    return this.isStopped() || (timeLimit !== undefined && this.seconds >= share * timeLimit);
  }

  /** The limits of an inner call that may take this share of the time that is left. */
  readonly allot = (share: number): Limits => {
    const { timeLimit } = this.limits;
    const left = timeLimit && Math.max(SHORTEST_CALL, share * (timeLimit - this.seconds));
    return { timeLimit: left, shouldStop: this.isStopped };
  };
}
