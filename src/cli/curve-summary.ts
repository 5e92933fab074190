// The readable output of a list of radii or confidence levels.

import { levelOf } from "../report/events-wording.js";
import { Figures, safeSide } from "../report/figures.js";
import { capitalize, type Terms } from "../report/question-wording.js";
import type { Run } from "./run.js";
import type { Case, Study } from "./study.js";
import { formatBound, formatPercent, formatTable, TERMINAL_STYLE } from "./text.js";

export function confidenceOf({ confidence, uncertainty }: Case): number | undefined {
  return confidence?.statistics.level ?? levelOf(uncertainty);
}

/** "Worst-case cost" or "Highest chance" */
export function extremeName({ extreme, caseName, noun }: Terms): string {
  return `${caseName.endsWith(" case") ? `${capitalize(extreme)}-case` : caseName} ${noun}`;
}

/** Its level, or else its radius. */
export function labelOf(each: Case): string {
  const { uncertainty } = each;
  const level = confidenceOf(each);
  return level === undefined
    ? String(uncertainty && "radius" in uncertainty && uncertainty.radius)
    : formatPercent(level, 10);
}

export function curveSection({ cases, mdp }: Study, runs: readonly Run[], terms: Terms): string[] {
  const learned = confidenceOf(cases[0]) !== undefined;
  const heads = [
    learned ? "Confidence" : "Radius",
    extremeName(terms),
    "Lower bound",
    "Upper bound",
    `Nominal ${terms.noun}`,
  ];
  const rows = cases.map((each, index) => {
    if (index >= runs.length) return [labelOf(each), "", "", "", "", "not begun"];
    const { result } = runs[index];
    const figures = new Figures(result, TERMINAL_STYLE);
    const ends = [formatBound(result.bounds, "lower"), formatBound(result.bounds, "upper")];
    return [labelOf(each), figures.number(result.value), ...ends, figures.number(result.nominalValue), result.status];
  });
  const promise = `The guaranteed ${terms.noun} is the ${safeSide(mdp)} bound.`;
  return [
    ...formatTable([[...heads, "Status"], ...rows], [0, 1, 2, 3, 4]),
    ...(learned && !terms.helps ? [promise] : []),
  ];
}
