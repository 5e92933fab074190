import { expect, test } from "vitest";
import { actionValues, createMdp, kernelGradient, occupancy, policyGradient, stateValues } from "../../src/index.js";
import { dot, mapEntries, naiveValue, naiveValues, sum, toDense } from "../support/naive.js";
import { pick, randomModel, randomPolicy, range, seeded } from "../support/random.js";

const STEP = 1e-6;

function problem(seed) {
  const random = seeded(seed);
  const shape = { states: pick(random, [1, 2, 5, 9]), actions: pick(random, [1, 3]), depth: pick(random, [1, 2, 3]) };
  const model = randomModel(random, { ...shape, ties: seed % 3 === 0, objective: pick(random, ["costs", "rewards"]) });
  return { model, policy: randomPolicy(random, model), mdp: createMdp(model) };
}

test.each(range(20))("values, Q and occupancy agree with a naive solve (seed %i)", (seed) => {
  const { model, policy, mdp } = problem(seed);
  const values = naiveValues(model, policy);
  expect(stateValues(mdp, policy)).toEqual(values.map((value) => expect.closeTo(value, 9)));
  const averaged = actionValues(mdp, policy).map((row, state) => dot(row, policy[state]));
  expect(averaged).toEqual(values.map((value) => expect.closeTo(value, 9)));
  const visits = values.map((_, state) => {
    const costs = values.map((_, other) => Number(other === state));
    return naiveValue({ ...model, costs }, policy);
  });
  expect(occupancy(mdp, policy)).toEqual(visits.map((value) => expect.closeTo(value, 9)));
  expect(sum(visits)).toBeCloseTo(10, 9);
});

test.each(range(20))("both gradients match finite differences (seed %i)", (seed) => {
  const { model, policy, mdp } = problem(seed);
  const slope = (at) => expect.closeTo((at(STEP) - at(-STEP)) / (2 * STEP), 4);
  const byPolicy = policy.map((row, state) =>
    row.map((_, action) =>
      slope((step) => naiveValue(model, policy.with(state, row.with(action, row[action] + step)))),
    ),
  );
  expect(policyGradient(mdp, policy)).toEqual(byPolicy);

  const byKernel = mapEntries(model.transitions, (_, ...moved) =>
    slope((step) => {
      const kernel = mapEntries(model.transitions, (value, ...at) => value + (String(at) === String(moved) ? step : 0));
      return naiveValue(model, policy, kernel);
    }),
  );
  expect(toDense(model, kernelGradient(mdp, policy, { support: "full" }), "weight")).toEqual(byKernel);
});
