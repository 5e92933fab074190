// The bounds on one policy's value over one box of parameters. docs/affine-bounds.md proves them.
import { isTerminal } from "../../model/lookup.js";
import type { ResidentAffineSet } from "../../sets/affine/affine-set.js";
import { Chain } from "../../wasm/chain.js";
import { ResidentExpansion } from "../../wasm/expansion.js";
import { Floats } from "../../wasm/memory.js";
import type { Sweep } from "../../wasm/types.js";
import { charge } from "../../wasm/work.js";
import type { Pausing } from "../prover.js";

/** What an inexact solve may add to the measured mixing. */
const MIXING_ERROR = 0.01;
/** The occupancy only weighs the second-order term, so its solves can be rough. Their residual enters the bound. */
const OCCUPANCY_RESIDUAL = 1e-5;
/**
 * Measuring the mixing costs a solve per state. It is done if the last measure promises a gain of this factor, with a
 * Neumann series of at most this ratio, and if there are at most this many states per parameter.
 */
const MIXING_GAIN = 3;
const PROMISING_CONTRACTION = 0.7;
const STATES_PER_PARAMETER = 50;
/** Every round gives a bound, so the hull's iteration ends after this many, or within this multiple of the accuracy. */
const HULL_ROUNDS = 4;
const HULL_EXCESS = 30;

/** What the bounds need of an affine set. */
export type BoxedSet = Pick<ResidentAffineSet, "model" | "region" | "directions" | "hull" | "motion">;

export class Expansion extends ResidentExpansion {
  /** The value at the centre, and what the last bound allowed for rounding. */
  value = 0;
  rounding = 0;
  /** A bound on ‖fᵀM_ξ⁻¹‖₁/‖f‖₁ for Σf = 0, over the box. `quadraticBound` may lower it. */
  mixing = Infinity;
  /** That ratio at the last centre where it was measured, and the most that a row moved in the last box. */
  private centerMixing = 1;
  private motion = 0;
  private readonly chain: Chain;
  private readonly potential: Floats;
  private readonly sweep: Sweep;
  private readonly terminals: number[];
  private readonly horizon: number;
  private readonly largestCost: number;

  constructor(
    private readonly set: BoxedSet,
    private readonly policy: Floats,
  ) {
    super(set, policy);
    const { model } = set;
    const { states } = model;
    this.potential = new Floats(states);
    this.sweep = { kernel: this.kernel, lower: new Floats(states), upper: new Floats(states) };
    this.chain = new Chain(model);
    this.terminals = [...model.mdp.initial.keys()].filter((state) => isTerminal(model.layout, state));
    this.horizon = model.criterion.horizon;
    this.largestCost = model.costSize(policy);
  }

  /** Solves for the values under `kernel`. */
  private evaluate(values: Floats, tolerance: number): void {
    this.chain.update(this.policy, this.kernel);
    this.writeCosts();
    this.chain.solve(this.rightSides[0], values, tolerance);
    charge(this.set.directions.passCost);
  }

  /** The expansion counts the time spent in a terminal state, where the chain counts only the arrival. */
  private solveOccupancy(rightSide: Floats, solution: Floats, tolerance: number): void {
    const { criterion } = this.set.model;
    for (const state of this.terminals) solution.view[state] /= criterion.stay(state);
    this.chain.solveTransposed(rightSide, solution, tolerance);
    for (const state of this.terminals) solution.view[state] *= criterion.stay(state);
  }

  /** max over s of ‖(e_s − μ)ᵀM⁻¹‖₁, which bounds `mixing` at the centre for any distribution μ. */
  private *measureMixing(): Pausing<number> {
    const { horizon, occupancies, potential } = this;
    const rightSide = this.sweep.lower;
    let largest = 0;
    for (let state = 0; state < potential.length; state++) {
      yield;
      rightSide.combine(-1 / horizon, occupancies[0], 0, occupancies[0]).view[state] += 1;
      this.solveOccupancy(rightSide, potential.fill(0), MIXING_ERROR / horizon);
      const norm = potential.view.reduce((sum, value) => sum + Math.abs(value), 0);
      largest = Math.max(largest, norm + horizon * this.residual(rightSide, potential, true));
    }
    this.centerMixing = largest;
    return largest;
  }

  /** What rounding in the kernel and in one Bellman update can add to a value, for values up to `magnitude`. */
  private allowance(magnitude: number): number {
    const { model, motion } = this.set;
    const box = this.box.view;
    const mass = motion.reduce((sum, norm, index) => sum + norm * Math.max(-box[index], box[motion.length + index]), 1);
    const perStep = (model.widestState + motion.length + 4) * mass * this.horizon;
    return Number.EPSILON * (perStep + model.states) * (magnitude + this.largestCost);
  }

  /** The quadratic bound around `center`, good to about `accuracy`. The box shrinks to what can exceed `cutoff`. */
  *quadraticBound(accuracy: number, cutoff: () => number): Pausing<number> {
    const { set, chain, rightSides, values, occupancies, horizon } = this;
    const { model, region } = set;
    const { size } = region;
    const tolerance = accuracy / horizon / (size + 1);
    this.moveToCenter();
    this.evaluate(values[0], tolerance);
    this.value = model.initial.dot(values[0]);
    let valueError = this.residual(rightSides[0], values[0], false);
    let magnitude = values[0].magnitude();
    this.writeDerivativeSides(false);
    for (let index = 1; index <= size; index++) {
      yield;
      const reach = this.reach.view[index - 1];
      chain.solve(rightSides[index], values[index], tolerance / reach);
      valueError += reach * this.residual(rightSides[index], values[index], false);
      magnitude += reach * values[index].magnitude();
    }
    let occupancyError = 0;
    for (let index = 0; index <= size; index++) {
      yield;
      const reach = index ? this.reach.view[index - 1] : 1;
      const rightSide = index ? rightSides[index] : model.initial;
      this.solveOccupancy(rightSide, occupancies[index], OCCUPANCY_RESIDUAL / reach);
      occupancyError += reach * this.residual(rightSide, occupancies[index], true);
      if (index === 0) this.writeDerivativeSides(true);
    }
    this.rounding = this.allowance(magnitude);
    this.mixing = Math.min(this.mixing, horizon);
    const promising =
      this.mixing > MIXING_GAIN * this.centerMixing && this.centerMixing * this.motion < PROMISING_CONTRACTION;
    // At discount 1, the horizon holds only for members, and the centre need not be one.
    const local =
      promising && model.criterion.discount < 1 && model.states <= STATES_PER_PARAMETER * size
        ? yield* this.measureMixing()
        : Infinity;
    this.motion = this.enclose(valueError + this.rounding / horizon, occupancyError, this.mixing, local);
    this.mixing = this.mixingOnBox(this.mixing, local, this.motion);
    return this.boundBox(cutoff());
  }

  /** The bound of the box's rectangular hull, by policy iteration from the centre's values. */
  *hullBound(accuracy: number): Pausing<number> {
    const { potential, horizon, set } = this;
    let bound = Infinity;
    potential.copy(this.values[0]);
    for (let round = 0; ; round++) {
      set.region.within(this.box, () => set.hull.respond(potential, this.policy, this.sweep));
      const rise = this.sweep.upper.largestExcess(potential);
      const excess = (rise < 0 ? set.model.criterion.fewestSteps : horizon) * rise;
      const next = set.model.initial.dot(potential) + excess + this.allowance(potential.magnitude());
      if (next < bound) bound = next;
      if (round === HULL_ROUNDS || excess <= HULL_EXCESS * accuracy) return bound;
      yield;
      this.evaluate(potential, accuracy / horizon / 2);
    }
  }
}
