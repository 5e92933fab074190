import { describe, expect, test } from "vitest";
import {
  createMdp,
  evaluate,
  kernelGradient,
  linearOracle,
  project,
  simulate,
  solve,
  stateValues,
  transitionsOf,
  withKernel,
} from "../../src/index.js";
import { range, seeded } from "../support/random.js";
import { LOST_SALES, randomOutcomes, rowsOf, unfold } from "./support.js";

const lostSales = createMdp(LOST_SALES);
const at = (next, rest) => ({ state: "left", action: "stock", next, ...rest });

/** Both results enclose one number, and agree on it. */
function expectSame(result, twin, digits = 4) {
  expect(result.bounds.lower).toBeLessThanOrEqual(twin.bounds.upper + 1e-9);
  expect(twin.bounds.lower).toBeLessThanOrEqual(result.bounds.upper + 1e-9);
  expect(result.value).toBeCloseTo(twin.value, digits);
}

describe("a model with outcomes has the answers of its unfolded twin", () => {
  const balls = ["l1", "l2", "linf", "kl", "burg"].flatMap((kind) =>
    ["pair", "state", "model"].map((scope) => ({ kind, scope, radius: 0.15 })),
  );

  // Rows as long as the state count, longer than it, and short in a model that is solved sparsely.
  test.each(balls)("$kind at scope $scope", (set) => {
    const shapes = [{ length: 3 }, { length: 5, key: "reward" }, { states: 4, terminal: 1 }];
    if (set.scope !== "model") shapes.push({ states: 400, length: 6, reach: 3 }, { states: 60, length: 20, reach: 5 });
    shapes.forEach((shape, seed) => {
      const model = randomOutcomes(seeded(seed), shape);
      const [mdp, twin] = [createMdp(model), unfold(model)];
      const options = { tolerance: set.scope === "model" ? 1e-5 : 1e-8 };
      const result = evaluate(mdp, "uniform", set, options);
      expect(result.status).toBe("optimal");
      expectSame(result, evaluate(twin, "uniform", set, options), 3);
      expect(evaluate(withKernel(mdp, result.kernel), "uniform").value).toBeCloseTo(result.value, 8);
      if (set.scope !== "model" || seed === 0) expectSame(solve(mdp, set, options), solve(twin, set, options), 3);
    });
  });

  test.each(["value-iteration", "frank-wolfe", "projected-gradient", "langevin"])("by %s", (method) => {
    const model = randomOutcomes(seeded(5), { length: 3 });
    const set = { kind: "l2", radius: 0.1, scope: "state" };
    expectSame(evaluate(createMdp(model), "uniform", set, { method }), evaluate(unfold(model), "uniform", set), 2);
  });

  const model = randomOutcomes(seeded(7), { length: 3 });
  const table = (field, value, unfolded) =>
    model.transitions.map(({ probability, ...key }, row) => ({
      ...key,
      ...(unfolded && { next: model.initial.length + row }),
      [field]: value(probability, row),
    }));
  const sets = {
    weights: (unfolded) => ({ kind: "l1", radius: 0.3, weights: table("weight", (_, row) => 1 + (row % 4), unfolded) }),
    intervals: (unfolded) => ({
      kind: "interval",
      lower: table("probability", (share) => 0.7 * share, unfolded),
      upper: table("probability", (share) => share + 0.1, unfolded),
    }),
    directions: (unfolded) => ({
      kind: "affine",
      directions: [0, 1].map((turn) => table("weight", (_, row) => ((row + turn) % 3) - 1, unfolded)),
      region: { lower: [-0.01, -0.01], upper: [0.01, 0.01] },
    }),
  };
  test.each(Object.keys(sets))("with %s that name outcomes", (name) => {
    expectSame(solve(createMdp(model), sets[name](false)), solve(unfold(model), sets[name](true)));
  });

  test("with an ellipsoid on so many parameters that a ball around it gives the proof", () => {
    const gains = randomOutcomes(seeded(8), { length: 3, reach: 1, key: "reward" });
    const setFor = (unfolded) => {
      const key = (row) => {
        const { probability, next, ...rest } = gains.transitions[row];
        return { ...rest, next: unfolded ? 3 + row : next };
      };
      const moved = range(18).filter((row) => row % 3 > 0);
      const directions = moved.map((row) => [
        { ...key(row), weight: 1 },
        { ...key(row - (row % 3)), weight: -1 },
      ]);
      const matrix = moved.map((row) => moved.map((other) => (row === other ? row ** 2 : 0)));
      const ellipsoid = { center: moved.map(() => 0), matrix, radius: 0.5 };
      return {
        kind: "affine",
        directions,
        region: { lower: moved.map(() => -1), upper: moved.map(() => 1), ellipsoid },
      };
    };
    const result = evaluate(createMdp(gains), "uniform", setFor(false));
    expect(result.status).toBe("optimal");
    expectSame(result, evaluate(unfold(gains), "uniform", setFor(true)));
  });

  test("with a custom set, whose functions see the outcomes", () => {
    const mdp = createMdp(model);
    const ball = { kind: "l2", radius: 0.1, scope: "model" };
    const custom = {
      project: (point, nominal) => project(mdp, ball, { ...nominal, probability: point }).kernel.probability,
    };
    expectSame(evaluate(mdp, "uniform", custom, { tolerance: 1e-3 }), evaluate(mdp, "uniform", ball), 2);
  });
});

