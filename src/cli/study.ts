// From files and flags to the problems to solve.
import type { Task } from "../criterion/criterion.js";
import type { LogTable, Problem } from "../formats/index.js";
import { confidenceSet, modelFromLog, rectangularHull, withKernel } from "../index.js";
import type { ConfidenceSet } from "../learn/types.js";
import type { Mdp, PolicyInput, StepPolicy } from "../model/types.js";
import type { PlainUncertainty } from "../sets/types.js";
import { type AnswerFlags, check } from "./flags.js";
import { type Inputs, nameOf } from "./inputs.js";
import { chooseNature } from "./question-flags.js";
import { chooseConfidence, chooseEventSets, chooseSets, isPlugIn, LOG_WITH_EVENTS } from "./uncertainty.js";

/** The set of one run. */
export interface Case {
  readonly uncertainty: PlainUncertainty | undefined;
  /** The log's set: `uncertainty` is this one, or its rectangular hull. */
  readonly confidence?: ConfidenceSet;
}

/** One model under one set, or under a list of them. */
export interface Study extends Pick<Problem, "nature" | "parameters"> {
  readonly task: Task;
  /** The model's file, or the log's if there is no other. */
  readonly name: string;
  readonly mdp: Mdp;
  /** Present for `evaluate`. */
  readonly policy: PolicyInput | StepPolicy | undefined;
  readonly cases: readonly Case[];
  /** What a model made from a log takes for granted. */
  readonly assumptions: readonly string[];
}

export async function loadModel(
  inputs: Inputs,
  { log: path, discount: given, horizon, support }: AnswerFlags,
): Promise<Problem & { readonly log?: LogTable; readonly assumptions?: readonly string[] }> {
  if (inputs.model !== undefined) return inputs.problem(inputs.model, given);
  if (path === undefined) throw check.error('Give a model file, or a log with --log FILE. "-" reads standard input.');
  const discount = discountOfLog(given ?? (horizon === undefined ? undefined : 1));
  const log = await inputs.log(path);
  const { states, actions, initial } = log;
  const { mdp, assumptions } = inputs.blaming(() => modelFromLog(log, { discount, support, states, actions, initial }));
  return { mdp: horizon === undefined ? mdp : { ...mdp, horizon }, log, assumptions };
}

export function discountOfLog(given: number | undefined): number {
  if (given === undefined) throw check.error("A log holds no discount. Give one, such as --discount 0.95.");
  return given;
}

export async function loadStudy(task: Task, inputs: Inputs, flags: AnswerFlags): Promise<Study> {
  const problem = await loadModel(inputs, flags);
  const mdp = await inputs.withTerminalValues(await inputs.withInitial(problem.mdp));
  const policy = task === "evaluate" ? await inputs.policyByStep(problem) : undefined;
  const name = nameOf(inputs.model ?? flags.log ?? "");
  const asked = { nature: chooseNature(problem, flags), parameters: problem.parameters };
  const study = { task, name, mdp, policy, ...asked, assumptions: problem.assumptions ?? [] };
  if (flags.log === undefined) {
    const sets = mdp.events
      ? chooseEventSets(mdp.events, problem.uncertainty, flags, inputs.warn)
      : chooseSets(problem.uncertainty, flags, inputs.warn);
    return { ...study, cases: sets.map((uncertainty) => ({ uncertainty })) };
  }
  if (mdp.events) throw check.error(LOG_WITH_EVENTS);
  if (mdp.periods) throw check.error("--log does not go with a model whose rows vary by period.");
  const levels = chooseConfidence(problem.uncertainty, flags, inputs.warn);
  const log = problem.log ?? (await inputs.log(flags.log, mdp));
  if (isPlugIn(problem.uncertainty, flags, inputs.warn)) {
    const { estimate } = inputs.blaming(() => confidenceSet(mdp, log, levels[0])).statistics;
    return { ...study, mdp: withKernel(mdp, estimate), cases: [{ uncertainty: undefined }] };
  }
  const { scope = "model" } = flags;
  const cases = levels.map((options) => {
    const confidence = inputs.blaming(() => confidenceSet(mdp, log, options));
    return { confidence, uncertainty: scope === "model" ? confidence : rectangularHull(confidence, scope) };
  });
  return { ...study, cases };
}
