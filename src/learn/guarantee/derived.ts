// The model that solvers get from a sample: the pairs in question, centred on some counts, with costs to minimise.
// It may have four more states. Unseen outcomes lead to `bad` or `good`, the sampled start is the row of `start`, and
// `end` is terminal.
import { criterionOf } from "../../criterion/criterion.js";
import { isTerminal } from "../../model/lookup.js";
import { outcomeCost } from "../../model/outcomes.js";
import { byStateAndAction } from "../../model/policy.js";
import { endCost } from "../../model/terminal.js";
import type { Mdp } from "../../model/types.js";
import type { DivergenceBall, Scope } from "../../sets/types.js";
import type { Subject } from "./evidence.js";
import { isOpen, type Sample } from "./sample.js";
import { type Outcome, Writer } from "./writer.js";

/** In `source`: a row that is certain, the row of a hub, and the baseline's actions as one. */
const CERTAIN = -1;
const HUB = -2;
const BLEND = -3;

/** A row of this weight does not move. */
const HEAVIEST = 1e24;
/** A sampled start costs one step, so at discount 0 the model takes this one, and every real step ends it. */
const STAND_IN_DISCOUNT = 0.5;

/**
 * What follows an unseen outcome. A hub leads to whichever state the adversary likes, after one more step at the
 * extreme cost. Otherwise the process ends with the `worst` value of any state or, for a baseline's sake, the `best`.
 * There the policy does worse than the baseline by `regret`.
 */
export type Exits =
  { readonly hub: "worst" | "best" } | { readonly worst: number; readonly best?: number; readonly regret?: number };

export interface Plan {
  readonly counts: Float64Array;
  readonly exits: Exits;
  offers(pair: number): boolean;
  /** The counts are for training, so outcomes that only the rest of the log shows must stay hidden. */
  readonly training?: boolean;
  /** A policy that each state offers as one more action, after all others. */
  readonly blend?: Float64Array;
}

export interface Derived {
  readonly mdp: Mdp;
  /** Its value times this is the sample's. */
  readonly scale: number;
  /** By pair: the sample's row, or one of the constants above, and the sum of its counts. */
  readonly source: Int32Array;
  readonly visits: Float64Array;
}

/** The added states, by index. */
export function addedStates({ mdp }: Sample): Record<"bad" | "good" | "start" | "end", number> {
  const { length } = mdp.states;
  return { bad: length, good: length + 1, start: length + 2, end: length + 3 };
}

/** The cost of a hub's own step, which makes up for its discount: repeated for ever, it is as extreme as any state. */
export function hubCost({ mdp, costs }: Sample, side: "worst" | "best"): number {
  if (mdp.discount === 1) return 0;
  const extreme = side === "worst" ? Math.max : Math.min;
  const criterion = criterionOf(mdp, mdp.layout);
  return mdp.states.reduce(
    (cost, _, state) => (isTerminal(mdp.layout, state) ? extreme(cost, criterion.perStep(endCost(mdp, state))) : cost),
    side === "worst" ? costs.upper : costs.lower,
  );
}

/** A pair's outcomes with their counts. One that has none is centred on the model's row, or else on `bad`. */
function outcomesOf(sample: Sample, plan: Plan, pair: number): { outcomes: Outcome[]; visits: number } {
  const { layout, discount } = sample.mdp;
  const { counts, exits } = plan;
  const { bad, good, end } = addedStates(sample);
  const [first, last] = [layout.pairStart[pair], layout.pairStart[pair + 1]];
  let visits = 0;
  for (let entry = first; entry < last; entry++) visits += counts[entry];
  const open = isOpen(sample, pair) || (sample.fromLog && visits === 0);
  // An unseen outcome stands for those that only the rest of the log shows.
  const listsAll = !sample.fromLog || !(open || plan.training);
  const outcomes: Outcome[] = [];
  for (let entry = first; entry < last; entry++) {
    const mass = visits > 0 || sample.fromLog ? counts[entry] : layout.probability[entry];
    if (mass > 0 || listsAll) outcomes.push([layout.next[entry], outcomeCost(layout, pair, entry), mass]);
  }
  const { lower, upper } = sample.costs;
  const best = "hub" in exits && exits.hub === "best";
  if (open) outcomes.push([bad, best ? lower : upper, Number(visits === 0 && sample.fromLog)]);
  if (open && "best" in exits && exits.best !== undefined) outcomes.push([good, lower, 0]);
  if (discount === 0 && sample.episodes > 0) for (const outcome of outcomes) outcome[0] = end;
  return { outcomes, visits };
}

/** The observed outcomes of a state's actions, in the shares of a policy. Those without data count only if all are. */
function blendOf(sample: Sample, plan: Plan, policy: Float64Array, state: number): Outcome[] {
  const { stateStart } = sample.mdp.layout;
  const [seen, unseen]: Outcome[][] = [[], []];
  for (let pair = stateStart[state]; pair < stateStart[state + 1]; pair++) {
    if (policy[pair] === 0) continue;
    const { outcomes, visits } = outcomesOf(sample, plan, pair);
    for (const [next, cost, mass] of outcomes)
      if (mass > 0) (visits > 0 ? seen : unseen).push([next, cost, (policy[pair] * mass) / (visits || 1)]);
  }
  return seen.length > 0 ? seen : unseen;
}