test("rows merge if they agree in next state and cost, and are sorted by both", () => {
  const row = (next, probability, reward) => ({ state: 0, action: 0, next, probability, reward });
  const transitions = [row(1, 0.125, 2), row(0, 0.25, 1), row(1, 0.25, 7), row(1, 0.375, 2)];
  expect(rowsOf(transitionsOf(createMdp({ discount: 0.5, transitions })))).toEqual([
    row(0, 0.25, 1),
    row(1, 0.25, 7),
    row(1, 0.5, 2),
  ]);
});

describe("a result's kernel", () => {
  const ball = { kind: "l1", radius: 0.2 };
  const { kernel, value } = solve(lostSales, ball);

  test("has each transition once, with its mean cost in the worst case", () => {
    expect(rowsOf(kernel)).toHaveLength(4);
    for (const state of [0, 1]) {
      const [left, empty] = rowsOf(kernel).filter((row) => row.state === state);
      expect(left.cost).toBe(0);
      expect(empty.probability * empty.cost).toBeCloseTo(2, 12);
    }
    expect(solve(createMdp({ discount: 0.9, transitions: kernel })).value).toBeCloseTo(value, 9);
  });

  test("serves as a centre and as a point", () => {
    expect(solve(lostSales, { kind: "kl", radius: 0, center: kernel }).value).toBeCloseTo(20, 9);
    expect(solve(withKernel(lostSales, project(lostSales, ball, kernel).kernel)).value).toBeCloseTo(20, 6);
  });

  test("without its costs keeps the model's proportions", () => {
    const moved = withKernel(lostSales, [at("left", { probability: 0.7 }), at("empty", { probability: 0.3 })]);
    expect([...transitionsOf(moved).probability.subarray(0, 3)]).toEqual(
      [0.7, 0.25, 0.05].map((p) => expect.closeTo(p, 12)),
    );
  });

  test("does not take a mean for the outcome that happens to have it", () => {
    const transitions = [0, 1, 2].map((cost) => ({ state: 0, action: 0, next: 0, probability: 1 / 3, cost }));
    const mdp = createMdp({ discount: 0.5, transitions });
    const again = transitionsOf(withKernel(mdp, solve(mdp).kernel));
    expect([...again.probability]).toEqual(range(3, () => expect.closeTo(1 / 3, 12)));
  });

  test("yields to a model's own costs, with a warning where they differ", () => {
    const model = { discount: 0.5, transitions: [[[0.5, 0.5]], [[0, 1]]], costs: [0, 1] };
    const worst = solve(createMdp(model), ball);
    const same = createMdp({ ...model, transitions: worst.kernel });
    expect([solve(same).value, same.warnings]).toEqual([expect.closeTo(worst.value, 9), []]);
    const dearer = { ...model, costs: [0, 2] };
    for (const mdp of [
      createMdp({ ...dearer, transitions: worst.kernel }),
      withKernel(createMdp(dearer), worst.kernel),
    ]) {
      expect(solve(mdp).value).toBeCloseTo(2 * worst.value, 9);
      expect(mdp.warnings).toEqual([expect.stringMatching(/differ at state "1"/)]);
    }
  });
});

