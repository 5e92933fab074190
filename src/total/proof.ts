// Bounds on the total cost. A vector U with TU ≤ U bounds the values from above, if the maximising side has no trap
// in which never ending is worth more than U. The lower bound is the same statement for the negated costs.
// The values found are moved up a little, so that the check holds in spite of rounding, and raised where it does not.
import type { Replies } from "../solvers/replies.js";
import type { Run } from "../solvers/run.js";
import type { Operator } from "../wasm/game.js";
import { Floats } from "../wasm/memory.js";
import { workDone } from "../wasm/work.js";
import type { Analysis } from "./analysis.js";
import type { Strategies } from "./strategies.js";

/**
 * The moves to try. `follows` adds the residuals along the strategies found, which covers those strategies however
 * long they take. `bend` applies a concave function, as a share of the tolerance: by Jensen's inequality that covers
 * every strategy at once wherever the next value varies. `base` adds that share of the largest height to all, which
 * gives up the digits of tiny values. `sweeps` is the work allowed for repairs.
 */
const ATTEMPTS = [
  { follows: true, bend: 0, base: 0, sweeps: 4 },
  { follows: false, bend: 0.003, base: 0, sweeps: 60 },
  { follows: true, bend: 0.03, base: 0, sweeps: 600 },
  { follows: false, bend: 0.03, base: 1e-3, sweeps: 200 },
  { follows: false, bend: 30, base: 1e-3, sweeps: 600 },
  { follows: false, bend: 1e4, base: 1e-3, sweeps: 600 },
];
/** A smaller tolerance does not make the bend smaller, since it would drown in rounding. */
const LEAST_TOLERANCE = 1e-10;
const MOST_TOLERANCE = 1e-6;
/** A small model gets at least this much work for each sweep allowed. */
const LEAST_SWEEP_WORK = 1e5;
/** A sweep of a set that is no box takes this many times as long. */
const SEARCH_WORK = 10;
/** A repair overshoots by this share of the bend, and at least by this much. */
const MARGIN = { share: 1e-3, least: 1e-14 };
/** The residuals count this many times, and their own solve may leave the second share of them. */
const RESIDUAL_FACTOR = 3;
const SHIFT_LEFTOVER = 0.01;
/** Bounds the relative error of elimination, for each of its operations. */
const OPERATION_ROUNDING = 8 * Number.EPSILON;

export class Proof {
  private readonly candidate: Floats;
  private readonly possible: Floats;

  constructor(
    private readonly replies: Replies,
    private readonly analysis: Analysis,
    private readonly strategies: Strategies,
    private readonly run: Run,
  ) {
    this.candidate = new Floats(replies.model.states);
    this.possible = Floats.from(replies.game.box ? [] : analysis.board.support.possible);
  }

  /** At least the value of `policy`, or without one of every policy, under every member. */
  upper(policy?: Floats): number {
    const { box } = this.replies.game;
    const certain = box && box.upper.largestExcess(box.lower) <= 0;
    return this.bound({ sign: 1, policy, kernel: certain ? this.strategies.kernel : undefined });
  }

  /** At most the value of `policy`, or without one of every policy, under `kernel`. */
  lower(kernel: Floats, policy?: Floats): number {
    return -this.bound({ sign: -1, policy, kernel });
  }

  /** Σ initial·vector, over the states in which the process can start, rounded up. */
  private atStart(vector: ArrayLike<number>): number {
    let [sum, rounding] = [0, 0];
    this.replies.model.mdp.initial.forEach((chance, state) => {
      if (!chance) return;
      sum += chance * vector[state];
      rounding += Number.EPSILON * (Math.abs(chance * vector[state]) + Math.abs(sum));
    });
    return sum + rounding;
  }

