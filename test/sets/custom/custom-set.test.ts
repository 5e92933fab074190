import { describe, expect, test } from "vitest";
import { createProver } from "../../../src/bounds/index.js";
import { garnet } from "../../../src/examples/index.js";
import { createMdp, evaluate, solve, transitionsOf, withKernel } from "../../../src/index.js";
import { readPolicy } from "../../../src/model/policy.js";
import { openCustomSet } from "../../../src/sets/custom/custom-set.js";
import { Floats, withMemory } from "../../../src/wasm/memory.js";
import { pick, randomDistribution, randomModel, randomPolicy, range, seeded } from "../../support/random.js";
import { referenceCases, relativeError } from "../../support/reference.js";
import { SWEEPING, seeds, sweep } from "../../support/sweep.js";
import { wrap } from "./wrap.js";

const ALONE = ["project", "maximize"];
const balls = referenceCases("balls");
const caseNamed = (name) => balls.find((entry) => entry.name === name);

/** The convex hull of some kernels, by its linear oracle. */
const mixtures = (kernels) => ({
  maximize(direction) {
    const scores = kernels.map((kernel) => kernel.reduce((sum, value, entry) => sum + value * direction[entry], 0));
    return kernels[scores.indexOf(Math.max(...scores))];
  },
});

function randomKernel(random, { layout: { pairStart } }) {
  return range(pairStart.length - 1).flatMap((pair) =>
    randomDistribution(random, pairStart[pair + 1] - pairStart[pair], 0.3),
  );
}

describe.each(ALONE)("a built-in ball behind %s alone", (given) => {
  const cases = balls.filter(({ name }) => /nominal|l2.*full/.test(name));
  test.each(sweep(cases, ({ name }) => /l1|pair/.test(name)))(
    "evaluates $name",
    ({ problem, exact, evaluate: expected }) => {
      const mdp = createMdp(problem.model);
      const result = evaluate(mdp, problem.policy, wrap(mdp, problem.uncertainty, [given]), {
        tolerance: exact ? 1e-6 : 0.02,
      });
      expect(relativeError(result.value, expected)).toBeLessThan(1e-5);
      expect(result.bounds.upper).toBeGreaterThan(expected * (1 - 1e-6));
      expect(result.status).toBe("optimal");
    },
  );

  test.each(["frank-wolfe", "projected-gradient", "langevin"])("runs %s", (method) => {
    for (const { problem, evaluate: expected } of ["l2-model-nominal", "l1-pair-nominal"].map(caseNamed)) {
      const mdp = createMdp(problem.model);
      const { value, bounds } = evaluate(mdp, problem.policy, wrap(mdp, problem.uncertainty, [given]), { method });
      expect(relativeError(value, expected)).toBeLessThan(1e-4);
      expect(bounds.lower).toBeLessThan(expected * (1 + 1e-6));
      expect(bounds.upper).toBeGreaterThan(expected * (1 - 1e-6));
    }
  });

  const solved = sweep(["l1-state-nominal", "kl-model-nominal"], (name) => name.startsWith("l1"));
  test.each(solved.map(caseNamed))("solves $name", ({ problem, solve: expected }) => {
    const mdp = createMdp(problem.model);
    const set = wrap(mdp, problem.uncertainty, [given]);
    for (const options of [{ tolerance: 0.02 }, { method: "actor-critic" }]) {
      const { value, bounds } = solve(mdp, set, options);
      expect(relativeError(value, expected)).toBeLessThan(0.02);
      expect(bounds.lower).toBeLessThan(expected * (1 + 1e-6));
      expect(bounds.upper).toBeGreaterThan(expected * (1 - 1e-6));
    }
  });
});

test.each(["l1", "l2"])("the projection from the oracle of an %s ball is the ball's own", (kind) => {
  const random = seeded(1);
  const mdp = createMdp(randomModel(random, { states: 3 }));
  const ball = { kind, radius: 0.4, scope: "model" };
  for (const spread of [0.01, 0.3, 10]) {
    const point = mdp.layout.probability.map((value) => value + spread * (random() - 0.5));
    const expected = wrap(mdp, ball).project(point);
    withMemory(() => {
      const member = new Floats(point.length);
      openCustomSet(mdp, wrap(mdp, ball, ["maximize"])).project(Floats.from(point), member);
      expect(Math.hypot(...expected.map((value, entry) => value - member.view[entry]))).toBeLessThan(1e-4);
    });
  }
});

