import { describe, expect, test } from "vitest";
import { confidenceSet, createMdp, evaluate, transitionsOf, withKernel } from "../../src/index.js";
import { betting, byKey, seen } from "./fixtures.js";

const mdp = createMdp(betting);
const alwaysBet = ["bet", "bet", null];
const log = [seen("win", "win", 30), seen("win", "lose", 10), seen("lose", "win", 4), seen("lose", "lose", 16)];
const fails = (run, code, message) =>
  expect(run).toThrow(expect.objectContaining({ code, message: expect.stringMatching(message) }));

describe("the set", () => {
  test("is the likelihood-ratio set around the observed frequencies", () => {
    const set = confidenceSet(mdp, log, { level: 0.9 });
    // With two degrees of freedom, half the quantile is −log(1 − level).
    expect(set).toMatchObject({ kind: "burg", scope: "model", radius: expect.closeTo(Math.log(10), 7) });
    expect(set.weights.flat()).toEqual([40, 0, 20, 0, 0, 0]);
    expect(set.statistics).toMatchObject({ level: 0.9, degreesOfFreedom: 2, observations: 60 });
    expect(set.statistics.unvisited).toEqual([{ state: "win", action: "stop", known: true }]);
    expect([...transitionsOf(withKernel(mdp, set.statistics.estimate)).probability]).toEqual([0.75, 0.25, 1, 0.2, 0.8]);
  });

  test("as an ellipsoid has the observed information as weights", () => {
    const set = confidenceSet(mdp, log, { shape: "ellipsoid" });
    expect(set).toMatchObject({ kind: "l2", scope: "model", radius: expect.closeTo(Math.sqrt(5.991465), 6) });
    expect(set.weights.weight).toEqual([1600 / 30, 160, 0, 100, 25].map((weight) => expect.closeTo(weight, 9)));
  });

  test("has two shapes that agree on a long log", () => {
    const long = log.map((row) => ({ ...row, weight: 1e4 * row.weight }));
    const [exact, approximate] = ["likelihood", "ellipsoid"].map((shape) => {
      const { value, nominalValue } = evaluate(mdp, alwaysBet, confidenceSet(mdp, long, { shape }));
      return value - nominalValue;
    });
    expect(approximate / exact).toBeCloseTo(1, 2);
  });

  test.each(["likelihood", "ellipsoid"])("survives JSON as a %s", (shape) => {
    const set = confidenceSet(mdp, log, { shape });
    expect(JSON.parse(JSON.stringify(set))).toEqual(set);
  });

  test.each(["likelihood", "ellipsoid"])("leaves an unvisited pair wholly uncertain as a %s", (shape) => {
    const set = confidenceSet(mdp, [seen("win", "win", 3e8), seen("win", "lose", 1e8)], { shape });
    expect(set.statistics.degreesOfFreedom).toBe(1);
    expect(set.statistics.unvisited).toContainEqual({ state: "lose", action: "bet", known: false });
    // If "lose" is never left, it is worth 2, and V(win) = 0.5·(0.75·V(win) + 0.25·2).
    expect(evaluate(mdp, alwaysBet, set).value).toBeCloseTo(0.4, 3);
  });

  test("has radius 0 with no degree of freedom, and the unvisited pairs are still free", () => {
    const set = confidenceSet(mdp, [{ state: "win", action: "stop", next: "out" }]);
    expect([set.radius, set.statistics.degreesOfFreedom]).toEqual([0, 0]);
    expect(evaluate(mdp, alwaysBet, set).value).toBeCloseTo(1, 6);
  });

  test.each([
    ["likelihood", 1 - Math.exp(-3.841459 / 2 / 50)],
    ["ellipsoid", Math.sqrt(3.841459 / 50)],
  ])("as a %s does not rule out what was merely never seen", (shape, most) => {
    const { kernel, nominalValue } = evaluate(mdp, alwaysBet, confidenceSet(mdp, [seen("win", "win", 50)], { shape }));
    expect(nominalValue).toBeCloseTo(0, 12);
    expect(byKey(kernel, "probability").get("0,0,1")).toBeCloseTo(most, 5);
  });

  test("with full support accepts and allows every transition", () => {
    const set = confidenceSet(mdp, [...log, seen("lose", "out")], { support: "full" });
    expect(set.statistics.degreesOfFreedom).toBe(4);
    expect(set.statistics.unvisited).toEqual([{ state: "win", action: "stop", known: false }]);
    expect(evaluate(mdp, ["stop", "bet", null], set).value).toBeGreaterThan(0.5);
  });

  test("grows with the level", () => {
    const values = [0.5, 0.9, 0.99].map((level) => evaluate(mdp, alwaysBet, confidenceSet(mdp, log, { level })).value);
    expect(values[1]).toBeGreaterThan(values[0]);
    expect(values[2]).toBeGreaterThan(values[1]);
  });
});

