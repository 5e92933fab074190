import { expect, test } from "vitest";
import { createMdp, evaluate, solve } from "../../src/index.js";
import { range } from "../support/random.js";

const row = (state, next, probability, cost) => ({ state, action: "go", next, probability, cost });
const transitions = [row("a", "a", 0.5, 0), row("a", "b", 0.5, 2), row("b", "b", 1, 1)];
const mdp = createMdp({ discount: 0.5, transitions });
const bound = (state, next, probability) => ({ state, action: "go", next, probability });

test.each([
  [{ kind: "L1", radius: 1 }, "invalid-uncertainty", /Did you mean "l1"/],
  [{ radius: 1 }, "invalid-uncertainty", /kind is missing/],
  [{ kind: "l1" }, "invalid-uncertainty", /radius must be a finite number of at least 0, but it is missing/],
  [{ kind: "l1", radius: 1, scop: "model" }, "invalid-uncertainty", /Did you mean "scope"/],
  [
    { kind: "l2", radius: 1, weights: [[[1, -1]], [[1, 1]]] },
    "invalid-uncertainty",
    /state "a", action "go", next state "b"/,
  ],
  [{ kind: "kl", radius: 1, weights: [[[1, 1]], [[1, 1]]] }, "invalid-uncertainty", /one per state-action pair/],
  [
    { kind: "l1", radius: 1, support: "full" },
    "invalid-uncertainty",
    /state "b", action "go", next state "a", whose cost is ambiguous/,
  ],
  [
    { kind: "l1", radius: 1, center: [bound("a", "a", 0.5)] },
    "invalid-uncertainty",
    /center at state "a".* sum to 0.5/,
  ],
  [
    { kind: "interval", lower: [bound("a", "a", 0.6), bound("a", "b", 0.6)], upper: [] },
    "empty-set",
    /sum to 1.2, above 1/,
  ],
  [{ kind: "interval", lower: [], upper: [bound("b", "b", 0.9)] }, "empty-set", /state "b".* sum to 0.9, below 1/],
  [
    { kind: "interval", lower: [bound("a", "a", 0.6)], upper: [bound("a", "a", 0.5)] },
    "empty-set",
    /0.6 is above the upper/,
  ],
  [{ kind: "interval", lower: [bound("b", "a", 0.1)], upper: [] }, "empty-set", /the model rules the transition out/],
])("%j is refused", (set, code, message) => {
  expect(() => solve(mdp, set)).toThrow(expect.objectContaining({ code, message: expect.stringMatching(message) }));
});

test("a transition listed with probability 0 gives an opened transition its cost", () => {
  const priced = createMdp({ discount: 0, transitions: [...transitions, row("b", "a", 0, 11)] });
  const set = { kind: "l1", radius: 0.2 };
  expect(solve(priced, set).stateValues[1]).toBe(1);
  expect(solve(priced, { ...set, support: "full" }).stateValues[1]).toBeCloseTo(2, 12);
});

test("the model's kernel need not lie within its intervals", () => {
  const set = { kind: "interval", lower: [bound("a", "a", 0.75)], upper: [] };
  const result = evaluate(mdp, "uniform", set);
  expect([...result.kernel.probability]).toEqual([0.75, 0.25, 1]);
  expect(result.nominalValue).toBeGreaterThan(result.value);
});

test("a ball's centre replaces the model's rows, for the nominal value too", () => {
  const result = solve(mdp, { kind: "burg", radius: 0, center: [bound("a", "a", 1)] });
  expect([result.value, result.nominalValue, ...result.kernel.probability]).toEqual([1, 1, 1, 0, 1]);
});

test("full support on a large sparse model is refused with its size", () => {
  const states = range(100_000);
  const ones = states.map(() => 1);
  const large = createMdp({
    discount: 0.9,
    transitions: { state: states, action: ones, next: states, probability: ones, cost: ones },
  });
  const refusal = { code: "too-large", message: expect.stringMatching(/10,000,000,000 transitions.*4 GiB/) };
  expect(() => solve(large, { kind: "l1", radius: 0.1, support: "full" })).toThrow(expect.objectContaining(refusal));
});
