import { requireMdp } from "../model/create.js";
import { isTerminal, lowerBound } from "../model/lookup.js";
import { outcomeCost } from "../model/outcomes.js";
import { readPolicy } from "../model/policy.js";
import type { Mdp, PolicyInput } from "../model/types.js";
import { Checker } from "../validation.js";
import { uniformGenerator } from "./random.js";
import type { SimulatedStep, SimulationOptions } from "./types.js";

const check = new Checker("invalid-option");

/** Draws an index from one run of `shares`, in proportion. Run i is [starts[i], starts[i + 1]). */
function sampler(shares: Float64Array, starts: ArrayLike<number>): (run: number, uniform: number) => number {
  const sums = shares.slice();
  for (let run = 1; run < starts.length; run++) {
    for (let index = starts[run - 1] + 1; index < starts[run]; index++) sums[index] += sums[index - 1];
  }
  // The target lies in (0, total], so a share of 0 is never drawn.
  return (run, uniform) => lowerBound(sums, starts[run], starts[run + 1], (1 - uniform) * sums[starts[run + 1] - 1]);
}

/**
 * Draws a log from a model under a policy. Each episode starts from the model's initial distribution. Steps are
 * drawn as they are read, in constant memory, and every pass over the result gives the same ones.
 */
export function simulate(mdp: Mdp, policy: PolicyInput, options: SimulationOptions): Iterable<SimulatedStep> {
  requireMdp(mdp);
  check.record(options, "The last argument of simulate", ["steps", "episodeLength", "seed"]);
  const steps = check.integer(options.steps, "steps");
  const episodeLength = check.integer(options.episodeLength ?? Number.MAX_SAFE_INTEGER, "episodeLength", 1);
  const seed = check.integer(options.seed ?? 0, "seed");
  if ((mdp.periods?.length ?? 0) > 1) {
    throw new Checker("invalid-model").error("A model whose rows vary by period cannot be simulated.");
  }
  const { states, actions, layout } = mdp;
  const { stateStart } = layout;
  // An episode that starts in a terminal state has no steps.
  const initial = mdp.initial.map((share, state) => (isTerminal(layout, state) ? 0 : share));
  if (!initial.some((share) => share > 0)) {
    throw new Checker("invalid-model").error("Every initial state is terminal, so there is nothing to simulate.");
  }
  const drawStart = sampler(initial, [0, states.length]);
  const drawPair = sampler(readPolicy(mdp, policy), stateStart);
  const drawEntry = sampler(layout.probability, layout.pairStart);

  return {
    *[Symbol.iterator](): Iterator<SimulatedStep> {
      const uniform = uniformGenerator(seed);
      for (let episode = 0, left = steps; left > 0; episode++) {
        let current = drawStart(0, uniform());
        for (let step = 0; step < episodeLength && left > 0 && !isTerminal(layout, current); step++, left--) {
          const pair = drawPair(current, uniform());
          const entry = drawEntry(pair, uniform());
          const state = states[current];
          const action = actions[layout.pairAction[pair]];
          current = layout.next[entry];
          const next = states[current];
          const cost = outcomeCost(layout, pair, entry);
          yield mdp.objective === "cost"
            ? { episode, step, state, action, next, cost }
            : { episode, step, state, action, next, reward: 0 - cost };
        }
      }
    },
  };
}
