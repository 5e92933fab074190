// The words and figures for a list of scenarios, which the command and the report share.
import type { ScenarioList, Uncertainty } from "../sets/types.js";
import type { Result } from "../solvers/types.js";
import { formatCount, formatPercent } from "./numbers.js";

/** The digits of a share that a user has typed. */
const SHARE_DIGITS = 8;

/** `the worst case`, `the mean` or `the mean of the worst 30%`. A helping nature takes the best. */
export function nameRisk({ cvar = 1 }: ScenarioList, extreme = "worst"): string {
  if (cvar === 1) return `the ${extreme} case`;
  return cvar === 0 ? "the mean" : `the mean of the ${extreme} ${formatPercent(1 - cvar, SHARE_DIGITS)}`;
}

export function describeScenarios(set: ScenarioList, extreme?: string): string {
  const { scope = "model" } = set;
  const list = formatCount(set.kernels.length, "scenario");
  if (scope === "model") return `The true model is one of ${list}, which holds throughout.`;
  return `Each ${scope === "pair" ? "state and action" : "state"} takes ${nameRisk(set, extreme)} over ${list}, by itself and at every step.`;
}

export interface RankedScenario {
  readonly label: string;
  readonly value: number;
  readonly probability: number;
  /** Its weight in the result's value, where one scenario holds throughout. */
  readonly weight: number | undefined;
}

/** The scenarios from the worst to the best for the result's policy. None, for another kind of set. */
export function rankScenarios(set: Uncertainty | undefined, result: Result): RankedScenario[] {
  const { scenarios, scenarioValues, scenarioWeights } = result;
  if (set?.kind !== "scenarios" || !scenarios || !scenarioValues) return [];
  const total = Array.from(set.probabilities ?? []).reduce((sum, share) => sum + share, 0);
  const sign = result.objective === "cost" ? 1 : -1;
  return scenarios
    .map((label, index) => ({
      label,
      value: scenarioValues[index],
      probability: set.probabilities ? set.probabilities[index] / total : 1 / scenarios.length,
      weight: scenarioWeights?.[index],
    }))
    .sort((left, right) => sign * (right.value - left.value) || 0);
}

/** The worst, the median, the mean and the best of the scenarios that can occur. */
export function spreadOf(ranked: readonly RankedScenario[]): Record<"worst" | "median" | "mean" | "best", number> {
  const possible = ranked.filter(({ probability }) => probability > 0);
  let passed = 0;
  const middle = possible.find(({ probability }) => {
    passed += probability;
    return passed >= 0.5 - Number.EPSILON * possible.length;
  });
  const mean = possible.reduce((sum, { probability, value }) => sum + probability * value, 0);
  return {
    worst: possible[0].value,
    median: (middle ?? possible[0]).value,
    mean,
    best: possible[possible.length - 1].value,
  };
}
