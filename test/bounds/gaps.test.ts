// Gaps that have no cause in the problem, and bounds that must survive an odd incumbent or matrix.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { mostNegative } from "../../src/bounds/affine/enclosing-ball.js";
import { createProver } from "../../src/bounds/index.js";
import { readProblem } from "../../src/formats/index.js";
import { createMdp, evaluate, solve } from "../../src/index.js";
import { readPolicy } from "../../src/model/policy.js";
import { squareRoots } from "../../src/sets/affine/rows.js";
import { openSet } from "../../src/sets/open.js";
import { Floats, withMemory } from "../../src/wasm/memory.js";
import { randomProblem, SHAPES } from "../sets/affine/support.js";
import { DISTANCES, mapEntries } from "../support/naive.js";
import { randomModel, range, seeded } from "../support/random.js";
import { seeds } from "../support/sweep.js";

test.each([
  ["terminal-affine-gap", 0.3890036],
  ["unplayed-penalty-entry", 5.616438],
  ["unplayed-penalty-affine", 4.587156],
  ["duplicate-direction-gap", -0.184994],
])("%s closes", async (name, value) => {
  const { mdp, policy, uncertainty } = await readProblem(readFileSync(new URL(`inputs/${name}.json`, import.meta.url)));
  expect(evaluate(mdp, policy, uncertainty)).toMatchObject({ status: "optimal", value: expect.closeTo(value, 5) });
});

test.each(DISTANCES)("a penalty on an action that is not played costs a %s ball no digits", (kind) => {
  const model = randomModel(seeded(2), { states: 4, depth: 3, zeros: 0 });
  const mdp = createMdp({
    ...model,
    costs: mapEntries(model.costs, (cost, _, action, next) => cost + 1e12 * action * next),
  });
  for (const scope of ["pair", "state", "model"]) {
    const set = { kind, scope, radius: 0.05 };
    expect(evaluate(mdp, [0, 0, 0, 0], set).status, scope).toBe("optimal");
    expect(solve(mdp, set).status, scope).toBe("optimal");
  }
});

test("a direction that is a blend of others gives the answer of the set without it, proven", () => {
  for (const seed of seeds(24)) {
    const random = seeded(seed);
    const { mdp, policy, set } = randomProblem(random, { parameters: 2, states: 4, shape: SHAPES[0] });
    const shares = [random() - 0.5, seed % 2 ? 0 : random()];
    const blend = mapEntries(
      set.directions[0],
      (weight, s, a, next) => shares[0] * weight + shares[1] * set.directions[1][s][a][next],
    );
    const wide = (size) => ({ lower: range(size, () => -1e3), upper: range(size, () => 1e3) });
    // Both regions are all that keeps the kernel valid, so the sets are the same.
    const plain = evaluate(mdp, policy, { kind: "affine", directions: set.directions, region: wide(2) });
    const result = evaluate(mdp, policy, { kind: "affine", directions: [blend, ...set.directions], region: wide(3) });
    expect(result.status, `seed ${seed}`).toBe(plain.status);
    expect(result.bounds.upper, `seed ${seed}`).toBeGreaterThanOrEqual(plain.bounds.lower);
    expect(result.bounds.lower, `seed ${seed}`).toBeLessThanOrEqual(plain.bounds.upper);
  }
});

test("a matrix that is accepted though slightly indefinite widens the ball around an ellipsoid", () => {
  const matrix = [Float64Array.of(1, 1), Float64Array.of(1, 1 - 5e-9)];
  const along = [1e3, -1e3];
  const form = along[0] ** 2 + 2 * along[0] * along[1] + matrix[1][1] * along[1] ** 2;
  expect(squareRoots(matrix)).toHaveLength(1);
  expect(form).toBeLessThan(-4e-3);
  expect(mostNegative(matrix, matrix, Float64Array.of(1e3, 1e3))).toBeGreaterThanOrEqual(-form);
});

test.each(DISTANCES)("%s: a cutoff that falls does not take the bound below what was cut off", (kind) => {
  for (const seed of seeds(12, 3)) {
    const mdp = createMdp(randomModel(seeded(seed), { states: 4 }));
    const set = { kind, scope: "model", radius: 0.3 };
    const { value, nominalValue } = evaluate(mdp, "uniform", set, { tolerance: 1e-3 });
    withMemory(() => {
      const open = openSet(mdp, set);
      const policy = Floats.from(readPolicy(mdp, "uniform"));
      const incumbent = {
        policy,
        point: open.start,
        value: nominalValue,
        cutoff: value + 0.01 * (value - nominalValue),
        offer() {},
      };
      const prover = createProver(open, incumbent);
      for (let step = 0; step < 100 && prover.step(); step++) if (step === seed) incumbent.cutoff = nominalValue;
      incumbent.cutoff = nominalValue;
      expect(prover.upper, `seed ${seed}`).toBeGreaterThanOrEqual(value);
    });
  }
});
