import { describe, expect, it } from "vitest";
import { createMdp } from "../../../src/model/create.js";
import { openAffineSet } from "../../../src/sets/affine/affine-set.js";
import { estimateParameters, possibleTransitions } from "../../../src/sets/affine/estimate.js";
import { Floats, withMemory } from "../../../src/wasm/memory.js";
import { pick, range, seeded } from "../../support/random.js";
import { seeds } from "../../support/sweep.js";
import { logLikelihood, randomProblem, SHAPES, violation } from "./support.js";

const mdp = createMdp({ discount: 0.5, transitions: range(3, () => [[0.5, 0.5, 0]]), costs: [0, 1, 2] });
const move = (state, next, from) => [
  { state, action: 0, next, weight: 1 },
  { state, action: 0, next: from, weight: -1 },
];
const seen = (state, weights) => weights.map((weight, next) => ({ state, action: 0, next, weight }));
const structure = (directions, region) => ({
  kind: "affine",
  directions,
  region: { lower: directions.map(() => -1), upper: directions.map(() => 1), ...region },
});
const near = (values) => values.map((value) => expect.closeTo(value, 8));

describe("the estimate", () => {
  it("pools tied rows, and leaves a parameter without data nearest 0", () => {
    const set = structure([[...move(0, 0, 1), ...move(1, 0, 1)], move(2, 0, 1)], { lower: [-1, 0.1] });
    const estimate = estimateParameters(mdp, set, [...seen(0, [50, 10]), ...seen(1, [30, 10])]);
    expect(estimate.parameters).toEqual(near([0.3, 0.1]));
    expect(estimate.information[0][0]).toBeCloseTo(100 / (0.8 * 0.2), 5);
    expect(estimate.information[1]).toEqual([0, 0]);
    expect(estimate.dimension).toBe(1);
    expect([...estimate.kernel.probability]).toEqual(near([0.8, 0.2, 0.8, 0.2, 0.6, 0.4]));
  });

  it("reaches the boundary, and counts the parameters of transitions that were never seen", () => {
    const estimate = estimateParameters(mdp, structure([move(0, 2, 0), move(0, 1, 0)]), seen(0, [0, 0, 7]));
    expect(estimate.parameters).toEqual(near([1, -0.5]));
    expect(estimate.dimension).toBe(2);
  });

  it("shares a move between repeated directions", () => {
    const estimate = estimateParameters(mdp, structure([move(0, 0, 1), move(0, 0, 1)]), seen(0, [9e8, 1e8]));
    expect(estimate.parameters).toEqual(near([0.2, 0.2]));
    expect(estimate.dimension).toBe(1);
  });

  it.each([
    [3, {}],
    [2, { lower: [0, -1, -1], upper: [0, 1, 1] }],
    [
      2,
      {
        inequalities: {
          matrix: [
            [1, -1, 0],
            [-1, 1, 0],
          ],
          bounds: [0, 0],
        },
      },
    ],
    [
      1,
      {
        inequalities: {
          matrix: [
            [1, -1, 0],
            [0, 1, -1],
            [-1, 0, 1],
          ],
          bounds: [0, 0, 0],
        },
      },
    ],
    [1, { lower: [0, 0, -1], inequalities: { matrix: [[1, 1, 0]], bounds: [0] } }],
    [
      2,
      {
        ellipsoid: {
          center: [0, 0, 0],
          matrix: [
            [1, 1, 0],
            [1, 1, 0],
            [0, 0, 0],
          ],
          radius: 0,
        },
      },
    ],
  ])("has dimension %d on the region's affine hull: %#", (dimension, region) => {
    const set = structure(
      range(3, (state) => move(state, 0, 1)),
      region,
    );
    expect(
      estimateParameters(
        mdp,
        set,
        range(3).flatMap((state) => seen(state, [3, 4 + state])),
      ).dimension,
    ).toBe(dimension);
  });

  it("knows which transitions the region rules out", () => {
    const set = structure([move(0, 2, 0), move(1, 2, 0)], { upper: [1, 0] });
    const { state, next } = possibleTransitions(mdp, set);
    expect([...state].filter((_, entry) => next[entry] === 2)).toEqual([0]);
    for (const from of [1, 2]) {
      expect(() => estimateParameters(mdp, set, seen(from, [1, 1, 1]))).toThrow(
        `state "${from}", action "0", next state "2"`,
      );
    }
  });

  it("is a member that no other member beats", () => {
    for (const seed of seeds(300, 12)) {
      const random = seeded(seed);
      const problem = randomProblem(random, {
        parameters: pick(random, [1, 3, 6]),
        shape: SHAPES[seed % 4],
        awkward: seed % 3 > 0,
      });
      const counts = problem.input.transitions.map((rows) =>
        rows.map((row) => row.map((base) => (base > 0 && random() < 0.4 ? 20 * random() : 0))),
      );
      const { parameters } = estimateParameters(problem.mdp, problem.set, counts);
      expect(violation(problem, parameters), `seed ${seed}`).toBeLessThan(1e-8);
      withMemory(() => {
        const set = openAffineSet(problem.mdp, problem.set);
        const member = new Floats(set.dimension);
        const rivals = [1, 0.1, 0.01, 0.001].map((length) => {
          set.project(
            Floats.from(parameters.map((value, index) => value + length * problem.units[index] * (random() - 0.5))),
            member,
          );
          return logLikelihood(problem, counts, member.view);
        });
        expect(Math.max(...rivals), `seed ${seed}`).toBeLessThan(logLikelihood(problem, counts, parameters) + 1e-6);
      });
    }
  });
});
