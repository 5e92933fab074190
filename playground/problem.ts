// What is being solved: an example, or the user's files.
import { gridWorld, machineReplacement } from "../src/examples/index.js";
import {
  type Amounts,
  findCompanions,
  type ProblemOptions,
  readAmounts,
  readLog,
  readProblem,
} from "../src/formats/index.js";
import {
  createMdp,
  type Log,
  type Mdp,
  modelFromLog,
  type Nature,
  type PlainUncertainty,
  simulate,
} from "../src/index.js";
import { formatCount } from "../src/report/numbers.js";

export interface Problem {
  readonly mdp: Mdp;
  /** The cells along a side, where the model is a GridWorld. */
  readonly gridSize?: number;
  /** The set that came with the model. */
  readonly uncertainty?: PlainUncertainty;
  readonly nature?: Nature;
  readonly log?: Log;
  /** Sentences about where it came from. */
  readonly notes: readonly string[];
}

/** `name` is "machine" or the size of a grid. */
export function example(name: string): Problem {
  if (name !== "machine") {
    const gridSize = Number(name);
    const story =
      "A step costs 0 at the goal, 10 in the trap and 0.2 elsewhere. It goes where it aims 70% of the time. Several arrows in a cell are a random choice.";
    return { mdp: createMdp(gridWorld({ size: gridSize }).model), gridSize, notes: [story] };
  }
  const { model, policy } = machineReplacement();
  const mdp = createMdp(model);
  const story = "A machine wears from 1 to 8 and is repaired in R1 or R2. The log holds 1,000 simulated steps.";
  return { mdp, log: [...simulate(mdp, policy, { steps: 1000 })], notes: [story] };
}

/** A model or log, with the file of its costs or rewards if it has none. */
export interface Upload {
  readonly file: File;
  readonly kind: "model" | "log";
  readonly amounts?: File;
  /** The files that go with a .tra file. */
  readonly beside?: readonly File[];
}

/** One file, or a .tra file with its labels, states and rewards. */
export function modelAmong(files: readonly File[]): Upload {
  const file = files.find(({ name }) => /\.tra(\.gz)?$/i.test(name)) ?? files[0];
  const names = findCompanions(
    file.name,
    files.map(({ name }) => name),
  );
  return { file, kind: "model", beside: files.filter(({ name }) => names.includes(name)) };
}

/** Whether a file was refused only for having no costs or rewards. */
export const lacksAmounts = (error: Error): boolean => /--rewards FILE|neither costs nor rewards/.test(error.message);

async function openAmounts(file: File | undefined, notes: string[]): Promise<Amounts | undefined> {
  const amounts = file && (await readAmounts(file, { onWarning: (message) => notes.push(message) }));
  if (amounts) notes.push(`The ${amounts.objective}s are those of ${amounts.name}.`);
  return amounts;
}

/** `discount` serves a file that has none. */
export async function openModel(
  { file, amounts: amountsFile, beside = [] }: Upload,
  discount: number,
  question: Pick<ProblemOptions, "property" | "region">,
): Promise<Problem> {
  const warnings: string[] = [];
  const onWarning = (message: string): number => warnings.push(message);
  const amounts = await openAmounts(amountsFile, warnings);
  const companions = beside.map((source) => ({ name: source.name, source }));
  const { mdp, uncertainty, nature } = await readProblem(file, {
    ...question,
    companions,
    defaultDiscount: discount,
    amounts,
    onWarning,
  });
  const size = `${formatCount(mdp.states.length, "state")}, ${formatCount(mdp.actions.length, "action")}`;
  return { mdp, uncertainty, nature, notes: [`Model: ${file.name} (${size}).`, ...warnings] };
}

/** The log of `model`, or a log that stands alone and gives the model too. */
export async function openLog(
  { file, amounts: amountsFile }: Upload,
  discount: number,
  model?: Problem,
): Promise<Problem> {
  const notes = [...(model?.notes ?? []), `Log: ${file.name}.`];
  const onWarning = (message: string): number => notes.push(message);
  const amounts = await openAmounts(amountsFile, notes);
  const log = await readLog(file, { mdp: model?.mdp, amounts, onWarning });
  if (model) return { ...model, log, notes };
  const { mdp, counts, assumptions } = modelFromLog(log, {
    discount,
    states: log.states,
    actions: log.actions,
    initial: log.initial,
  });
  return { mdp, log: counts, notes: [...notes, ...assumptions] };
}
