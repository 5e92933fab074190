import { describe, expect, test } from "vitest";
import { confidenceSet, createMdp, evaluate } from "../../src/index.js";
import { betting, byKey, seen } from "./fixtures.js";

const mdp = createMdp(betting);
const alwaysBet = ["bet", "bet", null];
const log = [seen("win", "win", 30), seen("win", "lose", 10), seen("lose", "win", 4), seen("lose", "lose", 16)];
const shift = (state, to = "win") => [seen(state, to, 1), seen(state, "lose", -1)];
const both = [...shift("win"), ...shift("lose")];
const affine = (directions, region = {}) => ({
  kind: "affine",
  directions,
  region: { lower: directions.map(() => -1), upper: directions.map(() => 1), ...region },
});
const chanceToWin = ({ statistics }) =>
  ["0,0,0", "1,0,0"].map((key) => byKey(statistics.estimate, "probability").get(key) ?? 0);
const near = (values) => values.map((value) => expect.closeTo(value, 6));

describe.each(["likelihood", "ellipsoid"])("a %s on a structure", (shape) => {
  const learn = (structure, observations = log) => confidenceSet(mdp, observations, { structure, shape });

  test("pools the pairs that share a parameter", () => {
    const set = learn(affine([both]));
    expect(set.statistics.degreesOfFreedom).toBe(1);
    expect(set.center).toEqual(near([34 / 60 - 0.5]));
    expect(chanceToWin(set)).toEqual(near([34 / 60, 34 / 60]));
    if (shape === "ellipsoid") expect(set.region.ellipsoid.matrix[0][0]).toBeCloseTo(3600 / 34 + 3600 / 26, 3);
    else expect(set.region.likelihood.radius).toBeCloseTo(3.841459 / 2, 6);
  });

  test.each([
    ["a long log", log],
    ["a transition never seen", log.slice(1)],
    ["an unvisited pair", log.slice(0, 2)],
    ["no degree of freedom", [{ state: "win", action: "stop", next: "out" }]],
  ])("that ties nothing is the plain set, given %s", (_, observations) => {
    const sets = [
      learn(affine([shift("win"), shift("lose")]), observations),
      confidenceSet(mdp, observations, { shape }),
    ];
    const [tied, plain] = sets.map((set) => evaluate(mdp, alwaysBet, set, { method: "frank-wolfe" }));
    expect(sets[0].statistics.degreesOfFreedom).toBe(sets[1].statistics.degreesOfFreedom);
    expect(sets[0].statistics.unvisited).toEqual(sets[1].statistics.unvisited);
    expect(tied.value).toBeCloseTo(plain.value, 4);
    expect(tied.nominalValue).toBeCloseTo(plain.nominalValue, 4);
  });

  test.each([
    ["a repeated direction", affine([both, both]), 1],
    ["a direction that is the sum of two", affine([shift("win"), shift("lose"), both]), 2],
    ["a fixed parameter", affine([shift("win"), shift("lose")], { lower: [0.1, -1], upper: [0.1, 1] }), 1],
    [
      "an equation written as two inequalities",
      affine([shift("win"), shift("lose")], {
        inequalities: {
          matrix: [
            [1, -1],
            [-1, 1],
          ],
          bounds: [0, 0],
        },
      }),
      1,
    ],
  ])("counts the true dimension, given %s", (_, structure, degrees) => {
    expect(learn(structure).statistics.degreesOfFreedom).toBe(degrees);
  });

  test("learns of an unvisited pair through its tie", () => {
    const set = learn(affine([both]), log.slice(0, 2));
    expect(chanceToWin(set)).toEqual(near([0.75, 0.75]));
    expect(byKey(evaluate(mdp, alwaysBet, set).kernel, "probability").get("1,0,0")).toBeGreaterThan(0.59);
  });

  test("keeps the estimate within the region", () => {
    expect(chanceToWin(learn(affine([both], { upper: [0.01] })))).toEqual(near([0.51, 0.51]));
  });

  test("is plain data even if the structure is not, and leaves the structure alone", () => {
    const structure = affine([both], { lower: Float64Array.of(-1) });
    const before = structuredClone(structure);
    const set = learn(structure);
    expect(JSON.parse(JSON.stringify(set))).toEqual(set);
    expect(structure).toEqual(before);
  });
});

test("a direction may open a transition, and the region may close one", () => {
  const quit = [...log, { ...seen("lose", "out", 5), line: 6 }];
  const { statistics } = confidenceSet(mdp, quit, { structure: affine([shift("lose", "out")]) });
  expect(byKey(statistics.estimate, "probability").get("1,0,2")).toBeCloseTo((0.5 * 5) / 21, 6);
  for (const structure of [affine([both]), affine([shift("lose", "out")], { upper: [0] })]) {
    expect(() => confidenceSet(mdp, quit, { structure })).toThrow(/rules out the transition on line 6/);
  }
  const neverWin = affine([both], { upper: [-0.5] });
  expect(() => confidenceSet(mdp, log, { structure: neverWin })).toThrow(/rules out the transition on row 1/);
});

test("a structure's own ellipsoid stays in force beside the likelihood, and cannot take a second", () => {
  const structure = affine([both], { ellipsoid: { center: [0], matrix: [[1]], radius: 0.02 } });
  const set = confidenceSet(mdp, log, { structure });
  expect(chanceToWin(set)).toEqual(near([0.52, 0.52]));
  expect(byKey(evaluate(mdp, alwaysBet, set).kernel, "probability").get("0,0,0")).toBeCloseTo(0.48, 5);
  expect(() => confidenceSet(mdp, log, { structure, shape: "ellipsoid" })).toThrow(/Use shape "likelihood"/);
  expect(() => confidenceSet(mdp, log, { structure: set })).toThrow(/both logs at once/);
});

test.each([
  [{ structure: { kind: "l1", radius: 1 } }, /kind "affine"/],
  [{ structure: null }, /kind "affine"/],
  [{ structure: { ...affine([both]), scope: "state" } }, /scope "model"/],
  [{ structure: { kind: "affine", directions: [both] } }, /region/],
  [{ structure: affine([both]), support: "full" }, /cannot go with a structure/],
])("a structure that cannot serve is refused (%#)", (options, message) => {
  expect(() => confidenceSet(mdp, log, options)).toThrow(message);
});

test.each([0.1, 0.001, 0.0001])("a narrow wedge, ξ₀ ≤ %d·ξ₁, still has two degrees of freedom", (slope) => {
  const mdp = createMdp({ discount: 0.9, transitions: [[[1, 0]], [[0, 1]]], costs: [0, 1] });
  const directions = [
    [[[-1, 1]], [[0, 0]]],
    [[[0, 0]], [[1, -1]]],
  ];
  const region = { lower: [0, 0], upper: [1, 1], inequalities: { matrix: [[1, -slope]], bounds: [0] } };
  const set = confidenceSet(mdp, [[[1e5, 3]], [[50, 50]]], { structure: { kind: "affine", directions, region } });
  expect(set.statistics.degreesOfFreedom).toBe(2);
});
