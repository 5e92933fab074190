// Reads the log, the model and the policies that `learn` and `certify` are given.
import { type LogTable, type Problem, readPolicy } from "../formats/index.js";
import { offerAll } from "../learn/guarantee/ordering.js";
import type { LearnOptions, LoggedPolicy } from "../learn/guarantee/types.js";
import type { Mdp } from "../model/types.js";
import { check } from "./flags.js";
import type { GuaranteeFlags, GuaranteeTask } from "./guarantee-flags.js";
import { type Inputs, nameOf } from "./inputs.js";
import { discountOfLog, loadModel } from "./study.js";

const NO_DISCOUNT =
  "A model checker's file holds no discount. Give one, such as --discount 0.95. The guarantee is then on the model's rewards. Only solve and evaluate ask about a goal.";

export const isFile = (name: string | undefined): name is string =>
  name !== undefined && name !== "logged" && name !== "uniform";

interface Loaded {
  readonly log: LogTable | null;
  /** Its model is the one that policies refer to. */
  readonly problem: Problem;
  readonly options: LearnOptions;
}

async function loadWithModel(inputs: Inputs, flags: GuaranteeFlags): Promise<Loaded> {
  const { discount } = flags;
  const problem = await loadModel(inputs, { log: flags.log, discount }).catch((error: Error) => {
    throw "unasked" in error ? check.error(`${nameOf(inputs.model ?? "")}: ${NO_DISCOUNT}`) : error;
  });
  const mdp = await inputs.withInitial(problem.mdp);
  const initial = flags.initial === undefined ? undefined : mdp.initial;
  if (problem.log) {
    const named = flags.policy !== undefined || isFile(flags.baseline);
    return {
      log: problem.log,
      problem: { mdp: named ? offerAll(mdp).mdp : mdp },
      options: { discount: mdp.discount, initial },
    };
  }
  if (flags.log === undefined && !mdp.events) throw check.error("A guarantee needs data. Give a log with --log FILE.");
  const { uncertainty } = problem;
  const structure = uncertainty?.kind === "affine" ? uncertainty : undefined;
  if (uncertainty && !structure)
    inputs.warn(`The guarantee has a set of its own, so the file's ${uncertainty.kind} set is not used.`);
  const log = flags.log === undefined ? null : await inputs.log(flags.log, mdp);
  return { log, problem: { ...problem, mdp }, options: { mdp, structure, initial } };
}

async function loadBaseline(inputs: Inputs, mdp: Mdp, name: string | undefined): Promise<LoggedPolicy | undefined> {
  if (!isFile(name)) return name;
  const { source, options } = inputs.open(name);
  return readPolicy(source, mdp, options);
}

/** `policy` is undefined for `learn`. */
export async function loadGuarantee(
  task: GuaranteeTask,
  inputs: Inputs,
  flags: GuaranteeFlags,
): Promise<Omit<Loaded, "problem"> & { readonly policy: LoggedPolicy | undefined }> {
  const { baseline } = flags;
  const needsPolicy = task === "certify" && flags.policy !== "logged";
  const logged = task === "certify" ? "logged" : undefined;
  if (inputs.model === undefined) {
    if (flags.log === undefined) throw check.error('Give a log with --log FILE. "-" reads standard input.');
    // The guarantee makes its own model of a log, so another is needed only to read files by.
    if (!needsPolicy && !isFile(baseline) && flags.initial === undefined) {
      const options = { discount: discountOfLog(flags.discount), baseline };
      return { log: await inputs.log(flags.log), options, policy: logged };
    }
  }
  const { log, problem, options } = await loadWithModel(inputs, flags);
  return {
    log,
    options: { ...options, baseline: await loadBaseline(inputs, problem.mdp, baseline) },
    policy: needsPolicy ? await inputs.policy(problem) : logged,
  };
}
