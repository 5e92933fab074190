// Cautious policies from the training part of a sample, and the guarantee that each can expect.
import { solve } from "../../solvers/index.js";
import type { Result } from "../../solvers/types.js";
import { RADII } from "./choose.js";
import {
  carryBoth,
  type Derived,
  derive,
  type Exits,
  lessOne,
  likelihoodBall,
  playedBy,
  rowWeights,
} from "./derived.js";
import type { Allot, Chooser } from "./evidence.js";
import { expand, spreadOf } from "./expansion.js";
import { isOpen, type Sample } from "./sample.js";

/** A pair with fewer visits is thin: its luck does not count, where its state has a pair with more. */
export const FEWEST_VISITS = 5;
/** A state keeps the baseline if that plays thin pairs there more often than this: no gain could be shown. */
const MOST_THIN_SHARE = 0.5;
/** The continuity correction, and the skew that goes with it, add about this many of the worst leverage to a margin. */
const LEVERAGES = 2;
/** A free row has this radius around even odds. It is all but free, and of two such the one with some hope wins. */
const FREE_RADIUS = 6;
/** The share of the time that is left, and the accuracy, for one cautious policy. */
export const PROPOSAL = { time: 0.1, tolerance: 1e-5 };

interface Setting {
  readonly sample: Sample;
  readonly training: Float64Array;
  /** By row, the observations that are held out. */
  readonly kept: Float64Array;
  readonly baseline: Float64Array | undefined;
  readonly quantile: number;
  readonly allot: Allot;
  standsAlone(pair: number): boolean;
}

/** By pair, whether a policy may take it, and whether training must take its row as free. */
function screen({ sample, kept, baseline, standsAlone }: Setting): Record<"offered" | "free", Uint8Array> {
  const { stateStart, pairAction } = sample.mdp.layout;
  const [offered, free] = [0, 1].map(() => new Uint8Array(pairAction.length));
  for (let state = 0; state < sample.mdp.states.length; state++) {
    const [first, end] = [stateStart[state], stateStart[state + 1]];
    const most = sample.visits.subarray(first, end).reduce((left, right) => Math.max(left, right), 0);
    const isThin = (pair: number): boolean =>
      standsAlone(pair) && sample.visits[pair] < (baseline ? FEWEST_VISITS : Math.min(FEWEST_VISITS, most));
    let thinShare = 0;
    for (let pair = first; baseline && pair < end; pair++) if (isThin(pair)) thinShare += baseline[pair];
    for (let pair = first; pair < end; pair++) {
      // A free row that can have unseen outcomes is never better than another, so it could only win a tie.
      offered[pair] = Number(thinShare <= MOST_THIN_SHARE && !(isThin(pair) && (baseline || isOpen(sample, pair))));
      free[pair] = Number(isThin(pair) || lessOne(kept[pair]) === 0);
    }
  }
  return { offered, free };
}

/** A solved policy on the sample's pairs. Where it takes the action after all others, that is the baseline. */
export function readBack({ mdp }: Sample, { policy }: Result, baseline?: Float64Array): Float64Array {
  const { stateStart, pairAction } = mdp.layout;
  const byPair = new Float64Array(pairAction.length);
  for (let state = 0; state < mdp.states.length; state++) {
    const row = policy[state];
    for (let pair = stateStart[state]; pair < stateStart[state + 1]; pair++)
      byPair[pair] = row[pairAction[pair]] + row[mdp.actions.length] * (baseline?.[pair] ?? 0);
  }
  return byPair;
}

/** The baseline's row is taken as exact, so another action has to beat it by more than its own doubt. */
export function rowChooser(setting: Setting): Chooser {
  const { sample, kept, baseline, quantile, allot } = setting;
  const { offered, free } = screen(setting);
  const offers = (pair: number): boolean => offered[pair] === 1;
  const model = (given: Float64Array): Derived => {
    const counts = given.slice();
    for (let pair = 0; pair < free.length && !sample.fromLog; pair++)
      if (free[pair] && !baseline) counts.fill(1, sample.rowStart[pair], sample.rowStart[pair + 1]);
    return derive(sample, { counts, exits: { hub: "worst" }, offers, training: true, blend: baseline });
  };
  const solveAt = (derived: Derived, radius: number): Result => {
    const weights = rowWeights(derived, (visits, row) => (free[row] ? radius / FREE_RADIUS : visits));
    const options = { ...allot(PROPOSAL.time), tolerance: PROPOSAL.tolerance };
    return solve(derived.mdp, likelihoodBall(derived.mdp, weights, radius, "pair"), options);
  };
  let exits: Exits | undefined;
  const guessExits = (): Exits => {
    if (sample.openBelow === 0) return { worst: 0 };
    const values = solveAt(model(setting.training), RADII[0]).stateValues.slice(0, sample.mdp.states.length);
    const [worst, best] = [Math.max, Math.min].map((extreme) => values.reduce((left, right) => extreme(left, right)));
    return { worst, best: baseline && best };
  };
  return {
    proposer(counts) {
      const derived = model(counts);
      return (radius) => readBack(sample, solveAt(derived, radius), baseline);
    },
    score(counts, policy) {
      exits ??= guessExits();
      const derived = derive(sample, { counts, exits, offers: playedBy({ policy, baseline }), training: true });
      const expansion = expand(derived.mdp, carryBoth(derived, { policy, baseline }));
      const spread = spreadOf(
        derived.mdp,
        expansion,
        rowWeights(derived, (_, row) => lessOne(kept[row])),
      );
      const margin = quantile * spread.error + LEVERAGES * spread.worst.leverage;
      return { cost: expansion.value + spread.free + margin, margin };
    },
  };
}
