// The occupancy bound of assembly/bounds/occupancy-dual.ts, minimised with sparse solves only, so at any size.
// It is least where every state's two ends are level. Newton's method for that is policy iteration: it adds to W the
// values of the slopes (h(u) − h(l))/(u − l), under the rows that are best at u. The price λ follows what is spent.
import { Chain } from "../../wasm/chain.js";
import { Floats } from "../../wasm/memory.js";
import { OccupancyDual } from "../../wasm/occupancy-dual.js";
import type { ResidentRows } from "../../wasm/row-set.js";
import type { Pausing } from "../prover.js";
import { Descent, NARROW, placeBetween, STEP_ACCURACY } from "./descent.js";

export class Relaxation {
  /** By state, its part in the error of the last bound. */
  readonly errors: Float64Array;
  /** (W, λ, 1) */
  readonly multipliers: Floats;
  /** Where the last bound puts d. */
  readonly visits: Floats;
  private readonly dual: OccupancyDual;
  private readonly chain: Chain;
  private readonly slopes: Floats;
  private readonly change: Floats;

  constructor(
    private readonly rows: ResidentRows,
    private readonly policy: Floats,
  ) {
    const { states } = rows.model;
    this.errors = new Float64Array(states);
    this.dual = new OccupancyDual(rows, policy, "sparse");
    this.multipliers = new Floats(this.dual.size).fill(1);
    this.chain = new Chain(rows.model);
    this.slopes = new Floats(states);
    this.change = new Floats(states);
    this.visits = Floats.zeros(states);
  }

  /** Sets the multipliers. Without this, a minimisation goes on from the last. */
  startAt(values: Floats, price: number): void {
    this.multipliers.part(0, values.length).copy(values);
    this.multipliers.view[values.length] = price;
  }

  /** Passes ever lower bounds on the value over `box` to `found`, and returns the last. It ends below `floor`. */
  *minimize(box: Floats, floor: number, found: (bound: number) => void): Pausing<number> {
    const { dual, multipliers, chain, slopes, change } = this;
    const states = slopes.length;
    const potential = multipliers.part(0, states);
    dual.box.copy(box);
    dual.aimAtValue();
    const best = multipliers.view.slice();
    for (const descent = new Descent(floor); ; yield) {
      if (descent.meet(dual.evaluate(multipliers))) {
        this.rankStates();
        best.set(multipliers.view);
        found(descent.best);
      }
      if (!descent.open) {
        multipliers.view.set(best);
        return descent.best;
      }
      yield;
      chain.update(this.policy, dual.kernel);
      this.writeSlopes();
      chain.solve(slopes, change.fill(0), STEP_ACCURACY * slopes.magnitude());
      potential.combine(1, potential, descent.length, change);
      multipliers.view[states] = descent.reprice(multipliers.view[states], this.spent() / this.rows.definition.budget);
    }
  }

  /** Where a state's ends are too close for a slope, the derivative stands in. */
  private writeSlopes(): void {
    const { box, heights, rates } = this.dual;
    const [ends, levels, derivatives, slopes] = [box.view, heights.view, rates.view, this.slopes.view];
    for (let state = 0, low = 0, high = 1; state < slopes.length; state++, low += 2, high += 2) {
      const width = ends[high] - ends[low];
      slopes[state] = width > NARROW * ends[high] ? (levels[high] - levels[low]) / width : derivatives[high];
    }
  }

  /** The distance that the relaxation uses, with each state's ends mixed so as to give its occupancy there. */
  private spent(): number {
    const { dual, rows } = this;
    this.chain.solveTransposed(rows.model.initial, this.visits, STEP_ACCURACY);
    const [ends, distances] = [dual.box.view, dual.distances.view];
    return this.visits.view.reduce((sum, visits, state) => {
      const [low, high] = [2 * state, 2 * state + 1];
      const mix = placeBetween(visits, ends[low], ends[high]);
      return sum + (1 - mix) * distances[low] + mix * distances[high];
    }, 0);
  }

  /** A chord's error is at most a quarter of its width times the change of slope. */
  private rankStates(): void {
    const [ends, rates] = [this.dual.box.view, this.dual.rates.view];
    for (let state = 0, low = 0, high = 1; state < this.errors.length; state++, low += 2, high += 2) {
      this.errors[state] = ((ends[high] - ends[low]) * Math.max(0, rates[high] - rates[low])) / 4;
    }
  }
}
