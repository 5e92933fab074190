import { Chain } from "../../wasm/chain.js";
import { wasm } from "../../wasm/instance.js";
import { allocateStruct, Floats } from "../../wasm/memory.js";
import type { ResidentModel } from "../../wasm/model.js";
import { charge } from "../../wasm/work.js";
import type { Rectangle, Sweep } from "../kernel-set.js";
import type { ResidentRegion } from "./region.js";

/** What the bounds need of an affine set. */
export interface AffineParts {
  readonly model: ResidentModel;
  readonly region: ResidentRegion;
  readonly hull: Rectangle;
  /** The `Directions` of assembly/region/directions.ts. */
  readonly directions: number;
  /** The cost of one pass over the kernel and the directions. */
  readonly passCost: number;
  /** By parameter, the largest ℓ₁ norm of one of its direction's rows. */
  readonly motion: Float64Array;
}

/** Work that pauses after each linear solve, so that a step stays short on a large model. */
export type Task<Value> = Generator<void, Value>;

/** The bounds of assembly/region/expansion.ts and relaxation.ts on one policy's value, over one box at a time. */
export class Expansion {
  /** The lower corner, then the upper. */
  readonly box: Floats;
  readonly center: Floats;
  /** By parameter, its part in the slack of the quadratic bound, and of the hull's. */
  readonly blame: Floats;
  readonly hullBlame: Floats;
  /** The maximiser of the quadratic bound, followed by an estimate of its value. */
  readonly best: Floats;
  /** The value at the centre, and what the last bound allowed for rounding. */
  value = 0;
  rounding = 0;
  /** A bound on ‖fᵀM_ξ⁻¹‖₁/‖f‖₁ for Σf = 0, over the box. `quadraticBound` may lower it. */
  mixing = Infinity;
  /** That ratio at the last centre where it was measured, and the most that a row moved in the last box. */
  private centerMixing = 1;
  private motion = 0;
  private readonly pointer = allocateStruct();
  private readonly chain: Chain;
  private readonly reach: Floats;
  private readonly kernel: Floats;
  private readonly rightSides: Floats[];
  private readonly values: Floats[];
  private readonly occupancies: Floats[];
  private readonly potential: Floats;
  private readonly sweep: Sweep;
  private readonly horizon: number;
  private readonly largestCost: number;

  constructor(
    private readonly set: AffineParts,
    private readonly policy: Floats,
  ) {
    const { model, region, directions } = set;
    const { size } = region;
    const { states } = model;
    const vectors = Floats.zeros(9 * size + (size + 4) * size ** 2);
    [this.rightSides, this.values, this.occupancies] = [0, 1, 2].map(() => {
      const table = Floats.zeros((size + 1) * states);
      return Array.from({ length: size + 1 }, (_, index) => table.part(index * states, states));
    });
    this.box = vectors.part(0, 2 * size);
    this.center = vectors.part(2 * size, size);
    this.reach = vectors.part(3 * size, size);
    this.blame = vectors.part(6 * size, size);
    this.hullBlame = vectors.part(7 * size, size);
    this.best = new Floats(size + 1);
    this.kernel = new Floats(model.entries);
    this.potential = new Floats(states);
    this.sweep = { kernel: this.kernel, lower: new Floats(states), upper: new Floats(states) };
    this.chain = new Chain(model);
    this.horizon = 1 / (1 - model.discount);
    this.largestCost = model.pairCost.magnitude() + (model.entryCost?.magnitude() ?? 0);
    wasm.describeExpansion(
      this.pointer,
      directions,
      policy.pointer,
      model.initial.pointer,
      this.kernel.pointer,
      this.rightSides[0].pointer,
      this.values[0].pointer,
      this.occupancies[0].pointer,
      new Floats(states).pointer,
      vectors.pointer,
    );
  }

  /** Picks the centre: 0 if the box holds no member, 2 if the centre is one, else 1. */
  centerBox(): number {
    return wasm.centerBox(this.set.region.pointer, this.pointer);
  }

  /** Solves for the values under `kernel`. */
  private evaluate(values: Floats, tolerance: number): void {
    this.chain.update(this.policy, this.kernel);
    wasm.expansionCosts(this.pointer);
    this.chain.solve(this.rightSides[0], values, tolerance);
    charge(this.set.passCost);
  }

