// Checks the options of `learn` and `certify`. One that the others would leave without effect is an error.
import { MODEL_FIELDS, requireMdp } from "../../model/create.js";
import { checkSearchOptions, SEARCH_KEYS } from "../../solvers/options.js";
import { Checker, show } from "../../validation.js";
import { checkQuestion } from "./ending.js";
import type { CertifyOptions, LearnOptions } from "./types.js";

const check = new Checker("invalid-option");

const KEYS = [
  ...["mdp", "structure", "level", "baseline", "support", "worstCost", "worstReward", "finiteSample"],
  ...SEARCH_KEYS,
];

/** The options that describe a model which is made from the log. */
export function modelFields(options: CertifyOptions): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(options).filter(([key, value]) => MODEL_FIELDS.includes(key) && value !== undefined),
  );
}

function checkValues({ level, holdOut, ...rest }: LearnOptions): void {
  if (level !== undefined && !(typeof level === "number" && level >= 0.5 && level < 1))
    throw check.error(`The confidence level must be at least 0.5 and below 1, such as 0.95, but it is ${show(level)}.`);
  if (holdOut !== undefined && !(typeof holdOut === "number" && holdOut > 0 && holdOut < 1))
    throw check.error(`holdOut must lie between 0 and 1, such as 0.5, but it is ${show(holdOut)}.`);
  checkSearchOptions(rest);
  if (rest.support !== undefined) check.choice(rest.support, "support", ["nominal", "full"]);
  if (rest.finiteSample !== undefined && typeof rest.finiteSample !== "boolean")
    throw check.error(`finiteSample must be true or false, but it is ${show(rest.finiteSample)}.`);
}

function checkCombination(options: LearnOptions): void {
  const { mdp, structure, support, finiteSample } = options;
  const stated = (["worstCost", "worstReward"] as const).find((key) => options[key] !== undefined);
  if (stated && support === "nominal")
    throw check.error(`${stated} allows a step that was never seen, so it does not go with support "nominal".`);
  if (finiteSample && options.holdOut !== undefined)
    throw check.error("holdOut does not apply to the finite-sample guarantee, which uses the whole log.");
  if (mdp === undefined) {
    if (structure !== undefined) throw check.error("structure ties the parameters of a model. Give that as mdp.");
    if (finiteSample) throw check.error("finiteSample needs a model, which says what outcomes are possible.");
    const asked = (["horizon", "goal", "avoid", "minimize"] as const).find((key) => options[key] !== undefined);
    if (asked)
      throw check.error(`${asked} does not go with a log alone, whose guarantee is on its total cost or reward.`);
    if (options.discount === undefined) throw check.error("A log holds no discount. Give discount, or a model as mdp.");
    return;
  }
  requireMdp(mdp);
  checkQuestion(mdp);
  const doubled = Object.keys(modelFields(options)).find((key) => key !== "initial");
  if (doubled) throw check.error(`${doubled} does not go with mdp, which has its own.`);
  if (mdp.events && structure !== undefined)
    throw check.error("structure does not go with a model that has events, which tie its rows already.");
  const stray = stated ?? (support === "full" && 'Support "full"');
  if (stray && (mdp.events || structure !== undefined))
    throw check.error(
      `${stray} does not go with ${mdp.events ? "events" : "tied parameters"}, which say what can happen.`,
    );
  if (finiteSample && (structure !== undefined || (mdp.events && !mdp.events.counts)))
    throw check.error("finiteSample needs a count for each outcome or event, so it does not go with tied parameters.");
}

/** A model's counted events are data, and then the only data. */
function checkData(log: unknown, { mdp }: LearnOptions): void {
  const given = log !== null && log !== undefined;
  if (mdp?.events?.counts && given)
    throw check.error("The model's events have counts, and there is a log too. Give only one of the two as data.");
  if (mdp?.events && !mdp.events.counts && !given)
    throw check.error(
      "The events have only probabilities, which do not say how much data lie behind them. Give counts or observations of them, or a log.",
    );
}

export function checkArguments(log: unknown, options: LearnOptions, task: "learn" | "certify"): void {
  const own = task === "learn" ? ["holdOut"] : [];
  check.record(options, `The last argument of ${task}`, [...KEYS, ...own, ...MODEL_FIELDS]);
  checkValues(options);
  checkCombination(options);
  checkData(log, options);
}
