// The sets of a model with events: a ball on their law, or the laws that their counts cannot reject.
import { chiSquareQuantile, readLevel } from "../../learn/chi-square.js";
import type { Events, Mdp } from "../../model/types.js";
import { check, checkKeys, readScope, readSupport } from "../fields.js";
import type { DivergenceBall, LikelihoodSet, MaximumBall, NormBall } from "../types.js";
import { EventSet } from "./event-set.js";

/** For a ball around each row in place of one around the law. */
const DROP_EVENTS = "For a ball on the transitions, drop the events with withKernel(mdp, transitionsOf(mdp)).";

export function openLawBall(mdp: Mdp, events: Events, ball: NormBall | DivergenceBall | MaximumBall): EventSet {
  for (const key of ["center", "weights"] as const) {
    if ((ball as NormBall)[key] === undefined) continue;
    throw check.error(`The model has events, so a ball lies on their law and takes no ${key}. ${DROP_EVENTS}`);
  }
  checkKeys(ball, ["radius"]);
  if (readSupport(ball) === "full")
    throw check.error('The model has events, which say what can happen, so support "full" does not apply.');
  return new EventSet(mdp, events, ball, readScope({ scope: ball.scope ?? "model" }));
}

/** How far the log-likelihood may fall below its maximum: half the χ² quantile, by Wilks' theorem. */
function likelihoodRadius({ labels }: Events, { level, radius }: LikelihoodSet): number {
  if (radius === undefined) return chiSquareQuantile(readLevel(check, level), labels.length - 1) / 2;
  if (level !== undefined) throw check.error("The likelihood set takes a level or a radius, but not both.");
  return check.number(radius, "radius", 0);
}

/** Σ counts·log(observed/q) ≤ radius is the `burg` ball of radius/Σ counts. */
export function openLikelihoodSet(mdp: Mdp, set: LikelihoodSet): EventSet {
  check.record(set, "The likelihood set", ["kind", "scope", "level", "radius"]);
  const { events } = mdp;
  if (!events) throw check.error("The likelihood set lies on the law of a model's events, but this model has none.");
  if (!events.counts)
    throw check.error("The likelihood set needs counts or observations, but the events have only probabilities.");
  const radius = likelihoodRadius(events, set) / events.counts.reduce((sum, count) => sum + count);
  return new EventSet(mdp, events, { kind: "burg", radius }, readScope({ scope: set.scope ?? "model" }));
}
