import { describe, expect, test } from "vitest";
import { budgetShares, confidenceSet, createMdp, evaluate, modelFromLog, simulate, solve } from "../../src/index.js";
import { range, seeded } from "../support/random.js";
import { SWEEPING } from "../support/sweep.js";
import { LOST_SALES, NOISES, randomOutcomes, unfold } from "./support.js";

describe.runIf(SWEEPING)("the 95% promise holds in at least 95% of 400 logs of 2,000 steps", () => {
  const row = (state, action, next, probability, cost) => ({ state, action, next, probability, cost });
  // The costs differ little, so nearly all the doubt is in their noise.
  const transitions = [0, 1].flatMap((state) =>
    [0, 1].flatMap((action) =>
      [0, 1].map((next) => row(state, action, next, next === action ? 0.7 : 0.3, 1 + 0.1 * state)),
    ),
  );
  const truth = createMdp({ discount: 0.9, transitions });
  const { states, actions } = truth;

  test.each(Object.keys(NOISES))("with %s noise of standard deviation 1 on the costs", (name) => {
    const held = range(400).filter((seed) => {
      const random = seeded(seed);
      const steps = simulate(truth, "uniform", { steps: 2000, seed });
      const log = Array.from(steps, (step) => ({ ...step, cost: step.cost + NOISES[name](random) }));
      const { mdp, counts } = modelFromLog(log, { discount: 0.9, states, actions });
      const { policy, value } = solve(mdp, confidenceSet(mdp, counts), { tolerance: 1e-2 });
      // The promise is the upper bound, which is never below this value.
      return evaluate(truth, policy).value <= value;
    });
    expect(held.length).toBeGreaterThanOrEqual(380);
  });
});

test("a pair whose cost varies for some next state has one more degree of freedom", () => {
  const degrees = (...outcomes) => {
    const log = outcomes.map(([next, cost]) => ({ state: 0, action: 0, next, cost }));
    const { mdp, counts } = modelFromLog(log, { discount: 0.5 });
    return confidenceSet(mdp, counts).statistics.degreesOfFreedom;
  };
  expect(degrees([0, 1], [1, 2])).toBe(1);
  expect(degrees([0, 1], [0, 2], [0, 3])).toBe(1);
  expect(degrees([0, 1], [0, 2], [1, 3], [1, 4], [1, 5])).toBe(2);
});

describe.each(["likelihood", "ellipsoid"])("the budget shares of a result, with shape %s,", (shape) => {
  // The short log leaves outcomes unseen.
  test.each([2000, 60, 70, 80, 90, 100])("are those of the unfolded model, from %i steps", (steps) => {
    const model = randomOutcomes(seeded(steps), { length: 6 });
    const [mdp, twin] = [createMdp(model), unfold(model)];
    const log = [...simulate(mdp, "uniform", { steps })];
    const set = confidenceSet(mdp, log, { shape });
    const stopOf = ({ cost }) => 3 + model.transitions.findIndex((outcome) => outcome.cost === cost);
    const wider = confidenceSet(
      twin,
      log.map((step) => ({ ...step, next: stopOf(step) })),
      { shape },
    );
    const twinSet = {
      ...wider,
      radius: set.radius,
      statistics: { ...wider.statistics, quantile: set.statistics.quantile },
    };
    const [shares, expected] = [
      [mdp, JSON.parse(JSON.stringify(set))],
      [twin, twinSet],
    ].map(([each, ball]) => budgetShares(each, ball, evaluate(each, "uniform", ball).kernel));
    expect(shares).toEqual(expected.map((pair) => ({ ...pair, share: expect.closeTo(pair.share, 2.5) })));
    expect(shares.reduce((sum, { share }) => sum + share, 0)).toBeCloseTo(1, 3);
  });
});

describe("with a model that has several outcomes for a transition", () => {
  const mdp = createMdp(LOST_SALES);
  const step = (cost, weight = 1) => ({ state: "left", action: "stock", next: "empty", cost, weight });
  const statisticsOf = (log, options) => confidenceSet(mdp, log, options).statistics;

  test("the log's costs tell them apart, as printed", () => {
    const { counts, unmatched } = statisticsOf([step(0, 3), step(10.0001), step(-0.0001), step(2.5, 4)]);
    expect([counts.cost, counts.weight, unmatched]).toEqual([[0, 10], [7, 2], undefined]);
  });

  test("a row without a cost that fits counts as the worst", () => {
    const { counts, unmatched } = statisticsOf([step(0), step(undefined, 2), step(-5), step(30)]);
    expect([counts.weight, unmatched]).toEqual([[1, 4], 4]);
  });

  test("a log without costs gives a promise that holds whatever the true split", () => {
    const log = Array.from(simulate(mdp, "uniform", { steps: 2000 }), ({ cost, ...rest }) => rest);
    // Were every empty shelf a lost sale, the cost would be 0.6 × 10 a day.
    expect(solve(mdp, confidenceSet(mdp, log)).bounds.upper).toBeGreaterThan(60);
  });

  test("tied parameters need those costs", () => {
    const direction = ["left", "empty"].flatMap((state) => [
      { ...step(10, 1), state },
      { ...step(0, -1), state },
    ]);
    const structure = { kind: "affine", directions: [direction], region: { lower: [-0.1], upper: [0.5] } };
    const set = confidenceSet(mdp, [step(0, 40), step(10, 20)], { structure });
    expect(set.center).toEqual([expect.closeTo(0.1, 6)]);
    expect(solve(mdp, set)).toMatchObject({ nominalValue: expect.closeTo(20, 4), status: "optimal" });
    expect(() => statisticsOf([step(undefined)], { structure })).toThrow(/row 1 .* the log needs the cost/);
  });
});

test("with full support, an unseen transition has the worst cost of a noisy log", () => {
  const log = [1, 2, 9].map((cost) => ({ state: 0, action: 0, next: 1, cost }));
  const { mdp } = modelFromLog(log, { discount: 0.5, support: "full", initial: [1, 0] });
  expect(solve(mdp, { kind: "l1", radius: 2 }).value).toBeCloseTo(18, 6);
});
