import { workDone } from "../wasm/work.js";
import type { Prover } from "./prover.js";

/** The leader gets this many times the other's work. */
const LEADER_SHARE = 6;
/** The first prover's weighted work before the second starts, so that easy problems never pay for two. */
const HEAD_START = 1e7;

/** Two proofs of one bound. The one in the lead gets most of the work. The race ends when the first does. */
export function raceProvers(first: Prover, second: Prover): Prover {
  let balance = 0;
  return {
    get upper(): number {
      return Math.min(first.upper, second.upper);
    },
    step(): boolean {
      const start = workDone();
      const [share, otherShare] = first.upper < second.upper ? [1, LEADER_SHARE] : [LEADER_SHARE, 1];
      if (balance > HEAD_START) balance -= second.step() ? otherShare * (workDone() - start + 1) : Infinity;
      else if (first.step()) balance += share * (workDone() - start);
      else return false;
      return true;
    },
  };
}
