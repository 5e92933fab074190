import { describe, expect, test } from "vitest";
import { createMdp, evaluate, solve } from "../../src/index.js";
import { naiveSet, naiveValue, toDense, violation } from "../support/naive.js";
import { referenceCases, relativeError } from "../support/reference.js";
import { sweep } from "../support/sweep.js";

const relativeGap = ({ bounds, value }) => (bounds.upper - bounds.lower) / Math.abs(value);

const grids = sweep(referenceCases("gridworld"), (_, index) => index % 4 === 0);

describe.each([...referenceCases("balls"), ...grids])("$name", (reference) => {
  const { model, policy, uncertainty } = reference.problem;
  const mdp = createMdp(model);

  function expectConsistent(result) {
    const kernel = toDense(model, result.kernel);
    expect(violation(naiveSet(model, uncertainty), kernel)).toBeLessThan(1e-10);
    expect(result.value).toBeCloseTo(naiveValue(model, result.policy, kernel), 8);
    expect(result.nominalValue).toBeCloseTo(naiveValue(model, result.policy), 8);
  }

  test("evaluate proves the reference value", () => {
    const result = evaluate(mdp, policy, uncertainty);
    expect(relativeError(result.value, reference.evaluate)).toBeLessThan(1e-6);
    expect(result.status).toBe("optimal");
    expect(relativeGap(result)).toBeLessThanOrEqual(1e-6);
    expectConsistent(result);
  });

  const methods = ["frank-wolfe", "projected-gradient", "langevin", ...(reference.exact ? ["value-iteration"] : [])];
  test.each(methods)("%s reaches it with its defaults", (method) => {
    const result = evaluate(mdp, policy, uncertainty, { method });
    expect(relativeError(result.value, reference.evaluate)).toBeLessThan(1e-5);
    expect(result.method).toBe(method);
    expect(result.bounds.upper).toBeGreaterThan(reference.evaluate - 1e-6 * Math.abs(reference.evaluate));
    expectConsistent(result);
  });

  if (reference.solve === undefined) return;

  test("solve reaches the reference value", () => {
    const result = solve(mdp, uncertainty);
    expect(relativeError(result.value, reference.solve)).toBeLessThan(reference.exact ? 1e-6 : 1e-4);
    // Where the orders of play differ, no kernel's optimum reaches the robust one, and the branching must close the gap.
    expect(result.status).toBe("optimal");
    expect(result.bounds.lower).toBeLessThan(reference.solve + 1e-4 * (reference.maxMin ? reference.solve : 1));
    expectConsistent(result);
  });

  const critics = ["frank-wolfe", "projected-gradient", "langevin"];
  test.each(sweep(critics, () => uncertainty.kind === "l2"))(
    "the actor comes close with %s as its critic",
    (critic) => {
      const result = solve(mdp, uncertainty, { method: "actor-critic", critic });
      expect(relativeError(evaluate(mdp, result.policy, uncertainty).value, reference.solve)).toBeLessThan(5e-3);
      expectConsistent(result);
    },
  );
});

test.each(referenceCases("traps"))("$name is escaped with no options", (reference) => {
  const { model, policy, uncertainty } = reference.problem;
  const mdp = createMdp(model);
  const result = policy ? evaluate(mdp, policy, uncertainty) : solve(mdp, uncertainty);
  expect(relativeError(result.value, reference.evaluate ?? reference.solve)).toBeLessThan(1e-6);
  expect(relativeGap(result)).toBeLessThan(1e-6);
  if (!policy) return;
  const local = evaluate(mdp, policy, uncertainty, { method: "frank-wolfe" });
  expect(local.bounds.upper).toBeGreaterThan(reference.evaluate);
  expect(local.status).not.toBe("optimal");
});
