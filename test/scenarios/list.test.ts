// One scenario holds throughout.
import { describe, expect, test } from "vitest";
import { createMdp, evaluate, policyAt, rectangularHull, solve } from "../../src/index.js";
import { randomDistribution, range, seeded } from "../support/random.js";
import { sweep } from "../support/sweep.js";
import { allPolicies, costsOf, dot, naiveRisk, randomList } from "./support.js";

const QUESTIONS = {
  discounted: { states: 4, actions: 3 },
  rewards: { objective: "reward", ends: true, terminalRewards: [0, 0, 0, 7] },
  total: { states: 4, discount: 1, ends: true, terminalCosts: [0, 0, 0, 0, -2] },
  horizon: { states: 2, discount: 0.8, horizon: 4, ends: true, terminalCosts: [3, 0, 1] },
};
const RISKS = [undefined, 0.6, 0];
const isDeterministic = (shares) => shares.flat().every((share) => share === 0 || share === 1);

function draw(seed, question) {
  const random = seeded(seed);
  const list = randomList(random, { count: 2 + (seed % 5), ...question });
  const probabilities = seed % 2 ? randomDistribution(random, list.kernels.length, 0.2) : undefined;
  return { random, list, set: { kind: "scenarios", kernels: list.kernels, probabilities, cvar: RISKS[seed % 3] } };
}

/** The result's values are those of its own policy, and its bounds hold `cost`. */
function expectSound(list, set, result, cost, side = 1) {
  const costs = costsOf(list, (step) => policyAt(result, step));
  for (const [index, each] of costs.entries()) expect(list.sign * result.scenarioValues[index]).toBeCloseTo(each, 8);
  expect(list.sign * result.value).toBeCloseTo(naiveRisk(costs, set, side), 8);
  expect(dot(result.scenarioWeights, result.scenarioValues)).toBeCloseTo(result.value, 8);
  expect(dot(list.model.initial, result.stateValues)).toBeCloseTo(result.value, 8);
  expect(result.bounds.lower).toBeLessThanOrEqual(list.sign * cost + 1e-9);
  expect(result.bounds.upper).toBeGreaterThanOrEqual(list.sign * cost - 1e-9);
}

describe.each(Object.entries(QUESTIONS))("%s", (_, question) => {
  const seeds = sweep(range(60), (seed) => seed < 6);

  test.each(seeds)("evaluate gives the risk of the scenarios' values, seed %i", (seed) => {
    const { list, set } = draw(seed, question);
    const result = evaluate(list.mdp, "uniform", set);
    const costs = costsOf(list, () => result.policy);
    expectSound(list, set, result, naiveRisk(costs, set));
    expect(result.status).toBe("optimal");
    const worst = evaluate(createMdp({ ...list.model, transitions: result.kernel }), "uniform");
    expect(list.sign * worst.value).toBeCloseTo(naiveRisk(costs, { ...set, cvar: 1 }), 5);
    const hull = evaluate(list.mdp, "uniform", rectangularHull(set));
    expect(list.sign * (hull.value - result.value)).toBeGreaterThan(-1e-6);
  });

  test.each(seeds)("the deterministic optimum is that of exhaustive search, seed %i", (seed) => {
    const { list, set } = draw(seed, question);
    const all = allPolicies(list).map((policy) => costsOf(list, policy));
    for (const [nature, side] of [
      ["adversarial", 1],
      ["cooperative", -1],
    ]) {
      const best = Math.min(...all.map((costs) => naiveRisk(costs, set, side)));
      const result = solve(list.mdp, set, { deterministic: true, nature });
      expectSound(list, set, result, best, side);
      expect([result.status, isDeterministic(result.policy)]).toEqual(["optimal", true]);
    }
  });
});

describe.each(
  Object.entries({ discounted: { discount: 0.6 }, total: { discount: 1, ends: true }, horizon: { horizon: 2 } }),
)("randomised, %s", (_, question) => {
  test.each(sweep(range(40), (seed) => seed < 5))("no policy on a grid beats the proven optimum, seed %i", (seed) => {
    const { list, set } = draw(seed, { states: 2, ...question });
    const steps = question.horizon ?? 1;
    const points = steps > 1 ? 5 : 21;
    const grid = range(points ** (2 * steps), (code) => {
      const share = (decision) => (Math.floor(code / points ** decision) % points) / (points - 1);
      const table = range(steps, (step) => range(2, (state) => [share(2 * step + state), 1 - share(2 * step + state)]));
      return naiveRisk(
        costsOf(list, (step) => table[step % steps]),
        set,
      );
    });
    const result = solve(list.mdp, set);
    expectSound(list, set, result, Math.min(result.value, ...grid));
    expect(result.status).toBe("optimal");
  });
});

test("a blend of scenarios is no member, so it bounds nothing", () => {
  // Each scenario blocks one of two steps on the way to the cost. A blend would let half pass at each.
  const mdp = createMdp({
    discount: 1,
    initial: [1, 0, 0, 0],
    costs: [0, 0, 8, 0],
    transitions: [[[0, 0.5, 0, 0.5]], [[0, 0, 0.5, 0.5]], [[0, 0, 0, 1]], []],
  });
  const step = (state, next) => ({ state, action: 0, next, probability: 1 });
  const set = {
    kind: "scenarios",
    kernels: [
      [step(0, 1), step(1, 3)],
      [step(0, 3), step(1, 2)],
    ],
  };
  const { value, bounds, status, nominalValue } = solve(mdp, set);
  expect([value, status]).toEqual([0, "optimal"]);
  expect(bounds.upper).toBeLessThan(1e-9);
  expect(nominalValue).toBeCloseTo(2, 12);
  expect(solve(mdp, { ...set, scope: "pair" }).value).toBeCloseTo(8, 9);
});

