// A model file: a table of transitions, square matrices, a JSON problem, or a model checker's file.
import { createMdp } from "../model/create.js";
import { readTransitions } from "../model/read-transitions.js";
import type { Mdp, ModelInput } from "../model/types.js";
import { KIND_NAMES } from "../sets/kinds/table.js";
import { Checker, isRecord, show } from "../validation.js";
import { AmountLookup, checkAmounts } from "./amounts/lookup.js";
import { detectDialect } from "./checkers/detect.js";
import { readCheckerProblem } from "./checkers/index.js";
import { asInput, QUESTION_KEYS } from "./layouts/as-input.js";
import { fromGymnasium } from "./layouts/gymnasium.js";
import { fromMdptoolbox } from "./layouts/mdptoolbox.js";
import { fromQuantEcon } from "./layouts/quantecon.js";
import { asMatrix, readMatrices } from "./matrix/read.js";
import { MODEL_TABLE, readModelTable } from "./model-table.js";
import { nameOutcomes } from "./name-outcomes.js";
import { QUESTION_OPTIONS, Question } from "./question.js";
import { missingHeader, searchHeader } from "./table/find-header.js";
import { listNames } from "./table/header.js";
import { TextFile } from "./text/file.js";
import { readJson } from "./text/json.js";
import type { Amounts, Problem, ProblemOptions, Source } from "./types.js";

const check = new Checker("invalid-file");

const MATRIX_ADVICE = "A square matrix holds only numbers, with any labels above and at the left.";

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

/** A model in JSON, with the costs or rewards of another file on its transitions. */
function withAmounts(model: ModelInput, amounts: Amounts, file: TextFile): ModelInput {
  const columns =
    "transitions" in model && !("costs" in model || "rewards" in model) ? readTransitions(model) : undefined;
  if (!columns || columns.amounts)
    throw check.error(`The model has costs or rewards of its own, so it takes no --${amounts.objective}s.`);
  const { states, actions, state, action, next, probability, events } = columns;
  const values = new AmountLookup(amounts, columns, file).attach(columns);
  const event = events && Array.from(events.index, (index) => events.labels[index]);
  return {
    ...model,
    states,
    actions,
    transitions: { state, action, next, probability, event, [amounts.objective]: values },
  };
}

function readModel(
  given: unknown,
  { discount, defaultDiscount, defaultEvents, amounts }: ProblemOptions,
  file: TextFile,
  question: Question,
): Mdp {
  if (!isRecord(given)) throw check.error(`model must be an object, but it is ${show(given)}.`);
  const { layout, ...model } = given;
  const key = layout === "quantecon" && "beta" in model ? "beta" : "discount";
  model[key] = discount ?? (key in model ? model[key] : question.isPosed || isBounded(model) ? 1 : defaultDiscount);
  if (model[key] === undefined) {
    throw new Checker("invalid-model").error("The model has no discount. Add one, or give --discount.");
  }
  if (amounts)
    Object.assign(model, withAmounts({ events: defaultEvents, ...model } as unknown as ModelInput, amounts, file));
  if (layout !== undefined) return readLayout(layout, model, question);
  if ("P" in model || "Q" in model) {
    throw check.error(`model.layout must say whose arrays these are: ${Object.keys(LAYOUTS).map(show).join(", ")}.`);
  }
  model.events ??= defaultEvents;
  return createMdp(question.applyTo(model as unknown as ModelInput));
}

function toProblem(json: unknown, options: ProblemOptions, file: TextFile, question: Question): Problem {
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
  return { mdp: readModel(model, options, file, question), ...Object.fromEntries(rest) };
}

/** A table holds no discount. It is asked for last, so that its absence is not the first complaint. */
function discountFor(file: TextFile, options: ProblemOptions, question: Question): (hasPeriods?: boolean) => number {
  return (hasPeriods) => {
    const discount = options.discount ?? (question.isPosed || hasPeriods ? 1 : options.defaultDiscount);
    if (discount !== undefined) return discount;
    throw file.error("A table holds no discount. Give one, such as --discount 0.95.", undefined, "invalid-model");
  };
}

function refuseRegion(file: TextFile, { region }: ProblemOptions): void {
  if (region === undefined) return;
  throw file.error("A region is for a parametric model in Storm's DRN format.", undefined, "invalid-option");
}

async function readFile(file: TextFile, options: ProblemOptions, question: Question): Promise<Problem> {
  checkAmounts(options.amounts);
  const dialect = detectDialect(file);
  if (dialect) return readCheckerProblem(file, dialect, options, question);
  refuseRegion(file, options);
  if (file.isJson) {
    const json = await readJson(file);
    const problem = file.blame(() => toProblem(json, options, file, question));
    for (const warning of problem.mdp.warnings) file.warn(warning);
    return nameOutcomes(problem, file);
  }
  const header = searchHeader(file, MODEL_TABLE);
  // The labels of a matrix may be the names of roles, as in "from,a,target".
  const isSure = header?.candidates("next_state")[0].rank === 0;
  const matrix = isSure ? undefined : asMatrix(file, header !== undefined);
  if (matrix) return readMatrices(file, [matrix], options.amounts, question, discountFor(file, options, question));
  if (!header) throw missingHeader(file, { ...MODEL_TABLE, advice: `${MODEL_TABLE.advice} ${MATRIX_ADVICE}` });
  return readModelTable(file, header, options, question, discountFor(file, options, question));
}

/** The sheets of a workbook are its actions if they hold matrices. */
async function readSheets(
  whole: TextFile,
  sheets: readonly TextFile[],
  options: ProblemOptions,
  question: Question,
): Promise<Problem | undefined> {
  refuseRegion(whole, options);
  checkAmounts(options.amounts);
  const found = sheets.map((sheet) => asMatrix(sheet, searchHeader(sheet, MODEL_TABLE) !== undefined));
  const matrices = found.filter((matrix) => matrix !== undefined);
  if (matrices.length < 2) return undefined;
  const others = sheets.filter((_, index) => !found[index]).map(({ sheet }) => sheet as string);
  if (others.length > 0) whole.warn(`No matrix was found in ${listNames(others)}, so the model has no such action.`);
  return readMatrices(whole, matrices, options.amounts, question, discountFor(whole, options, question));
}

/**
 * Reads a model: a table of transitions, whose `lower` and `upper` columns give an interval set, square matrices, a
 * JSON problem file, which may also hold a set and a policy, or a file of PRISM, Storm or bmdp-tool.
 */
export async function readProblem(source: Source, options: ProblemOptions = {}): Promise<Problem> {
  const question = new Question(isRecord(options) ? options : {});
  const problem = await TextFile.read(
    source,
    options,
    ["discount", "defaultDiscount", "defaultEvents", "amounts", "region", "scope", "companions", ...QUESTION_OPTIONS],
    (file) => readFile(file, options, question),
    (whole, sheets) => readSheets(whole, sheets, options, question),
  );
  const nature = problem.nature ?? question.nature();
  return nature ? { ...problem, nature } : problem;
}
