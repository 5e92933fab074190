import { expect, test } from "vitest";
import { actionValues, createMdp, evaluate, simulate, solve, stateValues, withKernel } from "../../src/index.js";
import { range, seeded } from "../support/random.js";
import { input, randomOutcomes } from "./support.js";

const { model: pit } = JSON.parse(input("terminal-reward.json"));
const ending = { ...pit, terminalRewards: [null, -1, 1] };
const close = (values) => values.map((value) => expect.closeTo(value, 9));

test("terminal rewards count, and show in every value", () => {
  const mdp = createMdp(ending);
  expect(mdp.warnings).toEqual([]);
  expect(solve(mdp)).toMatchObject({ value: expect.closeTo(0.86, 9), stateValues: close([0.86, -1, 1]) });
  expect(stateValues(mdp, "uniform")).toEqual(close([-0.04, -1, 1]));
  expect(actionValues(mdp, "uniform")[0]).toEqual(close([-0.94, 0.86]));
  expect(solve({ ...mdp, discount: 0.5 }).value).toBeCloseTo(0.46, 9);
});

test("a start in a terminal state has that state's value", () => {
  for (const [initial, value] of [
    [[0, 1, 0], -1],
    [[0.5, 0, 0.5], 0.93],
  ]) {
    const result = solve(createMdp({ ...ending, initial }));
    expect(result).toMatchObject({
      status: "optimal",
      value: expect.closeTo(value, 12),
      nominalValue: expect.closeTo(value, 12),
    });
    expect(result.bounds.lower).toBeLessThanOrEqual(value);
    expect(result.bounds.upper).toBeGreaterThanOrEqual(value);
  }
});

test("progress counts a terminal start too", () => {
  const records = [];
  solve(createMdp({ ...ending, initial: [0.5, 0, 0.5] }), undefined, { onProgress: (record) => records.push(record) });
  expect(records.at(-1).value).toBeCloseTo(0.93, 6);
  for (const { bounds } of records) expect(bounds.lower <= 0.93 && 0.93 <= bounds.upper).toBe(true);
});

test("kernels and logs keep the model's own rewards", () => {
  const mdp = createMdp(ending);
  const { kernel, value } = solve(mdp, { kind: "l1", radius: 0.2, support: "full" });
  expect(value).toBeCloseTo(-0.04 + 0.9 * 0.8, 9);
  expect(new Set(kernel.reward)).toEqual(new Set([-0.04]));
  expect(solve(withKernel(mdp, kernel)).value).toBeCloseTo(value, 9);
  expect(Array.from(simulate(mdp, "uniform", { steps: 4 }), ({ reward }) => reward)).toEqual(range(4, () => -0.04));
});

test.each(["pair", "state", "model"])(
  "a terminal cost acts as a state that pays it off for ever, at scope %s",
  (scope) => {
    const model = randomOutcomes(seeded(2), { states: 4, terminal: 2, reach: 3 });
    const terminalCosts = [0, 0, 7, -3];
    const loops = [2, 3].map((state) => ({
      state,
      action: 0,
      next: state,
      probability: 1,
      cost: 0.19 * terminalCosts[state],
    }));
    const weights = model.transitions.map(({ probability, ...key }) => ({ ...key, weight: 1 + probability }));
    const set = { kind: "l2", radius: 0.2, scope, weights };
    const result = evaluate(createMdp({ ...model, terminalCosts }), "uniform", set);
    const twin = evaluate(createMdp({ ...model, transitions: [...model.transitions, ...loops] }), "uniform", set);
    expect(result.status).toBe("optimal");
    expect(result.value).toBeCloseTo(twin.value, 4);
    expect(result.stateValues).toEqual(twin.stateValues.map((value) => expect.closeTo(value, 2)));
  },
);

test.each([
  [[1, 0, 5]],
  [
    [
      [1, 1],
      [null, null],
      [0, 5],
    ],
  ],
  [[range(2, () => [1, 1, 1]), [], [[0, 0, 5], null]]],
])("a cost on a terminal state gets a warning, at any depth (%#)", (costs) => {
  expect(createMdp({ ...pit, rewards: undefined, costs }).warnings).toEqual([
    expect.stringMatching(/costs given for "goal" do not count.* terminalCosts/),
  ]);
});

test("a terminal value that cannot count gets a warning, and a bad one an error", () => {
  expect(createMdp({ ...pit, terminalRewards: [3, 0, 1] }).warnings).toEqual([
    expect.stringMatching(/of "start" do not count/),
  ]);
  expect(() => createMdp({ ...pit, terminalCosts: [0, 0, 1] })).toThrow(/give terminalRewards, not terminalCosts/);
  expect(() => createMdp({ ...pit, terminalRewards: [0, 1] })).toThrow(/needs 3, one per state/);
  expect(() => createMdp({ ...pit, terminalRewards: [0, null, 1] })).toThrow(/terminal reward of state "pit"/);
});
