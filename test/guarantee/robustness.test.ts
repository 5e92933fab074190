import { expect, it } from "vitest";
import { certify, createMdp, learn, simulate } from "../../src/index.js";
import { randomOutcomes } from "../outcomes/support.js";
import { pick, seeded } from "../support/random.js";
import { seeds } from "../support/sweep.js";

it("gives a valid policy and ordered, finite figures for any mix of options and short logs", () => {
  for (const seed of seeds(600, 40)) {
    const random = seeded(seed);
    const key = pick(random, ["cost", "reward"]);
    const [states, terminal] = [pick(random, [2, 4]), pick(random, [0, 1])];
    const discount = pick(random, [0, 0.5, 0.99]);
    const mdp = createMdp({ ...randomOutcomes(random, { states, key, terminal }), discount, initial: undefined });
    const weight = pick(random, [1, 1, 0.37, 1e9]);
    const steps = simulate(mdp, "uniform", {
      steps: pick(random, [1, 3, 20, 300]),
      episodeLength: pick(random, [2, 1000]),
      seed,
    });
    const log = Array.from(steps, (step) => ({ ...step, weight }));
    const stated = { [key === "cost" ? "worstCost" : "worstReward"]: key === "cost" ? 50 : -50 };
    const options = {
      ...pick(random, [
        { mdp },
        { mdp, ...stated },
        { mdp, finiteSample: true },
        { mdp, finiteSample: true, ...stated },
        { discount },
        { discount, support: "nominal" },
        { discount, ...stated },
      ]),
      baseline: pick(random, [undefined, "logged", "uniform"]),
      level: pick(random, [0.5, 0.95, 0.9999]),
      tolerance: 0.5,
      onProgress: () => false,
    };
    const result = seed % 2 ? learn(log, options) : certify(log, "uniform", options);
    const context = `seed ${seed}`;
    expect(JSON.parse(JSON.stringify(result)), context).toEqual(result);
    for (const row of result.policy) expect(row.reduce((sum, share) => sum + share) || 1, context).toBeCloseTo(1, 9);
    for (const [claim, sign] of [
      [result, key === "cost" ? 1 : -1],
      [result.improvement, -1],
    ]) {
      if (!claim || claim.guarantee === null) continue;
      const slack = 1e-6 * (1 + Math.abs(claim.value));
      expect(sign * (claim.guarantee - claim.value), context).toBeGreaterThan(-slack);
      expect(sign * (claim.guarantee - claim.estimate), context).toBeGreaterThan(-slack);
    }
  }
});
