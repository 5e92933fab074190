// Nature's best rows with the value of each pair, for any rectangular set. A box has a routine of its own. Any other
// set answers through its Bellman operator, which sees a large number in place of an infinite value.
import type { OpenSet } from "../sets/open.js";
import { type Box, Game, type Side } from "../wasm/game.js";
import { Floats } from "../wasm/memory.js";
import type { ResidentModel } from "../wasm/model.js";
import { allocateSweep, sweepAll } from "../wasm/rows.js";
import type { Course, Rectangle, Sweep } from "../wasm/types.js";
import { copyRows, sweepDust } from "./kernel-rows.js";

/** A gain below this share of the terms' size is rounding, and changes no choice. */
export const TIE = 1e-14;
/** An infinite value counts as this multiple of the largest finite one. */
const PENALTY = 1e3;
/** The operations of an update besides those of its sums. */
const OTHER_ROUNDINGS = 8;

/** The bounds of a box by entry. A single kernel is a box too. */
function boxOf(set: OpenSet): Box | undefined {
  if (set.family !== "rows") return undefined;
  const { shape, budget, center, lower, upper } = set.hull.definition;
  if (shape !== "box")
    return budget === 0 && !set.hull.definition.weights ? { lower: center, upper: center } : undefined;
  if (budget === 0 && lower && upper) return { lower, upper };
  const moved = (by: number): Floats => Floats.from(center.view.map((mass) => Math.min(1, Math.max(0, mass + by))));
  return { lower: moved(-budget), upper: moved(budget) };
}

export class Replies {
  readonly model: ResidentModel;
  readonly game: Game;
  /** By pair, its value under `game.kernel`, and at least that under any member, up to rounding. */
  readonly attained: Floats;
  readonly bounds: Floats;
  /** The relative rounding of a state's update. */
  readonly rounding: number;
  /** Whether the pairs of a state share nature's choice. */
  readonly shared: boolean;
  private readonly sweep: Sweep;
  private readonly weights: Floats;
  private readonly finite: Floats;

  /** `scope` is that which the set was given. */
  constructor(
    readonly set: OpenSet,
    scope: string | undefined,
  ) {
    const { model } = set;
    const box = boxOf(set);
    this.model = model;
    this.game = new Game(model, box);
    const pairwise = (set.family === "rows" ? set.hull.definition.scope : set.rectangular && scope) === "pair";
    this.shared = !box && !pairwise && model.mostActions > 1;
    this.attained = Floats.zeros(model.pairs);
    this.bounds = box ? this.attained : Floats.zeros(model.pairs);
    this.rounding = Number.EPSILON * (model.longestRow + model.mostActions + OTHER_ROUNDINGS);
    this.sweep = allocateSweep(model);
    this.weights = new Floats(model.pairs);
    this.finite = new Floats(model.states);
    this.game.kernel.copy(set.kernelAt(set.start));
  }

  /** The reply to `policy`. Without one, the reply to each pair as if it were played alone. */
  respond(values: Floats, policy?: Floats): void {
    const { game, model, weights } = this;
    if (game.box) {
      game.pairValues(values, undefined, this.attained, policy);
      return;
    }
    const { stateStart } = model.layout;
    const penalty = this.soften(values);
    const turns = this.shared && !policy ? model.mostActions : 1;
    for (let turn = 0; turn < turns; turn++) {
      const [shares, costs, given] = [weights.view, game.pairCost.view, policy?.view];
      for (let state = 0, pair = 0; state < model.states; state++) {
        for (; pair < stateStart[state + 1]; pair++) {
          const due = Number.isFinite(costs[pair]) && (turns === 1 || pair - stateStart[state] === turn);
          shares[pair] = given ? given[pair] : Number(due);
        }
      }
      this.set.hull.respond(this.finite, weights, this.sweep);
      const { fallback = this.sweep.kernel } = this.set.hull;
      this.collect(weights, this.shared && turns === 1 ? fallback : undefined);
    }
    this.restore(values, penalty);
  }

