// A model file: a table of transitions, a JSON problem, or a model checker's file.
import { createMdp } from "../model/create.js";
import type { Mdp, ModelInput } from "../model/types.js";
import { KIND_NAMES } from "../sets/kinds/table.js";
import { Checker, isRecord, show } from "../validation.js";
import { detectDialect } from "./checkers/detect.js";
import { readCheckerProblem } from "./checkers/index.js";
import { asInput, QUESTION_KEYS } from "./layouts/as-input.js";
import { fromGymnasium } from "./layouts/gymnasium.js";
import { fromMdptoolbox } from "./layouts/mdptoolbox.js";
import { fromQuantEcon } from "./layouts/quantecon.js";
import { readModelTable } from "./model-table.js";
import { nameOutcomes } from "./name-outcomes.js";
import { QUESTION_OPTIONS, Question } from "./question.js";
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

/** Arrays from another library know no goal or horizon, so those are added to the model that they give. */
function readLayout(layout: unknown, model: Record<string, unknown>, question: Question): Mdp {
  const part = (asks: boolean): object =>
    Object.fromEntries(Object.entries(model).filter(([key]) => QUESTION_KEYS.includes(key) === asks));
  const mdp = LAYOUTS[check.choice(layout, "model.layout", Object.keys(LAYOUTS))](part(false) as never);
  if (question.isEmpty && Object.keys(part(true)).length === 0) return mdp;
  const asked = createMdp(question.applyTo({ ...asInput(mdp), ...part(true) }));
  return Object.freeze({ ...asked, warnings: [...mdp.warnings, ...asked.warnings] });
}

/** Whether a model says when the process ends, so that it needs no discount. */
function isBounded({ horizon, goal, transitions }: Record<string, unknown>): boolean {
  const row: unknown = Array.isArray(transitions) ? transitions[0] : transitions;
  return horizon !== undefined || goal !== undefined || (isRecord(row) && "period" in row);
}

function readModel(
  given: unknown,
  { discount, defaultDiscount, defaultEvents }: ProblemOptions,
  question: Question,
): Mdp {
  if (!isRecord(given)) throw check.error(`model must be an object, but it is ${show(given)}.`);
  const { layout, ...model } = given;
  const key = layout === "quantecon" && "beta" in model ? "beta" : "discount";
  model[key] = discount ?? (key in model ? model[key] : question.isPosed || isBounded(model) ? 1 : defaultDiscount);
  if (model[key] === undefined) {
    throw new Checker("invalid-model").error("The model has no discount. Add one, or give --discount.");
  }
  if (layout !== undefined) return readLayout(layout, model, question);
  if ("P" in model || "Q" in model) {
    throw check.error(`model.layout must say whose arrays these are: ${Object.keys(LAYOUTS).map(show).join(", ")}.`);
  }
  model.events ??= defaultEvents;
  return createMdp(question.applyTo(model as unknown as ModelInput));
}

function toProblem(json: unknown, options: ProblemOptions, question: Question): Problem {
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
  return { mdp: readModel(model, options, question), ...Object.fromEntries(rest) };
}

async function readOwnProblem(file: TextFile, options: ProblemOptions, question: Question): Promise<Problem> {
  if (options.region !== undefined) {
    throw file.error("A region is for a parametric model in Storm's DRN format.", undefined, "invalid-option");
  }
  if (file.isJson) {
    const json = await readJson(file);
    const problem = file.blame(() => toProblem(json, options, question));
    for (const warning of problem.mdp.warnings) file.warn(warning);
    return nameOutcomes(problem, file);
  }
  return readModelTable(file, options.defaultEvents, question, (hasPeriods) => {
    const discount = options.discount ?? (question.isPosed || hasPeriods ? 1 : options.defaultDiscount);
    if (discount !== undefined) return discount;
    throw file.error("A table holds no discount. Give one, such as --discount 0.95.", undefined, "invalid-model");
  });
}

/**
 * Reads a model: a table of transitions, whose `lower` and `upper` columns give an interval set; a JSON problem file,
 * which may also hold a set and a policy; or a file of PRISM, Storm or bmdp-tool.
 */
export function readProblem(source: Source, options: ProblemOptions = {}): Promise<Problem> {
  const keys = ["discount", "defaultDiscount", "defaultEvents", "region", "scope", "companions", ...QUESTION_OPTIONS];
  return TextFile.read(source, options, keys, async (file) => {
    const question = new Question(options);
    const dialect = detectDialect(file);
    if (dialect) return readCheckerProblem(file, dialect, options, question);
    const nature = question.nature();
    return { ...(await readOwnProblem(file, options, question)), ...(nature && { nature }) };
  });
}
