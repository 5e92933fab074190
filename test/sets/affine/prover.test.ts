import { describe, expect, it } from "vitest";
import { readPolicy } from "../../../src/model/policy.js";
import { openAffineSet } from "../../../src/sets/affine/affine-set.js";
import { BranchAndBound } from "../../../src/sets/affine/prover.js";
import { Floats, withMemory } from "../../../src/wasm/memory.js";
import { pick, range, seeded } from "../../support/random.js";
import { costAt, randomProblem, SHAPES } from "./support.js";

const CASES = Number(process.env.AFFINE_CASES ?? 240);

function tinyProblem(seed) {
  const random = seeded(seed);
  return randomProblem(random, {
    parameters: pick(random, [1, 2, 2, 3]),
    shape: SHAPES[seed % 4],
    awkward: seed % 3 === 0,
    states: pick(random, [2, 3, 5]),
    zeros: pick(random, [0.2, 0.6]),
    depth: pick(random, [1, 2, 3]),
    discount: pick(random, [0, 0.5, 0.9, 0.9, 0.99, 0.9999]),
    objective: pick(random, ["costs", "rewards"]),
  });
}

/** The highest cost on a grid over the box, projected onto the set, and then on finer grids around the best. */
function gridMaximum(problem, set) {
  const { lower, upper } = problem.set.region;
  const size = set.dimension;
  const steps = [41, 9, 5][size - 1];
  const [target, member] = [new Floats(size), new Floats(size)];
  let best = { value: -Infinity, point: lower.map((value, index) => (value + upper[index]) / 2) };
  for (const zoom of [1, 0.2, 0.03]) {
    const around = best.point;
    for (let cell = 0; cell < steps ** size; cell++) {
      const place = (index) => (Math.floor(cell / steps ** index) % steps) / (steps - 1) - 0.5;
      target.view.set(around.map((value, index) => value + zoom * place(index) * (upper[index] - lower[index])));
      set.project(target, member);
      const value = costAt(problem, member.view);
      if (value > best.value) best = { value, point: [...member.view] };
    }
  }
  return best.value;
}

/** Takes what the prover offers, or with `deaf` ignores it and keeps to a fixed cutoff. */
function incumbentFor(problem, set, deaf) {
  return {
    policy: Floats.from(readPolicy(problem.mdp, problem.policy)),
    point: new Floats(set.dimension).copy(set.start),
    value: costAt(problem, set.start.view),
    get cutoff() {
      return deaf ?? this.value + 1e-6 * (1 + Math.abs(this.value));
    },
    offer(point) {
      const value = costAt(problem, point.view);
      if (deaf !== undefined || value <= this.value) return;
      this.value = value;
      this.point.copy(point);
    },
  };
}

/** The bounds after every pause of the prover, which are finer than its steps. */
function trace(prover, pauses) {
  const bounds = [];
  while (bounds.length < pauses && !prover.task.next().done) bounds.push(prover.upper);
  return [...bounds, prover.upper];
}

describe("branch and bound", () => {
  it("is never contradicted by exhaustive search, and closes the gap", () => {
    for (let seed = 0; seed < CASES; seed++) {
      const problem = tinyProblem(seed);
      withMemory(() => {
        const set = openAffineSet(problem.mdp, problem.set);
        const highest = gridMaximum(problem, set);
        const size = 1 + Math.abs(highest);
        const incumbent = incumbentFor(problem, set);
        const prover = set.createProver(incumbent);
        for (let steps = 0; steps < 500 && prover.step(); steps++);
        expect(prover.upper - incumbent.value, `seed ${seed}`).toBeLessThan(2e-6 * size);
        expect(incumbent.value, `seed ${seed}`).toBeGreaterThan(highest - 2e-6 * size);

        // With a cutoff below the maximum, a box that is cut or bounded wrongly shows.
        const truth = Math.max(highest, incumbent.value);
        for (const [below, capacity] of [
          [1e-5, 1000],
          [1e-2, 1000],
          [1, 4],
        ]) {
          const deaf = new BranchAndBound(set, incumbentFor(problem, set, truth - below * size), capacity);
          expect(Math.min(...trace(deaf, 500)), `seed ${seed}`).toBeGreaterThan(truth - 1e-9 * size);
          expect(deaf.queue.boxes.length).toBeLessThanOrEqual(capacity);
        }
      });
    }
  }, 1e6);

  it("closes the gap on a confidence region with 12 parameters", () => {
    const problem = randomProblem(seeded(12), { parameters: 12, shape: "likelihood", states: 15, zeros: 0.6 });
    withMemory(() => {
      const set = openAffineSet(problem.mdp, problem.set);
      const incumbent = incumbentFor(problem, set);
      const prover = set.createProver(incumbent);
      const goesOn = range(500, () => prover.step());
      expect(goesOn.at(-1)).toBe(false);
      expect(prover.upper).toBeLessThanOrEqual(incumbent.cutoff);
    });
  });
});
