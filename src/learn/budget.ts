import { requireMdp } from "../model/create.js";
import { recenter } from "../model/kernel.js";
import { likeliestSplit, nearestSplit } from "../model/split.js";
import { visitTable } from "../model/tables.js";
import type { Mdp, Table } from "../model/types.js";
import { layoutWith } from "../model/widen.js";
import { Checker, isRecord } from "../validation.js";
import { labelsOf, sumByPair, tally } from "./tally.js";
import type { ConfidenceSet, PairShare } from "./types.js";

const check = new Checker("invalid-uncertainty");

/** An estimate below this lies on the boundary, as far as a numerical fit can tell. */
const BOUNDARY = 1e-8;

/**
 * How `kernel`, such as a result's, spends the budget of a confidence set: the visited pairs that it moves, largest
 * share first. More data narrows the worst case most at these pairs, and at those in `statistics.unvisited`, which
 * move for free.
 */
export function budgetShares(mdp: Mdp, set: ConfidenceSet, kernel: Table<"probability">): PairShare[] {
  requireMdp(mdp);
  if (!isRecord(set) || !isRecord(set.statistics)) throw check.error("budgetShares needs a set from confidenceSet.");
  const { statistics } = set;
  const layout = layoutWith(mdp, (open) => {
    for (const table of [statistics.estimate, kernel]) {
      const specification = { check, name: "the kernel", field: "probability" };
      visitTable(mdp, table, specification, (pair, next, value, cost) => value > 0 && open(pair, next, cost));
    }
  });
  const { counts } = tally(mdp, layout, statistics.counts);
  const visits = sumByPair(layout, (entry) => counts[entry]);
  const fitted = recenter(mdp, layout, statistics.estimate, check, "the estimate");
  const estimate = fitted.probability;
  const quadratic = statistics.shape === "ellipsoid";
  // A result's kernel has only each transition's mean cost. The worst member reaches it at the least expense.
  const { probability } = recenter(mdp, fitted, kernel, check, "the kernel", quadratic ? nearestSplit : likeliestSplit);

  // With tied parameters a pair's own loss of likelihood can be negative. Taking off its first-order part, which
  // cancels over all pairs, leaves a term that is never negative, and that is the loss itself where nothing is tied.
  let loss = 0;
  const used = sumByPair(layout, (entry, pair) => {
    if (counts[entry] === 0) return quadratic || estimate[entry] > BOUNDARY ? 0 : 2 * visits[pair] * probability[entry];
    const change = probability[entry] / estimate[entry] - 1;
    const logRatio = Math.log1p(Math.max(change, Number.EPSILON - 1));
    loss += counts[entry] * (quadratic ? change ** 2 : -2 * logRatio);
    return counts[entry] * (quadratic ? change ** 2 : 2 * (change - logRatio));
  });
  const scale = loss / statistics.quantile / used.reduce((sum, part) => sum + part);
  const shares: PairShare[] = [];
  used.forEach((part, pair) => {
    const share = scale * part;
    if (share > 1e-12 && share < Infinity) shares.push({ ...labelsOf(mdp, pair), visits: visits[pair], share });
  });
  return shares.sort((left, right) => right.share - left.share);
}
