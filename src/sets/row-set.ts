import { Evaluator } from "../wasm/evaluator.js";
import type { Floats } from "../wasm/memory.js";
import type { ResidentModel } from "../wasm/model.js";
import { RowKernels, type RowSetDefinition } from "../wasm/row-kernels.js";
import { EntrywiseSet } from "./entrywise.js";
import type { Incumbent, Payoff, Prover } from "./kernel-set.js";
import { MOST_STATES, OccupancyProver } from "./occupancy-prover.js";
import { variationBound } from "./variation-bound.js";

/** A ball, a box or a single kernel: the sets that the row kernels solve. */
export class RowSet extends EntrywiseSet {
  readonly start: Floats;
  readonly rectangular: boolean;
  readonly hull: RowKernels;

  constructor(model: ResidentModel, definition: RowSetDefinition) {
    super(model);
    // Rows that share a budget of 0 are independent.
    const scope = definition.budget === 0 ? "pair" : definition.scope;
    this.hull = new RowKernels(model, { ...definition, scope });
    this.start = definition.center;
    this.rectangular = scope !== "model";
  }

  project(point: Floats, member: Floats): void {
    this.hull.project(point, member);
  }

  maximize(payoff: Payoff, member: Floats): number {
    return this.hull.maximize(payoff, member);
  }

  createProver(incumbent: Incumbent): Prover | undefined {
    if (this.rectangular) return undefined;
    const evaluator = new Evaluator(this.model);
    const branching =
      this.model.states <= MOST_STATES ? new OccupancyProver(this.hull, incumbent, evaluator) : undefined;
    let bounds: Iterator<number> | undefined;
    const prover = {
      upper: Infinity,
      step: (): boolean => {
        if (!bounds) {
          const { upper, occupancyShift } = variationBound(this.hull, incumbent.policy, evaluator);
          prover.upper = upper;
          bounds = branching?.bounds(evaluator.occupancy.view.slice(), occupancyShift);
          return bounds !== undefined;
        }
        const next = bounds.next();
        if (!next.done && next.value < prover.upper) prover.upper = next.value;
        return !next.done;
      },
    };
    return prover;
  }
}
