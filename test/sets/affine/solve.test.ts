import { describe, expect, it } from "vitest";
import { machineReplacement } from "../../../src/examples/index.js";
import { confidenceSet, createMdp, evaluate, simulate, solve, transitionsOf, withKernel } from "../../../src/index.js";
import { range, seeded } from "../../support/random.js";
import { referenceCases, relativeError } from "../../support/reference.js";
import { seeds } from "../../support/sweep.js";
import { randomProblem, SHAPES } from "./support.js";

describe("evaluate and solve on affine sets", () => {
  it.each(referenceCases("traps").filter((trap) => trap.evaluate))("prove the optimum of $name", (trap) => {
    const { model, policy, uncertainty } = trap.problem;
    const result = evaluate(createMdp(model), policy, uncertainty);
    expect(result.status).toBe("optimal");
    expect(relativeError(result.value, trap.evaluate)).toBeLessThan(1e-6);
  });

  it.each(["likelihood", "ellipsoid"])("agree with the ball when a %s region has 25 free parameters", (shape) => {
    const { model, policy } = machineReplacement();
    const mdp = createMdp(model);
    const { state, action, next } = transitionsOf(mdp);
    const move = (entry, weight) => ({ state: state[entry], action: action[entry], next: next[entry], weight });
    const directions = range(next.length)
      .filter((entry) => state[entry] === state[entry - 1] && action[entry] === action[entry - 1])
      .map((entry) => [move(entry, 1), move(entry - 1, -1)]);
    const region = { lower: directions.map(() => -2), upper: directions.map(() => 2) };
    const log = [...simulate(mdp, policy, { steps: 3000, seed: 1 })];
    const [tied, free] = [{ kind: "affine", directions, region }, undefined].map((structure) =>
      evaluate(mdp, policy, confidenceSet(mdp, log, { structure, shape }), { tolerance: 1e-4 }),
    );
    expect(directions.length).toBe(25);
    expect(tied.status).toBe("optimal");
    expect(tied.bounds.upper).toBeGreaterThan(free.bounds.lower);
    expect(tied.bounds.lower).toBeLessThan(free.bounds.upper);
  });

  it("solve the two hulls exactly, and order them", () => {
    for (const seed of seeds(40)) {
      const { mdp, set } = randomProblem(seeded(seed), {
        shape: SHAPES[seed % 4],
        actions: 3,
        depth: 1,
        awkward: seed % 3 === 0,
      });
      const [state, pair] = ["state", "pair"].map((scope) => solve(mdp, { ...set, scope }));
      const tied = evaluate(mdp, state.policy, set);
      expect([state.status, pair.status, tied.status], `seed ${seed}`).toEqual(["optimal", "optimal", "optimal"]);
      expect(tied.bounds.lower).toBeLessThanOrEqual(state.bounds.upper);
      expect(state.bounds.lower).toBeLessThanOrEqual(pair.bounds.upper);
      expect(evaluate(withKernel(mdp, state.kernel), state.policy).value).toBeCloseTo(state.value, 4);
    }
  });

  it("prove the worst case of a long queue with a terminal state", () => {
    const states = 3000;
    const rows = (cells) =>
      range(states - 1).flatMap((state) => cells(state).map((cell) => ({ state, action: 0, ...cell })));
    const transitions = rows((state) => [
      { next: Math.max(0, state - 1), probability: 0.4 },
      { next: state, probability: 0.3 },
      { next: state + 1, probability: 0.3 },
    ]);
    const directions = [-1, 1].map((step) =>
      rows((state) => [
        { next: Math.max(0, state + step), weight: 1 },
        { next: state, weight: -1 },
      ]),
    );
    const mdp = createMdp({
      discount: 0.95,
      transitions,
      costs: range(states, (state) => (state < states - 1 ? state % 20 : 0)),
    });
    const at = (point) => ({ kind: "affine", directions, region: { lower: point, upper: point } });
    const result = evaluate(mdp, "uniform", {
      kind: "affine",
      directions,
      region: { lower: [-0.1, -0.1], upper: [0.1, 0.1] },
    });
    const corners = [
      [-0.1, -0.1],
      [-0.1, 0.1],
      [0.1, -0.1],
      [0.1, 0.1],
    ].map((point) => evaluate(mdp, "uniform", at(point)).value);
    expect(result.status).toBe("optimal");
    expect(result.bounds.upper).toBeGreaterThan(Math.max(...corners));
  });

  it.each([0, 1e-90, 1e90])("scale with costs of size %d", (factor) => {
    const { input, policy, set, mdp } = randomProblem(seeded(5), { shape: "likelihood", depth: 1 });
    const scaled = evaluate(createMdp({ ...input, costs: input.costs.map((cost) => factor * cost) }), policy, set);
    const expected = factor * evaluate(mdp, policy, set).value;
    expect(scaled.status).toBe("optimal");
    expect(Math.abs(scaled.value - expected)).toBeLessThanOrEqual(1e-6 * Math.abs(expected));
  });
});
