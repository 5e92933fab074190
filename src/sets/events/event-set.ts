// The kernels of all laws in a ball. A point is a law: one for the model, or one for each state or pair.
import type { Events, Mdp } from "../../model/types.js";
import { Floats } from "../../wasm/memory.js";
import { ResidentModel } from "../../wasm/model.js";
import { payoffValue } from "../../wasm/rows.js";
import type { Payoff, Rectangle } from "../../wasm/types.js";
import type { KernelSet } from "../kernel-set.js";
import type { Scope } from "../types.js";
import { dot } from "../vectors.js";
import { EventHull } from "./hull.js";
import { type LawBall, Laws } from "./laws.js";
import { EventRows } from "./rows.js";

/** How exactly a state's game is solved: where the hull is the set itself, and where it only gives a start. */
const GAME_ACCURACY = { exact: 1e-12, start: 1e-8 };

export class EventSet implements KernelSet {
  readonly family = "events";
  readonly convex = true;
  readonly model: ResidentModel;
  readonly dimension: number;
  readonly rectangular: boolean;
  readonly hull: Rectangle;
  readonly laws: Laws;
  readonly rows: EventRows;
  /** The pairs of group g, which share one law, run from `groupStart[g]` to `groupStart[g + 1]`. */
  private readonly groupStart: ArrayLike<number>;
  private readonly center: Floats;
  private readonly kernel: Floats;
  private readonly slopes: Float64Array;
  private hasStart = false;

  constructor(mdp: Mdp, { probabilities, links }: Events, ball: LawBall, scope: Scope) {
    const { layout } = mdp;
    const model = new ResidentModel(mdp);
    this.model = model;
    this.rectangular = scope !== "model";
    this.laws = new Laws(probabilities, ball);
    this.rows = new EventRows(model, links, probabilities.length);
    this.hull = new EventHull(
      this.rows,
      this.laws,
      scope === "pair",
      GAME_ACCURACY[this.rectangular ? "exact" : "start"],
    );
    if (scope === "model") this.groupStart = [0, model.pairs];
    else this.groupStart = scope === "state" ? layout.stateStart : layout.pairStart.map((_, pair) => pair);
    this.dimension = (this.groupStart.length - 1) * probabilities.length;
    this.center = new Floats(this.dimension);
    this.kernel = new Floats(model.entries).copy(model.nominal);
    this.slopes = new Float64Array(probabilities.length);
  }

  /** Written on first use, since an exact solve never touches these pages. */
  get start(): Floats {
    if (!this.hasStart) this.forGroups(this.center, (_first, _end, law) => law.set(this.laws.center));
    this.hasStart = true;
    return this.center;
  }

  /** Calls `visit` with each group's pairs and its part of `point`. */
  private forGroups(point: Floats, visit: (first: number, end: number, part: Float64Array) => void): void {
    const { groupStart, laws } = this;
    for (let group = 0; group + 1 < groupStart.length; group++)
      visit(groupStart[group], groupStart[group + 1], point.view.subarray(group * laws.size, (group + 1) * laws.size));
  }

  kernelAt(point: Floats, weights?: Floats): Floats {
    this.forGroups(point, (first, end, law) => this.rows.writeRows(first, end, law, this.kernel, weights));
    return this.kernel;
  }

  pullBack(payoff: Payoff, gradient: Floats): void {
    this.forGroups(gradient, (first, end, slopes) => this.rows.readSlopes(payoff, first, end, slopes));
  }

  project(point: Floats, member: Floats): void {
    const { size } = this.laws;
    for (let place = 0; place < this.dimension; place += size)
      this.laws.project(point.part(place, size), member.part(place, size));
  }

  maximize(payoff: Payoff, member: Floats): number {
    const { laws, slopes, model } = this;
    let bound = payoffValue(model, payoff, model.nominal);
    this.forGroups(member, (first, end, law) => {
      this.rows.readSlopes(payoff, first, end, slopes);
      bound += laws.maximize(slopes, law) - dot(slopes, laws.center);
    });
    return bound;
  }
}
