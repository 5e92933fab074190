// A search that finds the optimum would hide an unsound bound, since no bound is put below the incumbent.
// So these provers get an incumbent that never improves, and must still stay above the true worst case.
import { expect, test } from "vitest";
import { createProver } from "../../src/bounds/index.js";
import { createMdp, evaluate } from "../../src/index.js";
import { readPolicy } from "../../src/model/policy.js";
import { openSet } from "../../src/sets/open.js";
import { Floats, withMemory } from "../../src/wasm/memory.js";
import { DISTANCES, randomSet } from "../support/naive.js";
import { pick, randomModel, randomPolicy, seeded } from "../support/random.js";
import { SWEEPING, seeds } from "../support/sweep.js";

function boundsFrom(mdp, policy, uncertainty, value, steps) {
  return withMemory(() => {
    const set = openSet(mdp, uncertainty);
    const incumbent = {
      policy: Floats.from(readPolicy(mdp, policy)),
      point: set.start,
      value,
      cutoff: value,
      offer() {},
    };
    const prover = createProver(set, incumbent);
    const bounds = [];
    while (bounds.length < steps && prover.step()) bounds.push(prover.upper);
    return [...bounds, prover.upper];
  });
}

test.each(DISTANCES)("%s: no bound falls below a kernel that the prover was not shown", (kind) => {
  let close = 0;
  for (const seed of seeds(60, 4)) {
    const random = seeded(seed);
    const shape = {
      states: pick(random, [2, 3, 5]),
      depth: pick(random, [1, 3]),
      discount: pick(random, [0.5, 0.9, 0.99]),
    };
    const model = randomModel(random, { ...shape, ties: seed % 5 === 0 });
    if (seed % 4 === 0) model.transitions[0] = model.transitions[0].map((row) => row.map(() => 0));
    const policy = randomPolicy(random, model);
    const mdp = createMdp(model);
    const set = randomSet(random, model, { kind, scope: "model", radius: pick(random, [0.01, 0.3, 1.5]) });
    const { value, nominalValue } = evaluate(mdp, policy, set, { tolerance: 1e-4 });
    const gain = value - nominalValue;
    const bounds = boundsFrom(mdp, policy, set, value - pick(random, [1e-4, 0.01, 0.5]) * gain - 1e-9, 300);
    expect(Math.min(...bounds), `seed ${seed}`).toBeGreaterThanOrEqual(value - 1e-11 * Math.abs(value));
    if (bounds.at(-1) - value <= 0.05 * gain + 1e-6) close++;
  }
  if (SWEEPING) expect(close).toBeGreaterThan(45);
});

test.each(DISTANCES)("%s: a large model gets a bound far tighter than its hull's", (kind) => {
  const random = seeded(3);
  const model = randomModel(random, { states: 400, zeros: 0.98 });
  const mdp = createMdp({ ...model, initial: undefined });
  const set = { kind, radius: 0.05, scope: "model" };
  const { value, bounds } = evaluate(mdp, "uniform", set, { maxIterations: 10 });
  const hull = evaluate(mdp, "uniform", { ...set, scope: "state" }).value;
  expect(boundsFrom(mdp, "uniform", set, value, 1)[0]).toBeGreaterThan(value);
  expect(bounds.upper - value).toBeLessThan(0.5 * (hull - value));
});