  /** Each state's saddle point, where its pairs share nature's choice. */
  saddle(values: Floats, policy: Floats): void {
    const { game, model, set } = this;
    const penalty = this.soften(values);
    if (penalty) {
      const own = model.layout.pairCost;
      model.pairCost.view.set(game.pairCost.view.map((cost, pair) => (cost === Infinity ? penalty : own[pair])));
      if (set.family === "rows") set.hull.recenter();
    }
    if (set.family === "rows") set.hull.improve(this.finite, policy, this.sweep, true);
    else set.hull.improve(this.finite, policy, this.sweep);
    if (penalty) model.pairCost.view.set(model.layout.pairCost);
    this.collect(policy, this.sweep.kernel);
    this.restore(values, penalty);
  }

  /** A sweep of `rectangle` at `values`, with a large number for infinity. It works on a copy of the values. */
  sweepFinite(rectangle: Rectangle, improves: boolean, values: Floats, policy: Floats): Course {
    this.soften(values);
    const course = { rectangle, improves, values: this.finite, policy, sweep: this.sweep };
    sweepAll(course);
    return course;
  }

  /** Writes `finite`, and returns what stands for infinity there, or 0 if nothing does. */
  private soften(values: Floats): number {
    const { model, finite } = this;
    if (finite.copy(values).magnitude() < Infinity) return 0;
    const { lower, upper } = model.criterion.costRange();
    const size = (most: number, value: number): number =>
      Number.isFinite(value) ? Math.max(most, Math.abs(value)) : most;
    const penalty = PENALTY * (values.view.reduce(size, Math.max(-lower, upper)) || 1);
    finite.view.set(values.view.map((value) => Math.max(-penalty, Math.min(penalty, value))));
    return penalty;
  }

  /** Takes the sweep's rows of positive weight, and the others from `rest` if that is given. */
  private collect(weights: Floats, rest?: Floats): void {
    const { game, model, sweep } = this;
    const { stateStart } = model.layout;
    const shares = weights.view;
    for (let pair = 0; pair < model.pairs; pair++) {
      const source = shares[pair] > 0 ? sweep.kernel : rest;
      if (source) copyRows(model, pair, pair + 1, source, game.kernel);
    }
    game.pairValues(this.finite, game.kernel, this.attained);
    const [attained, bounds, sizes] = [this.attained.view, this.bounds.view, game.sizes.view];
    const [lower, upper] = [sweep.lower.view, sweep.upper.view];
    for (let state = 0, pair = 0; state < model.states; state++) {
      const slack = Math.max(0, upper[state] - lower[state]) + Number.EPSILON * Math.abs(upper[state]);
      for (; pair < stateStart[state + 1]; pair++) {
        if (shares[pair] > 0 || !Number.isFinite(attained[pair]))
          bounds[pair] = attained[pair] + slack + this.rounding * sizes[pair];
      }
    }
  }

  private restore(values: Floats, penalty: number): void {
    if (!penalty) return;
    const { game, model } = this;
    const { view } = values;
    sweepDust(model, game.kernel.view, (entry) => view[model.layout.next[entry]] === -Infinity);
    game.pairValues(values, game.kernel, this.attained);
  }

  /** Moves `policy` to each state's best action in `attained`, unless that gains at most a tie or `noise`. */
  choose(policy: Floats, side: Side, noise = 0, onSwitch?: (state: number) => void): void {
    const { stateStart } = this.model.layout;
    const [shares, attained, sizes] = [policy.view, this.attained.view, this.game.sizes.view];
    for (let state = 0, pair = 0; state < this.model.states; state++) {
      const first = pair;
      let best = pair;
      let played = 0;
      let mass = 0;
      for (; pair < stateStart[state + 1]; pair++) {
        if (side * attained[pair] > side * attained[best]) best = pair;
        if (shares[pair] > 0) played += shares[pair] * attained[pair];
        mass += shares[pair];
      }
      if (pair === first || (mass > 0 && !(side * (attained[best] - played) > TIE * sizes[best] + noise))) continue;
      for (let other = first; other < pair; other++) shares[other] = Number(other === best);
      onSwitch?.(state);
    }
  }
}
