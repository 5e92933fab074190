// A rough solution of a small matrix game.
import { sumOf } from "../../model/distribution.js";
import { charge } from "../../wasm/work.js";
import { dot } from "../vectors.js";

/** The rounds of regret matching. A rough strategy only loosens the bounds, which come from the oracle. */
const GAME_ROUNDS = 300;

export function normalized(weights: Float64Array): Float64Array {
  const sum = sumOf(weights);
  return weights.map((weight) => (sum > 0 ? weight / sum : 1 / weights.length));
}

/** Near-optimal strategies for the game in which the policy pays costs[reply][action], by regret matching+. */
export function playGame(costs: readonly Float64Array[]): [policy: Float64Array, mixture: Float64Array] {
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
