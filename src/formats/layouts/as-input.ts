// A model from another library's arrays as the input of `createMdp`, so that a question can be put to it.

import { stateOfPair } from "../../model/lookup.js";
import { outcomeCost, signedCost } from "../../model/outcomes.js";
import type { Mdp, ModelInput } from "../../model/types.js";
import { TransitionList } from "./shared.js";

/** The fields of `createMdp` that a problem file may give beside such arrays. */
export const QUESTION_KEYS = ["horizon", "goal", "avoid", "terminalRewards"];

export function asInput(mdp: Mdp): ModelInput {
  const { layout, spareCosts, discount, states, actions, initial } = mdp;
  const list = new TransitionList();
  const add = (pair: number, next: number, probability: number, cost: number): void =>
    list.add(stateOfPair(layout, pair), layout.pairAction[pair], next, probability, signedCost(mdp, cost));
  for (let pair = 0, entry = 0; pair < layout.pairAction.length; pair++) {
    for (; entry < layout.pairStart[pair + 1]; entry++)
      add(pair, layout.next[entry], layout.probability[entry], outcomeCost(layout, pair, entry));
  }
  spareCosts?.keys.forEach((key, index) => {
    add(Math.floor(key / states.length), key % states.length, 0, spareCosts.costs[index]);
  });
  return { discount, states, actions, initial, transitions: list.columns };
}
