// Cases in which two things that nature or the policy can each do alone cannot be done together.
import { describe, expect, test } from "vitest";
import { createMdp, evaluate, simulate, solve } from "../../src/index.js";
import { expectProven, table } from "./support.js";

describe.each(["pair", "state"])("an event that nature can rule out, at scope %s", (scope) => {
  const set = { kind: "linf", radius: 0.2, scope };
  const events = [
    { event: "calm", probability: 0.9 },
    { event: "shock", probability: 0.1 },
  ];
  const rows = (action, other, cost) =>
    [
      ["calm", "s", 1],
      ["shock", "end", 0.5],
      ["shock", other, 0.5],
    ].map(([event, next, probability]) => ({ state: "s", action, event, next, probability, cost }));

  test.each([[["a"]], [["a", "b"]]])(
    "cannot both deny the end and make the process pay, with actions %j",
    (actions) => {
      const repair = { state: "repair", action: "a", next: "s", probability: 1, cost: 1 };
      const transitions = [...actions.flatMap((action) => rows(action, "repair", 0)), repair];
      const mdp = createMdp({ discount: 1, states: ["s", "repair", "end"], initial: [1, 0, 0], events, transitions });
      const { value, bounds } = solve(mdp, set);
      expect(value).toBeCloseTo(1, 9);
      expect(bounds.lower).toBeLessThanOrEqual(1 + 1e-12);
    },
  );

  test("cannot both reach the goal and avoid the sink", () => {
    const transitions = rows("a", "sink", 1);
    const mdp = createMdp({ goal: ["end"], states: ["s", "sink", "end"], initial: [1, 0, 0], events, transitions });
    expectProven(solve(mdp, set, { nature: "cooperative" }), Infinity);
  });
});

test("tied actions do not share a cooperating nature's budget over a horizon", () => {
  const transitions = table(["a", "b"].flatMap((action) => ["win", "lose"].map((next) => ["s", action, next, 0.5])));
  const mdp = createMdp({ goal: ["win"], states: ["s", "win", "lose"], initial: [1, 0, 0], horizon: 1, transitions });
  const [set, options] = [{ kind: "l1", radius: 0.4, scope: "state" }, { nature: "cooperative" }];
  const result = solve(mdp, set, options);
  expectProven(result, 0.7);
  expectProven(evaluate(mdp, result.policyByStep, set, options), 0.7);
});

test("an infinite value stays so beside a start in a terminal state", () => {
  const transitions = table([["s", "a", "s", 1, 1]]);
  const model = { discount: 1, states: ["s", "end"], initial: [0.5, 0.5], terminalCosts: [0, 3], transitions };
  expectProven(solve(createMdp(model)), Infinity);
});

test("a model with periods is not simulated as if it had one", () => {
  const transitions = [0, 1].map((period) => ({ period, state: 0, action: 0, next: 0, probability: 1, cost: period }));
  expect(() => simulate(createMdp({ transitions }), "uniform", { steps: 2 })).toThrow("vary by period");
});

test("a ball that can delay the end beyond counting still gives both bounds", () => {
  const transitions = table(["win", "lose", "s"].map((next) => ["s", "a", next, 1 / 3]));
  const mdp = createMdp({ goal: ["win"], states: ["s", "win", "lose"], initial: [1, 0, 0], transitions });
  const set = { kind: "burg", scope: "model", radius: 60 };
  // With one row, the ball is its own hull.
  const exact = solve(mdp, { ...set, scope: "pair" }).bounds;
  for (const { bounds } of [solve(mdp, set), evaluate(mdp, "uniform", set)]) {
    expect(bounds.lower).toBeLessThanOrEqual(exact.upper);
    expect(bounds.upper).toBeGreaterThanOrEqual(exact.lower);
    expect(bounds.upper).toBeLessThan(1e-6);
  }
});
