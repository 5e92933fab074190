// A pointer past 2 GiB is negative as a signed 32-bit number, which is how WebAssembly hands it to JavaScript.
// Pages that are never touched cost nothing, so these tests reserve that much and work above it.
import { describe, expect, test } from "vitest";
import { garnet, machineReplacement } from "../../src/examples/index.js";
import {
  actionValues,
  confidenceSet,
  createMdp,
  evaluate,
  kernelGradient,
  linearOracle,
  nonRectangularity,
  occupancy,
  policyGradient,
  project,
  simulate,
  solve,
  stateValues,
} from "../../src/index.js";
import { Floats, withMemory } from "../../src/wasm/memory.js";
import { wrap } from "../sets/custom/wrap.js";
import { KINDS, randomSet } from "../support/naive.js";
import { randomModel, randomPolicy, seeded } from "../support/random.js";

const MARK = 2 ** 31;
const SCOPES = ["pair", "state", "model"];
const CRITICS = ["frank-wolfe", "projected-gradient", "langevin"];
/** Enough steps to reach each method's inner loops, and the provers. */
const SHORT = { maxIterations: 12 };

/** Runs `work` with its first allocation `room` bytes below the mark. */
function nearMark(room, work) {
  return withMemory(() => {
    new Floats((MARK - room - new Floats(0).pointer) / Float64Array.BYTES_PER_ELEMENT);
    expect(new Floats(0).pointer).toBe(MARK - room);
    return work();
  });
}

/** The answers are the same to the last bit: wholly above the mark, and with the model's arrays astride it. */
function expectSameAbove(work, label) {
  const below = work();
  for (const room of [-64, 1024]) expect(nearMark(room, work), label).toEqual(below);
}

function expectEveryMethodSame(mdp, policy, set, rectangular) {
  const exact = rectangular ? ["policy-iteration", "value-iteration"] : [];
  for (const method of [...exact, "global", ...CRITICS]) {
    expectSameAbove(() => evaluate(mdp, policy, set, { method, ...SHORT }), `evaluate by ${method}`);
  }
  for (const method of [...exact, "global"]) {
    expectSameAbove(() => solve(mdp, set, { method, maxIterations: 3 }), `solve by ${method}`);
  }
  for (const method of CRITICS) {
    const options = { method: "actor-critic", maxIterations: 2, critic: { method, ...SHORT } };
    expectSameAbove(() => solve(mdp, set, options), `solve with ${method} as the critic`);
  }
}

describe("above 2 GiB", () => {
  const random = seeded(1);
  const model = randomModel(random, { states: 4, depth: 3 });
  const [mdp, policy] = [createMdp(model), randomPolicy(random, model)];
  const machine = machineReplacement();
  const machineMdp = createMdp(machine.model);

  describe.each(SCOPES)("at scope %s", (scope) => {
    test.each(KINDS)("a %s set gives the same results", (kind) => {
      const set = randomSet(seeded(2), model, { kind, scope, radius: 0.3 });
      expectEveryMethodSame(mdp, policy, set, scope !== "model");
    });

    test("an affine set gives the same results", () => {
      expectEveryMethodSame(machineMdp, machine.policy, { ...machine.structure, scope }, scope !== "model");
    });
  });

  test.each(["project", "maximize"])("a user's set with %s alone gives the same results", (given) => {
    expectEveryMethodSame(mdp, policy, wrap(mdp, { kind: "l2", radius: 0.2, scope: "model" }, [given]), false);
  });

  test.each(["likelihood", "ellipsoid"])("a %s confidence set is the same, and gives the same results", (shape) => {
    for (const structure of [undefined, machine.structure]) {
      expectSameAbove(() => {
        const log = simulate(machineMdp, machine.policy, { steps: 500 });
        const set = confidenceSet(machineMdp, log, { shape, structure });
        return [set, evaluate(machineMdp, machine.policy, set, SHORT)];
      });
    }
  });

  test.each([
    ["dense", { states: 80 }],
    ["sparse", { states: 600, successors: 2, discount: 0.99 }],
  ])("a larger %s model gives the same results", (_, shape) => {
    const large = createMdp(garnet({ actions: 2, ...shape }).model);
    expectSameAbove(() => [undefined, { kind: "l1", radius: 0.1 }].map((set) => solve(large, set).stateValues));
  });

  test("the building blocks give the same results", () => {
    const set = { kind: "kl", radius: 0.1, scope: "model" };
    for (const block of [stateValues, actionValues, occupancy, policyGradient, kernelGradient]) {
      expectSameAbove(() => block(mdp, policy), block.name);
    }
    expectSameAbove(() => linearOracle(mdp, set, kernelGradient(mdp, policy)));
    expectSameAbove(() => project(mdp, set, randomModel(seeded(3)).transitions));
    expectSameAbove(() => nonRectangularity(mdp, policy, set));
  });
});
