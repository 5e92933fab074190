// One time limit and one request to stop, over the several searches of a call.
import { Clock } from "../../solvers/clock.js";
import type { Options } from "../../solvers/types.js";
import { scaleProgress } from "./evidence.js";
import type { CertifyOptions, GuaranteeProgress } from "./types.js";

const DEFAULT_TOLERANCE = 1e-4;

export class InquiryClock extends Clock {
  constructor(private readonly options: CertifyOptions) {
    super(options);
  }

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
