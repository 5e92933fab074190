// A user's own convex set, known only through a projection, a linear oracle, or both.
import type { Mdp } from "../../model/types.js";
import { fullLayout } from "../../model/widen.js";
import { Floats } from "../../wasm/memory.js";
import { ResidentModel } from "../../wasm/model.js";
import { ResidentRows } from "../../wasm/row-set.js";
import type { Payoff, Rectangle } from "../../wasm/types.js";
import { EntrywiseSet } from "../entrywise.js";
import { readSupport } from "../fields.js";
import { l1 } from "../kinds/l1.js";
import type { CustomSet } from "../types.js";
import { Callbacks } from "./callbacks.js";
import { OracleHull } from "./hull.js";
import { Oracles } from "./oracles.js";

/** The most work for one sweep of the hull, which cannot be cut short. */
const SWEEP_WORK = 2e8;

export class ResidentCustomSet extends EntrywiseSet {
  readonly family = "custom";
  readonly rectangular = false;
  readonly start: Floats;
  readonly hull: Rectangle;

  constructor(
    model: ResidentModel,
    readonly oracles: Oracles,
  ) {
    super(model);
    this.start = Floats.from(oracles.start);
    const callsPerState = Math.floor(SWEEP_WORK / (model.states * oracles.cost));
    // Where one call per state is too many, all kernels on the support stand in for the hull.
    this.hull =
      callsPerState > 0
        ? new OracleHull(model, oracles, callsPerState)
        : new ResidentRows(model, { shape: l1.shape, work: l1.work, scope: "pair", budget: 2, center: this.start });
  }

  project(point: Floats, member: Floats): void {
    const nearest = this.oracles.project(point.view.slice());
    member.view.set(nearest);
  }

  maximize(payoff: Payoff, member: Floats): number {
    this.pullBack(payoff, member);
    const maximum = this.oracles.maximize(member.view.slice());
    member.view.set(maximum.member);
    return maximum.bound;
  }
}

/** Checks a user's set and places it in the current memory scope. Keys that are not ours are allowed, and ignored. */
export function openCustomSet(mdp: Mdp, set: CustomSet): ResidentCustomSet {
  const layout = readSupport(set) === "full" ? fullLayout(mdp) : mdp.layout;
  const oracles = new Oracles(new Callbacks(mdp, layout, set));
  return new ResidentCustomSet(new ResidentModel(mdp, layout), oracles);
}
