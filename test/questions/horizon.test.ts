import { describe, expect, test } from "vitest";
import { createMdp, evaluate, occupancy, policyAt, solve, stateValues, withKernel } from "../../src/index.js";
import { pick, range, seeded } from "../support/random.js";
import { seeds } from "../support/sweep.js";
import { QUESTIONS, randomProblem, stepValues } from "./brute-force.js";
import { expectProven, expectValues, NATURES, table } from "./support.js";

/** A random problem with a horizon, and terminal values in every state unless it asks for a chance. */
function withHorizon(seed) {
  const random = seeded(seed);
  const question = QUESTIONS[seed % 4];
  const problem = randomProblem(random, question, 4);
  const ends = question === "chance" ? problem.ends : problem.ends.map(() => pick(random, [0, 0, 3, -1]));
  const span = { horizon: pick(random, [0, 1, 2, 5, 12]), discount: pick(random, [1, 1, 0.9]) };
  const field = problem.objective === "cost" ? "terminalCosts" : "terminalRewards";
  const input = { ...problem.input, ...span, ...(question !== "chance" && { [field]: ends }) };
  return { problem, input, mdp: createMdp(input), span: { ...span, ends }, random };
}

describe.each(NATURES)("%s nature", (nature) => {
  test("agrees with induction over the corners, and the policy by step attains the value", () => {
    for (const seed of seeds(600, 60)) {
      const { problem, mdp, span } = withHorizon(seed);
      const expected = stepValues(problem, nature, span);
      const result = solve(mdp, problem.set, { nature });
      expectProven(result, expected[0]);
      expectValues(result.stateValues, expected);
      expectValues(
        stepValues(problem, nature, span, (step) => policyAt(result, step)),
        expected,
      );
      expectProven(evaluate(mdp, result.policyByStep, problem.set, { nature }), expected[0]);
      expectValues([result.nominalValue], [evaluate(mdp, result.policyByStep).value]);
      const uniform = evaluate(mdp, "uniform", problem.set, { nature });
      expectProven(uniform, stepValues(problem, nature, span, () => uniform.policy)[0]);
    }
  });

  test("on any ball, a long horizon gives the discounted value", () => {
    for (const seed of seeds(120, 16)) {
      const random = seeded(seed);
      const { input } = randomProblem(random, QUESTIONS[2 + (seed % 2)], 4);
      const set = {
        kind: ["l1", "l2", "kl", "burg"][(seed >> 1) % 4],
        scope: pick(random, ["pair", "state"]),
        radius: 0.2,
      };
      const endless = solve(createMdp({ ...input, discount: 0.5 }), set, { nature, tolerance: 1e-10 });
      const mdp = createMdp({ ...input, discount: 0.5, horizon: 50 });
      const result = solve(mdp, set, { nature });
      expectProven(result, endless.value, 1e-9);
      expectProven(evaluate(mdp, result.policyByStep, set, { nature }), endless.value, 1e-9);
    }
  });

  test("a discounted problem agrees with induction over the corners", () => {
    for (const seed of seeds(300, 20)) {
      const problem = randomProblem(seeded(seed), QUESTIONS[seed % 4], 4);
      const mdp = createMdp({ ...problem.input, discount: 0.6 });
      const expected = stepValues(problem, nature, { horizon: 70, discount: 0.6 });
      const result = solve(mdp, problem.set, { nature, method: seed % 3 ? "auto" : "value-iteration" });
      expectProven(result, expected[0]);
      expectValues(stateValues(withKernel(mdp, result.kernel), result.policy), result.stateValues);
      expectProven(evaluate(mdp, result.policy, problem.set, { nature }), expected[0], 1e-6);
    }
  });

  test("one kernel for all steps: no point of a grid beats the search, and the hull bounds it", () => {
    for (const seed of seeds(60, 8)) {
      const { problem, mdp } = withHorizon(seed);
      const weigh = (row, index, state) => (row.length > 1 && index < 2 ? ((2 * index - 1) * (-1) ** state) / 8 : 0);
      const entries = (fields) =>
        problem.rows.flatMap((byAction, state) =>
          byAction.flatMap((row, action) =>
            row.map((entry, index) => ({
              state,
              action,
              next: entry.next,
              ...fields(entry.share / 8, weigh(row, index, state)),
            })),
          ),
        );
      const set = {
        kind: "affine",
        directions: [entries((_, weight) => ({ weight }))],
        region: { lower: [-1], upper: [1] },
      };
      const result = solve(mdp, set, { nature });
      const members = range(21, (place) =>
        withKernel(
          mdp,
          entries((share, weight) => ({ probability: share + (place / 10 - 1) * weight })),
        ),
      );
      const sign = (problem.objective === "cost") === (nature === "adversarial") ? 1 : -1;
      const worst = Math.max(...members.map((member) => sign * evaluate(member, result.policyByStep).value));
      expect(sign * result.value).toBeGreaterThan(worst - 1e-7);
      expectValues([evaluate(withKernel(mdp, result.kernel), result.policyByStep).value], [result.value]);
      const hull = evaluate(mdp, result.policyByStep, { ...set, scope: "state" }, { nature });
      expect(sign * result.bounds[sign > 0 ? "upper" : "lower"]).toBeGreaterThan(sign * hull.value - 1e-9);
      // The best policy under a member does at least as well as any does against the whole set.
      const best = Math.max(...members.map((member) => sign * solve(member).value));
      if (nature === "cooperative")
        expect(sign * result.bounds[sign > 0 ? "upper" : "lower"]).toBeGreaterThan(best - 1e-9);
    }
  });
});

