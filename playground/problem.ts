// What is being solved: an example, or the user's files.
import { gridWorld, machineReplacement } from "../src/examples/index.js";
import { readLog, readProblem } from "../src/formats/index.js";
import { createMdp, type Log, type Mdp, modelFromLog, type PlainUncertainty, simulate } from "../src/index.js";
import { formatCount } from "../src/report/numbers.js";

export interface Problem {
  readonly mdp: Mdp;
  /** The cells along a side, where the model is a GridWorld. */
  readonly gridSize?: number;
  /** The set that came with the model. */
  readonly uncertainty?: PlainUncertainty;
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

/** `discount` serves a file that has none. */
export async function openModel(file: File, discount: number): Promise<Problem> {
  const warnings: string[] = [];
  const onWarning = (message: string): number => warnings.push(message);
  const { mdp, uncertainty } = await readProblem(file, { name: file.name, defaultDiscount: discount, onWarning });
  const size = `${formatCount(mdp.states.length, "state")}, ${formatCount(mdp.actions.length, "action")}`;
  return { mdp, uncertainty, notes: [`Model: ${file.name} (${size}).`, ...warnings] };
}

/** The log of `model`, or a log that stands alone and gives the model too. */
export async function openLog(file: File, discount: number, model?: Problem): Promise<Problem> {
  const notes = [...(model?.notes ?? []), `Log: ${file.name}.`];
  const onWarning = (message: string): number => notes.push(message);
  const log = await readLog(file, { name: file.name, mdp: model?.mdp, onWarning });
  if (model) return { ...model, log, notes };
  const { mdp, counts, assumptions } = modelFromLog(log, {
    discount,
    states: log.states,
    actions: log.actions,
    initial: log.initial,
  });
  return { mdp, log: counts, notes: [...notes, ...assumptions] };
}
