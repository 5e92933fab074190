// The Bellman operators when each state, or each pair, has a law of its own.

import { Floats } from "../../wasm/memory.js";
import type { ResidentModel } from "../../wasm/model.js";
import { RangeRectangle } from "../../wasm/range-rectangle.js";
import { actionValues } from "../../wasm/rows.js";
import type { Payoff, Sweep } from "../../wasm/types.js";
import { dot, magnitude } from "../vectors.js";
import { Game } from "./game.js";
import type { Laws } from "./laws.js";
import type { EventRows } from "./rows.js";

/** A sum over the events is off by at most this many roundings for each, of the size of its terms. */
const ROUNDINGS_PER_EVENT = 2;

export class EventHull extends RangeRectangle {
  readonly fallback: Floats | undefined;
  private readonly model: ResidentModel;
  private readonly game: Game;
  /** By pair: 1, and its action value under the centre. */
  private readonly ones: Floats;
  private readonly nominalValues: Floats;
  /** What each action of one state costs under each event. */
  private readonly costs: Float64Array[];
  private readonly mixed: Float64Array;
  private readonly law: Float64Array;
  /** Of the state in hand: the bounds on its update, and the size of the terms in them. */
  private lower = 0;
  private upper = 0;
  private size = 0;

  constructor(
    private readonly rows: EventRows,
    private readonly laws: Laws,
    private readonly byPair: boolean,
    /** A game is solved to this share of its value. */
    private readonly accuracy: number,
  ) {
    const { model } = rows;
    super(model.states);
    this.model = model;
    this.fallback = byPair ? model.nominal : undefined;
    this.game = new Game(laws);
    this.ones = new Floats(model.pairs).fill(1);
    this.nominalValues = new Floats(model.pairs);
    this.costs = Array.from({ length: byPair ? 1 : model.mostActions }, () => new Float64Array(laws.size));
    this.mixed = new Float64Array(laws.size);
    this.law = new Float64Array(laws.size);
  }

  protected sweep(start: number, stop: number, improves: boolean, values: Floats, policy: Floats, sweep: Sweep): void {
    const { model, laws } = this;
    const { stateStart } = model.layout;
    const payoff = { weights: this.ones, values, extra: model.entryCost };
    actionValues(model, model.nominal, values, this.nominalValues, stateStart[start], stateStart[stop]);
    for (let state = start; state < stop; state++) {
      const [first, end] = [stateStart[state], stateStart[state + 1]];
      this.lower = first === end ? model.criterion.discount * values.view[state] : 0;
      this.upper = this.lower;
      this.size = 0;
      if (first < end) {
        const shares = policy.view.subarray(first, end);
        if (!improves) this.answer(payoff, first, shares, sweep.kernel);
        else if (this.byPair) this.chooseAction(payoff, first, shares, sweep.kernel);
        else this.playGame(payoff, first, shares, sweep.kernel);
      }
      const rounding = ROUNDINGS_PER_EVENT * laws.size * Number.EPSILON * this.size;
      sweep.lower.view[state] = this.lower - rounding;
      sweep.upper.view[state] = Math.max(this.lower, this.upper) + rounding;
    }
  }

  /** The worst laws for a state's `shares`. */
  private answer(payoff: Payoff, first: number, shares: Float64Array, kernel: Floats): void {
    this.mixed.fill(0);
    for (let action = 0, pair = first; action < shares.length; action++, pair++) {
      if (!(shares[action] > 0)) continue;
      const costs = this.readCosts(payoff, pair, this.costs[0]);
      if (this.byPair) this.reply(costs, shares[action], pair, pair + 1, kernel);
      else for (let event = 0; event < costs.length; event++) this.mixed[event] += shares[action] * costs[event];
    }
    if (!this.byPair) this.reply(this.mixed, 1, first, first + shares.length, kernel);
  }

  /** Writes a pair's action value under each event. */
  private readCosts(payoff: Payoff, pair: number, costs: Float64Array): Float64Array {
    this.rows.readSlopes(payoff, pair, pair + 1, costs);
    const offset = this.nominalValues.view[pair] - dot(costs, this.laws.center);
    for (let event = 0; event < costs.length; event++) costs[event] += offset;
    return costs;
  }

  /** Gives the pairs [first, end) the worst law for `costs`, and adds their `share` of the update. */
  private reply(costs: Float64Array, share: number, first: number, end: number, kernel: Floats): void {
    this.upper += share * this.laws.maximize(costs, this.law);
    this.lower += share * dot(costs, this.law);
    this.size += share * magnitude(costs);
    this.rows.writeRows(first, end, this.law, kernel);
  }

  /** The last choice goes first, so that it wins ties. An action whose nominal value is no better is passed over. */
  private chooseAction(payoff: Payoff, first: number, shares: Float64Array, kernel: Floats): void {
    const nominal = this.nominalValues.view.subarray(first, first + shares.length);
    const order = Array.from(shares.keys()).sort((a, b) => shares[b] - shares[a] || nominal[a] - nominal[b]);
    let best = order[0];
    this.lower = Infinity;
    this.upper = Infinity;
    for (const action of order) {
      if (nominal[action] >= this.upper) continue;
      const costs = this.readCosts(payoff, first + action, this.costs[0]);
      const bound = this.laws.maximize(costs, this.law);
      const attained = dot(costs, this.law);
      if (attained < this.upper) this.size = Math.max(this.size, magnitude(costs));
      this.lower = Math.min(this.lower, attained);
      if (bound >= this.upper) continue;
      this.upper = bound;
      best = action;
      this.rows.writeRows(first + action, first + action + 1, this.law, kernel);
    }
    shares.fill(0)[best] = 1;
  }

  private playGame(payoff: Payoff, first: number, shares: Float64Array, kernel: Floats): void {
    const { game } = this;
    const costs = this.costs.slice(0, shares.length);
    let cheapest = 0;
    costs.forEach((row, action) => {
      this.readCosts(payoff, first + action, row);
      if (this.nominalValues.view[first + action] < this.nominalValues.view[first + cheapest]) cheapest = action;
    });
    game.solve(costs, shares, this.accuracy * magnitude(costs[cheapest]));
    this.lower = game.lower;
    this.upper = game.upper;
    this.size = costs.reduce((size, row, action) => (shares[action] > 0 ? Math.max(size, magnitude(row)) : size), 0);
    this.rows.writeRows(first, first + shares.length, game.law, kernel);
  }
}
