// A policy under one kernel. With M = I − γP_π, the values are V = M⁻¹c_π and the occupancy is d = M⁻ᵀρ.
import { Chain } from "./chain.js";
import { wasm } from "./instance.js";
import { Floats } from "./memory.js";
import type { ResidentModel } from "./model.js";
import { actionValues } from "./rows.js";
import type { Payoff } from "./types.js";
import { charge } from "./work.js";

/** The residual of a full-accuracy solve, relative to its right-hand side. */
const ACCURACY = 1e-12;
/** The occupancy only weighs gradients, and its residual is a sum over all states. */
const OCCUPANCY_ACCURACY = 100 * ACCURACY;
/** The operations of a Bellman update besides its two sums. */
const OTHER_ROUNDINGS = 8;
/** Both bounds carry an allowance, and a search needs room above their sum in order to end. */
const GAP_MARGIN = 8;

export class Evaluator {
  readonly chain: Chain;
  /** The last solution, and the warm start of the next. */
  readonly values: Floats;
  readonly occupancy: Floats;
  private readonly payoff: Payoff;
  private readonly byState: Floats;
  private hasOccupancy = false;

  constructor(readonly model: ResidentModel) {
    this.chain = new Chain(model);
    this.values = Floats.zeros(model.states);
    this.occupancy = Floats.zeros(model.states);
    this.byState = new Floats(model.states);
    this.payoff = { weights: new Floats(model.pairs), values: this.values, extra: model.entryCost };
  }

  /** ρ·V. An iterative solve may stop at the absolute residual `tolerance`. */
  evaluate(policy: Floats, kernel: Floats, tolerance = 0): number {
    const { model, byState: costs, values } = this;
    this.chain.update(policy, kernel);
    wasm.policyUpdate(model.pointer, policy.pointer, kernel.pointer, undefined, costs.pointer);
    this.chain.solve(costs, values, Math.max(tolerance, ACCURACY * costs.magnitude()));
    wasm.clearTerminals(model.pointer, values.pointer);
    this.hasOccupancy = false;
    charge(100 + 2 * model.pairs + (model.entryCost ? model.entries / 2 : 0));
    return model.initial.dot(values);
  }

  /** ∂V(ρ)/∂P(s′|s,a) = d(s)·π(a|s)·(c + γV(s′)) at the last evaluation, less a constant in each row. */
  kernelGradient(policy: Floats): Payoff {
    wasm.scaleByState(this.model.pointer, this.solveOccupancy().pointer, policy.pointer, this.payoff.weights.pointer);
    return this.payoff;
  }

  /** Writes Q(s,a) at the last evaluation. */
  actionValues(kernel: Floats, result: Floats): void {
    actionValues(this.model, kernel, this.values, result);
  }

  /** Writes Q(s,a) − V(s) at the last evaluation. */
  advantages(kernel: Floats, result: Floats): void {
    this.actionValues(kernel, result);
    wasm.subtractByState(this.model.pointer, this.values.pointer, result.pointer);
  }

  /** ∂V(ρ)/∂π(a|s) = d(s)·Q(s,a), less d(s)·V(s): a constant in each state, which only costs digits. */
  advantageGradient(kernel: Floats, result: Floats): void {
    this.advantages(kernel, result);
    wasm.scaleByState(this.model.pointer, this.solveOccupancy().pointer, result.pointer, result.pointer);
  }

  solveOccupancy(): Floats {
    if (!this.hasOccupancy) this.chain.solveTransposed(this.model.initial, this.occupancy, OCCUPANCY_ACCURACY);
    this.hasOccupancy = true;
    return this.occupancy;
  }

  /** A proven bound on the error of every value of the last evaluation: its residual at every step. */
  valueError(policy: Floats, kernel: Floats): number {
    const { model, byState, values } = this;
    wasm.policyUpdate(model.pointer, policy.pointer, kernel.pointer, values.pointer, byState.pointer);
    charge(model.entries);
    return model.criterion.total(byState.combine(1, byState, -1, values).magnitude()) + this.rounding(policy);
  }

  /** A bound on ‖ρ − Mᵀd‖₁ for the occupancy behind `kernelGradient`, with its negative entries taken as 0. */
  flowError(policy: Floats, kernel: Floats): number {
    const { model, byState } = this;
    const { weights } = this.kernelGradient(policy);
    wasm.addInflow(model.pointer, weights.pointer, kernel.pointer, byState.copy(model.initial).pointer);
    const occupancy = this.occupancy.view;
    const residual = byState.view.reduce(
      (sum, inflow, state) => sum + Math.abs(inflow - Math.max(0, occupancy[state])),
      0,
    );
    return residual + model.criterion.total(model.pairs * Number.EPSILON);
  }

  /** The size of the terms in a Bellman update at the current values. */
  private size(policy: Floats): number {
    return this.values.magnitude() + this.model.costSize(policy);
  }

  /** What rounding in such an update can add to a bound: n·ε for sums of n terms, at every step. */
  rounding(policy: Floats): number {
    const { longestRow, mostActions, criterion, states } = this.model;
    return Number.EPSILON * this.size(policy) * (criterion.total(longestRow + mostActions + OTHER_ROUNDINGS) + states);
  }

  /** The narrowest gap between two bounds that rounding and the solves' accuracy allow. */
  narrowestGap(policy: Floats): number {
    return GAP_MARGIN * (this.rounding(policy) + this.model.criterion.total(ACCURACY * this.size(policy)));
  }
}
