// An upper bound on the value of every policy at once, by branching on a few parameters. Around a member c, take the
// best policy's values V and their derivatives U, and let W = V + U·Δ for Δ = ξ − c. Each pair's residual
//   cost + γP^ξ·W − W(s)
// is a quadratic in Δ, and the value is at most ρ·W plus the largest residual at every step. Where one policy is best
// on the whole box, the slack is of second order in its width.
import type { ResidentAffineSet } from "../../sets/affine/affine-set.js";
import type { Evaluator } from "../../wasm/evaluator.js";
import { Floats } from "../../wasm/memory.js";
import { charge } from "../../wasm/work.js";
import type { Incumbent, Pausing, Prover } from "../prover.js";
import type { Bounded } from "../queue.js";
import { BranchAndBound } from "../tree.js";

const MOST_PARAMETERS = 6;
const LIMITS = { capacity: 1e5, stepWork: 5e5, partWork: 2000 };
/** The operations of a residual besides those of its sums. */
const OTHER_ROUNDINGS = 8;

interface Box extends Bounded {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

class JointProver extends BranchAndBound<Box> {
  private readonly middle: Floats;
  private readonly center: Floats;
  private readonly rightSide: Floats;
  private readonly slopes: Floats[];

  /** `answer` leaves the best policy under a member in the incumbent's, and returns its value. */
  constructor(
    private readonly set: ResidentAffineSet,
    incumbent: Incumbent,
    private readonly evaluator: Evaluator,
    private readonly answer: (point: Floats) => number,
  ) {
    super(incumbent, LIMITS);
    const { dimension, model } = set;
    this.middle = new Floats(dimension);
    this.center = new Floats(dimension);
    this.rightSide = new Floats(model.states);
    this.slopes = Array.from({ length: dimension }, () => Floats.zeros(model.states));
  }

  protected *root(): Pausing<Box> {
    const { region } = this.set;
    yield* region.tighten();
    return { lower: region.lower.view.slice(), upper: region.upper.view.slice(), bound: Infinity };
  }

  protected *examine(box: Box): Pausing<Box[]> {
    const { set, center, incumbent } = this;
    const { lower, upper } = box;
    this.middle.view.set(lower.map((least, index) => (least + upper[index]) / 2));
    set.project(this.middle, center);
    const promising = this.answer(center) > incumbent.cutoff;
    const reach = center.view.map((place, index) => Math.max(upper[index] - place, place - lower[index]));
    const bound = Math.min(box.bound, this.boundAround(reach));
    if (promising) incumbent.offer(center);
    yield;
    const widths = lower.map((least, index) => (upper[index] - least) * set.constraints.structure.motion[index]);
    const axis = widths.indexOf(Math.max(...widths));
    const cut = (lower[axis] + upper[axis]) / 2;
    if (bound > this.cutoff && cut > lower[axis] && cut < upper[axis]) {
      return [
        { lower, upper: upper.with(axis, cut), bound },
        { lower: lower.with(axis, cut), upper, bound },
      ];
    }
    this.settle(bound);
    return [];
  }

  private boundAround(reach: Float64Array): number {
    const { set, evaluator, rightSide, slopes } = this;
    const { layout, criterion, initial, states, entries, longestRow } = set.model;
    const { stateStart, pairStart, next, pairCost, entryCost } = layout;
    const { shiftStart, entry: shifted, parameter, weight, motion } = set.constraints.structure;
    const { discount } = criterion;
    const { policy } = this.incumbent;
    const member = set.kernelAt(this.center);
    let bound = evaluator.evaluate(policy, member);
    const values = evaluator.values.view.slice();
    const payoff = (entry: number): number => (entryCost ? entryCost[entry] : 0) + discount * values[next[entry]];
    let size = evaluator.values.magnitude();
    slopes.forEach((slope, index) => {
      const [side, shares] = [rightSide.fill(0).view, policy.view];
      for (let state = 0, pair = 0, shift = 0; state < states; state++) {
        for (; pair < stateStart[state + 1]; pair++) {
          for (; shift < shiftStart[pairStart[pair + 1]]; shift++) {
            if (parameter[shift] === index) side[state] += shares[pair] * weight[shift] * payoff(shifted[shift]);
          }
        }
      }
      evaluator.chain.solve(rightSide, slope, 0);
      bound += reach[index] * Math.abs(initial.dot(slope));
      size += reach[index] * slope.magnitude();
    });
    const [kernel, derivatives] = [member.view, slopes.map((slope) => slope.view)];
    let rise = -Infinity;
    for (let state = 0, pair = 0; state < states; state++) {
      // A terminal state's residual, whether it counts as a free self-loop or as an empty row.
      if (pair === stateStart[state + 1]) {
        rise = Math.max(
          rise,
          derivatives.reduce((sum, slope, index) => sum + reach[index] * Math.abs(slope[state]), 0),
        );
      }
      for (; pair < stateStart[state + 1]; pair++) {
        const [first, last] = [pairStart[pair], pairStart[pair + 1]];
        let residual = pairCost[pair] - values[state];
        for (let entry = first; entry < last; entry++) residual += kernel[entry] * payoff(entry);
        derivatives.forEach((slope, index) => {
          let linear = -slope[state];
          for (let entry = first; entry < last; entry++) linear += discount * kernel[entry] * slope[next[entry]];
          for (let shift = shiftStart[first]; shift < shiftStart[last]; shift++) {
            if (parameter[shift] === index) linear += weight[shift] * payoff(shifted[shift]);
            // A direction's row sums to 0, so the state's own slope may be taken off.
            const bend = discount * weight[shift] * (slope[next[shifted[shift]]] - slope[state]);
            residual += reach[index] * reach[parameter[shift]] * Math.abs(bend);
          }
          residual += reach[index] * Math.abs(linear);
        });
        rise = Math.max(rise, residual);
      }
    }
    charge(20 * (entries + weight.length) * (1 + slopes.length));
    const costs = criterion.costRange();
    const mass = motion.reduce(
      (sum, norm, index) => sum + norm * (reach[index] + Math.abs(this.center.view[index])),
      1,
    );
    const terms = (longestRow + OTHER_ROUNDINGS) * (1 + slopes.length);
    const rounding = Number.EPSILON * mass * (size + Math.max(-costs.lower, costs.upper));
    return bound + criterion.total(rise + terms * rounding) + states * rounding;
  }
}

export function createJointProver(
  set: ResidentAffineSet,
  incumbent: Incumbent,
  evaluator: Evaluator,
  answer: (point: Floats) => number,
): Prover | undefined {
  return set.dimension > MOST_PARAMETERS ? undefined : new JointProver(set, incumbent, evaluator, answer);
}
