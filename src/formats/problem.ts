// A model file: a table of transitions, or a JSON problem.
import { createMdp } from "../model/create.js";
import type { Mdp, ModelInput } from "../model/types.js";
import { KIND_NAMES } from "../sets/kinds/table.js";
import { Checker, isRecord, show } from "../validation.js";
import { fromGymnasium } from "./layouts/gymnasium.js";
import { fromMdptoolbox } from "./layouts/mdptoolbox.js";
import { fromQuantEcon } from "./layouts/quantecon.js";
import { readModelTable } from "./model-table.js";
import { nameOutcomes } from "./name-outcomes.js";
import { TextFile } from "./text/file.js";
import { readJson } from "./text/json.js";
import type { Problem, ProblemOptions, Source } from "./types.js";

const check = new Checker("invalid-file");

/** The newest version of the problem file. */
const VERSION = 1;

/** Each one checks its own input. */
const LAYOUTS: Record<string, (input: never) => Mdp> = {
  pymdptoolbox: fromMdptoolbox,
  quantecon: fromQuantEcon,
  gymnasium: fromGymnasium,
};

function readModel(given: unknown, { discount, defaultDiscount, defaultEvents }: ProblemOptions): Mdp {
  if (!isRecord(given)) throw check.error(`model must be an object, but it is ${show(given)}.`);
  const { layout, ...model } = given;
  const key = layout === "quantecon" && "beta" in model ? "beta" : "discount";
  model[key] = discount ?? (key in model ? model[key] : defaultDiscount);
  if (model[key] === undefined) {
    throw new Checker("invalid-model").error("The model has no discount. Add one, or give --discount.");
  }
  if (layout !== undefined) return LAYOUTS[check.choice(layout, "model.layout", Object.keys(LAYOUTS))](model as never);
  if ("P" in model || "Q" in model) {
    throw check.error(`model.layout must say whose arrays these are: ${Object.keys(LAYOUTS).map(show).join(", ")}.`);
  }
  model.events ??= defaultEvents;
  return createMdp(model as unknown as ModelInput);
}

function toProblem(json: unknown, options: ProblemOptions): Problem {
  // A later version may have keys that this one does not know, so the version comes first.
  if (isRecord(json) && json.version !== undefined && check.integer(json.version, "version", 1) > VERSION) {
    throw check.error(
      `The file has format version ${json.version}, but this release reads ${VERSION}. Update robust-mdp.`,
    );
  }
  if (isRecord(json) && !("model" in json) && ("transitions" in json || "layout" in json)) {
    throw check.error('The file holds a bare model. Wrap it: { "model": { ... } }.');
  }
  const { model, uncertainty, policy } = check.record(json, "The problem", [
    "model",
    "uncertainty",
    "policy",
    "version",
    "$schema",
  ]);
  if (uncertainty !== undefined && uncertainty !== null) {
    if (!isRecord(uncertainty)) throw check.error(`uncertainty must be an object, but it is ${show(uncertainty)}.`);
    new Checker("invalid-uncertainty").choice(uncertainty.kind, "uncertainty.kind", KIND_NAMES);
  }
  const rest = Object.entries({ uncertainty, policy }).filter(([, value]) => value !== undefined && value !== null);
  return { mdp: readModel(model, options), ...Object.fromEntries(rest) };
}

/**
 * Reads a model: a table of transitions, whose `lower` and `upper` columns give an interval set, or a JSON problem
 * file, which may also hold a set and a policy.
 */
export function readProblem(source: Source, options: ProblemOptions = {}): Promise<Problem> {
  return TextFile.read(source, options, ["discount", "defaultDiscount", "defaultEvents"], async (file) => {
    if (file.isJson) {
      const json = await readJson(file);
      const problem = file.blame(() => toProblem(json, options));
      for (const warning of problem.mdp.warnings) file.warn(warning);
      return nameOutcomes(problem, file);
    }
    return readModelTable(file, options.defaultEvents, () => {
      const discount = options.discount ?? options.defaultDiscount;
      if (discount !== undefined) return discount;
      throw file.error("A table holds no discount. Give one, such as --discount 0.95.", undefined, "invalid-model");
    });
  });
}
