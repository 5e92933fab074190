// The guarantee where each pair has probabilities of its own. docs/guarantees.md gives the reasons for each step.
import { criterionOf } from "../../criterion/criterion.js";
import { byStateAndAction } from "../../model/policy.js";
import type { Mdp } from "../../model/types.js";
import { worstDifference } from "../../solvers/difference.js";
import { evaluate } from "../../solvers/index.js";
import { uniformGenerator } from "../random.js";
import { rowChooser } from "./caution.js";
import {
  addedStates,
  byRow,
  carry,
  carryBoth,
  type Derived,
  derive,
  type Exits,
  hubCost,
  lessOne,
  likelihoodBall,
  negated,
  playedBy,
  rowWeights,
} from "./derived.js";
import { endlessError, nearlyUndiscounted } from "./ending.js";
import {
  type Allot,
  type Chooser,
  CORRECTION,
  type Evidence,
  type Question,
  type Subject,
  scaleBounds,
  scaleProgress,
} from "./evidence.js";
import { expand, type Lever, optimism, type Spread, spreadOf } from "./expansion.js";
import { sumByRow } from "./hold-out.js";
import { isOpen, type Sample } from "./sample.js";
import { byEntry, spentByPair } from "./spending.js";

/** The share of the time, and the accuracy, for the value of the worst state. */
const EXTREME = { time: 0.1, tolerance: 1e-3 };

/**
 * The model at the centre of the ball, after the continuity correction, which `weights` follow too. A free row that can
 * lead to the state `bad` does so, since settling that here spares the proof a row without a limit.
 */
function correctCenter({ mdp, visits }: Derived, { worst, luckiest }: Spread, weights: Float64Array, bad: number): Mdp {
  const { pairStart, next } = mdp.layout;
  const probability = mdp.layout.probability.slice();
  const totals = visits.slice();
  const move = (pair: number, entry: number, share: number): void => {
    for (let other = pairStart[pair]; other < pairStart[pair + 1]; other++) probability[other] *= 1 - share;
    probability[entry] += share;
  };
  const add = ({ pair, entry }: Lever, count: number): void => {
    if (pair < 0) return;
    // The weight follows the count, unless that would leave the row free.
    weights[pair] = Math.max(weights[pair] + count, weights[pair] / 2);
    totals[pair] += count;
    move(pair, entry, count / totals[pair]);
  };
  add(luckiest, -CORRECTION.luckiest * Math.min(1, probability[luckiest.entry] * visits[luckiest.pair]));
  add(worst, CORRECTION.worst);
  weights.forEach((weight, pair) => {
    const last = pairStart[pair + 1] - 1;
    if (weight > 0 || next[last] !== bad) return;
    move(pair, last, 1);
    weights[pair] = 1;
  });
  return { ...mdp, layout: { ...mdp.layout, probability } };
}

export class RowEvidence implements Evidence {
  readonly mdp: Mdp;
  readonly counts: Float64Array;
  readonly rowStart: Int32Array;

  constructor(
    protected readonly sample: Sample,
    private readonly quantile: number,
    private readonly seed: number,
    protected readonly allot: Allot,
  ) {
    this.mdp = sample.mdp;
    this.counts = sample.counts;
    this.rowStart = sample.rowStart;
  }

  visits(counts: Float64Array): Float64Array {
    return sumByRow(counts, this.mdp.layout.pairStart);
  }

  standsAlone(pair: number): boolean {
    return isOpen(this.sample, pair) || this.rowStart[pair + 1] > this.rowStart[pair] + 1;
  }

  chooser(training: Float64Array, heldOut: Float64Array, baseline: Float64Array | undefined): Chooser {
    const { quantile, allot } = this;
    const sample = { ...this.sample, mdp: nearlyUndiscounted(this.mdp) };
    const kept = sumByRow(heldOut, this.rowStart);
    return rowChooser({
      sample,
      training,
      kept,
      baseline,
      quantile,
      allot,
      standsAlone: (pair) => this.standsAlone(pair),
    });
  }

  /** The worst or best value of any state. A path from it shares the radius among its steps, and free rows are free. */
  private extreme(counts: Float64Array, policy: Float64Array, side: "worst" | "best"): number {
    const { sample, quantile } = this;
    const derived = derive(sample, { counts, exits: { hub: side }, offers: playedBy({ policy }) });
    const { bad } = addedStates(sample);
    const sign = side === "worst" ? 1 : -1;
    const initial = derived.mdp.initial.map((_, state) => Number(state === bad));
    const mdp = { ...(sign > 0 ? derived.mdp : negated(derived.mdp)), initial };
    const criterion = criterionOf(nearlyUndiscounted(mdp), mdp.layout);
    const ball = likelihoodBall(mdp, rowWeights(derived, lessOne), criterion.perStep(quantile ** 2 / 2), "pair");
    // At discount 1 an unfinished evaluation has no finite bound, which would pass for a process that never ends.
    const options = { ...(mdp.discount < 1 && this.allot(EXTREME.time)), tolerance: EXTREME.tolerance };
    const { upper } = evaluate(mdp, byStateAndAction(mdp, carry(derived, policy)), ball, options).bounds;
    if (upper === Infinity) throw endlessError("a step that the data cannot rule out could repeat for ever");
    if (mdp.discount === 1) return sign * upper;
    const cost = hubCost(sample, side);
    return sign * Math.min((upper - sign * cost) / mdp.discount, criterion.total(sign * cost));
  }

  private exits(counts: Float64Array, subject: Subject): Exits {
    const { sample } = this;
    const { policy, baseline } = subject;
    if (sample.openBelow === 0 || sample.mdp.discount === 0) return { worst: 0, best: baseline && 0 };
    const worst = this.extreme(counts, policy, "worst");
    if (!baseline) return { worst };
    const best = this.extreme(counts, baseline, "best");
    const derived = derive(sample, { counts, exits: { worst }, offers: playedBy(subject) });
    const [own, other] = expand(derived.mdp, carryBoth(derived, subject)).values;
    const regret = sample.mdp.states.reduce((most, _, state) => Math.max(most, own[state] - other[state]), 0);
    return { worst, best, regret };
  }

  question(counts: Float64Array, given: Subject): Question {
    const { sample } = this;
    const derived = derive(sample, { counts, exits: this.exits(counts, given), offers: playedBy(given) });
    const { scale } = derived;
    const subject = carryBoth(derived, given);
    const weights = rowWeights(derived, lessOne);
    const expansion = expand(derived.mdp, subject);
    const quantile = this.quantile + optimism(derived.mdp, subject, expansion, weights, uniformGenerator(this.seed));

    const mdp = correctCenter(
      derived,
      spreadOf(derived.mdp, expansion, weights),
      weights,
      subject.baseline ? -1 : addedStates(sample).bad,
    );
    const ball = likelihoodBall(mdp, weights, quantile ** 2 / 2, "model");
    const [policy, baseline] = [subject.policy, subject.baseline].map((own) => own && byStateAndAction(mdp, own));
    return {
      estimate: scale * expansion.value,
      stateValues: expansion.values[0],
      usage: byRow(sample, derived, expansion.usage, scale),
      search(given) {
        const options = scaleProgress(given, scale);
        const own = policy as number[][];
        const result = baseline
          ? worstDifference(mdp, own, baseline, ball, options)
          : evaluate(mdp, own, ball, options);
        return {
          value: scale * result.value,
          bounds: scaleBounds(result.bounds, scale),
          status: result.status,
          spent: () => byRow(sample, derived, spentByPair(mdp.layout, weights, byEntry(mdp, result.kernel))),
        };
      },
    };
  }
}
