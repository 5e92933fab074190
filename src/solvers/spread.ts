// On a long chain, policy iteration can learn of a better action one state per iteration: a state gains from the
// action only once its neighbour plays it. Trying that action in all states at once skips the wait.

import { findPair } from "../model/lookup.js";
import type { Layout } from "../model/types.js";

/** Makes `policy` play, wherever it is offered, the action that has gained most probability since `before`. */
export function spreadRisingAction(layout: Layout, before: Float64Array, policy: Float64Array): void {
  const { stateStart, pairAction } = layout;
  const gains = new Map<number, number>();
  policy.forEach((share, pair) => {
    if (share > before[pair]) gains.set(pairAction[pair], (gains.get(pairAction[pair]) ?? 0) + share - before[pair]);
  });
  const [action] = [...gains].reduce((best, gain) => (gain[1] > best[1] ? gain : best), [-1, 0]);
  for (let state = 0; state < stateStart.length - 1; state++) {
    const pair = findPair(layout, state, action);
    if (pair >= 0) policy.fill(0, stateStart[state], stateStart[state + 1])[pair] = 1;
  }
}
