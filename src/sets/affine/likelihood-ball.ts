// A likelihood region lies in the Burg ball around the observed frequencies P̂, since
//   Σ visits·KL(P̂ ‖ P^ξ) = ℓ(P̂) − ℓ(ξ) ≤ ℓ(P̂) − ℓ(center) + radius.
// Where the structure ties few rows together the two are nearly equal, and the ball's own prover does not mind
// how many parameters there are.
import { Floats } from "../../wasm/memory.js";
import { ResidentModel } from "../../wasm/model.js";
import { workDone } from "../../wasm/work.js";
import type { Incumbent, KernelSet, Prover } from "../kernel-set.js";
import { RowSet } from "../row-set.js";
import type { Constraints } from "./constraints.js";
import { rowValue } from "./rows.js";

/** With fewer parameters, branching on them is the better proof. */
const FEWEST_PARAMETERS = 8;

/** The prover of the ball around the set's likelihood region, if it has one that is not far smaller than the ball. */
export function createBallProver(
  set: KernelSet,
  { structure, likelihood }: Constraints,
  incumbent: Incumbent,
): Prover | undefined {
  if (!likelihood || structure.parameters < FEWEST_PARAMETERS) return undefined;
  const { mdp, layout, shiftStart } = structure;
  const { counts, center, radius } = likelihood;
  const probability = layout.probability.slice();
  let budget = radius;
  const weights = layout.pairCost.map((_, pair) => {
    const [start, end] = layout.pairStart.subarray(pair);
    // A row that no direction moves uses none of the budget, whatever its weight.
    if (shiftStart[start] === shiftStart[end]) return 1e8 * (1 + radius);
    const visits = counts.subarray(start, end).reduce((sum, count) => sum + count);
    for (let entry = start; entry < end && visits > 0; entry++) {
      probability[entry] = counts[entry] / visits;
      if (counts[entry] === 0) continue;
      budget += counts[entry] * (Math.log(probability[entry] / rowValue(structure.row(entry), center)) + 1e-13);
    }
    return visits;
  });
  if (!(budget < 3 * radius)) return undefined;
  const model = new ResidentModel(mdp, { ...layout, probability });
  const ball = new RowSet(model, {
    kind: "burg",
    scope: "model",
    budget,
    center: model.nominal,
    weights: Floats.from(weights),
  });
  return ball.createProver({
    policy: incumbent.policy,
    get point(): Floats {
      return set.kernelAt(incumbent.point);
    },
    get value(): number {
      return incumbent.value;
    },
    get cutoff(): number {
      return incumbent.cutoff;
    },
    // The ball's members need not be the set's.
    offer: (): void => {},
  });
}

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
