// Splits a transition's probability among its outcomes, given only their mean cost. With two outcomes there is one
// answer. With more, it is the split nearest to a reference, which is the one that a ball's worst member has.
import { sumOf } from "./distribution.js";

/** Enough halvings to exhaust a double. */
const HALVINGS = 60;
/** A split meets its mean if it is off by no more than this share of the range of the costs. */
const MEAN_TOLERANCE = 1e-9;

/**
 * Probabilities that sum to `total`, for `costs`, which ascend, with a `mean` strictly between the first and the last.
 * The reference may be 0 anywhere.
 */
export type Split = (reference: Float64Array, costs: Float64Array, mean: number, total: number) => Float64Array;

const dotOf = (left: Float64Array, right: Float64Array): number =>
  left.reduce((sum, value, index) => sum + value * right[index], 0);

/** The largest t in [0, 1) at which `isBelow` holds, if it holds up to some point and no further. */
function bisect(isBelow: (t: number) => boolean): number {
  let [low, high] = [0, 1 - Number.EPSILON];
  for (let step = 0; step < HALVINGS; step++) {
    const middle = (low + high) / 2;
    if (isBelow(middle)) low = middle;
    else high = middle;
  }
  return low;
}

/**
 * Tilts the reference by `factor(t, gap)` until Σ p·gap = 0. A gap is an outcome's distance from the mean, in units of
 * the extreme outcome's on the side that must gain. That outcome takes what the tilt cannot give.
 */
function tilted(factor: (t: number, gap: number) => number): Split {
  return (reference, costs, mean, total) => {
    const extreme = dotOf(reference, costs) <= mean * sumOf(reference) ? costs.length - 1 : 0;
    const gaps = costs.map((cost) => (cost - mean) / (costs[extreme] - mean));
    const at = (t: number): Float64Array => reference.map((share, index) => share * factor(t, gaps[index]));
    const shares = at(
      bisect((t) => {
        const trial = at(t);
        return dotOf(trial, gaps) <= 0 && sumOf(trial) > 0;
      }),
    );
    shares[extreme] += Math.max(0, -dotOf(shares, gaps));
    const scale = total / sumOf(shares);
    return shares.map((share) => share * scale);
  };
}

const byLikelihood = tilted((t, gap) => 1 / (1 - t * gap));
const bySquares = tilted((t, gap) => Math.max(0, 1 - t + t * gap));

/** The split of greatest likelihood Σ reference·log p. A reference of zeros counts as even. */
export const likeliestSplit: Split = (reference, costs, mean, total) =>
  byLikelihood(sumOf(reference) > 0 ? reference : reference.map(() => 1), costs, mean, total);

/** The split of least Σ (p − reference)²/reference, in which the worst outcome whose reference is 0 gains for free. */
export const nearestSplit: Split = (reference, costs, mean, total) => {
  if (sumOf(reference) === 0) return likeliestSplit(reference, costs, mean, total);
  const free = reference.lastIndexOf(0);
  if (free >= 0) {
    // If it gains at all, the others gain or lose in proportion to how much more or less they cost.
    const range = costs[costs.length - 1] - costs[0];
    const excesses = costs.map((cost) => (cost - costs[free]) / range);
    const wanted = (total * (mean - costs[free])) / range;
    const at = (t: number): Float64Array =>
      reference.map((share, index) => share * Math.max(0, 1 + (t / (1 - t)) * excesses[index]));
    const shares = at(bisect((t) => dotOf(at(t), excesses) <= wanted));
    shares[free] = total - sumOf(shares);
    if (shares[free] >= 0 && Math.abs(dotOf(shares, excesses) - wanted) <= MEAN_TOLERANCE * total) return shares;
  }
  return bySquares(reference, costs, mean, total);
};
