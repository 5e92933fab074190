import { describe, expect, test } from "vitest";
import { createMdp, evaluate, solve, stateValues, transitionsOf, withKernel } from "../../src/index.js";
import { pick, range, seeded } from "../support/random.js";
import { seeds } from "../support/sweep.js";
import { bestValues, policyValues, QUESTIONS, randomProblem } from "./brute-force.js";
import { expectProven, expectValues, NATURES, table } from "./support.js";

describe.each(QUESTIONS.flatMap((question) => NATURES.map((nature) => [question, nature])))(
  "%s, %s",
  (question, nature) => {
    test("agrees with brute force in every state, and the policy and kernel attain the value", () => {
      for (const seed of seeds(1500, 40)) {
        const problem = randomProblem(seeded(seed), question, 2 + (seed % 3));
        const { mdp, set } = problem;
        const expected = bestValues(problem, nature);
        const result = solve(mdp, set, { nature });
        expectProven(result, expected[0]);
        expectValues(result.stateValues, expected);
        expectValues(policyValues(problem, result.policy, nature), expected);
        expectValues(stateValues(withKernel(mdp, result.kernel), result.policy), expected);
        expectValues([result.nominalValue], [evaluate(mdp, result.policy).value]);
      }
    });

    test("evaluates a policy that randomises", () => {
      for (const seed of seeds(500, 20)) {
        const problem = randomProblem(seeded(seed), question, 2 + (seed % 2));
        const result = evaluate(problem.mdp, "uniform", problem.set, { nature });
        const expected = policyValues(problem, result.policy, nature);
        expectProven(result, expected[0]);
        expectValues(result.stateValues, expected);
      }
    });

    test("solves an affine set as it does the same intervals", () => {
      for (const seed of seeds(200)) {
        const { input, rows } = randomProblem(seeded(seed), question);
        // Each row with two entries or more moves its first one's mass to its second, all of it at most.
        const moves = (weigh) =>
          rows.flatMap((byAction, state) =>
            byAction.flatMap((row, action) =>
              row.map(({ next }, index) => ({ state, action, next, ...weigh(row, index) })),
            ),
          );
        const shift = (row, index) => (row.length > 1 && index < 2 ? ((2 * index - 1) * row[0].share) / 8 : 0);
        const bound = (pickOne) =>
          moves((row, index) => ({ probability: row[index].share / 8 + pickOne(0, shift(row, index)) }));
        const directions = [moves((row, index) => ({ weight: shift(row, index) }))];
        const mdp = createMdp(input);
        const expected = solve(mdp, { kind: "interval", lower: bound(Math.min), upper: bound(Math.max) }, { nature });
        const result = solve(
          mdp,
          { kind: "affine", scope: "pair", directions, region: { lower: [0], upper: [1] } },
          { nature },
        );
        expectProven(result, expected.value);
        expectValues(result.stateValues, expected.stateValues);
      }
    });

    test("on any ball, the bounds hold the policy's value and the limit of discounting", () => {
      let optimal = 0;
      const all = seeds(600, 24);
      for (const seed of all) {
        const random = seeded(seed);
        const { input, mdp } = randomProblem(random, question);
        const set = {
          kind: ["l1", "l2", "kl", "burg"][seed % 4],
          scope: pick(random, ["pair", "state"]),
          radius: pick(random, [0.03, 0.11, 0.4]),
        };
        const result = solve(mdp, set, { nature });
        const { lower, upper } = result.bounds;
        const again = evaluate(mdp, result.policy, set, { nature });
        expect([again.bounds.lower <= upper, again.bounds.upper >= lower]).toEqual([true, true]);
        optimal += Number(result.status === "optimal");
        // Discounting takes a free cycle for an end, which a total until the goal does not.
        if (question === "until the goal") continue;
        const [near, nearer] = [1e-6, 1e-8].map(
          (gap) => solve(createMdp({ ...input, discount: 1 - gap }), set, { nature }).value,
        );
        if (result.value === Infinity) expect(nearer).toBeGreaterThan(5 * near);
        else expect(Math.max(lower - nearer, nearer - upper)).toBeLessThan(1e-4 + Math.abs(nearer - near));
      }
      expect(optimal).toBeGreaterThan(0.95 * all.length);
    });
  },
);

