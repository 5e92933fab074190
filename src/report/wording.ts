// Sets and policies in plain words.
import type { Events } from "../model/types.js";
import { isBall, KINDS, liesOnLaw } from "../sets/kinds/table.js";
import type { Scope, Uncertainty } from "../sets/types.js";
import type { Result } from "../solvers/types.js";
import { levelOf, observationsOf } from "./events-wording.js";
import { formatCount, formatNumber, formatPercent } from "./numbers.js";
import { describeScenarios } from "./scenarios-wording.js";
import type { Study } from "./study.js";

const SHARING: Record<Scope, string> = {
  pair: "for each state and action separately",
  state: "for each state, shared by its actions",
  model: "in total over the whole model",
};

function describeLawSet(events: Events, set: Uncertainty): string {
  const scope = ("scope" in set && set.scope) || "model";
  const sharing =
    scope === "model"
      ? "All states share that law."
      : `Each ${scope === "pair" ? "state and action" : "state"} may have a law of its own.`;
  const level = levelOf(set);
  const data = formatCount(observationsOf(events), "observation");
  if (level !== undefined)
    return `The true law of the events may be any that agrees with ${data}, at ${formatPercent(level, 8)} confidence. ${sharing}`;
  const radius = formatNumber(("radius" in set && set.radius) || 0);
  if (set.kind === "likelihood")
    return `The true law of the events may be any whose log-likelihood of ${data} is within ${radius} of the best. ${sharing}`;
  const measure = isBall(set) ? KINDS[set.kind].measure : "each probability";
  return `The true law of the events may differ from the nominal one by up to ${radius} in ${measure}. ${sharing}`;
}

/** A sentence that says what the true probabilities may be. */
export function describeSet({ uncertainty: set, confidence, nominal: { events }, terms }: Study): string {
  if (!set) return "The transition probabilities are taken as exact.";
  if (events && liesOnLaw(set)) return describeLawSet(events, set);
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
    case "likelihood":
      return "The true law of the events lies in a likelihood set.";
    case "scenarios":
      return describeScenarios(set, terms.extreme);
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
  const level = confidence?.statistics.level ?? levelOf(set);
  if (level !== undefined) return { name: "Confidence level", value: level, text: formatPercent(level, 8) };
  if (set && "radius" in set && set.radius !== undefined)
    return { name: "Radius", value: set.radius, text: formatNumber(set.radius) };
  return undefined;
}

/** "Expected cost" or "Expected reward" */
export function valueName({ objective }: Pick<Result, "objective">): string {
  return `Expected ${objective}`;
}
