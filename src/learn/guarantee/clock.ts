// One time limit and one request to stop, over the several searches of a call.
import type { Options } from "../../solvers/types.js";
import { type Allot, scaleProgress } from "./evidence.js";
import type { CertifyOptions, GuaranteeProgress } from "./types.js";

const DEFAULT_TOLERANCE = 1e-4;
/** A search whose time is up still makes its first pass. */
const LEAST_SECONDS = 1e-3;

export class Clock {
  private readonly start: number;
  private stopped = false;

  constructor(private readonly options: CertifyOptions) {
    this.start = options.timeLimit === undefined && options.onProgress === undefined ? 0 : performance.now();
  }

  private get seconds(): number {
    return (performance.now() - this.start) / 1000;
  }

  /** Whether this share of the time limit has passed. */
  isPast(share: number): boolean {
    const { timeLimit } = this.options;
    return timeLimit !== undefined && this.seconds >= share * timeLimit;
  }

  readonly allot: Allot = (share) => {
    const { timeLimit } = this.options;
    return timeLimit === undefined ? {} : { timeLimit: Math.max(LEAST_SECONDS, share * (timeLimit - this.seconds)) };
  };

  /** The options of a search that the caller follows, with its costs multiplied by `sign`. */
  watched(stage: GuaranteeProgress["stage"], sign: number, share: number): Options {
    const { seed, tolerance = DEFAULT_TOLERANCE, onProgress } = this.options;
    const relay: Options["onProgress"] = (progress) => {
      this.stopped ||= onProgress?.({ ...progress, seconds: this.seconds, stage }) === false;
      return !this.stopped;
    };
    return scaleProgress({ ...this.allot(share), seed, tolerance, onProgress: onProgress && relay }, sign);
  }
}
