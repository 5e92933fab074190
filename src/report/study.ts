// What the report works out beyond a result: the nominal model, and how the result differs from it.
import { createMdp, evaluate, solve, withKernel } from "../index.js";
import type { ConfidenceSet } from "../learn/types.js";
import { byTransition } from "../model/kernel.js";
import type { Kernel, Mdp } from "../model/types.js";
import type { ScenarioList, Uncertainty } from "../sets/types.js";
import type { Result } from "../solvers/types.js";
import { Figures } from "./figures.js";
import { isCutShort, type Terms, termsOf } from "./question-wording.js";
import { Leaders } from "./select.js";
import type { ReportInput, ReportRun } from "./types.js";

/** Smaller changes of a probability are rounding. */
const NEGLIGIBLE = 1e-9;

/** A run with its context. */
export interface Study extends ReportRun {
  readonly task: ReportInput["task"];
  /** The model with the kernel at the centre of the set. */
  readonly nominal: Mdp;
  /** The best policy for `nominal`, where the run is a robust `solve` that reached step 0. */
  readonly plain: Result | undefined;
  readonly confidence: ConfidenceSet | undefined;
  readonly terms: Terms;
  readonly figures: Figures;
}

function asConfidenceSet(set: Uncertainty | undefined): ConfidenceSet | undefined {
  return set && "statistics" in set && set.statistics ? (set as ConfidenceSet) : undefined;
}

/** The scenarios' mean, with their costs. A model with periods stays as it is. */
function meanModel(mdp: Mdp, set: ScenarioList): Mdp {
  if (mdp.periods) return mdp;
  // At the risk level 0, the mean is the only blend that a pair can take.
  const oneStep = { ...mdp, discount: 0, horizon: undefined };
  const { kernel } = evaluate(oneStep, "uniform", { ...set, scope: "pair", cvar: 0 });
  const { layout, spareCosts } = createMdp({
    discount: 0,
    states: mdp.states,
    actions: mdp.actions,
    transitions: kernel,
  });
  return { ...mdp, layout, spareCosts, events: undefined };
}

function nominalModel(mdp: Mdp, set: Uncertainty | undefined): Mdp {
  const estimate = asConfidenceSet(set)?.statistics.estimate;
  if (estimate) return withKernel(mdp, estimate);
  if (set?.kind === "scenarios") return meanModel(mdp, set);
  if (!set || !("center" in set) || !set.center) return mdp;
  if (set.kind !== "affine") return withKernel(mdp, set.center);
  // The only member of a region of one point is its worst.
  const point = { ...set, region: { lower: set.center, upper: set.center } };
  return withKernel(mdp, evaluate(mdp, "uniform", point).kernel);
}

export function study({ mdp, task, runs, nature }: ReportInput): Study[] {
  const plainResults = new Map<Mdp, Result>();
  return runs.map((run) => {
    const nominal = nominalModel(mdp, run.uncertainty);
    const compared = task === "solve" && run.uncertainty && !isCutShort(mdp, run.result);
    if (compared && !plainResults.has(nominal)) plainResults.set(nominal, solve(nominal));
    const plain = compared ? plainResults.get(nominal) : undefined;
    const terms = termsOf(mdp, nature, run.uncertainty);
    return {
      ...run,
      task,
      terms,
      figures: new Figures(run.result),
      nominal,
      plain,
      confidence: asConfidenceSet(run.uncertainty),
    };
  });
}

/** A transition, by indices, with its probability in the nominal and in the worst kernel. */
export interface Move {
  readonly state: number;
  readonly action: number;
  readonly next: number;
  readonly from: number;
  readonly to: number;
  /** Its mean cost or reward in the two, where that differs. */
  readonly means?: readonly [from: number, to: number];
}

/** Negative where the entry of `left` comes first. An exhausted kernel comes last. */
function compareEntries(left: Kernel, one: number, right: Kernel, other: number): number {
  if (one === left.next.length) return 1;
  if (other === right.next.length) return -1;
  return (
    left.state[one] - right.state[other] || left.action[one] - right.action[other] || left.next[one] - right.next[other]
  );
}

/** The `count` largest changes among the actions that the policy takes, and the number of changes in all. */
export function largestMoves({ nominal, result }: Study, count: number): { moves: Move[]; total: number } {
  const before = byTransition(nominal, nominal.layout, nominal.layout.probability);
  const after = result.kernel;
  const values = result.stateValues.map((value) => (Number.isFinite(value) ? value : 0));
  const scale = values.reduce((largest, value) => Math.max(largest, Math.abs(value)), Number.MIN_VALUE);
  const range = nominal.layout.entryCost?.reduce((largest, cost) => Math.max(largest, Math.abs(cost)), 0) || 1;
  const leaders = new Leaders<Move>(count);
  let total = 0;
  for (let one = 0, other = 0; one < before.next.length || other < after.next.length; ) {
    const order = compareEntries(before, one, after, other);
    const kernel = order <= 0 ? before : after;
    const entry = order <= 0 ? one : other;
    const [was, is] = [before[result.objective]?.[one] ?? 0, after[result.objective]?.[other] ?? 0];
    const from = order <= 0 ? before.probability[one++] : 0;
    const to = order >= 0 ? after.probability[other++] : 0;
    const state = kernel.state[entry];
    const action = kernel.action[entry];
    const next = kernel.next[entry];
    // A new mean counts as the share of the probability that would have to gain or lose the largest cost.
    const shift = order === 0 && from > 0 && is !== was ? (to * Math.abs(is - was)) / range : 0;
    const size = Math.abs(to - from) + shift;
    if (result.policy[state][action] === 0 || size < NEGLIGIBLE) continue;
    const means = shift < NEGLIGIBLE ? undefined : ([was, is] as const);
    total++;
    // Equal changes are common. The one between states of more different values matters more.
    const tieBreak = (NEGLIGIBLE * Math.abs(values[next] - values[state])) / scale;
    leaders.offer(size + tieBreak, () => ({ state, action, next, from, to, means }));
  }
  return { moves: leaders.items, total };
}
