// A model that is made from a log numbers its labels as they first appear, and ties are broken by number. So the work
// is done on a copy with sorted labels, and then the order of the rows changes nothing.
import { RobustMdpError } from "../../errors.js";
import { findLabel, findPair, isTerminal } from "../../model/lookup.js";
import { outcomeCost } from "../../model/outcomes.js";
import { gather } from "../../model/row-order.js";
import type { Mdp } from "../../model/types.js";

/** Without a model every state offers every action, and the policy's table has a cell for each. */
const MOST_PAIRS = 50_000_000;

/** The positions of the labels, in an order that does not depend on where each first appears. */
export function sortedOrder(labels: readonly string[]): number[] {
  const compare = (left: string, right: string): number => left.length - right.length || (left < right ? -1 : 1);
  return labels.map((_, index) => index).sort((left, right) => compare(labels[left], labels[right]));
}

/**
 * The model with its states and actions in the given orders, and `counts` likewise. Every state that is not terminal
 * offers every action: one that was never tried has an empty row, so solvers cannot take this model.
 */
export function offerAll(
  mdp: Mdp,
  stateOrder = mdp.states.map((_, state) => state),
  actionOrder = mdp.actions.map((_, action) => action),
  counts = mdp.layout.probability,
): { mdp: Mdp; counts: Float64Array } {
  const { layout, states, actions } = mdp;
  if (states.length * actions.length > MOST_PAIRS) {
    const sizes = `The log has ${states.length} states and ${actions.length} actions`;
    throw new RobustMdpError("too-large", `${sizes}. If they are measurements, group them into a few ranges.`);
  }
  const place = new Int32Array(states.length);
  for (const [index, state] of stateOrder.entries()) place[state] = index;
  const [stateStart, pairStart, pairAction] = [[0], [0], [] as number[]];
  const entries = new Int32Array(layout.next.length);
  const entryCost = new Float64Array(entries.length);
  let count = 0;
  const pairOf = new Int32Array(actions.length);
  for (const state of stateOrder) {
    pairOf.fill(-1);
    for (let pair = layout.stateStart[state]; pair < layout.stateStart[state + 1]; pair++)
      pairOf[layout.pairAction[pair]] = pair;
    for (let action = 0; action < actions.length && !isTerminal(layout, state); action++) {
      const pair = pairOf[actionOrder[action]];
      const row: number[] = [];
      for (let entry = layout.pairStart[pair]; pair >= 0 && entry < layout.pairStart[pair + 1]; entry++)
        row.push(entry);
      for (const entry of row.sort((left, right) => place[layout.next[left]] - place[layout.next[right]])) {
        entries[count] = entry;
        entryCost[count++] = outcomeCost(layout, pair, entry);
      }
      pairAction.push(action);
      pairStart.push(count);
    }
    stateStart.push(pairAction.length);
  }
  const byState = (values: Float64Array): Float64Array => Float64Array.from(stateOrder, (state) => values[state]);
  const byEntry = (values: Float64Array): Float64Array => gather(values, entries, new Float64Array(count));
  const ordered = {
    ...mdp,
    states: stateOrder.map((state) => states[state]),
    actions: actionOrder.map((action) => actions[action]),
    initial: byState(mdp.initial),
    endCosts: mdp.endCosts && byState(mdp.endCosts),
    spareCosts: undefined,
    layout: {
      stateStart: Int32Array.from(stateStart),
      pairAction: Int32Array.from(pairAction),
      pairStart: Int32Array.from(pairStart),
      next: entries.map((entry) => place[layout.next[entry]]),
      probability: byEntry(layout.probability),
      pairCost: new Float64Array(pairAction.length),
      entryCost,
    },
  };
  return { mdp: ordered, counts: byEntry(counts) };
}

/** A policy on the pairs of `to`, which has the states and actions of `from` in another order. */
export function reorder(from: Mdp, to: Mdp, policy: Float64Array): Float64Array {
  if (from === to) return policy;
  const [states, actions] = (["states", "actions"] as const).map((key) =>
    from[key].map((label) => findLabel(to[key], label)),
  );
  const { stateStart, pairAction } = from.layout;
  const moved = new Float64Array(policy.length);
  states.forEach((target, state) => {
    for (let pair = stateStart[state]; pair < stateStart[state + 1]; pair++)
      moved[findPair(to.layout, target, actions[pairAction[pair]])] = policy[pair];
  });
  return moved;
}
