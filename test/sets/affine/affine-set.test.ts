import { describe, expect, it } from "vitest";
import { createMdp } from "../../../src/model/create.js";
import { toKernel } from "../../../src/model/kernel.js";
import { openAffineSet } from "../../../src/sets/affine/affine-set.js";
import { Floats, withMemory } from "../../../src/wasm/memory.js";
import { pick, range, seeded } from "../../support/random.js";
import { SWEEPING, seeds } from "../../support/sweep.js";
import { costOf, denseKernel, dot, randomProblem, SHAPES } from "./support.js";

function toDense({ model }, kernel) {
  const { state, action, next, probability } = toKernel(model.layout, kernel.view.slice());
  const dense = range(model.states, () => model.mdp.actions.map(() => range(model.states, () => 0)));
  for (const [entry, value] of probability.entries()) dense[state[entry]][action[entry]][next[entry]] = value;
  return dense;
}

const actionCosts = (input, kernel, values) =>
  kernel.map((rows, state) =>
    rows.map((row, action) =>
      dot(
        row,
        values.map((value, next) => costOf(input, state, action, next) + input.discount * value),
      ),
    ),
  );

describe("an affine set", () => {
  it.each(["model", "state", "pair"])("maps points to kernels, and payoffs back, at scope %s", (scope) => {
    for (const seed of seeds(60, 12)) {
      const random = seeded(seed);
      const problem = randomProblem(random, { shape: SHAPES[seed % 4], awkward: true, depth: 3 });
      withMemory(() => {
        const set = openAffineSet(problem.mdp, { ...problem.set, scope });
        const [point, best, gradient] = range(3, () => new Floats(set.dimension));
        set.project(Floats.from(range(set.dimension, (index) => (random() - 0.5) * problem.units[index % 3])), point);
        const kernel = toDense(set, set.kernelAt(point));
        for (let pair = 0; pair < 8; pair++) {
          const group = { model: 0, state: pair >> 1, pair }[scope];
          const expected = denseKernel(problem, point.view.slice(3 * group))[pair >> 1][pair & 1];
          expect(kernel[pair >> 1][pair & 1]).toEqual(expected.map((value) => expect.closeTo(value, 9)));
        }
        expect(Math.min(...kernel.flat(2))).toBeGreaterThanOrEqual(0);

        const [weights, values] = [8, 4].map((length) => range(length, random));
        const payoff = { weights: Floats.from(weights), values: Floats.from(values), extra: set.model.entryCost };
        const paid = (at) =>
          dot(weights, actionCosts(problem.input, toDense(set, set.kernelAt(at)), values).flat()) -
          dot(weights, set.model.pairCost.view);
        const bound = set.maximize(payoff, best);
        set.pullBack(payoff, gradient);
        expect(bound).toBeCloseTo(paid(best), 6);
        expect(bound).toBeGreaterThan(paid(point) - 1e-9);
        expect(gradient.dot(best) - gradient.dot(point)).toBeCloseTo(paid(best) - paid(point), 8);
      });
    }
  });

  it.each(["state", "pair"])("has exact Bellman operators at scope %s", (scope) => {
    let randomised = 0;
    for (const seed of seeds(300, 12)) {
      const random = seeded(seed);
      const options = {
        parameters: pick(random, [1, 2, 5]),
        actions: pick(random, [2, 3, 5]),
        depth: pick(random, [1, 1, 3]),
      };
      const problem = randomProblem(random, {
        ...options,
        shape: SHAPES[seed % 4],
        awkward: seed % 3 === 0,
        ties: seed % 5 === 0,
      });
      withMemory(() => {
        const set = openAffineSet(problem.mdp, { ...problem.set, scope });
        const values = range(4, () => 10 * random());
        const policy = Floats.from(problem.policy.flat());
        const sweep = { kernel: new Floats(set.model.entries), lower: new Floats(4), upper: new Floats(4) };
        const best = new Floats(set.dimension);
        for (const operator of ["respond", "improve"]) {
          set.hull[operator](Floats.from(values), policy, sweep);
          const costs = actionCosts(problem.input, toDense(set, sweep.kernel), values);
          set.maximize({ weights: policy, values: Floats.from(values), extra: set.model.entryCost }, best);
          const worst = actionCosts(problem.input, toDense(set, set.kernelAt(best)), values);
          for (let state = 0; state < 4; state++) {
            const shares = [...policy.view.slice(state * options.actions, (state + 1) * options.actions)];
            const paid = operator === "respond" ? dot(shares, costs[state]) : Math.min(...costs[state]);
            expect(shares.reduce((sum, share) => sum + Math.abs(share))).toBeCloseTo(1, 12);
            expect(sweep.lower.view[state], `seed ${seed}`).toBeCloseTo(paid, 8);
            expect(sweep.upper.view[state], `seed ${seed}`).toBeCloseTo(paid, 5);
            expect(sweep.upper.view[state], `seed ${seed}`).toBeGreaterThan(dot(shares, worst[state]) - 1e-9);
            if (operator === "improve" && Math.max(...shares) < 0.99) randomised++;
          }
        }
      });
    }
    if (SWEEPING && scope === "state") expect(randomised).toBeGreaterThan(30);
  });

  const mdp = createMdp({ discount: 0.5, transitions: [[[0.5, 0.5]], [[0, 1]]], costs: [1, 0] });
  const shift = [0, 1].map((next) => ({ state: 1, action: 0, next, weight: 1 - 2 * next }));
  const valid = { kind: "affine", directions: [shift], region: { lower: [0.25], upper: [2] } };

  it("opens transitions, puts the nominal kernel at the centre, and starts nearest to it", () => {
    withMemory(() => {
      const set = openAffineSet(mdp, { ...valid, center: [0.125], statistics: {} });
      expect([...set.model.nominal.view]).toEqual([0.5, 0.5, 0.125, 0.875]);
      expect([...set.start.view]).toEqual([0.25]);
      expect(set.rectangular).toBe(false);
    });
  });

  it.each([
    [{ directions: [] }, /needs 1 to 1000 directions/],
    [{ directions: [[{ state: 7, action: 0, next: 0, weight: 1 }]] }, /directions\[0\]\[0\].state/],
    [{ regoin: {} }, /Did you mean "region"/],
    [{ scope: "action" }, /scope cannot be "action"/],
    [{ center: [2] }, /At center, the probability of state "1", action "0", next state "1" is -1/],
    [{ center: [0.5], directions: [[shift[0]]] }, /sum to 1.5/],
    [{ region: { lower: [0, 0], upper: [1] } }, /region.lower has 2 elements, but needs 1, one per direction/],
    [{ region: { lower: [0], upper: [Number.NaN] } }, /region.upper\[0\] must be a finite number/],
    [{ region: { ...valid.region, inequalities: { matrix: [[1]], bounds: [] } } }, /bounds has 0 elements/],
    [{ region: { ...valid.region, ellipsoid: { center: [0], matrix: [[-1]], radius: 1 } } }, /positive semidefinite/],
    [{ region: { ...valid.region, ellipsoid: { center: [0], matrix: [[1]], radius: -1 } } }, /radius must be/],
    [
      { region: { ...valid.region, likelihood: { center: [0], counts: [shift[0]], radius: 1 } } },
      /center rules out state "1"/,
    ],
  ])("refuses bad input: %#", (change, message) => {
    const open = () => withMemory(() => openAffineSet(mdp, { ...valid, ...change }));
    expect(open).toThrow(
      expect.objectContaining({ code: "invalid-uncertainty", message: expect.stringMatching(message) }),
    );
  });
});