describe("a policy by step", () => {
  // Harvesting pays 1 now. Growing pays nothing, but then every harvest pays 3.
  const rows = [
    ["small", "harvest", "small", 1, 1],
    ["small", "grow", "large", 1, 0],
    ["large", "harvest", "large", 1, 3],
  ];
  const mdp = createMdp({ transitions: table(rows, "reward"), horizon: 1000, initial: [1, 0] });

  test("stores only its changes", () => {
    const result = solve(mdp);
    expectProven(result, 2997);
    const columns = Object.values(result.policyByStep).map((column) => [...column]);
    expect(columns).toEqual([
      [0, 0, 999],
      [0, 1, 0],
      [1, 0, 0],
      [1, 1, 1],
    ]);
    expect([998, 999].map((step) => policyAt(result, step)[0])).toEqual([
      [0, 1],
      [1, 0],
    ]);
  });

  const plan = {
    step: [990, 0, 0],
    state: ["small", "small", "large"],
    action: ["grow", "harvest", "harvest"],
    probability: [1, 1, 1],
  };

  test("may come in any order, with labels", () => expectProven(evaluate(mdp, plan), 990 + 27));

  test.each([
    [{ step: [990, 1, 0] }, /no row for state "small" at step 0/],
    [{ action: ["grow", "harvest", "grow"] }, /names state "large", action "grow"/],
    [{ probability: [0.5, 1, 1] }, /state "small" at step 990 sum to 0.5/],
    [{ step: [-1, 0, 0] }, /step\[0\] must be a whole number/],
    [{ state: ["small"] }, /state has 1 elements, but needs 3/],
  ])("refuses %j", (change, message) => expect(() => evaluate(mdp, { ...plan, ...change })).toThrow(message));

  test("needs a horizon, which some methods and blocks cannot have", () => {
    expect(() => evaluate({ ...mdp, horizon: undefined, discount: 0.9 }, plan)).toThrow(/needs a horizon/);
    expect(() => solve(mdp, null, { method: "frank-wolfe" })).toThrow(/With a horizon/);
    expect(() => occupancy(mdp, "uniform")).toThrow(/without a horizon/);
  });

  test("a run that is stopped keeps bounds that hold", () => {
    const { bounds, status } = solve(mdp, null, { maxIterations: 10 });
    expect([status, bounds.lower <= 2997, bounds.upper >= 2997]).toEqual(["stopped", true, true]);
  });
});

describe("periods", () => {
  const survival = (period, chance) => [
    { period, state: "alive", action: "wait", next: "alive", probability: chance, cost: 1 },
    { period, state: "alive", action: "wait", next: "dead", probability: 1 - chance, cost: 1 },
  ];
  const transitions = [...survival(2, 0.8), ...survival(1, 0.9)];
  const model = (fields) => createMdp({ transitions, initial: [1, 0], ...fields });

  test("set the horizon, and the last one holds beyond them", () => {
    expectProven(solve(model({ discount: 0.97 })), 1.873);
    expectProven(solve(model({ horizon: 4 })), 1 + 0.9 + 0.72 + 0.576);
    expectProven(solve(model({ horizon: 1, terminalCosts: [10, 100] })), 1 + 9 + 10);
  });

  test("a set's table may name a period, or hold in all", () => {
    const upper = [...survival(1, 0.95), ...survival(2, 0.85)]
      .filter(({ next }) => next === "alive")
      .map(({ cost, ...row }) => row);
    const lower = [{ state: "alive", action: "wait", next: "dead", probability: 0.1 }];
    expectProven(solve(model({ horizon: 3 }), { kind: "interval", lower: [], upper }), 1 + 0.95 + 0.95 * 0.85);
    expectProven(solve(model({ horizon: 3 }), { kind: "interval", lower, upper }), 1 + 0.9 + 0.9 * 0.85);
    const wrong = { kind: "interval", lower, upper: [{ ...upper[0], period: 3 }] };
    expect(() => solve(model(), wrong)).toThrow(/upper\[0\].period is 3, but the model has no such period/);
  });

  test("may differ in their actions, and a state without any ends the process there", () => {
    const cure = { period: 2, state: "alive", action: "cure", next: "dead", probability: 1, cost: 0.5 };
    const revive = { period: 1, state: "dead", action: "wait", next: "alive", probability: 1, cost: 0 };
    const mdp = model({ transitions: [...transitions, cure, revive], terminalCosts: [0, 0.25] });
    const result = solve(mdp);
    expectValues(result.stateValues, [1 + 0.9 * 0.75 + 0.1 * 0.25, 0.75]);
    expect([0, 1].map((step) => policyAt(result, step)[0])).toEqual([
      [1, 0],
      [0, 1],
    ]);
    expectProven(evaluate(mdp, result.policyByStep), result.value);
  });

  test("faults are named", () => {
    expect(() => model({ transitions: [...survival(1, 0.9), ...survival(3, 0.8)] })).toThrow(
      /no transition has period 2/,
    );
    expect(() => model({ transitions: transitions.slice(1) })).toThrow(/In period 2: .* sum to 0.2/);
    expect(() => model({ transitions: [...survival(1, 0.9), ...survival(undefined, 0.8)] })).toThrow(
      /transitions\[2\].period/,
    );
    expect(() => solve(model(), { kind: "l1", scope: "model", radius: 0.1 })).toThrow(/needs a rectangular set/);
    expect(() => withKernel(model(), [])).toThrow(/model with periods/);
  });
});
