// Where −∞ marks an unavailable action, a state with no other action has the value −∞: it is no free exit. An action
// that may lead there is as bad, and so is a state that has only such actions.
import { createMdp } from "../../model/create.js";
import { findPair, isTerminal, nameSome, stateOfPair } from "../../model/lookup.js";
import type { Mdp } from "../../model/types.js";
import { check, type TransitionList } from "./shared.js";

/** Marks the states and the pairs from which no policy is sure to avoid a state without actions. */
function findDoomed({ layout, states }: Mdp): Record<"states" | "pairs", Uint8Array> {
  const { stateStart, pairStart, next } = layout;
  const sources = states.map((): number[] => []);
  for (let pair = 0, entry = 0; pair < pairStart.length - 1; pair++) {
    for (; entry < pairStart[pair + 1]; entry++) sources[next[entry]].push(pair);
  }
  const left = states.map((_, state) => stateStart[state + 1] - stateStart[state]);
  const pairs = new Uint8Array(pairStart.length - 1);
  const queue = [...left.keys()].filter((state) => left[state] === 0);
  for (const target of queue) {
    for (const pair of sources[target]) {
      if (pairs[pair]) continue;
      pairs[pair] = 1;
      const state = stateOfPair(layout, pair);
      if (--left[state] === 0) queue.push(state);
    }
  }
  return { states: Uint8Array.from(left, (count) => Number(count === 0)), pairs };
}

/** `mdp`, which was built from `columns`, without the doomed actions. Unless the start was given, it avoids them too. */
export function withoutDeadEnds(mdp: Mdp, columns: TransitionList["columns"], startGiven: boolean): Mdp {
  const { layout, states, actions, discount } = mdp;
  if (!states.some((_, state) => isTerminal(layout, state))) return mdp;
  const doomed = findDoomed(mdp);
  const dead = states.filter((_, state) => doomed.states[state]);
  const starts = states.filter((_, state) => doomed.states[state] && mdp.initial[state] > 0);
  if (dead.length === states.length || (startGiven && starts.length > 0)) {
    throw check.error(
      `From ${nameSome(starts)}, every policy may reach a state with no feasible action, so the value is −∞. If the process ends there, give that state an action that stays, with reward 0.`,
    );
  }
  const kept = columns.state.map((state, row) => !doomed.pairs[findPair(layout, state, columns.action[row])]);
  const keep = (column: number[]): number[] => column.filter((_, row) => kept[row]);
  const transitions = Object.fromEntries(Object.entries(columns).map(([key, column]) => [key, keep(column)]));
  const initial = startGiven
    ? mdp.initial
    : states.map((_, at) => (1 - doomed.states[at]) / (states.length - dead.length));
  const pruned = createMdp({ discount, states, actions, initial, transitions: transitions as typeof columns });
  const removed = layout.pairAction.length - pruned.layout.pairAction.length;
  const warning = `No action is feasible in ${nameSome(dead)}, so the value there is −∞, although results show a terminal state of value 0. The process does not start there, and the actions that may lead there were removed (${removed}).`;
  return Object.freeze({ ...pruned, warnings: [warning] });
}