describe("a log", () => {
  const expected = confidenceSet(mdp, log);
  function* oneByOne() {
    for (const [episode, { weight, ...row }] of log.entries()) {
      for (let step = 0; step < weight; step++) yield { ...row, episode, step, cost: "not read" };
    }
  }

  test.each([
    ["an iterator of several episodes with extra keys", oneByOne()],
    ["indices and labels mixed", [seen(0, 0, 29.5), seen("win", 0, 0.5), ...log.slice(1)]],
    [
      "columns",
      { state: Int32Array.of(0, 0, 1, 1), action: [0, 0, 0, "bet"], next: [0, 1, 0, 1], weight: [30, 10, 4, 16] },
    ],
    ["a dense table", [[[30, 10, 0], []], [[4, 16, 0], null], []]],
    ["a list with a ruled-out transition of weight 0", [...log, seen("lose", "out", 0)]],
    ["the counts of another set", expected.statistics.counts],
  ])("may be %s", (_, form) => expect(confidenceSet(mdp, form)).toEqual(expected));

  test.each([
    [[...log, seen("lose", "out")], /rules out the transition on row 5 .*state "lose", action "bet", next state "out"/],
    [[...log, { ...seen("lose", "out"), line: 17 }, { ...seen("lose", "out"), line: 30 }], /on line 17 of the log/],
    [{ state: [0, 1], action: [0, 1], next: [0, 2], line: [2, 9] }, /line 9 .*does not offer that action/],
    [[seen("out", "win")], /row 1 .*does not offer that action/],
    [[seen("win", "loose")], /next state on row 1 .*Did you mean "lose"/],
    [[seen(3, 0)], /state on row 1 .*from 0 to 2/],
    [[{ state: "win", action: "bet", next_state: "win" }], /next state on row 1 .*missing/],
    [[seen(0, 0), seen(0, 0, -1)], /weight on row 2 .*-1/],
    [[seen(0, 0, Number.NaN)], /weight on row 1 .*NaN/],
    [[seen(0, 0, null)], /weight on row 1 .*null/],
    [[seen(0, 0, 1e308), seen(0, 1, 1e308)], /weight on row 1/],
    [[seen(0, 0), null], /Row 2 .*must be an object/],
    [{ state: [0, 1], action: [0], next: [0, 1] }, /column "action" has 1 elements/],
    [[[[1, 2]], [], []], /counts\[0\]\[0\] has 2 elements/],
    [[[[1, 2]], []], /table of counts has 2 elements, but needs 3/],
    [[], /no observations/],
    ["log.csv", /must be an iterable of observations/],
  ])("is refused with the place and the cause (%#)", (bad, message) => {
    fails(() => confidenceSet(mdp, bad), "invalid-log", message);
  });
});

test.each([
  [{ level: 95 }, /level must lie between 0 and 1.*0\.95/],
  [{ level: 1 }, /level must lie between 0 and 1/],
  [{ level: 0 }, /level must lie between 0 and 1/],
  [{ level: "0.9" }, /level must/],
  [{ levels: 0.9 }, /Did you mean "level"/],
  [{ shape: "ellipse" }, /Did you mean "ellipsoid"/],
])("the options %j are refused", (options, message) => {
  fails(() => confidenceSet(mdp, log, options), "invalid-option", message);
});