test("no member beats the prover at any step, even beside a search that finds nothing", () => {
  let closed = 0;
  for (const seed of seeds(24, 4)) {
    const random = seeded(seed);
    const input = randomModel(random, {
      states: 3,
      depth: pick(random, [1, 2, 3]),
      discount: pick(random, [0.5, 0.9, 0.99]),
    });
    if (seed % 3 === 0) input.transitions[2] = [null, null];
    const mdp = createMdp(input);
    const policy = randomPolicy(random, input).map((row, state) => (input.transitions[state][0] ? row : [0, 0]));
    const [first, second] = range(2, () => randomKernel(random, mdp));
    const along = (share) => first.map((value, entry) => value + share * (second[entry] - value));
    const valueUnder = (probability) => evaluate(withKernel(mdp, { ...transitionsOf(mdp), probability }), policy).value;
    const values = range(41, (step) => valueUnder(along(step / 40)));
    const worst = Math.max(...values);
    withMemory(() => {
      const value = values[20];
      const incumbent = {
        policy: Floats.from(readPolicy(mdp, policy)),
        point: Floats.from(along(0.5)),
        value,
        cutoff: value,
        offer() {},
      };
      const prover = createProver(openCustomSet(mdp, mixtures([first, second])), incumbent);
      for (let step = 0; step < 40 && prover.step(); step++) expect(prover.upper).toBeGreaterThanOrEqual(worst - 1e-9);
      expect(prover.upper).toBeGreaterThanOrEqual(worst - 1e-9);
      closed += Number(prover.upper - worst < 0.02 * Math.abs(worst));
    });
  }
  if (SWEEPING) expect(closed).toBeGreaterThan(12);
});

test("a model too large for one oracle call per state still gets sound bounds", () => {
  const mdp = createMdp(garnet({ states: 1000, actions: 2, successors: 3, objective: "cost" }).model);
  const ball = { kind: "l1", radius: 0.1 };
  const { value } = evaluate(mdp, "uniform", ball);
  const result = evaluate(mdp, "uniform", wrap(mdp, ball), { method: "frank-wolfe" });
  expect(relativeError(result.value, value)).toBeLessThan(1e-6);
  expect(result.bounds.upper).toBeGreaterThan(value);
});

describe("a user's functions", () => {
  const mdp = createMdp(randomModel(seeded(5), { states: 3, zeros: 0 }));
  const ball = { kind: "l2", radius: 0.1 };
  const { value } = evaluate(mdp, "uniform", ball);
  const { project, maximize } = wrap(mdp, ball);
  const nominal = transitionsOf(mdp).probability;

  test.each([
    [{ kind: "custom" }, "needs a project function, a maximize function, or both"],
    [{ project: 3 }, "project must be a function, but it is 3"],
    [{ project, support: "all" }, 'support cannot be "all"'],
    [{ project() {} }, "project must be a list, but it is missing"],
    [{ project: async (point) => point }, "project must be a list, but it is an object"],
    [{ maximize: () => [1] }, "has 1 elements, but needs 18, one per transition"],
    [{ maximize: () => nominal.with(4, Number.NaN) }, 'at state "0", action "1", next state "1" is NaN'],
    [{ maximize: () => nominal.with(0, -0.1) }, "is -0.1"],
    [{ project: () => nominal.map(() => 0.25) }, 'at state "0", action "0" sum to 0.75'],
    [{ project, maximize: (direction) => maximize(direction.map((entry) => -entry)) }, "largest inner product"],
  ])("are refused with the cause (%#)", (set, message) => {
    const refusal = expect.objectContaining({ code: "invalid-uncertainty", message: expect.stringContaining(message) });
    expect(() => evaluate(mdp, "uniform", set)).toThrow(refusal);
  });

  test("may throw, which reaches the caller and leaks nothing", () => {
    const top = () => withMemory(() => new Floats(1).pointer);
    const before = top();
    const failure = new Error("mine");
    for (const allowed of [0, 3, 8]) {
      let calls = 0;
      const failing = (point) => {
        if (calls++ === allowed) throw failure;
        return project(point);
      };
      expect(() => evaluate(mdp, "uniform", { project: failing })).toThrow(failure);
    }
    expect(top()).toBe(before);
  });

  test.each(ALONE)("may be methods, work in place, reuse their answer and grow the memory (%s)", (name) => {
    class Mine {
      calls = 0;
      answer = new Float64Array(nominal.length);
      [name](argument, kernel) {
        expect(kernel).toEqual(transitionsOf(mdp));
        withMemory(() => new Floats(2 ** 19 * (Math.min(40, ++this.calls) + 40 * ALONE.indexOf(name))));
        this.answer.set({ project, maximize }[name](argument));
        argument.fill(Number.NaN);
        return this.answer;
      }
    }
    expect(relativeError(evaluate(mdp, "uniform", new Mine()).value, value)).toBeLessThan(1e-6);
  });

  test("may describe a set that does not hold the model's kernel", () => {
    const only = randomKernel(seeded(6), mdp);
    const expected = solve(withKernel(mdp, { ...transitionsOf(mdp), probability: only })).value;
    for (const name of ALONE) {
      const result = solve(mdp, { [name]: () => only });
      expect(relativeError(result.value, expected)).toBeLessThan(1e-6);
      expect(result.status).toBe("optimal");
    }
  });
});
