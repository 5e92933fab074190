// The guarantee that needs no asymptotics: a ball around each row, all of which hold the truth at once.
// For the Dirichlet(½) mixture M of a row's likelihoods, M/L(P) is a martingale of mean 1 under the true row P. By
// Ville's inequality it ever reaches 1/δ with chance at most δ, so the number of visits may depend on what was seen.
// Otherwise n·KL(P̂ ‖ P) = log L(P̂)/L(P) < log 1/δ + log L(P̂)/M. The uncertain rows share 1 − level equally.
import { logGamma } from "inv-chisquare-cdf";
import { byStateAndAction, readPolicy } from "../../model/policy.js";
import type { DivergenceBall } from "../../sets/types.js";
import { evaluate, solve } from "../../solvers/index.js";
import type { Options, Result } from "../../solvers/types.js";
import { PROPOSAL, readBack } from "./caution.js";
import { byRow, carry, type Derived, derive, likelihoodBall, negated, playedBy, rowWeights } from "./derived.js";
import { type Allot, type Found, type Question, type Subject, scaleBounds, scaleProgress } from "./evidence.js";
import { expand } from "./expansion.js";
import { RowEvidence } from "./rows.js";
import { isOpen, type Sample } from "./sample.js";
import { type Family, SharedEvidence } from "./shared.js";

/** The error of `logGamma`: for each call, and relative to its value. */
const GAMMA_ERROR = { absolute: 1e-9, relative: 16 * Number.EPSILON };
/** The share of the time that is left for the policy, and for the baseline's best case. */
const FINITE_TIME = 0.4;

/** The limit on n·KL(P̂ ‖ P) that fails with chance `failure`, for a row with these counts and `unseen` more outcomes. */
export function finiteRadius(counts: Float64Array, failure: number, unseen = 0): number {
  const total = counts.reduce((sum, count) => sum + count, 0);
  const half = (counts.length + unseen) / 2;
  const largest = logGamma(total + half);
  let regret = largest - logGamma(half);
  for (const count of counts)
    if (count > 0) regret += count * Math.log(count / total) - logGamma(count + 0.5) + logGamma(0.5);
  const rounding = 4 * half * GAMMA_ERROR.absolute + GAMMA_ERROR.relative * Math.abs(largest);
  return regret + rounding - Math.log(failure);
}

export class FiniteEvidence extends RowEvidence {
  private readonly failure: number;

  constructor(sample: Sample, level: number, allot: Allot) {
    super(sample, 0, 0, allot);
    const uncertain = this.mdp.layout.pairAction.filter((_, pair) => this.standsAlone(pair)).length;
    this.failure = (1 - level) / Math.max(1, uncertain + Number(sample.episodes > 0));
  }

  /** Each row's own radius is in its weight. */
  private ball(derived: Derived, counts: Float64Array): DivergenceBall {
    const { sample, rowStart, failure } = this;
    const weigh = (visits: number, row: number): number => {
      const unseen = Number(row < rowStart.length - 2 && isOpen(sample, row));
      return visits / finiteRadius(counts.subarray(rowStart[row], rowStart[row + 1]), failure, unseen);
    };
    return likelihoodBall(derived.mdp, rowWeights(derived, weigh), 1, "pair");
  }

  bestPolicy(): Float64Array {
    const { sample, counts } = this;
    const derived = derive(sample, { counts, exits: { hub: "worst" }, offers: () => true });
    return readBack(sample, solve(derived.mdp, this.ball(derived, counts), this.allot(FINITE_TIME)));
  }

  private side(
    counts: Float64Array,
    given: Float64Array,
    hub: "worst" | "best",
  ): Omit<Question, "search"> & { search(options: Options): Result; scale: number } {
    const derived = derive(this.sample, { counts, exits: { hub }, offers: playedBy({ policy: given }) });
    const { scale } = derived;
    const policy = carry(derived, given);
    const { value, values, usage } = expand(derived.mdp, { policy });
    const mdp = hub === "worst" ? derived.mdp : negated(derived.mdp);
    return {
      estimate: scale * value,
      stateValues: values[0],
      usage: byRow(this.sample, derived, usage, scale),
      scale,
      search: (options) => evaluate(mdp, byStateAndAction(mdp, policy), this.ball(derived, counts), options),
    };
  }

  /** With a baseline, the policy's worst case less the baseline's best, each under a member of its own. */
  override question(counts: Float64Array, { policy, baseline }: Subject): Question {
    const own = this.side(counts, policy, "worst");
    const other = baseline && this.side(counts, baseline, "best");
    const { scale } = own;
    const search = (options: Options): Found => {
      const found = own.search(other ? { ...options, onProgress: undefined } : scaleProgress(options, scale));
      const best = other?.search({ ...this.allot(FINITE_TIME), tolerance: options.tolerance });
      const add = (pick: (result: Result) => number): number => pick(found) + (best ? pick(best) : 0);
      return {
        value: scale * add(({ value }) => value),
        bounds: scaleBounds(
          { lower: add(({ bounds }) => bounds.lower), upper: add(({ bounds }) => bounds.upper) },
          scale,
        ),
        status: best && best.status !== "optimal" ? best.status : found.status,
        spent: () => new Float64Array(this.sample.visits.length),
      };
    };
    return { ...own, estimate: own.estimate - (other?.estimate ?? 0), search };
  }
}

/** The law of the events is one row, and has the whole chance of failure. */
export class FiniteEventEvidence extends SharedEvidence {
  constructor(
    family: Family,
    private readonly level: number,
    allot: Allot,
  ) {
    super(family, 0, allot);
  }

  protected override setOf(counts: Float64Array): [center: Float64Array, radius: number] {
    return [counts, finiteRadius(counts, 1 - this.level)];
  }

  bestPolicy(): Float64Array {
    const [counts, radius] = this.setOf(this.counts);
    const { mdp, set } = this.family.fit(counts).within(radius, false);
    return readPolicy(mdp, solve(mdp, set, { ...this.allot(FINITE_TIME), tolerance: PROPOSAL.tolerance }).policy);
  }
}
