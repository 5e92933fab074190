// The paper's third experiment: policies learned from simulated logs, and what they cost under the true kernel.
import { machineReplacement } from "../../src/examples/index.js";
import {
  type AffineSet,
  confidenceSet,
  createMdp,
  evaluate,
  type Options,
  type Result,
  rectangularHull,
  simulate,
  solve,
  withKernel,
} from "../../src/index.js";
import { deviation, forSeeds, mean, meanTime, printTable, timed } from "./table.js";

const ACTOR_CRITIC: Options = {
  method: "actor-critic",
  maxIterations: 100,
  stepSize: 0.05,
  critic: { method: "langevin", maxIterations: 50, stepSize: 0.07, inverseTemperature: 450 },
};
/** The default method, with a gap that is quick to prove. */
const GLOBAL: Options = { tolerance: 0.02 };

export const LENGTHS = [500, 1000, 2500, 5000];
const LEVELS = [0.8, 0.9, 0.95, 0.99];
const COMPARED_LEVEL = 0.95;

/** The paper's out-of-sample costs of the actor-critic, by length and level. */
const PUBLISHED = {
  5: [
    [6.02, 6.02, 6.02, 6.02],
    [6.03, 6.04, 6.04, 6.0],
    [6.03, 6.03, 6.02, 6.02],
    [6.01, 6.03, 6.02, 6.03],
  ],
  25: [
    [8.34, 8.4, 6.48, 7.41],
    [6.57, 6.27, 6.96, 6.77],
    [6.26, 6.08, 6.36, 6.2],
    [6.23, 6.49, 6.29, 6.24],
  ],
};

const { model, policy: loggingPolicy, structure: tied } = machineReplacement();

interface Outcome {
  /** The cost that the solver reports for its policy. */
  readonly promised: number;
  /** That policy's cost under the true kernel. */
  readonly actual: number;
  readonly milliseconds: number;
}

/** The actor-critic's outcome at each level, and each policy's at the compared level, from one log. */
function trial(
  structure: AffineSet | undefined,
  steps: number,
  seed: number,
): { byLevel: Outcome[]; byPolicy: Record<string, Outcome> } {
  const mdp = createMdp(model);
  const outcome = (work: () => Result): Outcome => {
    const { result, milliseconds } = timed(work);
    return { promised: result.value, actual: evaluate(mdp, result.policy).value, milliseconds };
  };
  const log = [...simulate(mdp, loggingPolicy, { steps, seed })];
  const sets = LEVELS.map((level) => confidenceSet(mdp, log, { level, structure }));
  const byLevel = sets.map((set) => outcome(() => solve(mdp, set, { ...ACTOR_CRITIC, seed })));
  const compared = LEVELS.indexOf(COMPARED_LEVEL);
  const set = sets[compared];
  const byPolicy = {
    "Plug-in": outcome(() => solve(withKernel(mdp, set.statistics.estimate))),
    "Actor-critic": byLevel[compared],
    "Default method": outcome(() => solve(mdp, set, GLOBAL)),
    "Hull by state": outcome(() => solve(mdp, rectangularHull(set, "state"))),
    "Hull by pair": outcome(() => solve(mdp, rectangularHull(set, "pair"))),
  };
  return { byLevel, byPolicy };
}

/** The mean cost under the true kernel, with its standard error. */
function outOfSample(outcomes: readonly Outcome[]): string {
  const [center, spread] = [mean, deviation].map((summary) => summary(outcomes, (outcome) => outcome.actual));
  return `${center.toFixed(2)} ± ${(spread / Math.sqrt(outcomes.length)).toFixed(2)}`;
}

/** `runs` is the number of logs of each length. */
export function machineExperiment(runs = 50): void {
  for (const parameters of [5, 25] as const) {
    const structure = parameters === 5 ? tied : undefined;
    // Each length has seeds of its own, so that no log is the start of another.
    const trials = LENGTHS.map((steps, row) => forSeeds(runs, (seed) => trial(structure, steps, row * runs + seed)));
    const title = `Machine replacement, ${parameters} parameters`;
    printTable(
      `${title}: the actor-critic's out-of-sample cost (the paper's in brackets)`,
      ["Steps", ...LEVELS.map((level) => `${100 * level}%`)],
      LENGTHS.map((steps, row) => [
        steps,
        ...PUBLISHED[parameters][row].map((published, column) => {
          return `${outOfSample(trials[row].map(({ byLevel }) => byLevel[column]))} (${published.toFixed(2)})`;
        }),
      ]),
    );
    printTable(
      `${title}: promises at ${100 * COMPARED_LEVEL}%`,
      ["Steps", "Policy", "Promised", "Out of sample", "Promise held", "Time"],
      LENGTHS.flatMap((steps, row) =>
        Object.keys(trials[row][0].byPolicy).map((name) => {
          const outcomes = trials[row].map(({ byPolicy }) => byPolicy[name]);
          const promised = mean(outcomes, (outcome) => outcome.promised).toFixed(2);
          const held = outcomes.filter((outcome) => outcome.actual <= outcome.promised).length;
          return [steps, name, promised, outOfSample(outcomes), `${held} of ${runs}`, meanTime(outcomes)];
        }),
      ),
    );
  }
}
