import { expect, test } from "vitest";
import { createMdp, evaluate, solve, stateValues, transitionsOf, withKernel } from "../../src/index.js";
import { mapEntries, naiveValues } from "../support/naive.js";
import { randomModel, randomPolicy, seeded } from "../support/random.js";

const refusal = (code, message) => expect.objectContaining({ code, message: expect.stringMatching(message) });
const oneRow = (row) => ({
  discount: 0.5,
  transitions: row.map((_, state) => (state ? [] : [row])),
  costs: row.map(() => 1),
});

test.each([1, 2, 3])("dense, listed and columnar forms give one model, with costs at depth %i", (depth) => {
  const random = seeded(depth);
  const model = randomModel(random, { states: 5, actions: 3, depth });
  const policy = randomPolicy(random, model);
  const { costs, transitions, ...rest } = model;
  const list = mapEntries(transitions, (probability, state, action, next) => ({ state, action, next, probability }))
    .flat(2)
    .sort(() => random() - 0.5);
  const priced = list.map((row) => ({
    ...row,
    cost: [costs[row.state], costs[row.state][row.action], costs[row.state][row.action]?.[row.next]][depth - 1],
  }));
  const columns = Object.fromEntries(
    Object.keys(priced[0]).map((key) => [key, Float64Array.from(priced, (row) => row[key])]),
  );
  const names = { states: ["v", "w", "x", "y", "z"], actions: ["0", "2", "1"] };
  const labelled = priced.map((row) => ({ ...row, state: names.states[row.state], action: names.actions[row.action] }));
  const expected = naiveValues(model, policy).map((value) => expect.closeTo(value, 10));
  for (const form of [
    model,
    { ...model, transitions: list },
    { ...rest, transitions: priced },
    { ...rest, transitions: columns },
    { ...rest, ...names, transitions: labelled },
  ]) {
    expect(stateValues(createMdp(form), policy)).toEqual(expected);
  }
});

test("labels come in order of appearance, and a state with no action is terminal", () => {
  const transitions = [
    { state: "start", action: "slow", next: "end", probability: 1, reward: 1 },
    { state: "side", action: "fast", next: "start", probability: 1, reward: 2 },
  ];
  const result = solve(createMdp({ discount: 0.5, transitions }));
  expect(result).toMatchObject({
    states: ["start", "end", "side"],
    actions: ["slow", "fast"],
    stateValues: [1, 0, 2.5],
  });
  expect(result.policy).toEqual([
    [1, 0],
    [0, 0],
    [0, 1],
  ]);
});

test("the nominal value of a transition with several outcomes is that of their mean cost", () => {
  const row = { state: 0, action: 0, next: 0 };
  const transitions = [
    { ...row, probability: 0.25, cost: 4 },
    { ...row, probability: 0.75, cost: 0 },
  ];
  expect(solve(createMdp({ discount: 0.5, transitions })).value).toBe(2);
});

test("withKernel replaces the rows that it names, and leaves the model as it was", () => {
  const mdp = createMdp({ discount: 0.5, transitions: [[[0.5, 0.5]], [[0, 1]]], costs: [0, 1] });
  const moved = withKernel(mdp, [{ state: 1, action: 0, next: 0, probability: 1 }]);
  expect([...transitionsOf(moved).probability]).toEqual([0.5, 0.5, 1, 0]);
  expect([...transitionsOf(mdp).probability]).toEqual([0.5, 0.5, 1]);
});

test.each([
  [[0.06, 0.94]],
  [[0.333, 0.333, 0.333]],
  [[0.33, 0.33, 0.33]],
  [[0.667, 0.303, 0.0303]],
  [Float32Array.of(0.1, 0.2, 0.7)],
])("the row %o is within its rounding", (row) => {
  const { probability } = transitionsOf(createMdp(oneRow(Array.from(row))));
  expect(probability.reduce((sum, value) => sum + value)).toBeCloseTo(1, 14);
});

