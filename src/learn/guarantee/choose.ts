// Picks how cautious to be, within the training part: each half proposes policies, and the other half ranks them.
import type { Evidence, Score } from "./evidence.js";
import { splitCounts, type Uniform } from "./hold-out.js";

/** The radii of the ball around each row. The first is taken unless another does clearly better. */
export const RADII = [0.2, 0.02, 0.7, 2, 5];
/** Halves are small and their scores noisy, so that means better on both, and by this share of the margin. */
const CLEAR_GAIN = 0.15;

export const isSamePolicy = (left: Float64Array, right: Float64Array): boolean =>
  left.every((share, pair) => Math.abs(share - right[pair]) <= Number.EPSILON);

/** `hurried` says when to settle for what is known so far. */
export function choosePolicy(
  evidence: Evidence,
  [heldOut, training]: readonly [Float64Array, Float64Array],
  baseline: Float64Array | undefined,
  uniform: Uniform,
  hurried: () => boolean,
): Float64Array {
  const chooser = evidence.chooser(training, heldOut, baseline);
  const halves = splitCounts(training, evidence.rowStart, 0.5, uniform);
  const trials = halves.map((half, index) => {
    const propose = chooser.proposer(half);
    const scored: { policy: Float64Array; score: Score }[] = [];
    return (radius: number): Score => {
      const policy = propose(radius);
      const known = scored.find((other) => isSamePolicy(other.policy, policy));
      if (!known) scored.push({ policy, score: chooser.score(halves[1 - index], policy) });
      return (known ?? scored[scored.length - 1]).score;
    };
  });
  const [usual, ...others] = RADII;
  const marks = hurried() ? [] : trials.map((trial) => trial(usual));
  let best = { radius: usual, gain: marks.reduce((sum, { margin }) => sum + CLEAR_GAIN * margin, 0) };
  for (const radius of others) {
    const gainOn = (half: number): number => (hurried() ? 0 : marks[half].cost - trials[half](radius).cost);
    const first = gainOn(0);
    const second = first > 0 ? gainOn(1) : 0;
    if (second > 0 && first + second > best.gain) best = { radius, gain: first + second };
  }
  return chooser.proposer(training)(best.radius);
}
