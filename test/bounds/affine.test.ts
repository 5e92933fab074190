import { describe, expect, it } from "vitest";
import { BoxProver } from "../../src/bounds/affine/boxes.js";
import { Expansion } from "../../src/bounds/affine/expansion.js";
import { createProver } from "../../src/bounds/index.js";
import { readPolicy } from "../../src/model/policy.js";
import { openAffineSet } from "../../src/sets/affine/affine-set.js";
import { Floats, withMemory } from "../../src/wasm/memory.js";
import { costAt, randomProblem, SHAPES } from "../sets/affine/support.js";
import { pick, range, seeded } from "../support/random.js";
import { SWEEPING, seeds } from "../support/sweep.js";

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

function finish(task) {
  for (;;) {
    const { done, value } = task.next();
    if (done) return value;
  }
}

describe("branch and bound", () => {
  it("is never contradicted by exhaustive search, and closes the gap", () => {
    for (const seed of seeds(240, 12)) {
      const problem = tinyProblem(seed);
      withMemory(() => {
        const set = openAffineSet(problem.mdp, problem.set);
        const highest = gridMaximum(problem, set);
        const size = 1 + Math.abs(highest);
        const incumbent = incumbentFor(problem, set);
        const prover = createProver(set, incumbent);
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
          const deaf = new BoxProver(set, incumbentFor(problem, set, truth - below * size), capacity);
          expect(Math.min(...trace(deaf, 500)), `seed ${seed}`).toBeGreaterThan(truth - 1e-9 * size);
          expect(deaf.queue.parts.length).toBeLessThanOrEqual(capacity);
        }
      });
    }
  });

  it("bounds the value at every sampled member of a box, from any centre", () => {
    let tightest = Infinity;
    for (const seed of seeds(160, 12)) {
      const random = seeded(seed);
      const size = pick(random, [1, 2, 4, 7]);
      const model = {
        states: seed % 40 === 0 ? 70 : 4,
        zeros: 0.5,
        depth: 3,
        discount: pick(random, [0.6, 0.9, 0.99]),
      };
      const problem = randomProblem(random, { ...model, parameters: size, shape: SHAPES[seed % 4] });
      withMemory(() => {
        const set = openAffineSet(problem.mdp, problem.set);
        const expansion = new Expansion(set, Floats.from(readPolicy(problem.mdp, problem.policy)));
        const member = new Floats(size);
        const draw = () => {
          set.project(Floats.from(range(size, () => 2 * random() - 1)), member);
          return [...member.view];
        };
        const [middle, share] = [draw(), pick(random, [1, 0.3, 0.03])];
        const points = range(6, () => draw().map((value, index) => middle[index] + share * (value - middle[index])));
        const side = (extreme) => range(size, (index) => extreme(...points.map((point) => point[index])));
        const highest = Math.max(...points.map((point) => costAt(problem, point)));
        for (const center of points) {
          expansion.box.view.set([...side(Math.min), ...side(Math.max)]);
          expansion.center.view.set(center);
          // A rough accuracy leaves large residuals in the iterative solves.
          const bounds = [expansion.quadraticBound(0.1, () => -Infinity), expansion.hullBound(0.1)].map(finish);
          expect(Math.min(...bounds), `seed ${seed}`).toBeGreaterThanOrEqual(highest);
          tightest = Math.min(tightest, bounds[0] - highest);
        }
      });
    }
    if (SWEEPING) expect(tightest).toBeLessThan(1e-6);
  });

  it("closes the gap on a confidence region with 12 parameters", () => {
    const problem = randomProblem(seeded(12), { parameters: 12, shape: "likelihood", states: 15, zeros: 0.6 });
    withMemory(() => {
      const set = openAffineSet(problem.mdp, problem.set);
      const incumbent = incumbentFor(problem, set);
      const prover = createProver(set, incumbent);
      const goesOn = range(500, () => prover.step());
      expect(goesOn.at(-1)).toBe(false);
      expect(prover.upper).toBeLessThanOrEqual(incumbent.cutoff);
    });
  });
});
