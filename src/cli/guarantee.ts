// The commands `learn` and `certify`.
import { basename } from "node:path";
import { type LogTable, type Problem, readPolicy, writePolicy } from "../formats/index.js";
import { certify, learn } from "../index.js";
import { offerAll } from "../learn/guarantee/ordering.js";
import type { Certificate, GuaranteeProgress, LearnOptions, LoggedPolicy } from "../learn/guarantee/types.js";
import type { Mdp } from "../model/types.js";
import { verdictOf } from "../report/guarantee-wording.js";
import { checkOutputFlags, Delivery } from "./delivery.js";
import { check } from "./flags.js";
import type { GuaranteeFlags, GuaranteeTask } from "./guarantee-flags.js";
import { formatCertificate } from "./guarantee-summary.js";
import { Inputs, nameOf } from "./inputs.js";
import { Interrupt } from "./interrupt/index.js";
import { certificateJson } from "./json.js";
import { ProgressLine } from "./progress-line.js";
import { loadModel } from "./study.js";
import { formatBounds, TERMINAL_STYLE } from "./text.js";

const NO_DISCOUNT =
  "A model checker's file holds no discount. Give one, such as --discount 0.95. The guarantee is then on the model's rewards. Only solve and evaluate ask about a goal.";

const isFile = (name: string | undefined): name is string =>
  name !== undefined && name !== "logged" && name !== "uniform";

interface Loaded {
  readonly log: LogTable | null;
  /** Its model is the one that policies refer to. */
  readonly problem: Problem;
  readonly options: LearnOptions;
}

async function load(inputs: Inputs, flags: GuaranteeFlags): Promise<Loaded> {
  const { discount } = flags;
  if (inputs.model === undefined && flags.log === undefined)
    throw check.error('Give a log with --log FILE. "-" reads standard input.');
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

export async function runGuarantee(
  task: GuaranteeTask,
  model: string | undefined,
  flags: GuaranteeFlags,
): Promise<void> {
  checkOutputFlags(flags);
  const named = { ...flags, policy: flags.policy === "logged" ? undefined : flags.policy };
  const inputs = new Inputs(model, named, isFile(flags.baseline) ? [flags.baseline] : []);
  const delivery = new Delivery(flags, inputs.paths);
  const { log, problem, options: ofModel } = await load(inputs, flags);
  const baseline = await loadBaseline(inputs, problem.mdp, flags.baseline);
  const policy = task === "learn" ? undefined : flags.policy === "logged" ? "logged" : await inputs.policy(problem);

  const interrupt = new Interrupt();
  const line = new ProgressLine(interrupt);
  const watch = ({ stage, seconds, bounds }: GuaranteeProgress): void =>
    line.show(() => `${seconds.toFixed(1)} s, bounds on the ${stage} ${formatBounds(bounds)}`);
  const {
    confidence: level,
    support,
    worstCost,
    worstReward,
    finiteSample,
    holdOut,
    seed,
    tolerance,
    timeLimit,
  } = flags;
  const search = {
    seed,
    tolerance,
    timeLimit,
    onProgress: line.visible ? watch : undefined,
    shouldStop: interrupt.shouldStop,
  };
  const options = { ...ofModel, level, baseline, support, worstCost, worstReward, finiteSample, holdOut, ...search };
  let certificate: Certificate;
  try {
    certificate = inputs.blaming(() => (policy === undefined ? learn(log, options) : certify(log, policy, options)));
  } finally {
    line.clear();
  }

  const name = nameOf(model ?? flags.log ?? "");
  const ofEvents = log === null;
  await delivery.send(
    {
      policy: () => writePolicy(certificate),
      report: async () => {
        const { renderGuarantee } = await import("../report/index.js");
        return renderGuarantee(certificate, { title: basename(name), notes: inputs.warnings });
      },
      json: () => certificateJson(certificate),
      summary: () => formatCertificate(certificate, name, ofEvents),
      notes: () => [...certificate.warnings, verdictOf(certificate, TERMINAL_STYLE)],
    },
    interrupt,
  );
}
