// What the results of a stopped command leave out.
import { CUT_SHORT, isCutShort } from "../report/question-wording.js";
import { confidenceOf, labelOf } from "./curve-summary.js";
import type { Run } from "./run.js";
import type { Study } from "./study.js";

export function stopNotes({ cases, mdp }: Study, runs: readonly Run[]): string[] {
  const notes = runs.some(({ result }) => isCutShort(mdp, result)) ? [CUT_SHORT] : [];
  const left = cases.slice(runs.length);
  if (left.length === 0) return notes;
  const named = `${confidenceOf(cases[0]) === undefined ? "radius" : "confidence"} ${left.map(labelOf).join(", ")}`;
  return [
    ...notes,
    `Ctrl-C came before ${left.length} of the ${cases.length} runs began. There is no result for ${named}.`,
  ];
}
