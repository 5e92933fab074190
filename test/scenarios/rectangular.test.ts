// Each state or pair blends the scenarios by itself.
import { describe, expect, test } from "vitest";
import { createMdp, evaluate, policyAt, solve } from "../../src/index.js";
import { randomDistribution, range, seeded } from "../support/random.js";
import { sweep } from "../support/sweep.js";
import { actionCosts, costsOf, dot, iterate, naiveRisk, randomList } from "./support.js";

/** The least of a convex function on [0, 1]. */
function minimize(convex) {
  let [low, high] = [0, 1];
  for (let step = 0; step < 60; step++) {
    const third = (high - low) / 3;
    if (convex(low + third) < convex(high - third)) high -= third;
    else low += third;
  }
  return convex(low);
}

/** `update` takes a state's costs by scenario and action. */
const robustCost = (list, update) =>
  iterate(list, (values, step) => {
    const all = list.kernels.map((kernel) => actionCosts(list, kernel, values));
    return range(list.states, (state) =>
      update(
        all.map((costs) => costs[state]),
        state,
        step,
      ),
    );
  });

describe.each([
  ["discounted", { discount: 0.6 }],
  ["total", { discount: 1, ends: true, objective: "reward", terminalRewards: [0, 0, 0, 2] }],
  ["horizon", { horizon: 3, terminalCosts: [1, 0, 5] }],
])("%s", (_, question) => {
  test.each(sweep(range(40), (seed) => seed < 6))("both scopes agree with plain value iteration, seed %i", (seed) => {
    const random = seeded(seed);
    const list = randomList(random, { count: 2 + (seed % 4), ...question });
    const probabilities = seed % 2 ? randomDistribution(random, list.kernels.length, 0.2) : undefined;
    const set = { kind: "scenarios", kernels: list.kernels, probabilities, cvar: [1, 0.55, 0][seed % 3] };
    const mixed = (rows, shares, side = 1) =>
      naiveRisk(
        rows.map((costs) => dot(costs, shares)),
        set,
        side,
      );
    const alone = (rows, side) => [mixed(rows, [1, 0], side), mixed(rows, [0, 1], side)];
    const [byPair, byState] = ["pair", "state"].map((scope) => ({ ...set, scope }));
    const pure = robustCost(list, (rows) => Math.min(...alone(rows)));
    const cases = [
      [solve(list.mdp, byPair), pure],
      [solve(list.mdp, byState, { deterministic: true }), pure],
      [solve(list.mdp, byState), robustCost(list, (rows) => minimize((share) => mixed(rows, [share, 1 - share])))],
      [solve(list.mdp, byState, { nature: "cooperative" }), robustCost(list, (rows) => Math.min(...alone(rows, -1)))],
      [evaluate(list.mdp, "uniform", byPair), robustCost(list, (rows) => dot(alone(rows), [0.5, 0.5]))],
      [evaluate(list.mdp, "uniform", byState), robustCost(list, (rows) => mixed(rows, [0.5, 0.5]))],
    ];
    for (const [result, cost] of cases) {
      expect(list.sign * result.value).toBeCloseTo(cost, 5);
      expect(result.status).toBe("optimal");
      for (const [index, each] of costsOf(list, (step) => policyAt(result, step)).entries())
        expect(list.sign * result.scenarioValues[index]).toBeCloseTo(each, 7);
    }
  });
});

test.each(sweep(range(30), (seed) => seed < 6))(
  "a game of many actions and scenarios has a saddle point, seed %i",
  (seed) => {
    const random = seeded(seed);
    const [actions, count] = [5 + seed, 10 + 15 * seed];
    const cost = () => (seed % 2 ? Math.floor(3 * random()) : random());
    const kernels = range(count, () =>
      range(actions, (action) => ({ state: 0, action, next: 0, probability: 1, cost: cost() })),
    );
    const mdp = createMdp({ discount: 0, transitions: kernels[0] });
    const set = { kind: "scenarios", kernels, scope: "state", cvar: [1, 0.8, 0.3][seed % 3] };
    const { policy, kernel, value } = solve(mdp, set);
    const costs = kernels.map((rows) =>
      dot(
        policy[0],
        rows.map((row) => row.cost),
      ),
    );
    expect(naiveRisk(costs, set)).toBeCloseTo(value, 9);
    expect(Math.min(...kernel.cost)).toBeCloseTo(value, 9);
  },
);

test("at discount 1, a scenario that never reaches the goal costs infinity unless it is too unlikely to hold nature", () => {
  const step = (next) => [{ state: "a", action: "go", next, probability: 1, cost: 1 }];
  const mdp = createMdp({ goal: ["b"], initial: [1, 0], transitions: step("b") });
  const set = { kind: "scenarios", kernels: [step("b"), step("a")], probabilities: [0.75, 0.25], scope: "pair" };
  expect(solve(mdp, set)).toMatchObject({ value: Infinity, scenarioValues: [1, Infinity] });
  expect(solve(mdp, { ...set, cvar: 0.5 }).value).toBeCloseTo(2, 9);
  expect(() => solve(mdp, { ...set, scope: "model" })).toThrow(/needs a process that ends/);
});