test.each([[[0.5, 0.4]], [[0.3, 0.3, 0.3]], [[0.5, 0.49]], [[0.3331, 0.3331, 0.3331]]])("the row %o is not", (row) => {
  expect(() => createMdp(oneRow(row))).toThrow(refusal("invalid-model", /state "0", action "0" sum to 0\.9\d*, not 1/));
});

const good = { discount: 0.9, transitions: [[[1, 0]], [[0, 1]]], costs: [1, 2] };
const listed = { state: 0, action: 0, next: 0, probability: 1, cost: 1 };

test.each([
  [{ ...good, discount: 1.1 }, /from 0 to 1/],
  [{ ...good, discount: undefined }, /discount must be .* but it is missing/],
  [{ ...good, cost: [] }, /Did you mean "costs"/],
  [{ ...good, costs: undefined }, /no costs or rewards/],
  [{ ...good, rewards: [1, 2] }, /more than one source/],
  [{ ...good, costs: [1] }, /costs has 1 elements, but needs 2, one per state/],
  [
    {
      ...good,
      costs: [
        [1, 2],
        [3, 4],
      ],
    },
    /costs\[0\] has 2 elements, but needs 1, one per action/,
  ],
  [{ ...good, costs: [1, Number.NaN] }, /cost of state "1", action "0" must be a finite number/],
  [{ ...good, transitions: [[[1]], [[0, 1]]] }, /transitions\[0\]\[0\].* has 1 elements, but needs 2/],
  [
    { ...good, transitions: [[[1.5, -0.5]], [[0, 1]]] },
    /next state "1" must be a finite number from 0 to 1, but it is -0.5/,
  ],
  [{ ...good, transitions: [[["1", 0]], [[0, 1]]] }, /but it is "1"/],
  [{ ...good, transitions: [[], []] }, /No state has an action/],
  [{ ...good, initial: [0.5, 0.2] }, /initial probabilities sum to 0.7/],
  [{ ...good, states: ["a", "a"] }, /lists "a" twice/],
  [{ discount: 0.9, transitions: [{ ...listed, next: 0.5 }] }, /transitions\[0\].next must be a label or an index/],
  [{ discount: 0.9, transitions: [{ ...listed, next: "b" }] }, /both by label and by index/],
  [{ discount: 0.9, transitions: [{ ...listed, next: "bee" }], states: ["a", "be"] }, /Did you mean "be"/],
])("bad model %# is refused", (input, message) => {
  expect(() => createMdp(input)).toThrow(refusal("invalid-model", message));
});

test("a huge index is refused before anything is allocated for it", () => {
  const transitions = [{ ...listed, next: 2_000_000_000 }];
  expect(() => createMdp({ discount: 0.9, transitions })).toThrow(refusal("too-large", /2,000,000,001 states/));
});

test("a policy is a table, one action per state, or uniform", () => {
  const transitions = [
    [
      [1, 0],
      [0, 1],
    ],
    [[0, 1], null],
  ];
  const mdp = createMdp({
    discount: 0.5,
    actions: ["stay", "go"],
    transitions,
    costs: [
      [1, 2],
      [3, null],
    ],
  });
  for (const policy of [
    [
      [0, 1],
      [1, 0],
    ],
    ["go", "stay"],
    Int32Array.of(1, 0),
  ])
    expect(stateValues(mdp, policy)).toEqual([5, 6]);
  expect(evaluate(mdp, "uniform").policy).toEqual([
    [0.5, 0.5],
    [1, 0],
  ]);
  expect(() => evaluate(mdp, ["go", "go"])).toThrow(
    refusal("invalid-policy", /state "1", action "go", but that state does not offer/),
  );
  expect(() =>
    evaluate(mdp, [
      [0.5, 0.2],
      [1, 0],
    ]),
  ).toThrow(refusal("invalid-policy", /state "0" sum to 0.7/));
  expect(() => evaluate(good, "uniform")).toThrow(refusal("invalid-model", /must come from createMdp/));
});
