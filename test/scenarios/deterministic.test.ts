// The branching on the actions, on sets that are no lists.
import { describe, expect, test } from "vitest";
import { confidenceSet, createMdp, evaluate, project, simulate, solve } from "../../src/index.js";
import { naiveSet, toDense, violation } from "../support/naive.js";
import { randomModel, range, seeded } from "../support/random.js";
import { referenceCases } from "../support/reference.js";
import { sweep } from "../support/sweep.js";
import { randomList } from "./support.js";

const isDeterministic = (shares) =>
  Array.from(shares)
    .flat()
    .every((share) => share === 0 || share === 1);
const trap = referenceCases("traps").find(({ name }) => name === "actor-trap");

function expectBest(mdp, set) {
  const [states, actions] = [mdp.states.length, mdp.actions.length];
  const policies = range(actions ** states, (code) =>
    range(states, (state) => Math.floor(code / actions ** state) % actions),
  );
  const sign = mdp.objective === "cost" ? 1 : -1;
  const best = sign * Math.min(...policies.map((policy) => sign * evaluate(mdp, policy, set).value));
  const result = solve(mdp, set, { deterministic: true });
  expect([result.status, isDeterministic(result.policy)]).toEqual(["optimal", true]);
  expect(Math.abs(result.value - best)).toBeLessThan(2e-6 * Math.abs(best));
  expect(sign > 0 ? result.bounds.lower - best : best - result.bounds.upper).toBeLessThan(1e-7);
  return result;
}

describe.each(["pair", "state", "model"])("scope %s", (scope) => {
  test.each(sweep(range(24), (seed) => seed < 3))(
    "a ball gives the best of all deterministic policies, seed %i",
    (seed) => {
      const model = randomModel(seeded(seed), { states: 3, objective: seed % 2 ? "costs" : "rewards", discount: 0.8 });
      const set = { kind: ["l1", "l2", "kl"][seed % 3], radius: 0.3, scope };
      const { kernel } = expectBest(createMdp(model), set);
      expect(violation(naiveSet(model, set), toDense(model, kernel))).toBeLessThan(1e-9);
    },
  );

  test("so does an affine set on which randomising gains", () => {
    const [mdp, set] = [createMdp(trap.problem.model), { ...trap.problem.uncertainty, scope }];
    expect(expectBest(mdp, set).value).toBeGreaterThan(solve(mdp, set).value + (scope === "pair" ? -1e-5 : 0.01));
  });

  test("with a horizon, no step randomises, and the bounds are those of the policy", () => {
    const [mdp, set] = [createMdp({ ...trap.problem.model, horizon: 4 }), { ...trap.problem.uncertainty, scope }];
    const { policyByStep, value, bounds } = solve(mdp, set, { deterministic: true });
    expect(isDeterministic(policyByStep.probability)).toBe(true);
    expect(evaluate(mdp, policyByStep, set).value).toBeCloseTo(value, 5);
    expect(bounds.lower <= value && value <= bounds.upper).toBe(true);
  });
});

test("a confidence set, shared events, a custom set and discount 1 give the best deterministic policy too", () => {
  const mdp = createMdp(randomModel(seeded(1), { states: 3, discount: 0.6 }));
  expectBest(mdp, confidenceSet(mdp, simulate(mdp, "uniform", { steps: 200 })));

  const random = seeded(2);
  const transitions = range(18, (row) => ({
    state: Math.floor(row / 6),
    action: Math.floor(row / 3) % 2,
    event: row % 3,
    next: Math.floor(3 * random()),
    cost: random(),
  }));
  expectBest(createMdp({ discount: 0.6, transitions, events: { counts: [9, 14, 20] } }), { kind: "likelihood" });

  const ball = { kind: "l2", radius: 0.1, scope: "model" };
  expectBest(mdp, {
    project: (point, nominal) => project(mdp, ball, { ...nominal, probability: point }).kernel.probability,
  });

  expectBest(randomList(seeded(3), { discount: 1, ends: true }).mdp, { kind: "kl", radius: 0.1, scope: "model" });
});

test.each([{ discount: 0.9 }, { discount: 1 }, { horizon: 3 }])("ties leave no policy mixed, with %o", (question) => {
  const row = [0.25, 0.25, 0.5];
  const mdp = createMdp({ ...question, transitions: [[row, row], [row, row], []], costs: [1, 2, 0] });
  const sets = ["pair", "state", "model"].flatMap((scope) => [
    { kind: "l1", radius: 0.2, scope },
    { kind: "scenarios", kernels: [[], []], scope },
  ]);
  for (const set of [undefined, ...sets]) {
    for (const nature of ["adversarial", "cooperative"]) {
      const { policy, policyByStep, deterministic } = solve(mdp, set, { deterministic: true, nature });
      expect([isDeterministic(policy), isDeterministic(policyByStep?.probability ?? []), deterministic]).toEqual([
        true,
        true,
        true,
      ]);
    }
  }
});

test.each([1e-4, 1e-6])("branching proves the optimum that max-min leaves open, to %f", (tolerance) => {
  const { status, bounds } = solve(createMdp(trap.problem.model), trap.problem.uncertainty, { tolerance });
  expect(status).toBe("optimal");
  expect([bounds.lower < trap.solve + 1e-5, bounds.upper > trap.solve - 1e-5]).toEqual([true, true]);
});

test("deterministic is refused where it would be ignored", () => {
  const [mdp, set] = [createMdp(trap.problem.model), trap.problem.uncertainty];
  expect(() => evaluate(mdp, "uniform", set, { deterministic: true })).toThrow(/it is for solve/);
  expect(() => solve(mdp, set, { deterministic: true, method: "actor-critic" })).toThrow(
    /the method for this set is "global"/,
  );
});
