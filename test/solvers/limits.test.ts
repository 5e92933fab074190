import { describe, expect, test } from "vitest";
import { createMdp, evaluate, RobustMdpError, solve } from "../../src/index.js";
import { wasm } from "../../src/wasm/instance.js";
import { mapEntries } from "../support/naive.js";
import { randomModel, seeded } from "../support/random.js";

const model = randomModel(seeded(7), { states: 6, actions: 3, depth: 3 });
const mdp = createMdp(model);
const shared = { kind: "l2", radius: 0.5, scope: "model" };
const METHODS = ["global", "frank-wolfe", "projected-gradient", "langevin"];

describe("stopping", () => {
  test("bounds close in from report to report, and false stops the run", () => {
    const reports = [];
    const whole = evaluate(mdp, "uniform", shared, { onProgress: (progress) => reports.push(progress) });
    expect(reports.length).toBeGreaterThan(3);
    reports.slice(1).forEach(({ bounds }, index) => {
      expect(bounds.upper).toBeLessThanOrEqual(reports[index].bounds.upper);
    });
    let calls = 0;
    const stopped = evaluate(mdp, "uniform", shared, { onProgress: () => ++calls < 2 });
    expect([stopped.status, calls]).toEqual(["stopped", 2]);
    expect(stopped.bounds.upper).toBeGreaterThan(whole.value);
  });

  test.each([{ maxIterations: 1 }, { timeLimit: 1e-9 }])("%o gives a stopped result with sound bounds", (limit) => {
    for (const set of [shared, { ...shared, scope: "state" }]) {
      const { status, bounds } = solve(mdp, set, limit);
      const { value } = solve(mdp, set);
      expect(status).toBe("stopped");
      expect([bounds.lower <= value, value <= bounds.upper]).toEqual([true, true]);
    }
  });

  test("a looser tolerance ends sooner", () => {
    const [loose, tight] = [0.01, 1e-8].map((tolerance) => evaluate(mdp, "uniform", shared, { tolerance }));
    expect([loose.status, tight.status]).toEqual(["optimal", "optimal"]);
    expect(loose.iterations).toBeLessThan(tight.iterations);
  });

  test.each([0, 3])("costs that are all %d end at once", (cost) => {
    const flat = createMdp({ ...model, costs: model.costs.map(() => cost) });
    for (const method of METHODS) {
      const result = solve(flat, shared, { method });
      expect([result.status, result.value]).toEqual(["optimal", expect.closeTo(10 * cost, 9)]);
      expect(result.iterations).toBeLessThan(5);
    }
  });
});

describe("the paper's parameters", () => {
  const best = evaluate(mdp, "uniform", shared).value;

  test("the theorem's steps are sound but slow", () => {
    const few = { method: "frank-wolfe", maxIterations: 50 };
    const theorem = evaluate(mdp, "uniform", shared, { ...few, stepRule: "theorem" });
    expect(theorem.status).toBe("stopped");
    expect(theorem.value).toBeGreaterThan(theorem.nominalValue);
    expect(theorem.value).toBeLessThan(best - 0.1);
    expect(evaluate(mdp, "uniform", shared, few).value).toBeCloseTo(best, 6);
  });

  test("Langevin returns its best iterate, so more steps never do worse", () => {
    const settings = { method: "langevin", stepSize: 0.05, inverseTemperature: 100 };
    const values = [1, 5, 50].map(
      (maxIterations) => evaluate(mdp, "uniform", shared, { ...settings, maxIterations }).value,
    );
    expect(values).toEqual(values.toSorted((left, right) => left - right));
    expect(values[2]).toBeGreaterThan(values[0]);
  });

  test("the actor steps against the gradient", () => {
    const { policy } = solve(mdp, shared, { method: "actor-critic", stepSize: 0.05, maxIterations: 200 });
    expect(evaluate(mdp, policy, shared).value / solve(mdp, shared).value).toBeCloseTo(1, 2);
  });

  test.each(METHODS)("%s does not depend on the scale or the sign of the costs", (method) => {
    const { costs, ...rest } = model;
    const plain = solve(mdp, shared, { method }).value;
    for (const scale of [1e-25, 1e25]) {
      const scaled = createMdp({ ...rest, rewards: mapEntries(costs, (cost) => -scale * cost) });
      expect(solve(scaled, shared, { method }).value / -scale / plain).toBeCloseTo(1, 4);
    }
  });
});

describe("repeated calls", () => {
  test("the same seed gives the same result, whatever ran before and whoever listens", () => {
    for (const method of METHODS) {
      const first = solve(mdp, shared, { method, seed: 5 });
      solve(createMdp(randomModel(seeded(1), { states: 30 })), { kind: "l1", radius: 1, scope: "state" });
      const reenter = () => evaluate(mdp, "uniform", { kind: "kl", radius: 0.1 });
      expect(solve(mdp, shared, { method, seed: 5, onProgress: reenter })).toEqual(first);
    }
    const [one, other] = [1, 2].map((seed) =>
      evaluate(mdp, "uniform", shared, { method: "langevin", maxIterations: 3, seed }),
    );
    expect(one.value).not.toBe(other.value);
  });

  test("memory does not grow, even when calls fail", () => {
    const failure = () => {
      throw new RangeError("from the caller");
    };
    const round = () => {
      solve(mdp, { ...shared, scope: "state" });
      expect(() => solve(mdp, shared, { onProgress: failure })).toThrow(RangeError);
      expect(() => solve(mdp, { ...shared, weights: [] }, { seed: -1 })).toThrow(RobustMdpError);
    };
    round();
    const before = wasm.memory.buffer.byteLength;
    for (let repeat = 0; repeat < 500; repeat++) round();
    expect(wasm.memory.buffer.byteLength).toBe(before);
  });

  test("a result outlives later calls, and survives structuredClone", () => {
    const first = solve(mdp, { ...shared, scope: "pair" });
    const expected = structuredClone(solve(mdp, { ...shared, scope: "pair" }));
    solve(mdp, { kind: "l1", radius: 2 });
    expect(first).toEqual(expected);
  });
});

test.each([
  [{ timelimit: 1 }, /unknown key "timelimit". Did you mean "timeLimit"/],
  [{ method: "frankwolfe" }, /Did you mean "frank-wolfe"/],
  [{ tolerance: Number.NaN }, /tolerance must be a finite number/],
  [{ timeLimit: 0 }, /timeLimit must be a finite number above 0/],
  [{ stepSize: 0.1 }, /stepSize belongs to .* but the method is "global"/],
  [{ method: "policy-iteration" }, /needs a rectangular set/],
  [{ critic: { method: "langevin", stepRule: "theorem" } }, /critic.stepRule belongs to "frank-wolfe"/],
])("the options %o are refused", (options, message) => {
  expect(() => solve(mdp, shared, options)).toThrow(
    expect.objectContaining({ code: "invalid-option", message: expect.stringMatching(message) }),
  );
});

test("a value of 0 can be optimal, but a huge penalty excuses no wide gap", () => {
  const transitions = [[[1, 0, 0]], [[0.5, 0.5, 0]], [[0, 0, 1]]];
  const withCosts = (costs) => solve(createMdp({ discount: 0.9, transitions, costs, initial: [1, 0, 0] }));
  expect(withCosts([0, 1, 2])).toMatchObject({ value: 0, status: "optimal" });
  expect(withCosts([0.01, 1, 1e13]).status).toBe("bounded");
});
