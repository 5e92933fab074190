// The guarantee where a few parameters govern many rows: tied parameters, or the law of shared events.
// No row is thin on its own, so the set is the plain likelihood ratio's, with the continuity correction.

import { actionValues } from "../../blocks/values.js";
import { sumOf } from "../../model/distribution.js";
import { byStateAndAction, readPolicy } from "../../model/policy.js";
import { endCost, solverModel } from "../../model/terminal.js";
import type { Mdp } from "../../model/types.js";
import type { PlainUncertainty } from "../../sets/types.js";
import { evaluate, solve } from "../../solvers/index.js";
import type { Options, Result } from "../../solvers/types.js";
import { PROPOSAL } from "./caution.js";
import {
  type Allot,
  type Chooser,
  CORRECTION,
  type Evidence,
  type Question,
  type Subject,
  scaleBounds,
  scaleProgress,
  WITHOUT_PROOF,
} from "./evidence.js";
import { expand } from "./expansion.js";
import { TWIN_SCALE } from "./twin.js";

/** Every possible outcome gets this count in a fit that only guides, so that none has the estimate 0. */
const SMOOTHING = 0.01;

export interface Problem {
  readonly mdp: Mdp;
  readonly set: PlainUncertainty;
}

/** The likelihood of some counts. All its models have costs to minimise. */
export interface Likelihood {
  /** The model under the maximum likelihood estimate, and the chance there of what each count counts. */
  readonly plugIn: Mdp;
  readonly estimate: Float64Array;
  /** The members whose log-likelihood is within `radius` of the maximum, on the model or on its twin. */
  within(radius: number, twin: boolean): Problem;
  /** The worst member of a result, in the same two forms. */
  worstOf(result: Result): { readonly mdp: Mdp; readonly chances: Float64Array };
  /** By pair, how much of the budget those chances use. */
  spent(chances: Float64Array): Float64Array;
}

export interface Family extends Pick<Evidence, "mdp" | "counts" | "visits" | "ofEvents"> {
  /** By count, whether it could have been positive, given where `counts` were observed. */
  observable(counts: Float64Array): ArrayLike<number>;
  fit(counts: Float64Array): Likelihood;
}

function worstCase(likelihood: Likelihood, radius: number, { policy, baseline }: Subject, options: Options): Result {
  const { mdp, set } = likelihood.within(radius, baseline !== undefined);
  return evaluate(mdp, byStateAndAction(mdp, baseline ? [...policy, ...baseline] : policy), set, options);
}

/** The policy, but with the baseline wherever its own action is no better under `mdp`. */
function fallBack(mdp: Mdp, policy: Float64Array, baseline: Float64Array): Float64Array {
  const { stateStart, pairAction } = mdp.layout;
  const kept = policy.slice();
  actionValues(mdp, byStateAndAction(mdp, policy)).forEach((costs, state) => {
    const [first, end] = [stateStart[state], stateStart[state + 1]];
    let gain = 0;
    for (let pair = first; pair < end; pair++) gain += (baseline[pair] - policy[pair]) * costs[pairAction[pair]];
    if (!(gain > 0)) kept.set(baseline.subarray(first, end), first);
  });
  return kept;
}

export class SharedEvidence implements Evidence {
  readonly mdp: Mdp;
  readonly counts: Float64Array;
  readonly rowStart: number[];
  readonly ofEvents?: boolean;

  constructor(
    protected readonly family: Family,
    private readonly quantile: number,
    protected readonly allot: Allot,
  ) {
    this.mdp = family.mdp;
    this.counts = family.counts;
    this.rowStart = [0, family.counts.length];
    this.ofEvents = family.ofEvents;
  }

  visits(counts: Float64Array): Float64Array {
    return this.family.visits(counts);
  }

  standsAlone(): boolean {
    return false;
  }

  private guide(counts: Float64Array, observable: ArrayLike<number>): Likelihood {
    return this.family.fit(counts.map((count, index) => count + SMOOTHING * observable[index]));
  }

  chooser(_training: Float64Array, heldOut: Float64Array, baseline: Float64Array | undefined): Chooser {
    const observable = this.family.observable(this.counts);
    const guides = new Map<Float64Array, Likelihood>();
    const guideOf = (counts: Float64Array): Likelihood => {
      if (!guides.has(counts)) guides.set(counts, this.guide(counts, observable));
      return guides.get(counts) as Likelihood;
    };
    const roughly = (): Options => ({ ...WITHOUT_PROOF, ...this.allot(PROPOSAL.time) });
    return {
      proposer: (counts) => (radius) => {
        const likelihood = guideOf(counts);
        const { mdp, set } = likelihood.within(radius, false);
        const options = { ...this.allot(PROPOSAL.time), tolerance: PROPOSAL.tolerance };
        const policy = readPolicy(mdp, solve(mdp, { ...set, scope: "pair" }, options).policy);
        if (!baseline) return policy;
        const found = worstCase(likelihood, radius, { policy, baseline }, roughly());
        return fallBack(likelihood.worstOf(found).mdp, policy, baseline);
      },
      score: (counts, policy) => {
        // A smaller radius stands for the larger number of observations that are held out.
        const radius = ((this.quantile ** 2 / 2) * Math.max(1, sumOf(counts))) / sumOf(heldOut);
        const { value, nominalValue } = worstCase(guideOf(counts), radius, { policy, baseline }, roughly());
        return { cost: value, margin: value - nominalValue };
      },
    };
  }

  /**
   * The worst case changes an outcome's chance by a factor that grows with its leverage. The level rests on finding the
   * right outcomes, so this climb is never cut short.
   */
  private corrected(counts: Float64Array, subject: Subject, radius: number): Float64Array {
    const observable = this.family.observable(counts);
    const guide = this.guide(counts, observable);
    const { chances } = guide.worstOf(worstCase(guide, radius, subject, WITHOUT_PROOF));
    const rises = chances.map((chance, index) => (observable[index] ? chance / guide.estimate[index] - 1 : 0));
    const falls = rises.map((rise, index) => -rise * Math.min(1, counts[index]));
    const [worst, luckiest] = [rises, falls].map((changes) =>
      changes.reduce((top, change, index) => (change > (changes[top] ?? 0) ? index : top), -1),
    );
    const center = counts.slice();
    if (worst >= 0) center[worst] += CORRECTION.worst;
    if (luckiest >= 0) center[luckiest] -= CORRECTION.luckiest * Math.min(1, counts[luckiest]);
    return center;
  }

  /** The counts at the centre of the set, and its radius. */
  protected setOf(counts: Float64Array, subject: Subject): [center: Float64Array, radius: number] {
    const radius = this.quantile ** 2 / 2;
    return [this.corrected(counts, subject, radius), radius];
  }

  question(counts: Float64Array, subject: Subject): Question {
    const [center, radius] = this.setOf(counts, subject);
    const { plugIn } = this.family.fit(counts);
    const { values, usage } = expand(solverModel(plugIn), subject);
    const [own, other] = values.map((byState) => byState.map((value, state) => value + endCost(plugIn, state)));
    const likelihood = this.family.fit(center);
    const scale = subject.baseline ? TWIN_SCALE : 1;
    return {
      estimate: sumOf(plugIn.initial.map((share, state) => share * (own[state] - (other?.[state] ?? 0)))),
      stateValues: own,
      usage,
      search(options) {
        const result = worstCase(likelihood, radius, subject, scaleProgress(options, scale));
        return {
          value: scale * result.value,
          bounds: scaleBounds(result.bounds, scale),
          status: result.status,
          spent: () => likelihood.spent(likelihood.worstOf(result).chances),
        };
      },
    };
  }
}
