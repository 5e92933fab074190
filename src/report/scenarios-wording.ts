// The words for a list of scenarios, which the command and the report share.
import type { ScenarioList } from "../sets/types.js";
import { formatCount, formatPercent } from "./numbers.js";

/** `the worst case`, `the mean` or `the mean of the worst 30%`. A helping nature takes the best. */
export function nameRisk({ cvar = 1 }: ScenarioList, extreme = "worst"): string {
  if (cvar === 1) return `the ${extreme} case`;
  return cvar === 0 ? "the mean" : `the mean of the ${extreme} ${formatPercent(1 - cvar, 8)}`;
}

export function describeScenarios(set: ScenarioList): string {
  const { scope = "model" } = set;
  const list = formatCount(set.kernels.length, "scenario");
  if (scope === "model")
    return `The true model is one of ${list}. The value is ${nameRisk(set)} of the policy's values in them.`;
  return `Each ${scope === "pair" ? "state and action" : "state"} takes ${nameRisk(set)} of ${list}, by itself and at every step.`;
}
