import { describe, expect, it } from "vitest";
import { machineReplacement } from "../../src/examples/index.js";
import { certify, createMdp, evaluate, simulate } from "../../src/index.js";
import { finiteRadius } from "../../src/learn/guarantee/finite.js";
import { range } from "../support/random.js";
import { binomial, COIN, correctedLimit, RADIUS, tosses, upperLimit } from "./support.js";

const coin = createMdp(COIN);
const TIGHT = { tolerance: 1e-8 };
const limits = (n, options) => range(n + 1, (count) => certify(tosses(count, n), "uniform", options).guarantee);
/** The least chance, over a grid of true chances, that the limit holds. */
const leastCoverage = (bounds) =>
  Math.min(
    ...range(399, (index) => (index + 1) / 400).map((p) =>
      binomial(bounds.length - 1, p).reduce((sum, chance, count) => (bounds[count] >= p ? sum + chance : sum), 0),
    ),
  );

describe("one row", () => {
  it.each([0, 1, 30, 99])("gives the likelihood's limit for %i in 100, after its two corrections", (count) => {
    const { guarantee, estimate, status } = certify(tosses(count, 100), "uniform", { mdp: coin, ...TIGHT });
    expect(estimate).toBeCloseTo(count / 100, 12);
    expect(guarantee).toBeCloseTo(correctedLimit(count, 100), 6);
    expect(status).toBe("optimal");
  });

  it("allows an outcome that was never seen about 3/n, and says how rare an unknown one must be", () => {
    const { guarantee, uncovered } = certify(tosses(0, 1000), "uniform", { mdp: coin });
    expect(1000 * guarantee).toBeGreaterThan(2.99);
    expect(1000 * guarantee).toBeLessThan(3.1);
    expect(uncovered).toEqual({ worst: 1, source: "model", rate: expect.closeTo(0.003, 4) });
  });

  it.each([
    [2, 0.95],
    [5, 0.95],
    [20, 0.8],
    [60, 0.95],
    [60, 0.99],
  ])("holds at every true chance, for %i tosses at level %d", (n, level) => {
    expect(leastCoverage(limits(n, { mdp: coin, level }))).toBeGreaterThan(level - 0.1 * (1 - level));
  });

  it("takes a row that was seen once as free", () => {
    const { guarantee, warnings } = certify(tosses(0, 1), "uniform", { mdp: coin });
    expect(guarantee).toBeCloseTo(1, 6);
    expect(warnings[0]).toMatch(/next to no data for 100% of its steps \(state "try", action "go"\)/);
  });

  it("finds that four times the data halve a normal margin, and twice the data that of an unseen outcome", () => {
    expect(certify(tosses(5000, 10000), "uniform", { mdp: coin }).moreData).toBeCloseTo(4, 0);
    expect(certify(tosses(0, 10000), "uniform", { mdp: coin }).moreData).toBeCloseTo(2, 1);
  });
});

describe("a log alone", () => {
  const steady = [{ state: "s", action: "stay", next: "s", reward: 1, weight: 300 }];

  it("covers a stated worst case", () => {
    expect(certify(steady, "logged", { discount: 0.5 }).guarantee).toBeCloseTo(2, 9);
    const { guarantee, uncovered } = certify(steady, "logged", { discount: 0.5, worstReward: -99 });
    // A loss of 100 with chance 3/300 would leave 0.
    expect(guarantee).toBeCloseTo(0, 1);
    expect(uncovered).toMatchObject({ worst: -99, source: "stated" });
  });

  it("assumes the worst of an action that the log never takes", () => {
    const log = [
      { state: "a", action: "on", next: "b", cost: 1, weight: 500 },
      { state: "b", action: "off", next: "a", cost: 4, weight: 500 },
    ];
    const options = { discount: 0.5, initial: [1, 0] };
    const { guarantee, warnings, moreData } = certify(log, ["on", "on"], options);
    expect(guarantee).toBeGreaterThanOrEqual(1 + 0.5 * 8);
    expect(guarantee).toBeLessThan(5.1);
    expect(warnings[0]).toMatch(/next to no data.*state "b", action "on"/);
    expect(moreData).toBeLessThan(3);
    expect(certify(log, ["off", "on"], options)).toMatchObject({
      guarantee: null,
      reason: expect.stringMatching(/100%/),
    });
  });

  it("lets any step lead to any state, unless the support is nominal", () => {
    const log = [0, 1].map((state) => ({ state, action: 0, next: state, cost: state, weight: 100 }));
    const options = { discount: 0.9, initial: [1, 0], ...TIGHT };
    expect(certify(log, "uniform", { ...options, support: "nominal" }).guarantee).toBeCloseTo(0, 9);
    const leak = upperLimit(2 / 3 / (100 + 2 / 3), 99 + 2 / 3, RADIUS);
    expect(certify(log, "uniform", options).guarantee).toBeCloseTo((10 * leak) / (1 - 0.9 * (1 - leak)), 5);
  });

  it("warns of an end that may only be where the log was cut off", () => {
    const log = [
      { state: "s", action: "go", next: "s", cost: 1, weight: 50 },
      { state: "s", action: "go", next: "last", cost: 1 },
    ];
    expect(certify(log, "logged", { discount: 0.9 }).warnings.join()).toMatch(/once or twice and never leaves: "last"/);
  });
});