describe("cycles", () => {
  const waitOrGo = table([
    ["start", "wait", "start", 1, 0],
    ["start", "go", "start", 0.5, 1],
    ["start", "go", "goal", 0.5, 1],
  ]);
  const initial = [1, 0];

  test("a free cycle does not count as arriving, though its Q is tied", () => {
    const result = solve(createMdp({ transitions: waitOrGo, goal: ["goal"], initial }), { kind: "linf", radius: 0.25 });
    expectProven(result, 4);
    expect(result.policy[0]).toEqual([0, 1]);
    expectProven(solve(createMdp({ transitions: waitOrGo, discount: 1, initial })), 0);
  });

  test("missing the goal is a loss where rewards are negative", () => {
    const transitions = waitOrGo.map(({ cost, ...row }) => ({ ...row, reward: -cost }));
    const mdp = createMdp({ transitions, goal: ["goal"], initial });
    expectProven(solve(mdp), -2);
    expectProven(evaluate(mdp, ["wait", null]), -Infinity);
  });

  test.each([
    ["l1", 0.2],
    ["l2", Math.sqrt(0.02)],
    ["kl", -Math.log(0.9)],
  ])("an %s ball deletes an edge from the radius %f on", (kind, radius) => {
    const transitions = table([
      ["start", "go", "start", 0.9],
      ["start", "go", "goal", 0.1],
    ]);
    const mdp = createMdp({ transitions, goal: ["goal"], initial });
    expectProven(solve(mdp, { kind, radius: 0.99 * radius }), 1);
    expectProven(solve(mdp, { kind, radius: 1.01 * radius }), 0);
    expectProven(solve(mdp, { kind: "burg", radius: 1 }), 1);
  });

  test("a policy mixes its actions where nature can close either way out but not both", () => {
    const rows = ["left", "right"].flatMap((action) => [
      ["start", action, "start", 0.9, 1],
      ["start", action, "goal", 0.1, 1],
    ]);
    const mdp = createMdp({ transitions: table(rows), goal: ["goal"], initial });
    const result = solve(mdp, { kind: "l1", scope: "state", radius: 0.3 });
    expectProven(result, 40);
    expectValues(result.policy[0], [0.5, 0.5]);
    expectProven(solve(mdp, { kind: "l1", radius: 0.3 }), Infinity);
  });

  test("costs of both signs are refused on a cycle, by name, and accepted elsewhere", () => {
    const model = (back) =>
      createMdp({
        discount: 1,
        initial: [1, 0, 0],
        transitions: table([["up", "on", "down", 1, 1], ["down", "out", "end", 1, 5], ...back]),
      });
    expect(() => solve(model([["down", "on", "up", 1, -1]]))).toThrow(
      /undefined: .* cycle through "up", "down", and meet costs of both signs/,
    );
    const leaking = model([
      ["down", "on", "up", 0.5, -3],
      ["down", "on", "end", 0.5, -3],
    ]);
    expectProven(solve(leaking), -4);
    expect(() => solve(leaking, { kind: "l1", radius: 1 })).toThrow(/undefined/);
    expectProven(evaluate(model([["down", "on", "up", 1, -1]]), ["on", "out", null]), 6);
  });

  test("a cycle that gains on the way to the goal is refused", () => {
    const transitions = waitOrGo.with(0, { ...waitOrGo[0], cost: -1 });
    expect(() => solve(createMdp({ transitions, goal: ["goal"] }))).toThrow(/through "start", and gain without limit/);
  });
});

/** From the middle, each wing must be walked in one go, and every step falls back with chance 1/2. */
function haddadMonmege(length, fields) {
  const rows = [
    [length, 0, length - 1, 0.7],
    [length, 0, length + 1, 0.3],
  ];
  for (let step = 1; step < length; step++) {
    for (const way of [-1, 1])
      rows.push([length + way * step, 0, length + way * (step + 1), 0.5], [length + way * step, 0, length, 0.5]);
  }
  return createMdp({
    transitions: table(rows),
    initial: range(2 * length + 1, (state) => Number(state === length)),
    ...fields,
  });
}

