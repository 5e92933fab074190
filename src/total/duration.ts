// At discount 1, the methods for discounted problems need a bound on the expected number of steps. Policy iteration on
// the rectangular hull, with a cost of 1 for each step, finds W. If TW ≤ W + r for some r < 1, then W/(1 − r) is one.
import { missCost } from "../criterion/question.js";
import { RobustMdpError } from "../errors.js";
import { isTerminal, nameSome } from "../model/lookup.js";
import type { Layout } from "../model/types.js";
import { Floats, withMemory } from "../wasm/memory.js";
import type { ResidentModel } from "../wasm/model.js";
import { allocateSweep } from "../wasm/rows.js";
import type { Rectangle } from "../wasm/types.js";
import { ChainValues } from "./chain-values.js";
import { forEachCost } from "./cycles.js";
import { distances, graphOf, reversed } from "./graph.js";

const MOST_ROUNDS = 60;
/** Iteration ends at this r, or after its last round at any r up to the second. */
const RISE = { aim: 0.02, most: 0.9 };
/** The operations of an update besides those of its sums. */
const OTHER_ROUNDINGS = 8;

/**
 * Gives the model's criterion its horizon. If there is none to be proven, it returns the states that keep the process.
 * `rectangle` may pick the policy too. A horizon that was proven for another policy stays valid.
 */
export function limitSteps(model: ResidentModel, rectangle: Rectangle, policy: Floats): number[] | undefined {
  const { layout, states, criterion } = model;
  model.revise({ ...layout, pairCost: layout.pairCost.map(() => 1), entryCost: layout.entryCost?.map(() => 0) });
  let horizon = Infinity;
  const culprits = withMemory(() => {
    const sweep = allocateSweep(model);
    const steps = Floats.zeros(states);
    const chain = new ChainValues(model, 0, () => false);
    const costs = new Float64Array(states).map((_, state) => Number(!isTerminal(layout, state)));
    const rounding = Number.EPSILON * (model.longestRow + model.mostActions + OTHER_ROUNDINGS);
    for (let round = 1; ; round++) {
      rectangle.respond(steps, policy, sweep);
      const longest = steps.magnitude();
      const rise = sweep.upper.largestExcess(steps) + rounding * (longest + 1);
      if (rise <= (round < MOST_ROUNDS ? RISE.aim : RISE.most)) {
        // The arrival in a terminal state counts as a step too.
        horizon = (1 + longest / (1 - rise)) * (1 + rounding);
        return undefined;
      }
      const all = [...costs.keys()];
      // W only grows, so once its rounding alone is too much, further rounds cannot help.
      if (round === MOST_ROUNDS || rounding * longest > RISE.most)
        return all.filter((state) => 2 * steps.view[state] > longest);
      chain.update(policy, sweep.kernel, costs, steps.view, []);
      if (chain.closed.includes(1)) return all.filter((state) => chain.closed[state]);
      chain.solve(costs, steps.view);
    }
  });
  model.revise(layout, criterion.horizon < Infinity ? Math.max(criterion.horizon, horizon) : horizon);
  return culprits;
}

/** The layout in which the states from which no cost can follow lead straight to a terminal state. */
function endIdleStates(layout: Layout, shares?: Float64Array): Layout {
  const { stateStart, pairStart } = layout;
  const end = stateStart.findIndex((_, state) => isTerminal(layout, state));
  const possible = new Uint8Array(layout.next.length).fill(1);
  const paying = new Set<number>();
  forEachCost(layout, possible, shares, (state) => paying.add(state));
  const busy = distances(reversed(graphOf(layout, possible, shares)), [...paying]);
  const next = layout.next.slice();
  for (let state = 0; end >= 0 && state < stateStart.length - 1; state++) {
    if (busy[state] < 0) next.fill(end, pairStart[stateStart[state]], pairStart[stateStart[state + 1]]);
  }
  return { ...layout, next };
}

/** For a total until the goal, the other terminal states in which the process may end, if there are any. */
export function missedEnds({ mdp, layout }: ResidentModel, shares?: Float64Array): number[] | undefined {
  if (!missCost(mdp)) return undefined;
  const entered = mdp.initial.map(Math.sign);
  for (const state of graphOf(
    layout,
    layout.next.map(() => 1),
    shares,
  ).target)
    entered[state] = 1;
  for (const state of mdp.goal ?? []) entered[state] = 0;
  const missed = [...entered.keys()].filter((state) => entered[state] && isTerminal(layout, state));
  return missed.length > 0 ? missed : undefined;
}

/** Prepares a model of discount 1 for those methods, or returns the reason why they do not apply. Without `policies`, for all. */
export function whyEndless(
  model: ResidentModel,
  rectangle: Rectangle,
  policies?: readonly Floats[],
): RobustMdpError | undefined {
  const { mdp, layout } = model;
  const given = policies?.[0].view.map((_, pair) => policies.reduce((sum, { view }) => sum + view[pair], 0));
  const refuse = (states: readonly number[], fault: string): RobustMdpError => {
    const names = nameSome(states.map((state) => mdp.states[state]));
    return new RobustMdpError(
      "invalid-uncertainty",
      `At discount 1, this set or method needs a process that ends under every member${given ? "" : " and every policy"}, ` +
        `even if each state picks its own member. But it can ${fault} ${names}. Use the default method with scope ` +
        `"state" or "pair", a horizon, or a discount below 1. A state where the process should end must have no action.`,
    );
  };
  const missed = missedEnds(model, given);
  if (missed) return refuse(missed, "miss the goal and end in");
  if (!missCost(mdp)) model.revise(endIdleStates(layout, given));
  for (const policy of policies ?? [Floats.zeros(model.pairs)]) {
    const culprits = limitSteps(model, rectangle, policy);
    if (culprits) return refuse(culprits, "stay for good, or for too long to bound, in");
  }
  return undefined;
}

export function requireEnding(model: ResidentModel, rectangle: Rectangle, policies: readonly Floats[]): void {
  const fault = whyEndless(model, rectangle, policies);
  if (fault) throw fault;
}