  private bound(operator: Operator): number {
    const { replies, analysis, strategies, run, candidate } = this;
    const { chain } = strategies;
    const { sign, policy, kernel } = operator;
    const values = candidate.combine(sign, strategies.values, 0, strategies.zeros).view.slice();
    const ceiling = sign > 0 ? analysis.range.upper : -analysis.range.lower;
    const isChain = policy && (kernel ? kernel === strategies.kernel : analysis.board.support.rigid);
    const hasTrap = (vector: Float64Array): boolean =>
      (!isChain || chain.closed.includes(1)) && analysis.findTrap(sign, vector, policy, kernel) !== undefined;
    const proven = (): number => Math.min(ceiling, this.atStart(candidate.view));
    const holds = (): boolean => analysis.miss !== 0 || !hasTrap(candidate.view.map((value) => sign * value));
    // A trap is worth more than any finite value where never ending is infinite.
    if (sign * analysis.miss > 0 && hasTrap(analysis.values)) return Infinity;
    const alongChain = (costs: Float64Array): Float64Array => {
      const totals = new Float64Array(costs.length);
      chain.solve(costs, totals, SHIFT_LEFTOVER);
      return totals;
    };
    // Where nobody has a choice, the error of elimination is a proof, whatever the expected time.
    const isEliminated = (): boolean => chain.operations < Infinity;
    const errors = policy && kernel === strategies.kernel && isEliminated() && alongChain(strategies.costSizes);
    // A stop can make that solve give up on elimination.
    if (errors && isEliminated()) {
      const share = OPERATION_ROUNDING * chain.operations + replies.rounding * values.length;
      return Math.min(ceiling, this.atStart(values.map((value, state) => value + share * errors[state])));
    }
    // Without cycles, one sweep in order carries the rounding from the end to the start.
    if (analysis.layers && this.repair(operator, ATTEMPTS[0].sweeps, MARGIN.least) && holds()) return proven();
    const shifts = alongChain(this.residuals(operator, values));
    // Heights count from 0, or from the least value where they have both signs.
    let [floor, top] = [0, 0];
    for (const state of analysis.live) {
      floor = Math.min(floor, values[state]);
      top = Math.max(top, values[state]);
    }
    for (const { follows, bend, base, sweeps } of ATTEMPTS) {
      const share = bend * Math.min(MOST_TOLERANCE, Math.max(run.tolerance, LEAST_TOLERANCE));
      const moved = candidate.view;
      moved.set(values);
      for (const state of analysis.live) {
        const height = (top > 0 ? values[state] - floor : -values[state]) + base * (top - floor);
        const arch = share && height && height * (2 + Math.log(top - floor) - Math.log(height));
        moved[state] = Math.min(ceiling, values[state] + share * arch + (follows ? Math.max(0, shifts[state]) : 0));
      }
      if (this.repair(operator, sweeps, Math.max(MARGIN.least, MARGIN.share * share)) && holds()) return proven();
    }
    return ceiling;
  }

  /** By state, a multiple of how far TV may exceed V. */
  private residuals(operator: Operator, values: Float64Array): Float64Array {
    const { replies, strategies } = this;
    const { sign, policy, kernel } = operator;
    const { stateStart } = replies.model.layout;
    if (kernel) replies.game.pairValues(strategies.values, kernel, replies.bounds, policy);
    else replies.respond(strategies.values, policy);
    const [bounds, sizes, shares] = [replies.bounds.view, replies.game.sizes.view, policy?.view];
    const residuals = new Float64Array(values.length);
    for (const state of this.analysis.live) {
      let update = shares ? 0 : -Infinity;
      for (let pair = stateStart[state]; pair < stateStart[state + 1]; pair++) {
        const bound = sign * bounds[pair] + replies.rounding * sizes[pair];
        if (!shares) update = Math.max(update, bound);
        else if (shares[pair]) update += shares[pair] * bound;
      }
      residuals[state] = RESIDUAL_FACTOR * Math.max(update - values[state], replies.rounding * Math.abs(values[state]));
    }
    return residuals;
  }

  /** Raises the candidate until TU ≤ U. False if that takes too long. */
  private repair(operator: Operator, sweeps: number, margin: number): boolean {
    const { replies, candidate, possible, run } = this;
    const { game } = replies;
    const { walk } = this.analysis;
    const searches = !operator.kernel && !game.box;
    const checked = searches ? { ...operator, kernel: possible, bounds: replies.bounds } : operator;
    const end = workDone() + sweeps * Math.max(LEAST_SWEEP_WORK, game.sweepWork * (searches ? SEARCH_WORK : 1));
    walk.restart();
    for (let sweep = 0; ; sweep++) {
      if (searches) {
        // The bounds are those of the vector as it is now, so a state that changes later must be checked again.
        replies.respond(candidate, operator.policy);
        walk.restart();
      }
      if (!game.lift(walk, candidate, checked, margin)) return true;
      // A run that is over still gets the few sweeps that a good candidate needs.
      if (workDone() > end || (sweep >= ATTEMPTS[0].sweeps && run.over())) return false;
    }
  }
}