describe("the start", () => {
  const transitions = [0, 1].map((state) => ({ state, action: 0, next: state, probability: 1, cost: state }));
  const episodes = range(40, (episode) => ({ episode, step: 1, state: Number(episode < 10), action: 0 })).map(
    (row) => ({ ...row, next: row.state }),
  );
  const limit = correctedLimit(10, 40);

  it.each([0, 0.5])("is one more sampled row, at discount %d", (discount) => {
    const result = certify(episodes.values(), "uniform", { mdp: createMdp({ discount, transitions }), ...TIGHT });
    expect(result).toMatchObject({ episodes: 40, observations: 40, initial: [0.75, 0.25], budget: [] });
    expect(result.startShare).toBeCloseTo(1, 6);
    expect(result.estimate).toBeCloseTo(0.25 / (1 - discount), 9);
    expect(result.guarantee).toBeCloseTo(limit / (1 - discount), 5);
  });

  it("is exact where the options or the model give it, and uniform for one long run", () => {
    const mdp = createMdp({ discount: 0, transitions });
    expect(certify(episodes, "uniform", { mdp, initial: [0.5, 0.5] })).toMatchObject({ episodes: 0, estimate: 0.5 });
    const own = createMdp({ discount: 0, transitions, initial: [0.875, 0.125] });
    expect(certify(episodes, "uniform", { mdp: own })).toMatchObject({ episodes: 0, estimate: 0.125 });
    expect(certify(episodes.slice(0, 1), "uniform", { mdp })).toMatchObject({ episodes: 0, estimate: 0.5 });
  });

  it("counts terminal values, where it starts and where it ends", () => {
    const mdp = createMdp({ ...COIN, initial: [0.25, 0.75], terminalCosts: [0, 10] });
    const { estimate, guarantee, stateValues } = certify(tosses(500, 1000), "uniform", { mdp });
    expect(estimate).toBeCloseTo(evaluate(mdp, "uniform").value, 9);
    expect(stateValues).toEqual([9.5, 10]);
    expect(guarantee - estimate).toBeCloseTo((0.25 * 1.645 * 0.5) / Math.sqrt(1000), 3);
  });
});

describe("the finite-sample guarantee", () => {
  it("has the radius of the Dirichlet mixture, which a sequential product gives too", () => {
    const counts = [3, 0, 5];
    let [mixture, seen] = [1, 0];
    for (const count of counts) for (const index of range(count)) mixture *= (index + 0.5) / (seen++ + 1.5);
    const likeliest = (3 / 8) ** 3 * (5 / 8) ** 5;
    expect(finiteRadius(Float64Array.from(counts), 0.05)).toBeCloseTo(Math.log(likeliest / mixture / 0.05), 7);
  });

  it.each([1, 4, 30])("holds at every true chance for %i tosses", (n) => {
    const bounds = limits(n, { mdp: coin, finiteSample: true, ...TIGHT });
    expect(bounds[0]).toBeCloseTo(upperLimit(0, n, finiteRadius(Float64Array.of(n, 0), 0.05)), 6);
    expect(leastCoverage(bounds)).toBeGreaterThanOrEqual(0.95);
  });

  it("bounds a gain by the policy's worst case and the baseline's best", () => {
    const { model, policy } = machineReplacement();
    const mdp = createMdp(model);
    const log = simulate(mdp, policy, { steps: 50_000 });
    const { guarantee, improvement } = certify(log, policy, { mdp, finiteSample: true, baseline: "uniform" });
    const [own, other] = [policy, "uniform"].map((each) => evaluate(mdp, each).value);
    expect(guarantee).toBeGreaterThan(own);
    expect(improvement.guarantee).toBeLessThan(other - guarantee);
    expect(improvement.verdict).toBe("better");
  });
});
