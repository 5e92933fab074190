// What `learn` and `certify` need of their data, whatever ties the rows together.
// Here everything is a cost, and a policy is one number per pair.
import type { Mdp } from "../../model/types.js";
import type { Bounds, Options, Status } from "../../solvers/types.js";
import { chiSquareQuantile } from "../chi-square.js";

/**
 * Peizer and Pratt's continuity correction, made once for the whole model: the outcome that hurts most gains 2/3 of an
 * observation, and the observed one that helps most loses 1/3. The likelihood's limits for a rare outcome are then
 * nearly the exact ones: 3/n at 95% for a count of 0, where they would be 1.35/n.
 */
export const CORRECTION = { worst: 2 / 3, luckiest: 1 / 3 };

/** At a level of one half the ball is tiny, but still a ball. */
const LEAST_CENTRAL = 1e-3;

/** The one-sided normal quantile z. A ball of radius z²/2 bounds one number at that level. */
export function normalQuantile(level: number): number {
  return Math.sqrt(chiSquareQuantile(Math.max(2 * level - 1, LEAST_CENTRAL), 1));
}

/** Gives the options of a call that may take this share of the time that is left. */
export type Allot = (share: number) => Options;

/** A policy's cost or, with a baseline, its cost less the baseline's under the same kernel. */
export interface Subject {
  readonly policy: Float64Array;
  readonly baseline?: Float64Array;
}

/** The worst case of a subject over a set. */
export interface Found {
  readonly value: number;
  readonly bounds: Bounds;
  readonly status: Status;
  /** How it spends the budget: by pair, and then on the start. The scale is arbitrary. */
  spent(): Float64Array;
}

/** A subject with the set that some counts give it. */
export interface Question {
  /** Under the counts' own frequencies: the subject, the policy's value by state, and its visits by pair. */
  readonly estimate: number;
  readonly stateValues: ArrayLike<number>;
  readonly usage: Float64Array;
  search(options: Options): Found;
}

/** A guarantee, and how far it lies from the estimate. */
export interface Score {
  readonly cost: number;
  readonly margin: number;
}

/** Makes and ranks policies from parts of the training counts. */
export interface Chooser {
  /** The best policy against a ball of some radius around each row. */
  proposer(counts: Float64Array): (radius: number) => Float64Array;
  /** About the guarantee that the policy would get, if the held-out part had the frequencies of `counts`. */
  score(counts: Float64Array, policy: Float64Array): Score;
}

export interface Evidence {
  /** Policies refer to its pairs. */
  readonly mdp: Mdp;
  /** The observations. A split takes the same share of each row. */
  readonly counts: Float64Array;
  readonly rowStart: ArrayLike<number>;
  /** Whether the observations are of events, which all pairs share. */
  readonly ofEvents?: boolean;
  /** By pair, the observations that bear on it. */
  visits(counts: Float64Array): Float64Array;
  /** Whether only the pair's own observations can tell its row, and there is something to tell. */
  standsAlone(pair: number): boolean;
  /** Of the held-out counts it may use the sum of each row, and nothing else. */
  chooser(training: Float64Array, heldOut: Float64Array, baseline: Float64Array | undefined): Chooser;
  question(counts: Float64Array, subject: Subject): Question;
  /** Present if the set holds for all policies at once, so that the whole log may choose: the best worst case. */
  bestPolicy?(): Float64Array;
}

/** Stops a search after its first climb, for a figure that needs no proof. */
export const WITHOUT_PROOF: Options = { tolerance: 1e-3, onProgress: () => false };

/** `factor` times a quantity, rounded outward. */
export function scaleBounds({ lower, upper }: Bounds, factor: number): Bounds {
  const [low, high] = factor > 0 ? [lower * factor, upper * factor] : [upper * factor, lower * factor];
  const rounding = Math.abs(factor) === 1 ? 0 : 2 * Number.EPSILON;
  return { lower: low - rounding * Math.abs(low) + 0, upper: high + rounding * Math.abs(high) + 0 };
}

/** The options of a search whose values are to be multiplied by `factor`. */
export function scaleProgress(options: Options, factor: number): Options {
  const { onProgress } = options;
  if (!onProgress) return options;
  return {
    ...options,
    onProgress: (progress) =>
      onProgress({ ...progress, value: factor * progress.value + 0, bounds: scaleBounds(progress.bounds, factor) }),
  };
}
