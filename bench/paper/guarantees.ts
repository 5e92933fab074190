// How often the guarantee of `learn` holds, and how wide its margin is beside those of three sets that must hold the
// whole kernel.
import {
  type ConfidenceSet,
  confidenceSet,
  evaluate,
  type LearnOptions,
  type Log,
  learn,
  type Mdp,
  modelFromLog,
  type Result,
  solve,
  withKernel,
} from "../../src/index.js";
import { chiSquareQuantile } from "../../src/learn/chi-square.js";
import { byStateAndAction } from "../../src/model/policy.js";
import { type Family, families } from "./families.js";
import { forSeeds, mean, printTable } from "./table.js";

const LEVEL = 0.95;
/** The logs for the proofs of `learn`, of which one can take a second, and for each other method. */
const LOGS = { proven: 8, paper: 20, bonferroni: 100, finite: 20 };
/** The paper's set cannot be solved to the end on large models, so it promises the worst case found by then. */
const PAPER_ITERATIONS = 2;
const TOLERANCE = 1e-3;
/** Closed forms agree with the solver to about this. */
const ROUNDING = 1e-9;

/** A promise on a cost, and that cost under the true kernel. */
interface Outcome {
  readonly promised: number;
  readonly actual: number;
}

/** Unless `proven`, the search ends after its first climb, and promises the worst case that it has `searched` out. */
function byLearning(
  { truth, options, draw }: Family,
  seed: number,
  proven: boolean,
  more: LearnOptions = {},
): Outcome & { searched: number } {
  const stop = proven ? undefined : (): boolean => false;
  const result = learn(draw(seed), { ...options, ...more, level: LEVEL, seed, tolerance: TOLERANCE, onProgress: stop });
  const { improvement, policy } = result;
  const { guarantee, value } = improvement ?? result;
  const sign = improvement ? -1 : 1;
  const actual = evaluate(truth, policy).value - (improvement ? evaluate(truth, improvement.baseline).value : 0);
  return { promised: sign * (proven ? (guarantee ?? Number.NaN) : value), searched: sign * value, actual };
}

/** The paper's set, on the model that `learn` was given or else on the log's. */
function wholeSet(
  { mdp: given, structure, discount = 0, states, actions, initial }: LearnOptions,
  log: Log,
): { mdp: Mdp; set: ConfidenceSet } {
  const { mdp, counts } = given
    ? { mdp: given, counts: log }
    : modelFromLog(log, { discount, states, actions, initial });
  return { mdp, set: confidenceSet(mdp, counts, { level: LEVEL, structure }) };
}

/** A likelihood-ratio ball for each pair, with the chance of failure shared equally among the uncertain pairs. */
function solveBonferroni(mdp: Mdp, { statistics }: ConfidenceSet): Result {
  const { pairStart, pairAction } = mdp.layout;
  const visits = mdp.states.map(() => mdp.actions.map(() => 0));
  const { state, action, weight } = statistics.counts;
  for (let row = 0; row < weight.length; row++) visits[state[row]][action[row]] += weight[row];
  const degrees = Array.from(pairAction, (_, pair) => pairStart[pair + 1] - pairStart[pair] - 1);
  const level = 1 - (1 - LEVEL) / Math.max(1, degrees.filter(Boolean).length);
  const radii = new Map([...new Set(degrees)].map((own) => [own, chiSquareQuantile(level, own) / 2 || 1]));
  const byPair = byStateAndAction(
    mdp,
    degrees.map((own) => radii.get(own) ?? 1),
    1,
  );
  const weights = visits.map((row, index) => row.map((count, column) => count / byPair[index][column]));
  return solve(withKernel(mdp, statistics.estimate), { kind: "burg", radius: 1, weights }, { tolerance: TOLERANCE });
}

function bySet({ truth, options, draw }: Family, seed: number, kind: "paper" | "bonferroni"): Outcome {
  const { mdp, set } = wholeSet({ ...options, ...(kind === "bonferroni" && { structure: undefined }) }, draw(seed));
  const result =
    kind === "paper"
      ? solve(mdp, set, { tolerance: TOLERANCE, maxIterations: PAPER_ITERATIONS })
      : solveBonferroni(mdp, set);
  const actual = evaluate(truth, result.policy).value;
  return { promised: result.value, actual };
}

function coverage(outcomes: readonly Outcome[]): string {
  const held = mean(outcomes, ({ promised, actual }) => Number(actual <= promised + ROUNDING));
  return `${Number((100 * held).toFixed(1))}%`;
}

/** How far the promise lies beyond the true cost of its own policy, on average. */
function margin(outcomes: readonly Outcome[]): string {
  return String(Number(mean(outcomes, ({ promised, actual }) => promised - actual).toPrecision(2)));
}

function row(family: Family, runs: number): string[] {
  const { name, truth, options } = family;
  const logs = (most: number): number => Math.min(runs, most);
  // A gain over a baseline is a negated cost.
  const show = (cost: number): string => (options.baseline ? -cost : cost).toPrecision(3);
  const best = solve(truth).value - (options.baseline ? evaluate(truth, options.baseline as number[][]).value : 0);
  const found = forSeeds(runs, (seed) => byLearning(family, seed, false));
  const proven = forSeeds(logs(LOGS.proven), (seed) => byLearning(family, seed, true));
  const unproven = mean(proven, ({ promised, searched }) => promised - searched);
  const allowed = found.map(({ promised, actual }) => ({ promised: promised + unproven, actual }));
  const bySets = (["paper", "bonferroni"] as const).map((kind) =>
    options.baseline ? [] : forSeeds(logs(LOGS[kind]), (seed) => bySet(family, seed, kind)),
  );
  const finite = options.mdp && !options.structure ? logs(LOGS.finite) : 0;
  const others = [...bySets, forSeeds(finite, (seed) => byLearning(family, seed, true, { finiteSample: true }))];
  return [
    name,
    show(best),
    show(mean(found, ({ actual }) => actual)),
    ...[[allowed, found], ...others.map((outcomes) => [outcomes, outcomes])].map(([wide, strict]) =>
      wide.length > 0 ? `${coverage(strict)}, ${margin(wide)}` : "",
    ),
  ];
}

/** `runs` is the number of logs of each family. */
export function guaranteeExperiment(runs = 400): void {
  const header = [
    "Family",
    "Optimum",
    "True value of `learn`'s policy",
    "`learn`",
    "The paper's set",
    "Bonferroni",
    "Finite-sample",
  ];
  printTable(
    "Guarantees at 95%: how often they held, and their mean margin",
    header,
    families().map((family) => row(family, runs)),
  );
}
