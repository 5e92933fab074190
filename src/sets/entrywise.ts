import type { Floats } from "../wasm/memory.js";
import type { ResidentModel } from "../wasm/model.js";
import { payoffGradient } from "../wasm/rows.js";
import type { Payoff, Rectangle } from "../wasm/types.js";
import type { KernelSet } from "./kernel-set.js";

/** The base of convex sets whose points are the kernels themselves. */
export abstract class EntrywiseSet implements KernelSet {
  readonly convex = true;
  readonly dimension: number;
  abstract readonly start: Floats;
  abstract readonly rectangular: boolean;
  abstract readonly hull: Rectangle;

  constructor(readonly model: ResidentModel) {
    this.dimension = model.entries;
  }

  kernelAt(point: Floats): Floats {
    return point;
  }

  pullBack(payoff: Payoff, gradient: Floats): void {
    payoffGradient(this.model, payoff, gradient);
  }

  abstract project(point: Floats, member: Floats): void;
  abstract maximize(payoff: Payoff, member: Floats): number;
}
