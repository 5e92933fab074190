// The s-rectangular hull of a user's set: one oracle call, with a direction on one state's rows, is that state's reply.

import type { Floats } from "../../wasm/memory.js";
import type { ResidentModel } from "../../wasm/model.js";
import { RangeRectangle } from "../../wasm/range-rectangle.js";
import type { Sweep } from "../../wasm/types.js";
import { blend, dot } from "../vectors.js";
import type { Oracles } from "./oracles.js";
import { normalized, playGame } from "./regret-matching.js";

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

export class OracleHull extends RangeRectangle {
  constructor(
    private readonly model: ResidentModel,
    private readonly oracles: Oracles,
    /** The most oracle calls for one state in `improve`. */
    private readonly calls: number,
  ) {
    super(model.states);
  }

  /** In each of `rounds`, the policy answers all replies so far and gets a new one. Views do not outlive a reply. */
  protected sweep(start: number, stop: number, improves: boolean, values: Floats, policy: Floats, sweep: Sweep): void {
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
