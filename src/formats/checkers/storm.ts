// Storm's own explicit files: a .tra that starts with the model's type, a .lab, and .state.rew and .trans.rew.
import { LIMITS } from "../../model/read-transitions.js";
import { show } from "../../validation.js";
import type { TextFile } from "../text/file.js";
import { type ExplicitModel, isChainType, type RewardPart } from "./explicit-model.js";
import { readReward, readTransitions } from "./prism-sections.js";
import { Scanner } from "./scanner.js";
import { Words } from "./words.js";

export async function readStormTransitions(model: ExplicitModel): Promise<void> {
  const scanner = new Scanner(model.file);
  let typed = false;
  await scanner.forEachLine(() => {
    if (typed) readTransitions(model, scanner, LIMITS.states);
    else model.chain = isChainType(scanner, scanner.rest());
    typed = true;
  });
  const { state, next, count } = model.rows;
  let last = -1;
  for (let row = 0; row < count; row++) last = Math.max(last, state[row], next[row]);
  model.setStates(scanner, last + 1);
}

/** The labels between `#DECLARATION` and `#END`, then `state label label`. */
export async function readStormLabels(model: ExplicitModel, file: TextFile): Promise<void> {
  const scanner = new Scanner(file);
  const names = new Words();
  const lists: number[][] = [];
  let stage = "before" as "before" | "declaring" | "after";
  await scanner.forEachLine(() => {
    if (stage === "before" && !scanner.takeWord("#DECLARATION")) throw scanner.expected('"#DECLARATION"');
    if (stage === "after") {
      const state = scanner.state(model.states);
      while (!scanner.ended) {
        const label = names.read(scanner);
        if (!lists[label]) throw scanner.error(`The label ${show(names.texts[label])} is not declared.`);
        lists[label].push(state);
      }
      return;
    }
    stage = "declaring";
    while (!scanner.ended && stage === "declaring") {
      if (scanner.takeWord("#END")) stage = "after";
      else {
        const label = names.read(scanner);
        lists[label] = model.label(names.texts[label]);
      }
    }
  });
  if (stage !== "after") throw scanner.error('The declaration of the labels has no "#END".');
}

export function readStormRewards(model: ExplicitModel, part: RewardPart, byTransition: boolean): Promise<void> {
  const scanner = new Scanner(part.file);
  return scanner.forEachLine(() => readReward(model, scanner, part, byTransition));
}