describe("chains that take very long", () => {
  test.each([20, 100, 600])("with wings of %i states", (length) => {
    expectProven(solve(haddadMonmege(length, { goal: [0] })), 0.7);
    const costs = range(2 * length + 1, () => 1e-100);
    const { value, status } = solve(haddadMonmege(length, { goal: [0, 2 * length], costs }));
    expect([value / 1e-100 / (3 * 2 ** (length - 1) - 2), status]).toEqual([expect.closeTo(1, 10), "optimal"]);
  });

  test.each([20, 100])("with intervals, and wings of %i states", (length) => {
    const { bounds, status } = solve(haddadMonmege(length, { goal: [0] }), { kind: "linf", radius: 0.01 });
    const odds = (0.69 / 0.31) * (0.49 / 0.51) ** (length - 1);
    expect(bounds.lower).toBeLessThanOrEqual(odds / (1 + odds));
    expect(bounds.upper).toBeGreaterThanOrEqual(odds / (1 + odds));
    if (length === 20) expect(status).toBe("optimal");
  });

  test("a rare goal keeps its digits", () => {
    const rows = range(30).flatMap((state) => [
      [state, 0, state + 1, 0.1],
      [state, 0, 31, 0.9],
    ]);
    const mdp = createMdp({ transitions: table(rows), goal: [30], initial: range(32, (state) => Number(state === 0)) });
    const { value, status } = solve(mdp, { kind: "linf", radius: 0.05 });
    expect([value / 0.05 ** 30, status]).toEqual([expect.closeTo(1, 10), "optimal"]);
  });
});

describe("goals", () => {
  const transitions = table([
    ["a", "go", "b", 0.5],
    ["a", "go", "c", 0.5],
    ["b", "go", "c", 1],
    ["c", "go", "a", 1],
  ]);
  const model = (fields) => createMdp({ transitions, initial: [1, 0, 0], ...fields });

  test("a state to avoid ends the process, unless it is a goal too", () => {
    expectProven(solve(model({ goal: ["c"] })), 1);
    expectProven(solve(model({ goal: ["c"], avoid: ["b"] })), 0.5);
    expectProven(solve(model({ goal: ["c"], avoid: ["b", "c"] })), 0.5);
    expectProven(solve(model({ goal: [] })), 0);
    expectProven(solve(model({ goal: ["a", "b", "c"] })), 1);
    expectProven(solve(model({ goal: ["c"], avoid: ["b"], costs: [1, 1, 1] })), Infinity);
    expectProven(solve(model({ goal: ["c"], discount: 0.5 })), 0.375);
  });

  test("a set may name the rows that a goal drops", () => {
    const mdp = model({ goal: ["c"], avoid: ["b"] });
    expect(transitionsOf(mdp).state).toHaveLength(2);
    const [lower, upper] = [0.4, 1].map((probability) => transitions.map((row) => ({ ...row, probability })));
    expectProven(solve(mdp, { kind: "interval", lower, upper }), 0.4);
    const weights = ["a", "c"].map((state) => ({ state, action: "go", weight: 1e12 }));
    expect(solve(mdp, { kind: "kl", radius: 1, weights }).value).toBeCloseTo(0.5, 5);
  });

  test.each([
    [{ goal: ["d"] }, /goal\[0\] is "d", which the model does not have/],
    [{ goal: "c" }, /goal must be a list/],
    [{ avoid: ["b"], discount: 1 }, /needs a goal/],
    [{ goal: ["c"], minimize: true, costs: [1, 1, 1] }, /minimize is for the chance of a goal/],
    [{ goal: ["c"], minimize: "yes" }, /true or false/],
    [{ goal: ["c"], terminalRewards: [0, 0, 2] }, /cannot have terminal values/],
    [{ goal: ["c"], discount: 1.5 }, /discount must be a finite number from 0 to 1/],
    [{ goal: ["c"], horizon: 2.5 }, /horizon must be a whole number/],
    [{ costs: [1, 1, 1] }, /discount must be/],
  ])("refuses %j", (fields, message) => expect(() => model(fields)).toThrow(message));

  test("a run that is stopped keeps bounds that hold", () => {
    for (const seed of seeds(200, 30)) {
      const problem = randomProblem(seeded(seed), QUESTIONS[seed % 3], 4);
      const [expected] = bestValues(problem, "adversarial");
      const seen = [];
      const result = solve(problem.mdp, problem.set, { onProgress: ({ bounds }) => !seen.push(bounds) });
      for (const { lower, upper } of [...seen, result.bounds])
        expect([lower <= expected + 1e-12, upper >= expected - 1e-12]).toEqual([true, true]);
    }
  });
});