function writeAddedStates(writer: Writer, sample: Sample, { counts, exits }: Plan): void {
  const { states, layout } = sample.mdp;
  const { end } = addedStates(sample);
  // The policy takes the first action here, and the baseline the second.
  const finish = (...values: number[]): void => {
    for (const [action, value] of values.entries()) writer.row(action, CERTAIN, 0, [[end, value, 1]]);
  };
  if (sample.openBelow > 0 && "hub" in exits) {
    const cost = hubCost(sample, exits.hub);
    writer.row(
      0,
      HUB,
      0,
      Array.from(states, (_, state) => [state, cost, 1]),
    );
  } else if (sample.openBelow > 0 && "worst" in exits) finish(exits.worst, exits.worst - (exits.regret ?? 0));
  writer.endState();
  if (sample.openBelow > 0 && "best" in exits && exits.best !== undefined)
    finish(exits.best + (exits.regret ?? 0), exits.best);
  writer.endState();
  if (sample.episodes > 0) {
    const first = counts.subarray(layout.next.length);
    const visits = first.reduce((sum, count) => sum + count);
    const outcomes = Array.from(first, (count, state): Outcome => [state, 0, visits > 0 ? count : 1]);
    // An episode that starts at its end leaves no row in a log.
    const possible = outcomes.filter(([state]) => first[state] > 0 || !isTerminal(layout, state));
    writer.row(0, layout.pairAction.length, visits, possible);
  }
  writer.endState();
  writer.endState();
}

export function derive(sample: Sample, plan: Plan): Derived {
  const { mdp, episodes } = sample;
  const { stateStart, pairAction } = mdp.layout;
  const { start, end } = addedStates(sample);
  const writer = new Writer();
  let extended = episodes > 0 || sample.openBelow > 0;
  for (let state = 0; state < mdp.states.length; state++) {
    for (let pair = stateStart[state]; pair < stateStart[state + 1]; pair++) {
      if (!plan.offers(pair)) continue;
      const { outcomes, visits } = outcomesOf(sample, plan, pair);
      writer.row(pairAction[pair], pair, visits, outcomes);
    }
    if (plan.blend && !isTerminal(mdp.layout, state))
      writer.row(mdp.actions.length, BLEND, 0, blendOf(sample, plan, plan.blend, state));
    if (endCost(mdp, state) !== 0) {
      writer.row(0, CERTAIN, 0, [[end, endCost(mdp, state), 1]]);
      extended = true;
    }
    writer.endState();
  }
  if (extended) writeAddedStates(writer, sample, plan);
  const states = extended ? [...mdp.states, "(bad)", "(good)", "(start)", "(end)"] : mdp.states;
  const initial = new Float64Array(states.length);
  if (episodes > 0) initial[start] = 1;
  else initial.set(mdp.initial);
  const discount = episodes > 0 ? mdp.discount || STAND_IN_DISCOUNT : mdp.discount;
  const names = { states, actions: [...mdp.actions, "(baseline)"], objective: "cost", warnings: [] } as const;
  return {
    mdp: { ...names, discount, initial, layout: writer.layout(), spareCosts: undefined, endCosts: undefined },
    scale: episodes > 0 ? 1 / discount : 1,
    source: Int32Array.from(writer.source),
    visits: Float64Array.from(writer.visits),
  };
}

/** The pairs that the subject's policies play. */
export function playedBy({ policy, baseline }: Subject): Plan["offers"] {
  return (pair) => policy[pair] > 0 || (baseline !== undefined && baseline[pair] > 0);
}

/** One of the sample's policies on the derived pairs. */
export function carry({ mdp, source }: Derived, policy: Float64Array, role: keyof Subject = "policy"): Float64Array {
  const { stateStart } = mdp.layout;
  const carried = Float64Array.from(source, (row) => policy[row] ?? 0);
  for (let state = 0; state < mdp.states.length; state++) {
    const [first, last] = [stateStart[state], stateStart[state + 1] - 1];
    if (first <= last && policy[source[first]] === undefined) carried[role === "policy" ? first : last] = 1;
  }
  return carried;
}

/** Σ weight·KL(centre ‖ P) ≤ radius. `weigh` gives the weight of a sampled row, and 0 leaves it free. */
export function rowWeights(
  { mdp, source, visits }: Derived,
  weigh: (visits: number, row: number) => number,
): Float64Array {
  const { pairStart } = mdp.layout;
  return Float64Array.from(source, (row, pair) => {
    if (row === CERTAIN || pairStart[pair + 1] === pairStart[pair] + 1) return 1;
    if (row === BLEND) return HEAVIEST;
    const weight = row === HUB ? 0 : weigh(visits[pair], row);
    return weight < 1 / HEAVIEST ? 0 : Math.min(weight, HEAVIEST);
  });
}

export function likelihoodBall(mdp: Mdp, weights: Float64Array, radius: number, scope: Scope): DivergenceBall {
  return { kind: "burg", scope, radius, weights: byStateAndAction(mdp, weights) };
}

/** The model in which the adversary helps: its values are the negated best cases. */
export function negated(mdp: Mdp): Mdp {
  const { pairCost, entryCost } = mdp.layout;
  const negate = (cost: number): number => 0 - cost;
  return { ...mdp, layout: { ...mdp.layout, pairCost: pairCost.map(negate), entryCost: entryCost?.map(negate) } };
}

/** With n − 1 in place of n a row's variance is unbiased, and a row that was seen once is free. */
export const lessOne = (visits: number): number => Math.max(0, visits - 1);

/** The subject on the derived pairs. */
export function carryBoth(derived: Derived, { policy, baseline }: Subject): Subject {
  return { policy: carry(derived, policy), baseline: baseline && carry(derived, baseline, "baseline") };
}

/** One number per derived pair, by the sample's rows. */
export function byRow({ visits }: Sample, { source }: Derived, values: Float64Array, scale = 1): Float64Array {
  const rows = new Float64Array(visits.length);
  source.forEach((row, pair) => {
    if (row >= 0) rows[row] = scale * values[pair];
  });
  return rows;
}
