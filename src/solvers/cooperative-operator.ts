import type { Floats } from "../wasm/memory.js";
import type { Rectangle, Sweep } from "../wasm/types.js";
import type { Replies } from "./replies.js";

/** The operator in which the policy maximises too. Its `respond` also picks the policy. */
export function cooperate(replies: Replies): Rectangle {
  const { hull, model } = replies.set;
  const { stateStart } = model.layout;
  const respond = (values: Floats, policy: Floats, sweep: Sweep): void => {
    replies.game.pairCost.copy(model.pairCost);
    replies.respond(values);
    replies.choose(policy, 1);
    hull.respond(values, policy, sweep);
    const [upper, bounds] = [sweep.upper.view, replies.bounds.view];
    for (let state = 0, pair = 0; state < model.states; state++) {
      for (; pair < stateStart[state + 1]; pair++) upper[state] = Math.max(upper[state], bounds[pair]);
    }
  };
  const update: Rectangle["update"] = (state, _, values, policy, sweep) => {
    const [first, end] = [stateStart[state], stateStart[state + 1]];
    const play = (pair: number): number => {
      policy.view.fill(0, first, end)[pair] = 1;
      hull.update(state, false, values, policy, sweep);
      return sweep.lower.view[state];
    };
    let [best, most, upper] = [first, -Infinity, -Infinity];
    for (let pair = first; pair < end; pair++) {
      const value = play(pair);
      upper = Math.max(upper, sweep.upper.view[state]);
      if (value > most) [best, most] = [pair, value];
    }
    if (best < end - 1) play(best);
    sweep.upper.view[state] = upper;
  };
  return { fallback: hull.fallback, picksPolicy: true, respond, improve: respond, update };
}
