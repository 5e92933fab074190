import { expect, test } from "vitest";
import { confidenceSet, createMdp, evaluate, modelFromLog, solve, transitionsOf } from "../../src/index.js";
import { referenceCases } from "../support/reference.js";
import { machineLog } from "./fixtures.js";

const discount = 0.5;
const row = (state, next, cost, weight) => ({ state, action: "go", next, cost, weight });

/** The cost of every transition in the layout, by state and next state. */
function costsOf({ layout: { pairCost, pairStart, entryCost } }) {
  return Array.from(pairCost, (cost, pair) =>
    Array.from(
      { length: pairStart[pair + 1] - pairStart[pair] },
      (_, index) => cost + (entryCost?.[pairStart[pair] + index] ?? 0),
    ),
  );
}

test("the model has the observed frequency of each outcome, from one pass", () => {
  const log = [row("a", "a", 1), row("a", "b", 2, 2), row("b", "a", 0), row("a", "b", 8)].values();
  const { mdp, counts } = modelFromLog(log, { discount });
  expect(mdp.states).toEqual(["a", "b"]);
  expect([...transitionsOf(mdp).probability]).toEqual([0.25, 0.5, 0.25, 1]);
  expect(costsOf(mdp)).toEqual([[1, 2, 8], [0]]);
  expect(confidenceSet(mdp, counts).statistics).toMatchObject({ observations: 5, degreesOfFreedom: 2 });
});

test("rewards keep their sign", () => {
  const { mdp } = modelFromLog({ state: [0, 0], action: [0, 1], next: [0, 0], reward: [1, 3] }, { discount });
  expect(solve(mdp)).toMatchObject({ objective: "reward", value: expect.closeTo(6, 6), policy: [[0, 1]] });
});

test("a table of counts takes its costs and labels from the options", () => {
  const options = { discount, states: ["x", "y"], costs: [1, 0], initial: [1, 0] };
  const { mdp } = modelFromLog([[[1, 3]], [[0, 2]]], options);
  expect(solve(mdp).value).toBeCloseTo(1 / (1 - 0.5 * 0.25), 6);
  const mixed = [row("x", "x"), row(0, "y", 7, 3), row("y", 1)];
  expect(modelFromLog(mixed, options).mdp.layout).toEqual(mdp.layout);
});

test("the assumptions name unseen transitions, untried actions and states never left", () => {
  const log = [row("a", "b", 1), { ...row("b", "end", 1), action: "jump" }];
  expect(modelFromLog(log, { discount }).assumptions).toEqual([
    expect.stringMatching(/never shows is taken to be impossible/),
    expect.stringMatching(/never tried .*2 pairs/),
    expect.stringMatching(/terminal, with value 0: "end"/),
    expect.stringMatching(/cost is taken to vary only within/),
  ]);
});

test.each([
  [
    "cost logged for its state and action\\.",
    [1, 1, 4],
    [
      [1, 1],
      [4, 4],
    ],
  ],
  [
    "cost logged for its next state",
    [1, 5, 1],
    [
      [1, 5],
      [1, 5],
    ],
  ],
  [
    "worst cost in the log",
    [1, 5, 2],
    [
      [1, 5],
      [2, 5],
    ],
  ],
])("with full support an unseen transition has the %s", (rule, [first, second, third], costs) => {
  const log = [row("a", "a", first), row("a", "b", second), row("b", "a", third)];
  const { mdp, counts, assumptions } = modelFromLog(log, { discount, support: "full" });
  expect(costsOf(mdp)).toEqual(costs);
  expect(assumptions[0]).toMatch(new RegExp(rule));
  expect(confidenceSet(mdp, counts).statistics.degreesOfFreedom).toBe(2);
  expect(confidenceSet(mdp, counts, { support: "full" }).statistics.degreesOfFreedom).toBe(2);
});

test("where the log supports two rules for rewards, the worse applies", () => {
  const log = { state: [0, 1], action: [0, 0], next: [1, 0], reward: [3, 1] };
  const { mdp, assumptions } = modelFromLog(log, { discount, support: "full" });
  expect(costsOf(mdp)).toEqual([
    [-1, -3],
    [-1, -1],
  ]);
  expect(assumptions[0]).toMatch(/the worse reward/);
});

test("full support gives the more cautious answer", () => {
  const [narrow, wide] = ["nominal", "full"].map((support) => {
    const { mdp, counts } = modelFromLog([row("a", "a", 0, 20), row("b", "b", 1, 20)], { discount, support });
    return evaluate(mdp, "uniform", confidenceSet(mdp, counts));
  });
  expect(narrow.value).toBeCloseTo(1, 6);
  expect(wide.nominalValue).toBeCloseTo(1, 6);
  expect(wide.value).toBeGreaterThan(1.1);
});

test("a log that shows all a model allows gives the same set as that model", () => {
  const { model } = referenceCases("machine")[0].problem;
  const known = createMdp(model);
  const filler = transitionsOf(known);
  const log = [
    ...machineLog,
    ...Array.from(filler.state, (state, entry) => {
      const [action, next] = [filler.action[entry], filler.next[entry]];
      return { state, action, next, cost: model.costs[state][action][next] };
    }),
  ];
  const { mdp, counts } = modelFromLog(log, { discount: 0.8, states: model.states, actions: model.actions });
  expect(confidenceSet(mdp, counts)).toEqual(confidenceSet(known, log));
  expect(costsOf(mdp)).toEqual(costsOf(known));
});

test.each([
  [[row("a", "a")], /neither costs nor rewards/],
  [[{ ...row("a", "a", 1), reward: 1 }], /both costs and rewards/],
  [[row("a", "a", 1), { ...row("a", "a"), line: 8 }], /cost on line 8 .*missing/],
  [[row("a", "a"), row("a", "a", 1)], /a cost on row 2 of the log, but none on row 1/],
  [[row("a", undefined, 1)], /"next" on row 1 .*missing/],
  [[row("a", "a", Infinity)], /cost on row 1 .*Infinity/],
])("a log with bad cells is refused (%#)", (log, message) => {
  expect(() => modelFromLog(log, { discount })).toThrow(message);
});

test("the discount is needed, and full support on a huge model is refused", () => {
  expect(() => modelFromLog([row("a", "a", 1)], {})).toThrow(/discount/);
  const chain = Array.from({ length: 20_000 }, (_, state) => row(state, state + 1, 1));
  expect(() => modelFromLog(chain, { discount, support: "full" })).toThrow(
    expect.objectContaining({ code: "too-large" }),
  );
});
