// The lines on a list of scenarios in the readable output.
import { nameRisk, rankScenarios, spreadOf } from "../report/scenarios-wording.js";
import type { PlainUncertainty, ScenarioList } from "../sets/types.js";
import type { Result } from "../solvers/types.js";
import { formatCount, formatLabel, formatNumber, formatPercent, formatTable } from "./text.js";

const ALL_SCENARIOS_UP_TO = 12;
const WORST_SCENARIOS = 5;

export function describeList(set: ScenarioList, extreme?: string): string {
  return `${formatCount(set.kernels.length, "scenario")}, ${nameRisk(set, extreme)}, scope ${set.scope ?? "model"}`;
}

export function scenarioSection(set: PlainUncertainty | undefined, result: Result): string[] {
  const ranked = rankScenarios(set, result);
  if (ranked.length === 0) return [];
  const shown = ranked.length > ALL_SCENARIOS_UP_TO ? ranked.slice(0, WORST_SCENARIOS) : ranked;
  const rows = shown.map(({ label, value, probability, weight }) => [
    formatLabel(label),
    formatNumber(value),
    formatPercent(probability),
    ...(weight === undefined ? [] : [formatPercent(weight)]),
  ]);
  const heads = ["Scenario", "Value", "Probability", "Weight"].slice(0, rows[0].length);
  const spread = Object.entries(spreadOf(ranked)).map(([name, value]) => `${name} ${formatNumber(value)}`);
  const rest = ranked.length - shown.length;
  return [
    `This policy, if one scenario holds throughout: ${spread.join(", ")}`,
    ...formatTable([heads, ...rows], [1, 2, 3]),
    ...(rest > 0 ? [`... and ${formatCount(rest, "more scenario")}, none worse: --json gives every value.`] : []),
  ];
}
