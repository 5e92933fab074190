// One state's game: the policy mixes actions, and the adversary picks one law for all of them.
// Each side answers the other's best mixture so far. Any policy gives an upper bound, and any member a lower one.
import { charge } from "../../wasm/work.js";
import { dot, largestAt } from "../vectors.js";
import type { Laws } from "./laws.js";
import { Mixture, MOST_ROWS } from "./mixture.js";

/** The most laws that one game tries. */
const ROUNDS = 250;

export class Game {
  /** The answer: the policy pays at most `upper` under any member, and every action at least `lower` under `law`. */
  readonly law: Float64Array;
  lower = 0;
  upper = 0;
  private readonly mixture: Mixture;
  private readonly trial: Float64Array;
  private readonly row = new Float64Array(MOST_ROWS);
  private costs: readonly Float64Array[] = [];
  /** The actions that the mixture knows, one for each of its rows. */
  private played: number[] = [];

  constructor(private readonly laws: Laws) {
    this.mixture = new Mixture(laws.size, ROUNDS);
    this.law = new Float64Array(laws.size);
    this.trial = new Float64Array(laws.size);
  }

  /** `costs` is by action and event. `policy` holds the last policy, whose likeliest action starts and wins ties. */
  solve(costs: readonly Float64Array[], policy: Float64Array, tolerance: number): void {
    const { mixture, trial, laws } = this;
    this.costs = costs;
    this.played = [largestAt(policy)];
    this.lower = -Infinity;
    this.upper = Infinity;
    this.restart(1);
    for (let last = Number.NaN; mixture.columns < ROUNDS; ) {
      const reply = mixture.laws[mixture.columns];
      const bound = this.answer(reply, policy);
      this.addLaw(reply);
      mixture.solve();
      for (let rows = 0; rows < MOST_ROWS; rows++) {
        mixture.blend(laws.center, trial);
        const cheapest = this.judge(trial);
        if (this.upper - this.lower <= tolerance) return;
        if (this.played.includes(cheapest) || !this.addAction(cheapest)) break;
      }
      // The same prices would only bring the same law again.
      if (bound === last) return;
      last = bound;
    }
  }

  /** Writes the worst law for the mixture's policy, and keeps that policy if it is the best so far. */
  private answer(reply: Float64Array, policy: Float64Array): number {
    const { played, trial, row, costs } = this;
    let total = 0;
    for (let index = 0; index < played.length; index++) {
      row[index] = Math.max(0, this.mixture.prices[index]);
      total += row[index];
    }
    trial.fill(0);
    played.forEach((action, index) => {
      row[index] = total > 0 ? row[index] / total : 1 / played.length;
      for (let event = 0; event < trial.length; event++) trial[event] += row[index] * costs[action][event];
    });
    const bound = this.laws.maximize(trial, reply);
    if (bound >= this.upper) return bound;
    this.upper = bound;
    policy.fill(0);
    for (let index = 0; index < played.length; index++) policy[played[index]] = row[index];
    return bound;
  }

  /** Returns the cheapest action under a member, and keeps that member if it is the best so far. */
  private judge(law: Float64Array): number {
    const { costs } = this;
    let cheapest = 0;
    let least = Infinity;
    for (let action = 0; action < costs.length; action++) {
      const cost = dot(costs[action], law);
      if (cost >= least) continue;
      cheapest = action;
      least = cost;
    }
    charge(200 + costs.length * (10 + law.length));
    if (least > this.lower) {
      this.lower = least;
      this.law.set(law);
    }
    return cheapest;
  }

  /** Where the rows are full, the action takes the place of one that the policy does not play. */
  private addAction(action: number): boolean {
    const { played, mixture } = this;
    const place = played.length < MOST_ROWS ? played.length : mixture.prices.indexOf(0);
    if (place < 0 || place === MOST_ROWS) return false;
    played[place] = action;
    this.restart(mixture.columns);
    return true;
  }

  /** Column 0 is the level that every action must reach, measured from the cheapest action at the centre. */
  private restart(columns: number): void {
    const { mixture, row, played } = this;
    const nominal = played.map((action) => dot(this.costs[action], this.laws.center));
    const least = Math.min(...nominal);
    row.set(nominal.map((cost) => cost - least));
    mixture.reset(row, played.length);
    mixture.add(1, row.fill(1), 0);
    for (let column = 1; column < columns; column++) this.addLaw(mixture.laws[column]);
    mixture.solve();
  }

  private addLaw(law: Float64Array): void {
    const { row, played, costs } = this;
    for (let index = 0; index < played.length; index++)
      row[index] = dot(costs[played[index]], this.laws.center) - dot(costs[played[index]], law);
    charge(50 + 2 * played.length * law.length);
    this.mixture.add(0, row);
  }
}
