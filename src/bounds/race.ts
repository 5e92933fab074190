import { workDone } from "../wasm/work.js";
import type { Prover } from "./prover.js";

/** Two proofs of one bound, side by side. The one in the lead gets most of the work, and the first is exact. */
export function raceProvers(first: Prover, second: Prover): Prover {
  let balance = 0;
  return {
    get upper(): number {
      return Math.min(first.upper, second.upper);
    },
    step(): boolean {
      const start = workDone();
      const [share, otherShare] = first.upper < second.upper ? [1, 6] : [6, 1];
      if (balance > 1e7) balance -= second.step() ? otherShare * (workDone() - start + 1) : Infinity;
      else if (first.step()) balance += share * (workDone() - start);
      else return false;
      return true;
    },
  };
}