test("more work never gives a weaker bound on either side", () => {
  const list = randomList(seeded(1), { states: 12, actions: 3, count: 8 });
  const set = { kind: "scenarios", kernels: list.kernels };
  for (const deterministic of [true, false]) {
    const results = [1, 4, 16, 64].map((maxIterations) => solve(list.mdp, set, { deterministic, maxIterations }));
    for (const [index, { bounds }] of results.slice(1).entries()) {
      expect(bounds.lower).toBeGreaterThanOrEqual(results[index].bounds.lower);
      expect(bounds.upper).toBeLessThanOrEqual(results[index].bounds.upper);
    }
    expect(solve(list.mdp, set, { deterministic, maxIterations: 16, timeLimit: 1000 }).bounds).toEqual(
      results[2].bounds,
    );
  }
});

test("scenarios above the size of a dense solve have the values of their own models", () => {
  const list = randomList(seeded(2), { states: 70, count: 3 });
  const result = solve(
    list.mdp,
    { kind: "scenarios", kernels: list.kernels },
    { deterministic: true, maxIterations: 20 },
  );
  const models = list.kernels.map((transitions) => createMdp({ ...list.model, transitions }));
  for (const [index, mdp] of models.entries())
    expect(result.scenarioValues[index]).toBeCloseTo(evaluate(mdp, result.policy).value, 7);
  expect(result.bounds.lower).toBeGreaterThan(Math.max(...models.map((mdp) => solve(mdp).value)) - 1e-6);
});

test("a horizon of 0 leaves the terminal values", () => {
  const list = randomList(seeded(3), { horizon: 0, terminalCosts: [1, 2, 3] });
  const { value, status } = solve(list.mdp, { kind: "scenarios", kernels: list.kernels });
  expect(value).toBeCloseTo(dot(list.model.initial, [1, 2, 3]), 12);
  expect(status).toBe("optimal");
});

test("typed columns, shuffled rows and rows that the model supplies give one answer", () => {
  const { mdp, kernels } = randomList(seeded(5), { states: 9, count: 12 });
  const keys = ["state", "action", "next", "probability", "cost"];
  const typed = (rows) => Object.fromEntries(keys.map((key) => [key, Float64Array.from(rows, (row) => row[key])]));
  const valuesOf = (list) => evaluate(mdp, "uniform", { kind: "scenarios", kernels: list }).scenarioValues;
  const expected = valuesOf(kernels).map((value) => expect.closeTo(value, 10));
  expect(valuesOf(kernels.map(typed))).toEqual(expected);
  expect(valuesOf(kernels.map((rows) => typed(rows.toReversed())))).toEqual(expected);
  expect(valuesOf([[], ...kernels.slice(1)])).toEqual(expected);
  const stray = typed(kernels[1].map((row, index) => (index === 3 ? { ...row, next: 9 } : row)));
  expect(() => valuesOf([stray])).toThrow(/kernels\[0\]\[3\].next must be a label or an index/);
});

test("a row without a cost takes the model's, and must say which if the model does not", () => {
  const row = (next, probability, cost) => ({ state: 0, action: 0, next, probability, cost });
  const mdp = createMdp({
    discount: 0,
    states: ["a", "b", "c"],
    initial: [1, 0, 0],
    transitions: [row(0, 0.25, 0), row(0, 0.25, 8), row(1, 0.5, 1)],
  });
  const valueUnder = (...kernel) => evaluate(mdp, "uniform", { kind: "scenarios", kernels: [kernel] }).value;
  expect([valueUnder(row(0, 1)), valueUnder(row(1, 1)), valueUnder(row(1, 1, 3))]).toEqual([4, 1, 3]);
  expect(() => valueUnder(row(2, 1))).toThrow(/no single cost/);
});

describe("bad input", () => {
  const { mdp, kernels } = randomList(seeded(4), { count: 2 });
  const half = [{ state: 0, action: 1, next: 0, probability: 0.5, cost: 1 }];
  test.each([
    [{ kernels: [] }, {}, /at least one scenario/],
    [{ kernels: [kernels[0], half] }, {}, /kernels\[1\] at state "s0", action "1" sum to 0.5/],
    [{ kernels: [half], labels: ["dry"] }, {}, /scenario "dry" at state "s0"/],
    [{ probabilities: [0.5, 0.2] }, {}, /scenarios' probabilities sum to 0.7/],
    [{ probabilities: [1] }, {}, /needs 2, one per scenario/],
    [{ cvar: 95 }, {}, /cvar must be a finite number from 0 to 1/],
    [{ radius: 1 }, {}, /unknown key "radius"/],
    [{}, { method: "langevin" }, /list of scenarios, the method for this set is "global"/],
    [{}, { deterministic: "yes" }, /true or false/],
  ])("%# is refused", (fields, options, message) => {
    expect(() => solve(mdp, { kind: "scenarios", kernels, ...fields }, options)).toThrow(message);
  });
});
