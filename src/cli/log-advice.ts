// Whether the promise of a log's confidence set is worth having, and what to do if not.
import { budgetShares, occupancy, solve, withKernel } from "../index.js";
import type { ConfidenceSet, PairShare } from "../learn/types.js";
import { describePair, findPair, stateOfPair } from "../model/lookup.js";
import { isCutShort } from "../report/question-wording.js";
import type { Run } from "./run.js";
import type { Study } from "./study.js";
import { formatCount, formatPercent } from "./text.js";

/** A pair with at most this many visits can pass for certain by luck. */
const FEW_VISITS = 2;
/** The shares of the policy's steps on such pairs that get a warning, and that void the promise of a log alone. */
const THIN_SHARE = { notable: 1e-3, void: 0.5 };
/** A promise is weak if it lies this share of the plug-in value from it. */
const WEAK_SHARE = 0.2;
const MOST_NAMED = 3;
const LONG_RUN = 1e6;

export interface Assessment {
  /** The value if the estimate were the truth: of the best policy for `solve`, and of the given one for `evaluate`. */
  readonly plugInValue: number;
  /** Why the promise means nothing, if it does. */
  readonly reason: string | undefined;
  readonly notes: readonly string[];
  /** Empty for a hull, in which each pair or state has the whole budget. */
  readonly shares: readonly PairShare[];
}

/** The policy's share of steps on each pair that was seen once or twice, largest first. */
function thinPairs(
  { mdp, assumptions }: Study,
  set: ConfidenceSet,
  policy: number[][],
): [pair: number, share: number][] {
  if (set.kind === "affine") return [];
  const { layout } = mdp;
  const { state, action, weight } = set.statistics.counts;
  const visits = new Float64Array(layout.pairAction.length);
  for (let row = 0; row < weight.length; row++) visits[findPair(layout, state[row], action[row])] += weight[row];
  // Visits are finite only under a discount, so one that looks as far ahead stands in for a horizon or a total.
  const discount = Math.min(mdp.discount, 1 - 1 / (1 + (mdp.horizon ?? LONG_RUN)));
  const time = occupancy({ ...withKernel(mdp, set.statistics.estimate), horizon: undefined, discount }, policy);
  const steps = visits.map((_, pair) => {
    const own = stateOfPair(layout, pair);
    return time[own] * policy[own][layout.pairAction[pair]];
  });
  const total = steps.reduce((sum, part) => sum + part);
  // Only a model can say that a pair has just one outcome.
  const isThin = (pair: number): boolean =>
    visits[pair] > 0 &&
    visits[pair] <= FEW_VISITS &&
    (assumptions.length > 0 || layout.pairStart[pair + 1] > layout.pairStart[pair] + 1);
  return Array.from(steps.keys())
    .filter((pair) => steps[pair] > 0 && isThin(pair))
    .map((pair): [number, number] => [pair, steps[pair] / total])
    .sort((left, right) => right[1] - left[1]);
}

function assess(study: Study, { uncertainty, result }: Run, set: ConfidenceSet): Assessment {
  const { mdp, task, assumptions } = study;
  const { estimate, degreesOfFreedom, counts } = set.statistics;
  const plugInValue = task === "solve" ? solve(withKernel(mdp, estimate)).value : result.nominalValue;
  const command = task === "solve" ? "robust-mdp learn" : "robust-mdp certify";
  const notes: string[] = [];
  const thin = thinPairs(study, set, result.policy);
  const share = thin.reduce((sum, [, part]) => sum + part, 0);
  let reason: string | undefined;
  if (assumptions.length > 0 && share > THIN_SHARE.void) {
    const repeated = counts.weight.some((weight, row) => weight > 1 || counts.state[row] === counts.state[row - 1]);
    reason = repeated ? "the policy rests on pairs that were seen once or twice" : "no state is seen twice";
  }
  if (share >= THIN_SHARE.notable) {
    const named = thin.slice(0, MOST_NAMED).map(([pair]) => describePair(mdp, pair));
    const list = [...named, ...(thin.length > MOST_NAMED ? [`and ${thin.length - MOST_NAMED} more`] : [])].join("; ");
    notes.push(
      `For ${formatPercent(share, 2)} of its steps the policy rests on pairs that were seen once or twice (${list}). This set can take their luck for certain. "${command}" does not.`,
    );
  }
  const promise = mdp.objective === "cost" ? result.bounds.upper : result.bounds.lower;
  if (!reason && degreesOfFreedom > 1 && Math.abs(promise - plugInValue) > WEAK_SHARE * Math.abs(plugInValue)) {
    const freedom = `${formatCount(degreesOfFreedom, "degree")} of freedom`;
    notes.push(
      `This promise is weak, because its set must hold every true probability at once, with ${freedom}. "${command}" bounds only the policy's value, and usually promises more.`,
    );
  }
  return { plugInValue, reason, notes, shares: uncertainty === set ? budgetShares(mdp, set, result.kernel) : [] };
}

const assessments = new WeakMap<Run, Assessment>();

/** Undefined for a run without a log's set, or without a promise to assess. */
export function assessmentOf(study: Study, run: Run): Assessment | undefined {
  if (isCutShort(study.mdp, run.result)) return undefined;
  if (run.confidence && !assessments.has(run)) assessments.set(run, assess(study, run, run.confidence));
  return assessments.get(run);
}
