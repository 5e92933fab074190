// What the readable output says of a goal, a horizon and a parametric model.
import type { Mdp } from "../model/types.js";
import {
  describeStretches,
  hasChoices,
  infinityNote,
  isCutShort,
  isDiscounted,
  policyChanges,
  quantityOf,
} from "../report/question-wording.js";
import type { Result } from "../solvers/types.js";
import { formatCount, formatLabel, formatTable } from "./text.js";

const MOST_CHANGING = 10;

/** `name` lists some of the states. */
export function questionRows(mdp: Mdp, name: (labels: readonly string[]) => string): string[][] {
  if (isDiscounted(mdp)) return [];
  const { states, goal, avoid, periods } = mdp;
  const list = (indices: Int32Array): string =>
    indices.length === 0
      ? "no state"
      : `${indices.length > 1 ? "states" : "state"} ${name(Array.from(indices, (state) => states[state]))}`;
  return [
    ["Question", `the ${quantityOf(mdp)}`],
    ...(periods ? [["Periods", `${mdp.period} to ${periods[periods.length - 1].period}; the first is step 0`]] : []),
    ...(goal ? [["Goal", list(goal)]] : []),
    ...(avoid?.length ? [["Avoid", list(avoid)]] : []),
  ];
}

/** What follows the table of states: why values are infinite, and how the policy changes with the step. */
export function questionSection(mdp: Mdp, result: Result, describe: (shares: number[]) => string): string[] {
  const { horizon } = mdp;
  const infinity = infinityNote(mdp, result);
  if (infinity) return mdp.goal ? [infinity, "For the chance of the goal, give a --property with P."] : [infinity];
  if (horizon === undefined || !hasChoices(mdp) || isCutShort(mdp, result)) return [];
  const { count, byState } = policyChanges(result, horizon, MOST_CHANGING);
  if (count === 0) return ["The values are those at step 0. The policy is the same at every step."];
  const rows = [...byState].map(([state, stretches]) => [
    formatLabel(mdp.states[state]),
    describeStretches(stretches, describe).join("; "),
  ]);
  return [
    `The table above is for step 0. The policy changes with the step in ${formatCount(count, "state")}:`,
    ...formatTable([["State", "Policy"], ...rows]),
    ...(count > rows.length
      ? [`... and ${formatCount(count - rows.length, "more state")}: --out writes every step.`]
      : []),
  ];
}
