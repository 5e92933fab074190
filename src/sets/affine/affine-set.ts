// P^ξ = P⁰ + Σ ξᵢ·Dᵢ for ξ in a convex region. A point is ξ: one for the model, or one per state or pair.
import type { Mdp } from "../../model/types.js";
import { AffineHull, ResidentDirections } from "../../wasm/directions.js";
import { Floats } from "../../wasm/memory.js";
import { ResidentModel } from "../../wasm/model.js";
import type { Payoff, Rectangle } from "../../wasm/types.js";
import { charge } from "../../wasm/work.js";
import type { KernelSet } from "../kernel-set.js";
import type { AffineSet } from "../types.js";
import { Constraints } from "./constraints.js";
import { ResidentRegion } from "./region.js";

export class ResidentAffineSet implements KernelSet {
  readonly family = "affine";
  readonly convex = true;
  readonly model: ResidentModel;
  readonly dimension: number;
  readonly start: Floats;
  readonly rectangular: boolean;
  readonly hull: Rectangle;
  readonly region: ResidentRegion;
  readonly directions: ResidentDirections;
  /** By parameter, a bound on the ℓ₁ norm of each row of its direction. */
  readonly motion: Float64Array;
  /** The pairs of group g, which share one ξ, run from `groupStart[g]` to `groupStart[g + 1]`. */
  private readonly groupStart: ArrayLike<number>;
  private readonly kernel: Floats;
  private readonly gradient: Floats;

  constructor(readonly constraints: Constraints) {
    const { structure, scope, center } = constraints;
    const { mdp, layout, parameters } = structure;
    const model = new ResidentModel(mdp, { ...layout, probability: structure.kernel(center, "center") });
    const region = new ResidentRegion(constraints, model.mostActions);
    this.model = model;
    this.region = region;
    this.motion = structure.motion;
    this.rectangular = scope !== "model";
    this.directions = new ResidentDirections(model, layout.probability, structure);
    if (scope === "model") this.groupStart = [0, model.pairs];
    else this.groupStart = scope === "state" ? layout.stateStart : layout.pairStart.map((_, pair) => pair);
    this.dimension = (this.groupStart.length - 1) * parameters;
    this.kernel = new Floats(model.entries);
    this.gradient = new Floats(parameters);
    this.start = new Floats(this.dimension);
    region.project(Floats.from(center), this.gradient);
    for (let place = 0; place < this.dimension; place += parameters) this.start.view.set(this.gradient.view, place);
    this.hull = new AffineHull(this.directions, region, scope === "pair");
  }

  /** Calls `visit` with each group's pairs and its share of `point`. */
  private forGroups(point: Floats, visit: (start: number, end: number, part: Floats, place: number) => void): void {
    const { groupStart, region } = this;
    for (let group = 0, place = 0; place < this.dimension; group++, place += region.size) {
      visit(groupStart[group], groupStart[group + 1], this.rectangular ? point.part(place, region.size) : point, place);
    }
  }

  kernelAt(point: Floats): Floats {
    this.forGroups(point, (start, end, part) => this.directions.shiftRows(start, end, part, 0, this.kernel));
    charge(this.directions.passCost);
    return this.kernel;
  }

  pullBack(payoff: Payoff, gradient: Floats): void {
    this.forGroups(gradient, (start, end, part) => this.directions.pullBack(payoff, start, end, part));
    charge(this.directions.passCost);
  }

  project(point: Floats, member: Floats): void {
    if (!this.rectangular) this.region.project(point, member);
    else
      this.forGroups(member, (_start, _end, part, place) => this.region.project(point.part(place, part.length), part));
  }

  maximize(payoff: Payoff, member: Floats): number {
    let bound = this.directions.basePayoff(payoff);
    this.forGroups(member, (start, end, part) => {
      this.directions.pullBack(payoff, start, end, this.gradient);
      bound += this.region.maximize(this.gradient, part);
    });
    charge(2 * this.directions.passCost);
    return bound;
  }
}

/** Checks an affine set and places it in the current memory scope. */
export function openAffineSet(mdp: Mdp, set: AffineSet): ResidentAffineSet {
  return new ResidentAffineSet(new Constraints(mdp, set));
}