  private residual(rightSide: Floats, solution: Floats, transposed: number): number {
    charge(50 + 1.5 * this.set.model.entries + 4 * this.set.model.states);
    return wasm.expansionResidual(this.pointer, rightSide.pointer, solution.pointer, transposed);
  }

  /** max over s of ‖(e_s − μ)ᵀM⁻¹‖₁, which bounds `mixing` at the centre for any distribution μ. */
  private *measureMixing(): Task<number> {
    const { horizon, occupancies, potential } = this;
    const rightSide = this.sweep.lower;
    let largest = 0;
    for (let state = 0; state < potential.length; state++) {
      yield;
      rightSide.combine(-1 / horizon, occupancies[0], 0, occupancies[0]).view[state] += 1;
      this.chain.solveTransposed(rightSide, potential.fill(0), 0.01 / horizon);
      const norm = potential.view.reduce((sum, value) => sum + Math.abs(value), 0);
      largest = Math.max(largest, norm + horizon * this.residual(rightSide, potential, 1));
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
  *quadraticBound(accuracy: number, cutoff: () => number): Task<number> {
    const { set, chain, rightSides, values, occupancies, horizon, pointer } = this;
    const { model, region } = set;
    const { size } = region;
    const tolerance = accuracy / horizon / (size + 1);
    wasm.measureReach(region.pointer, pointer);
    wasm.shiftRows(set.directions, 0, model.pairs, this.center.pointer, -Infinity, this.kernel.pointer);
    this.evaluate(values[0], tolerance);
    this.value = model.initial.dot(values[0]);
    let valueError = this.residual(rightSides[0], values[0], 0);
    let magnitude = values[0].magnitude();
    wasm.derivativeRightSides(pointer, 0);
    for (let index = 1; index <= size; index++) {
      yield;
      const reach = this.reach.view[index - 1];
      chain.solve(rightSides[index], values[index], tolerance / reach);
      valueError += reach * this.residual(rightSides[index], values[index], 0);
      magnitude += reach * values[index].magnitude();
    }
    let occupancyError = 0;
    for (let index = 0; index <= size; index++) {
      yield;
      const reach = index ? this.reach.view[index - 1] : 1;
      const rightSide = index ? rightSides[index] : model.initial;
      chain.solveTransposed(rightSide, occupancies[index], 1e-5 / reach);
      occupancyError += reach * this.residual(rightSide, occupancies[index], 1);
      if (index === 0) wasm.derivativeRightSides(pointer, 1);
    }
    this.rounding = this.allowance(magnitude);
    this.mixing = Math.min(this.mixing, horizon);
    const promising = this.mixing > 3 * this.centerMixing && this.centerMixing * this.motion < 0.7;
    const local = promising && model.states <= 50 * size ? yield* this.measureMixing() : Infinity;
    this.motion = wasm.encloseValue(pointer, valueError + this.rounding / horizon, occupancyError, this.mixing, local);
    if (local * this.motion < 0.99) this.mixing = Math.min(this.mixing, local / (1 - local * this.motion));
    const bound = wasm.boundBox(region.pointer, pointer, cutoff(), this.best.pointer);
    charge(1000 + set.passCost * (3 + size / 2) + model.states * size ** 2 * (4 + size / 6) + size ** 3);
    region.account();
    return Number.isNaN(bound) ? Infinity : bound;
  }

  /** The bound of the box's rectangular hull, by policy iteration from the centre's values. */
  *hullBound(accuracy: number): Task<number> {
    const { potential, horizon, set } = this;
    let bound = Infinity;
    potential.copy(this.values[0]);
    for (let round = 0; ; round++) {
      set.region.within(this.box, () => set.hull.respond(potential, this.policy, this.sweep));
      const excess = horizon * this.sweep.upper.largestExcess(potential);
      const next = set.model.initial.dot(potential) + excess + this.allowance(potential.magnitude());
      if (next < bound) bound = next;
      if (round === 4 || excess <= 30 * accuracy) return bound;
      yield;
      this.evaluate(potential, accuracy / horizon / 2);
    }
  }
}
