// Sets and policies in plain words.
import { isBall, KINDS } from "../sets/kinds/table.js";
import type { Scope } from "../sets/types.js";
import type { Result } from "../solvers/types.js";
import { formatCount, formatNumber, formatPercent } from "./numbers.js";
import type { Study } from "./study.js";

const SHARING: Record<Scope, string> = {
  pair: "for each state and action separately",
  state: "for each state, shared by its actions",
  model: "in total over the whole model",
};

/** A sentence that says what the true probabilities may be. */
export function describeSet({ uncertainty: set, confidence }: Study): string {
  if (!set) return "The transition probabilities are taken as exact.";
  if (confidence) {
    const { level, observations } = confidence.statistics;
    const log = formatCount(observations, "observed transition");
    return `The true probabilities may be any that agree with ${log}, at ${formatPercent(level, 8)} confidence.`;
  }
  const opening = "support" in set && set.support === "full" ? " Transitions that the model rules out may open." : "";
  if (isBall(set)) {
    const distance = `${set.weights ? "weighted " : ""}${KINDS[set.kind].measure}`;
    const limit = `${formatNumber(set.radius)} in ${distance}, ${SHARING[set.scope ?? "pair"]}`;
    return `The true probabilities may differ from the nominal ones by up to ${limit}.${opening}`;
  }
  switch (set.kind) {
    case "linf":
      return `Each true probability may differ from the nominal one by up to ${formatNumber(set.radius)}.${opening}`;
    case "interval":
      return `Each true probability lies in a given interval.${opening}`;
    case "affine": {
      const choice =
        (set.scope ?? "model") === "model" ? "that the whole model shares" : `chosen anew for each ${set.scope}`;
      return `The true probabilities depend on ${formatCount(set.directions.length, "unknown parameter")} ${choice}.`;
    }
    case "custom":
    case undefined:
      return `The true probabilities lie in a set given by a program.${opening}`;
  }
}

/** What tells one run of a list from the others. */
export function settingOf({
  uncertainty: set,
  confidence,
}: Study): { name: string; value: number; text: string } | undefined {
  if (confidence) {
    const { level } = confidence.statistics;
    return { name: "Confidence level", value: level, text: formatPercent(level, 8) };
  }
  if (set && "radius" in set) return { name: "Radius", value: set.radius, text: formatNumber(set.radius) };
  return undefined;
}

/** "Expected cost" or "Expected reward" */
export function valueName({ objective }: Result): string {
  return `Expected ${objective}`;
}

/** One row of a policy: "repair", "wait 70%, repair 30%", or "terminal". */
export function describeChoice(row: readonly number[], actions: readonly string[]): string {
  const taken = [...row.keys()].filter((action) => row[action] > 0).sort((left, right) => row[right] - row[left]);
  if (taken.length <= 1) return actions[taken[0]] ?? "none (terminal)";
  const shown = taken.slice(0, 4).map((action) => `${actions[action]}: ${formatPercent(row[action])}`);
  return [...shown, ...(taken.length > 4 ? [`${taken.length - 4} more`] : [])].join(", ");
}
