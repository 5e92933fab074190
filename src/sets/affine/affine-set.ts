// P^ξ = P⁰ + Σ ξᵢ·Dᵢ for ξ in a convex region. A point is ξ: one for the model, or one per state or pair.
import type { Mdp } from "../../model/types.js";
import { wasm } from "../../wasm/instance.js";
import { allocateStruct, Floats, Integers } from "../../wasm/memory.js";
import { ResidentModel } from "../../wasm/model.js";
import { charge } from "../../wasm/work.js";
import type { Incumbent, KernelSet, Payoff, Prover, Rectangle, Sweep } from "../kernel-set.js";
import type { AffineSet } from "../types.js";
import { Constraints } from "./constraints.js";
import { createBallProver, raceProvers } from "./enclosing-ball.js";
import type { AffineParts } from "./expansion.js";
import { BranchAndBound } from "./prover.js";
import { ResidentRegion } from "./region.js";

class ResidentAffineSet implements KernelSet, AffineParts {
  readonly model: ResidentModel;
  readonly dimension: number;
  readonly start: Floats;
  readonly rectangular: boolean;
  readonly hull: Rectangle;
  readonly region: ResidentRegion;
  readonly directions = allocateStruct();
  readonly passCost: number;
  readonly motion: Float64Array;
  /** The pairs of group g, which share one ξ, run from `groupStart[g]` to `groupStart[g + 1]`. */
  private readonly groupStart: ArrayLike<number>;
  private readonly kernel: Floats;
  private readonly gradient: Floats;

  constructor(private readonly constraints: Constraints) {
    const { structure, scope, center } = constraints;
    const { mdp, layout, parameters } = structure;
    const model = new ResidentModel(mdp, { ...layout, probability: structure.kernel(center, "center") });
    const region = new ResidentRegion(constraints, model.mostActions);
    this.model = model;
    this.region = region;
    this.motion = structure.motion;
    this.rectangular = scope !== "model";
    this.passCost = 50 + model.entries + 2 * structure.entry.length;
    if (scope === "model") this.groupStart = [0, model.pairs];
    else this.groupStart = scope === "state" ? layout.stateStart : layout.pairStart.map((_, pair) => pair);
    this.dimension = (this.groupStart.length - 1) * parameters;
    this.kernel = new Floats(model.entries);
    this.gradient = new Floats(parameters);
    this.start = new Floats(this.dimension);
    region.project(Floats.from(center), this.gradient);
    for (let place = 0; place < this.dimension; place += parameters) this.start.view.set(this.gradient.view, place);
    wasm.describeDirections(
      this.directions,
      model.pointer,
      parameters,
      Floats.from(layout.probability).pointer,
      Integers.from(layout.pairStart.map((entry) => structure.shiftStart[entry])).pointer,
      Integers.from(structure.entry).pointer,
      Integers.from(structure.parameter).pointer,
      Floats.from(structure.weight).pointer,
    );

    const workspace = new Floats((model.mostActions + 3) * (parameters + 2));
    // The rows of a state are tied, so a sweep writes them all and there is no fallback.
    const sweeper =
      (improving: number) =>
      (values: Floats, policy: Floats, { kernel, lower, upper }: Sweep): void => {
        wasm.sweepAffineHull(
          region.pointer,
          this.directions,
          Number(scope === "pair"),
          improving,
          values.pointer,
          policy.pointer,
          kernel.pointer,
          lower.pointer,
          upper.pointer,
          workspace.pointer,
        );
        charge(2 * this.passCost + model.pairs * (20 + parameters));

        region.account();
      };
    this.hull = { respond: sweeper(0), improve: sweeper(1) };
  }

  /** Calls `visit` with each group's pairs and its share of `point`. */
  private forGroups(point: Floats, visit: (start: number, end: number, part: Floats, place: number) => void): void {
    const { groupStart, region } = this;
    for (let group = 0, place = 0; place < this.dimension; group++, place += region.size) {
      visit(groupStart[group], groupStart[group + 1], this.rectangular ? point.part(place, region.size) : point, place);
    }
  }

  kernelAt(point: Floats): Floats {
    this.forGroups(point, (start, end, part) =>
      wasm.shiftRows(this.directions, start, end, part.pointer, 0, this.kernel.pointer),
    );
    charge(this.passCost);
    return this.kernel;
  }

  private pullBackPairs({ weights, values, extra }: Payoff, start: number, end: number, gradient: Floats): void {
    wasm.pullBackPairs(
      this.directions,
      start,
      end,
      weights.pointer,
      values.pointer,
      extra?.pointer ?? 0,
      gradient.pointer,
    );
  }

  pullBack(payoff: Payoff, gradient: Floats): void {
    this.forGroups(gradient, (start, end, part) => this.pullBackPairs(payoff, start, end, part));
    charge(this.passCost);
  }

  project(point: Floats, member: Floats): void {
    if (!this.rectangular) this.region.project(point, member);
    else
      this.forGroups(member, (_start, _end, part, place) => this.region.project(point.part(place, part.length), part));
  }

  maximize(payoff: Payoff, member: Floats): number {
    const { weights, values, extra } = payoff;
    let bound = wasm.basePayoff(this.directions, weights.pointer, values.pointer, extra?.pointer ?? 0);
    this.forGroups(member, (start, end, part) => {
      this.pullBackPairs(payoff, start, end, this.gradient);
      bound += this.region.maximize(this.gradient, part);
    });
    charge(2 * this.passCost);
    return bound;
  }

  createProver(incumbent: Incumbent): Prover | undefined {
    const { size } = this.region;
    // One box costs two linear solves per parameter, and parameters³ operations per state.
    const affordable =
      size <= 100 && size * this.model.states <= 1e7 && size ** 2 * (size + 24) * this.model.states <= 2e9;
    if (this.rectangular) return undefined;
    const branching = affordable ? new BranchAndBound(this, incumbent) : undefined;
    const ball = createBallProver(this, this.constraints, incumbent);
    return branching && ball ? raceProvers(branching, ball) : (branching ?? ball);
  }
}

/** Checks an affine set and places it in the current memory scope. */
export function openAffineSet(mdp: Mdp, set: AffineSet): KernelSet {
  return new ResidentAffineSet(new Constraints(mdp, set));
}
