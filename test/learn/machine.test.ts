import { describe, expect, test } from "vitest";
import { machineReplacement } from "../../src/examples/index.js";
import { budgetShares, confidenceSet, createMdp, evaluate, simulate, solve, transitionsOf } from "../../src/index.js";
import { referenceCases, relativeError } from "../support/reference.js";
import { SWEEPING } from "../support/sweep.js";
import { byKey, deviance, machineLog } from "./fixtures.js";

test.each(referenceCases("machine"))(
  "$name has the reference values",
  ({ problem, confidence, ...expected }) => {
    const mdp = createMdp(problem.model);
    const set = confidenceSet(mdp, machineLog, { level: confidence, structure: problem.uncertainty });
    expect(relativeError(evaluate(mdp, problem.policy, set).value, expected.evaluate)).toBeLessThan(1e-3);
    expect(relativeError(solve(mdp, set).value, expected.solve)).toBeLessThan(1e-3);
  },
  60_000,
);

const { model, policy, structure: tied } = machineReplacement();
const mdp = createMdp(model);

describe.each([
  [25, undefined],
  [5, tied],
])("with %i parameters", (parameters, structure) => {
  test.runIf(SWEEPING)(
    "the 95% set covers the true kernel in 92–98% of 400 logs of 5,000 steps",
    () => {
      let covered = 0;
      for (let seed = 0; seed < 400; seed++) {
        const { statistics } = confidenceSet(mdp, simulate(mdp, policy, { steps: 5000, seed }), { structure });
        expect(statistics.degreesOfFreedom).toBe(parameters);
        if (deviance(statistics, transitionsOf(mdp)) <= statistics.quantile) covered++;
      }
      expect(covered / 400).toBeGreaterThanOrEqual(0.92);
      expect(covered / 400).toBeLessThanOrEqual(0.98);
    },
    60_000,
  );

  describe.each(["likelihood", "ellipsoid"])("the worst kernel of a %s", (shape) => {
    const learn = () => {
      const set = confidenceSet(mdp, machineLog, { shape, structure });
      return { set, kernel: evaluate(mdp, policy, set, { method: "frank-wolfe" }).kernel };
    };

    test("lies on the edge that the coverage test uses", () => {
      const { set, kernel } = learn();
      expect(deviance(set.statistics, kernel) / set.statistics.quantile).toBeCloseTo(1, 3);
    });

    test("spends the whole budget, and the estimate none", () => {
      const { set, kernel } = learn();
      const shares = budgetShares(mdp, set, kernel).map(({ share }) => share);
      expect(shares.reduce((sum, share) => sum + share)).toBeCloseTo(1, 3);
      expect(shares).toEqual(shares.toSorted((left, right) => right - left));
      expect(shares.at(-1)).toBeGreaterThan(0);
      expect(budgetShares(mdp, set, set.statistics.estimate)).toEqual([]);
    });
  });
});

test.each(["likelihood", "ellipsoid"])("a pair's share of a %s is its own part of the deviance", (shape) => {
  // So short a log leaves some transitions unseen.
  const set = confidenceSet(mdp, machineLog.slice(0, 120), { shape });
  const { statistics } = set;
  const { kernel } = evaluate(mdp, policy, set, { method: "frank-wolfe" });
  const shares = budgetShares(mdp, set, kernel);
  expect(byKey(statistics.counts, "weight").size).toBeLessThan(38);
  expect(shares.length).toBeGreaterThan(8);
  for (const { state, action, visits, share } of shares) {
    const rows = machineLog.slice(0, 120).filter((row) => row.state === state && row.action === action);
    const { counts } = confidenceSet(mdp, rows).statistics;
    expect(visits).toBe(rows.length);
    expect(share).toBeCloseTo(deviance({ ...statistics, counts }, kernel) / statistics.quantile, 8);
  }
  expect(() => budgetShares(mdp, { kind: "l1", radius: 1 }, kernel)).toThrow(/needs a set from confidenceSet/);
});