describe("a table that does not name the outcome", () => {
  test("gives a weight to each", () => {
    const weights = rowsOf(solve(lostSales).kernel).map(({ state, action, next }) => ({
      state,
      action,
      next,
      weight: 2,
    }));
    expect(solve(lostSales, { kind: "l1", radius: 0.4, weights }).value).toBeCloseTo(20, 6);
    const answer = linearOracle(lostSales, { kind: "l1", radius: 0.2 }, [at("empty", { weight: 1 })]);
    expect(answer.value).toBeCloseTo(0.7, 9);
  });

  const region = { lower: [0], upper: [0.1] };
  test.each([
    [
      { kind: "interval", lower: [], upper: [at("empty", { probability: 0.7 })] },
      /^upper at .*"empty" does not say which/,
    ],
    [
      { kind: "interval", lower: [at("empty", { probability: 0.1 })], upper: [] },
      /has the costs 0, 10. Give the row a "cost"/,
    ],
    [
      { kind: "affine", directions: [[at("empty", { weight: 1 }), at("left", { weight: -1 })]], region },
      /^directions\[0\] at/,
    ],
    [
      { kind: "l1", radius: 1, weights: [1, 2].map((weight) => at("empty", { weight })) },
      /^weights at .* does not say/,
    ],
    [{ kind: "l2", radius: 1, weights: [at("empty", { weight: 1, cost: 3 })] }, /has the cost 3, but .* 0, 10/],
    [{ kind: "l2", radius: 1, center: [at("empty", { probability: 1, cost: 11 })] }, /has the cost 11, but/],
  ])("is refused where that matters, as is a wrong name (%#)", (set, message) => {
    expect(() => solve(lostSales, set)).toThrow(message);
  });

  test("is refused if it lists a transition once for each outcome", () => {
    const { cost, ...kernel } = transitionsOf(lostSales);
    const { probability: weight, ...keys } = kernel;
    expect(() => withKernel(lostSales, kernel)).toThrow(/does not say which outcome/);
    expect(() => linearOracle(lostSales, { kind: "l1", radius: 1 }, { ...keys, weight })).toThrow(/does not say which/);
  });

  test("may give bounds that say nothing", () => {
    const set = {
      kind: "interval",
      lower: [at("empty", { probability: 0 })],
      upper: [at("empty", { probability: 1 })],
    };
    expect(solve(lostSales, set).value).toBeCloseTo(100, 6);
  });
});

describe("an outcome of probability 0", () => {
  const row = (probability, cost) => ({ state: 0, action: 0, next: 0, probability, cost });
  const mdp = createMdp({ discount: 0.5, transitions: [row(0, 9), row(1, 1), row(0, 5), row(0, 1)] });

  test("opens only with full support", () => {
    expect(solve(mdp, { kind: "l1", radius: 0.5 }).value).toBeCloseTo(2, 9);
    const { value, kernel } = solve(mdp, { kind: "l1", radius: 0.5, support: "full" });
    expect(value).toBeCloseTo(6, 9);
    const worst = withKernel(mdp, kernel);
    expect(solve(worst).value).toBeCloseTo(6, 9);
    expect([...kernelGradient(worst, "uniform", { support: "full" }).cost]).toEqual([1, 5, 9]);
  });

  test("opens alone where an interval names it", () => {
    const set = { kind: "interval", lower: [], upper: [row(0.5, 5)] };
    expect(solve(mdp, set).value).toBeCloseTo(2, 9);
    expect(solve(mdp, { ...set, support: "full" }).value).toBeCloseTo(6, 9);
  });
});

test("the kernel's gradient is by outcome, and the oracle takes it", () => {
  const gradient = kernelGradient(lostSales, "uniform");
  const [, cheap, dear] = rowsOf(gradient);
  const step = 1e-6;
  const moved = rowsOf(transitionsOf(lostSales));
  moved[1].probability -= step;
  moved[2].probability += step;
  const [before, after] = [lostSales, withKernel(lostSales, moved)].map((mdp) => stateValues(mdp, "uniform"));
  expect((after[0] + after[1] - before[0] - before[1]) / 2 / step).toBeCloseTo(dear.weight - cheap.weight, 4);
  const { kernel } = linearOracle(lostSales, { kind: "l1", radius: 2 }, gradient);
  expect([...kernel.probability]).toEqual([0, 0, 1, 0, 0, 1]);
});

test("a simulation draws each outcome with its own cost", () => {
  const costs = Array.from(simulate(lostSales, "uniform", { steps: 10_000 }), ({ cost }) => cost);
  expect(new Set(costs)).toEqual(new Set([0, 10]));
  expect(costs.filter(Boolean).length / costs.length).toBeCloseTo(0.1, 1.7);
});
