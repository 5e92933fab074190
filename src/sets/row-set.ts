import type { Floats } from "../wasm/memory.js";
import type { ResidentModel } from "../wasm/model.js";
import { RowKernels, type RowSetDefinition } from "../wasm/row-kernels.js";
import { EntrywiseSet } from "./entrywise.js";
import type { Incumbent, Payoff, Prover } from "./kernel-set.js";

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

  createProver(_incumbent: Incumbent): Prover | undefined {
    return undefined;
  }
}
