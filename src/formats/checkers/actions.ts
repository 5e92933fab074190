// From choices, which are numbered within each state and whose names may repeat or be missing, to actions.
import { LIMITS } from "../../model/read-transitions.js";
import type { ExplicitModel } from "./explicit-model.js";
import { NONE } from "./rows.js";
import { Words } from "./words.js";

/** A policy has a cell for each state and action, so names are given up where they would make more than this. */
const MOST_CELLS = LIMITS.policyCells / 8;

/** The index among `labels` of each choice's action. Undefined once there are more than `most` labels. */
function assign({ rows, names }: ExplicitModel, labels: Words, useNames: boolean, most: number): number[] | undefined {
  const action: number[] = [];
  const byName: number[] = [];
  const byNumber: number[] = [];
  /** By label, the state that took it last. */
  const owner: number[] = [];
  for (let start = 0, end = 0; start < rows.count; start = end) {
    end = rows.choiceEnd(start);
    const state = rows.state[start];
    const choice = rows.choice[start];
    const name = useNames ? rows.name[start] : NONE;
    if (name === NONE) byNumber[choice] ??= labels.indexOf(String(choice));
    else byName[name] ??= labels.indexOf(names.texts[name]);
    let label = name === NONE ? byNumber[choice] : byName[name];
    while (owner[label] === state) label = labels.indexOf(`${labels.texts[label]}#${choice}`);
    owner[label] = state;
    if (labels.texts.length > most) return undefined;
    action.push(label);
  }
  return action;
}

/**
 * Puts each sorted row's action in place of its choice, and gives the labels. A choice is called by its name, by its
 * number if it has none, and as in "send#3" if an earlier choice of its state has that name.
 */
export function labelActions(model: ExplicitModel): string[] {
  let labels = new Words();
  let action = assign(model, labels, true, MOST_CELLS / model.states);
  if (!action) {
    if (model.names.texts.length > 0)
      model.file.warn(
        "The actions have too many names for so many states, so each is called by its number within its state.",
      );
    labels = new Words();
    action = assign(model, labels, false, Infinity) as number[];
  }
  const { rows } = model;
  for (let row = 0, choice = 0; row < rows.count; choice++)
    for (const end = rows.choiceEnd(row); row < end; row++) rows.choice[row] = action[choice];
  return labels.texts;
}
