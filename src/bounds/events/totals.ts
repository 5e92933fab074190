// Bounds Σₛ d(s)·(amountₛ + slopesₛ·Δ) over a slice, by letting each state pick its own law in it.
// That is a rectangular problem, so one sweep at any values W bounds it, and Newton's method finds good ones.
import { added, blend, dot, largestAt, magnitude } from "../../sets/vectors.js";
import { Chain } from "../../wasm/chain.js";
import { Floats } from "../../wasm/memory.js";
import { charge } from "../../wasm/work.js";
import type { Pausing } from "../prover.js";
import type { Expansion } from "./expansion.js";
import type { Extent } from "./extent.js";
import { MOST_CUTS, type Slice } from "./slice.js";

/** Sweeps that search for each state's prices, and all sweeps. With fixed prices the residual vanishes quickly. */
const PRICED_SWEEPS = 4;
const SWEEPS = 9;
/** The share of the total that inexact searches, and again the residual, may add. */
const ACCURACY = 0.02;
/** Of the power method, for a direction that only guides the splitting. */
const POWER_STEPS = 8;
const SOLVE_ACCURACY = 1e-8;

/** By state, a step costs amount + slopes·Δ. */
export interface StepCosts {
  readonly amounts?: Float64Array;
  readonly slopes: readonly Float64Array[];
}

export class Totals {
  private readonly chain: Chain;
  private readonly kernel: Floats;
  private readonly values: Floats;
  private readonly updated: Floats;
  private readonly residual: Floats;
  private readonly change: Floats;
  private readonly prices: Float64Array;
  /** By state: what each event costs it, and the law that it picked. */
  private readonly payoffs: Float64Array[];
  private readonly laws: Float64Array[];

  constructor(
    private readonly expansion: Expansion,
    private readonly slice: Slice,
    private readonly extent: Extent,
  ) {
    const { model, laws } = expansion.set;
    this.chain = new Chain(model);
    this.kernel = new Floats(model.entries).copy(model.nominal);
    [this.values, this.updated, this.residual, this.change] = [0, 1, 2, 3].map(() => Floats.zeros(model.states));
    this.prices = new Float64Array(model.states * MOST_CUTS);
    [this.payoffs, this.laws] = [0, 1].map(() =>
      Array.from({ length: model.states }, () => new Float64Array(laws.size)),
    );
  }

  /** An upper bound on the total. It may end as soon as it is at most `goal`. */
  *bound(costs: StepCosts, goal: number): Pausing<number> {
    const { values, updated, residual, change, chain, expansion } = this;
    const { criterion, initial, states } = expansion.set.model;
    let best = Infinity;
    let slack = 0;
    values.fill(0);
    for (let sweep = 0; sweep < SWEEPS; sweep++) {
      for (let state = 0; state < states; state++) {
        updated.view[state] = this.update(state, costs, sweep, slack);
        yield;
      }
      const estimate = initial.dot(updated);
      const size = values.magnitude() + updated.magnitude();
      const rounding = criterion.total(expansion.rounding(size)) + states * Number.EPSILON * size;
      const bound = criterion.above(estimate, updated.largestExcess(values)) + rounding;
      if (bound < best) best = bound;
      if (best <= goal || best - estimate <= ACCURACY * Math.abs(estimate)) break;
      chain.update(expansion.policy, this.kernel);
      residual.combine(1, updated, -1, values);
      chain.solve(residual, change.fill(0), SOLVE_ACCURACY * residual.magnitude());
      values.combine(1, values, 1, change);
      slack = criterion.perStep(ACCURACY * Math.abs(initial.dot(values)));
    }
    return best;
  }

  /**
   * The linear function on which the states' laws disagreed most, in the last bound. What they gain by disagreeing is
   * the trace of the covariance of payoffs and laws under the occupancy, and this is its leading eigenvector.
   */
  chiefDispute(): Float64Array {
    const { expansion, chain, change, payoffs, laws } = this;
    chain.update(expansion.policy, this.kernel);
    chain.solveTransposed(expansion.set.model.initial, change.fill(0), SOLVE_ACCURACY);
    const total = change.view.reduce((sum, visits) => sum + Math.max(0, visits), 0);
    const shares = change.view.map((visits) => Math.max(0, visits) / total);
    const mean = blend(shares, payoffs);
    const meanLaw = blend(shares, laws);
    const stakes = shares.map(
      (share, state) => share * dot(added(payoffs[state], -1, mean), added(laws[state], -1, meanLaw)),
    );
    let form = added(payoffs[largestAt(stakes)], -1, mean);
    for (let step = 0; step < POWER_STEPS; step++) {
      const size = magnitude(form) || 1;
      const levels = shares.map((_, state) => dot(form, laws[state]) / size);
      const level = dot(shares, levels);
      form = blend(
        shares.map((share, state) => share * (levels[state] - level)),
        payoffs,
      );
    }
    charge(POWER_STEPS * 4 * payoffs.length * form.length);
    return form;
  }

  /** One state's Bellman update from above. It writes the state's rows. */
  private update(state: number, { amounts, slopes }: StepCosts, sweep: number, slack: number): number {
    const { expansion, slice, values } = this;
    const [payoff, law] = [this.payoffs[state], this.laws[state]];
    const prices = this.prices.subarray(state * MOST_CUTS, (state + 1) * MOST_CUTS);
    expansion.readSlopes(state, values, payoff);
    for (let event = 0; event < payoff.length; event++) payoff[event] += slopes[state][event];
    let gain = 0;
    if (magnitude(payoff) === 0) {
      law.set(slice.center);
      prices.fill(0);
    } else if (sweep < PRICED_SWEEPS) {
      if (prices.some(Boolean) && sweep > 0) slice.prices.set(prices);
      else slice.expect(this.extent.typicalGain(payoff));
      gain = slice.maximize(payoff, (upper, lower) => upper - lower <= (slack || ACCURACY * upper));
      slice.best(law);
      prices.set(slice.prices);
    } else gain = slice.relax(payoff, prices, law);
    expansion.writeRows(state, law, this.kernel);
    return (amounts?.[state] ?? 0) + expansion.future(state, values.view) + gain;
  }
}
