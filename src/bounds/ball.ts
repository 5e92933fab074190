// The proof for a ball that the whole model shares: the cheap variation bound, and then branching on the occupancy.
import type { RowSet } from "../sets/row-set.js";
import { Evaluator } from "../wasm/evaluator.js";
import { MOST_STATES, OccupancyProver } from "./occupancy.js";
import type { Incumbent, Prover } from "./prover.js";
import { variationBound } from "./variation.js";

export function createBallProver(
  { model, hull, distance, rectangular }: RowSet,
  incumbent: Incumbent,
): Prover | undefined {
  if (rectangular || !distance) return undefined;
  const evaluator = new Evaluator(model);
  const branching = model.states <= MOST_STATES ? new OccupancyProver(hull, incumbent, evaluator) : undefined;
  let variation: number | undefined;
  return {
    get upper(): number {
      return Math.min(variation ?? Infinity, branching?.upper ?? Infinity);
    },
    step(): boolean {
      if (variation !== undefined) return branching?.step() ?? false;
      const { upper, occupancyShift } = variationBound(hull, distance, incumbent.policy, evaluator);
      variation = upper;
      branching?.confine(evaluator.occupancy.view, occupancyShift);
      return branching !== undefined;
    },
  };
}
