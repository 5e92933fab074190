// The question that a model asks: what is summed, and for how long. Whatever depends on that is here, so no other
// file divides by 1 − γ. assembly/mdp/criterion.ts is the part that the hot loops need.
import { isTerminal } from "../model/lookup.js";
import type { Layout, Mdp } from "../model/types.js";

/** Whether a policy is given, or is to be found. */
export type Task = "evaluate" | "solve";

export interface Range {
  readonly lower: number;
  readonly upper: number;
}

export interface Criterion {
  /** The weight γ of the next step. */
  readonly discount: number;
  /** The most discounted steps that can follow from any state, under any policy and kernel. */
  readonly horizon: number;
  /** The least such number, where time in a terminal state counts as `stay` says. */
  readonly fewestSteps: number;
  /** Those after the first. */
  readonly laterSteps: number;
  /** The most that `amount` at every step can add up to. So a residual of that size bounds the values' error by this. */
  total(amount: number): number;
  /** The inverse of `total`. */
  perStep(amount: number): number;
  /** What discounting takes off `amount` in one step: exactly (1 − γ)·amount. */
  fading(amount: number): number;
  /** `amount` at every step without end: exactly amount/(1 − γ). */
  forever(amount: number): number;
  /** A bound on the fixed point of a Bellman operator T from above, given ρ·TV and the largest TV − V. */
  above(updated: number, rise: number): number;
  /** The same from below, given the largest V − TV. */
  below(updated: number, fall: number): number;
  /** The discounted time that one visit to a state stands for: a terminal state is never left. */
  stay(state: number): number;
  /** The least and the greatest cost of one step. A terminal state costs 0. */
  costRange(): Range;
  /** The bounds that hold for every policy and kernel. */
  valueRange(): Range;
}

/** The roundings in a product of a cost and the horizon, with room to spare. */
const RANGE_ROUNDING = 8 * Number.EPSILON;

/** With `onward`, the costs of entries that lead to a terminal state are left out. */
function measureCosts(layout: Layout, onward = false): Range {
  const { stateStart, pairStart, pairCost, entryCost } = layout;
  const terminal = stateStart.some((_, state) => isTerminal(layout, state));
  let lower = terminal ? 0 : Infinity;
  let upper = terminal ? 0 : -Infinity;
  for (let pair = 0; pair < pairCost.length; pair++) {
    for (let entry = pairStart[pair], end = entryCost ? pairStart[pair + 1] : entry + 1; entry < end; entry++) {
      if (onward && entryCost && isTerminal(layout, layout.next[entry])) continue;
      const cost = pairCost[pair] + (entryCost ? entryCost[entry] : 0);
      lower = Math.min(lower, cost);
      upper = Math.max(upper, cost);
    }
  }
  return { lower, upper };
}

/** The sum of γᵗ·cost over all steps, for γ < 1. Its operators are monotone, with T(V + k) = TV + γk. */
class DiscountedTotal implements Criterion {
  readonly horizon: number;
  readonly fewestSteps: number;
  readonly laterSteps: number;
  private costs: Range | undefined;

  constructor(
    readonly discount: number,
    private readonly layout: Layout,
  ) {
    this.horizon = this.total(1);
    this.fewestSteps = this.horizon;
    this.laterSteps = this.total(discount);
  }

  total(amount: number): number {
    return amount / (1 - this.discount);
  }

  perStep(amount: number): number {
    return amount * (1 - this.discount);
  }

  fading(amount: number): number {
    return this.perStep(amount);
  }

  forever(amount: number): number {
    return this.total(amount);
  }

  above(updated: number, rise: number): number {
    return updated + this.laterSteps * rise;
  }

  below(updated: number, fall: number): number {
    return updated - this.laterSteps * fall;
  }

  stay(state: number): number {
    return isTerminal(this.layout, state) ? this.horizon : 1;
  }

  costRange(): Range {
    this.costs ??= measureCosts(this.layout);
    return this.costs;
  }

  valueRange(): Range {
    const { lower, upper } = this.costRange();
    const rounding = RANGE_ROUNDING * Math.max(-lower, upper);
    return { lower: (lower - rounding) * this.horizon, upper: (upper + rounding) * this.horizon };
  }
}

/**
 * The plain sum until the process ends, which takes at most `horizon` steps on average, the arrival included.
 * A terminal state has an empty row. Until src/total/duration.ts has proven a horizon, it is infinite.
 */
class EndingTotal implements Criterion {
  readonly discount = 1;
  readonly fewestSteps = 1;
  readonly laterSteps: number;
  private costs: Range | undefined;

  constructor(
    readonly horizon: number,
    private readonly layout: Layout,
  ) {
    this.laterSteps = horizon - 1;
  }

  total(amount: number): number {
    return amount > 0 ? amount * this.horizon : amount;
  }

  perStep(amount: number): number {
    return amount / this.horizon;
  }

  fading(): number {
    return 0;
  }

  forever(amount: number): number {
    return amount && amount * Infinity;
  }

  above(updated: number, rise: number): number {
    return updated + this.laterSteps * Math.max(0, rise);
  }

  below(updated: number, fall: number): number {
    return updated - this.laterSteps * Math.max(0, fall);
  }

  stay(): number {
    return 1;
  }

  costRange(): Range {
    this.costs ??= measureCosts(this.layout);
    return this.costs;
  }

  /** Only one step ends the process, so a chance stays between 0 and 1. */
  valueRange(): Range {
    const [all, onward] = [this.costRange(), measureCosts(this.layout, true)];
    const [lower, upper] = [all.lower + onward.lower * this.horizon, all.upper + onward.upper * this.horizon];
    return { lower: lower * (1 + RANGE_ROUNDING), upper: upper * (1 + RANGE_ROUNDING) };
  }
}

/** The criterion of a model, on a layout that a set may have widened. At discount 1, `horizon` bounds the steps. */
export function criterionOf(mdp: Mdp, layout: Layout, horizon = Infinity): Criterion {
  return mdp.discount < 1 ? new DiscountedTotal(mdp.discount, layout) : new EndingTotal(horizon, layout);
}
