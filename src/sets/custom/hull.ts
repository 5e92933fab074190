// The s-rectangular hull of a user's set: one oracle call, with a direction on one state's rows, is that state's reply.
import type { Floats } from "../../wasm/memory.js";
import type { ResidentModel } from "../../wasm/model.js";
import type { Rectangle, Sweep } from "../../wasm/types.js";
import { charge } from "../../wasm/work.js";
import { blend, dot } from "../vectors.js";
import type { Oracles } from "./oracles.js";

/** The rounds of regret matching. A rough strategy only loosens the bounds, which come from the oracle. */
const GAME_ROUNDS = 300;
/** A saddle point mixes at most one reply per action. These further ones allow for replies that end up unused. */
const SPARE_REPLIES = 4;
/** A state's game ends once its gap, summed over all steps, is this share of its value. */
const SADDLE_GAP = 1e-5;

/** The adversary's reply at one state. */
interface Reply {
  readonly rows: Float64Array;
  /** What each action costs under `rows`. */
  readonly costs: Float64Array;
  /** At least what the policy pays under any member. */
  readonly upper: number;
}

function normalized(weights: Float64Array): Float64Array {
  const sum = weights.reduce((total, weight) => total + weight);
  return weights.map((weight) => (sum > 0 ? weight / sum : 1 / weights.length));
}

/** Near-optimal strategies for the game in which the policy pays costs[reply][action], by regret matching+. */
function playGame(costs: readonly Float64Array[]): [policy: Float64Array, mixture: Float64Array] {
  const byAction = Array.from(costs[0], (_, action) => Float64Array.from(costs, (reply) => reply[action]));
  const sides = [byAction, costs].map((payoffs, side) => {
    const [regrets, average, play] = [0, 0, 1 / payoffs.length].map((value) =>
      new Float64Array(payoffs.length).fill(value),
    );
    return { payoffs, sign: 2 * side - 1, regrets, average, play };
  });
  for (let turn = 0; turn < 2 * GAME_ROUNDS; turn++) {
    const { payoffs, sign, regrets, average, play } = sides[turn % 2];
    const gains = payoffs.map((payoff) => sign * dot(payoff, sides[1 - (turn % 2)].play));
    const mean = gains.reduce((sum, gain, move) => sum + gain * play[move], 0);
    let total = 0;
    for (let move = 0; move < play.length; move++) {
      regrets[move] = Math.max(0, regrets[move] + gains[move] - mean);
      total += regrets[move];
    }
    for (let move = 0; move < play.length; move++) {
      if (total > 0) play[move] = regrets[move] / total;
      // Late rounds count most, and early ones not at all, so that a dominated move gets exactly 0.
      average[move] += Math.max(0, turn - GAME_ROUNDS / 2) * play[move];
    }
  }
  charge(GAME_ROUNDS * (200 + 4 * costs.length * byAction.length));
  return [normalized(sides[0].average), normalized(sides[1].average)];
}

export class OracleHull implements Rectangle {
  constructor(
    private readonly model: ResidentModel,
    private readonly oracles: Oracles,
    /** The most oracle calls for one state in `improve`. */
    private readonly calls: number,
  ) {}

  respond(values: Floats, policy: Floats, sweep: Sweep): void {
    this.sweep(0, this.model.states, false, values, policy, sweep);
  }

  improve(values: Floats, policy: Floats, sweep: Sweep): void {
    this.sweep(0, this.model.states, true, values, policy, sweep);
  }

  update(state: number, improves: boolean, values: Floats, policy: Floats, sweep: Sweep): void {
    this.sweep(state, state + 1, improves, values, policy, sweep);
  }

  /** In each of `rounds`, the policy answers all replies so far and gets a new one. Views do not outlive a reply. */
  private sweep(start: number, stop: number, improves: boolean, values: Floats, policy: Floats, sweep: Sweep): void {
    const { mostActions, criterion, layout } = this.model;
    const rounds = improves ? Math.min(this.calls, mostActions + SPARE_REPLIES) : 0;
    const future = values.view.map((value) => criterion.discount * value);
    for (let state = start; state < stop; state++) {
      const first = layout.stateStart[state];
      const end = layout.stateStart[state + 1];
      let lower = future[state];
      let upper = lower;
      if (end > first) {
        let play: Float64Array = policy.view.slice(first, end);
        if (rounds > 0) play = normalized(play);
        let best = play;
        let mixture: Float64Array = Float64Array.of(1);
        const replies: Reply[] = [];
        upper = Infinity;
        for (let round = 0; ; round++) {
          const reply = this.reply(first, play, future);
          replies.push(reply);
          if (reply.upper < upper) [best, upper] = [play, reply.upper];
          lower = dot(play, reply.costs);
          if (rounds === 0) break;
          const costs = replies.map((other) => other.costs);
          if (round > 0 || lower > Math.min(...reply.costs)) [play, mixture] = playGame(costs);
          lower = Math.min(...blend(mixture, costs));
          if (round === rounds || upper - lower <= criterion.perStep(SADDLE_GAP) * Math.abs(upper)) break;
        }
        const rows = replies.map((reply) => reply.rows);
        sweep.kernel.view.set(blend(mixture, rows), layout.pairStart[first]);
        policy.view.set(best, first);
      }
      sweep.lower.view[state] = lower;
      sweep.upper.view[state] = Math.max(lower, upper);
    }
  }

  private reply(first: number, play: Float64Array, future: Float64Array): Reply {
    const { pairStart, next, pairCost, entryCost } = this.model.layout;
    const direction = new Float64Array(next.length);
    const forEntries = (visit: (action: number, entry: number, cost: number) => void): void => {
      for (let action = 0; action < play.length; action++) {
        for (let entry = pairStart[first + action]; entry < pairStart[first + action + 1]; entry++) {
          visit(action, entry, future[next[entry]] + (entryCost ? entryCost[entry] : 0));
        }
      }
    };
    forEntries((action, entry, cost) => {
      direction[entry] = play[action] * cost;
    });
    const { member, bound } = this.oracles.maximize(direction);
    const costs = pairCost.slice(first, first + play.length);
    const upper = bound + dot(play, costs);
    forEntries((action, entry, cost) => {
      costs[action] += member[entry] * cost;
    });
    return { rows: member.slice(pairStart[first], pairStart[first + play.length]), costs, upper };
  }
}
