// Tiny problems of every kind, against exhaustive search over a grid of kernels and policies.
import { expect, onTestFinished, test, vi } from "vitest";
import { createMdp, evaluate, solve } from "../../src/index.js";
import * as results from "../../src/solvers/result.js";
import { KINDS, mapEntries, naiveSet, naiveValue, randomSet, toDense, violation } from "../support/naive.js";
import { pick, randomModel, randomPolicy, range, seeded } from "../support/random.js";
import { seeds } from "../support/sweep.js";

const GRID = 7;
const SLACK = 1e-9;

/** With two states a row is one number, so a kernel is four. */
const kernelOf = (shares) =>
  [0, 2].map((first) => [0, 1].map((action) => [shares[first + action], 1 - shares[first + action]]));

/** The members on a grid, and the points where the rays to the other grid points leave the set. */
function ballMembers(model, set, inside) {
  const naive = naiveSet(model, set);
  const start = inside.flat().map((row) => row[0]);
  const closed = naive.groups.flat().map((row) => row.some((entry) => entry.upper === 0));
  return range(GRID ** 4, (code) => {
    const goal = range(4, (row) => (closed[row] ? start[row] : (Math.floor(code / GRID ** row) % GRID) / (GRID - 1)));
    const along = (share) => kernelOf(start.map((value, row) => value + share * (goal[row] - value)));
    let share = 1;
    if (code % 7 === 0)
      for (let step = 0.5; step > 1e-3; step /= 2)
        share += violation(naive, along(share)) > 1e-15 ? -step : share < 1 ? step : 0;
    return along(share);
  }).filter((kernel) => violation(naive, kernel) <= 1e-15);
}

function affineSet(random, model) {
  const directions = range(2, () =>
    model.transitions.map((rows) =>
      rows.map(() =>
        pick(random, [
          [0, 0],
          [0.5, -0.5],
          [-0.3, 0.3],
        ]),
      ),
    ),
  );
  const members = range(41 * 41, (code) => {
    const [first, second] = [(code % 41) / 20 - 1, Math.floor(code / 41) / 20 - 1];
    return mapEntries(
      model.transitions,
      (value, s, a, next) => value + first * directions[0][s][a][next] + second * directions[1][s][a][next],
    );
  }).filter((kernel) => kernel.flat(2).every((value) => value >= 0));
  return { set: { kind: "affine", directions, region: { lower: [-1, -1], upper: [1, 1] } }, members };
}

function randomOptions(random, task, rectangular) {
  const methods = ["auto", "auto", "global", "frank-wolfe", "langevin", "projected-gradient"];
  const method = pick(random, rectangular ? [...methods, "value-iteration"] : methods);
  const stop = pick(random, [
    {},
    {},
    { maxIterations: 1 },
    { maxIterations: 4 },
    { timeLimit: 1e-9 },
    { tolerance: 0.05 },
  ]);
  const paper = task === "solve" && random() < 0.15;
  return { ...(paper ? { method: "actor-critic", stepSize: 0.02 } : { method }), ...stop };
}

test.each([...KINDS, "affine"])("exhaustive search contradicts no bound of a %s set", (kind) => {
  // A result's bounds are widened to hold its value, which would hide a wrong one. `assemble` gets the solver's own.
  const assemble = vi.spyOn(results, "assemble");
  onTestFinished(() => assemble.mockRestore());
  for (const seed of seeds(60)) {
    const random = seeded(1000 * kind.length + seed);
    const objective = pick(random, ["costs", "rewards"]);
    const sign = objective === "costs" ? 1 : -1;
    const shape = { states: 2, zeros: 0.15, depth: pick(random, [2, 3]), discount: pick(random, [0, 0.6, 0.9, 0.99]) };
    const model = randomModel(random, { ...shape, objective, ties: seed % 6 === 0 });
    const mdp = createMdp(model);
    const policy = randomPolicy(random, model);
    let { set, members } = kind === "affine" ? affineSet(random, model) : {};
    if (!set) {
      set = randomSet(random, model, { kind, ...(seed % 2 ? { scope: "model" } : {}) });
      members = ballMembers(
        model,
        set,
        kind === "interval" ? toDense(model, evaluate(mdp, policy, set).kernel) : model.transitions,
      );
    }
    const worstFound = (candidate) => Math.max(...members.map((kernel) => sign * naiveValue(model, candidate, kernel)));
    const asCosts = ({ lower, upper }) => (sign > 0 ? [lower, upper] : [-upper, -lower]);

    for (const task of ["evaluate", "solve"]) {
      const reports = [];
      const calls = pick(random, [1, 3, 1e9, 1e9]);
      const onProgress = ({ bounds }) => reports.push(asCosts(bounds)) < calls;
      const options = { ...randomOptions(random, task, kind !== "affine" && set.scope !== "model"), onProgress };
      const label = `${task}, seed ${seed}, ${JSON.stringify(options)}`;
      assemble.mockClear();
      const result = task === "solve" ? solve(mdp, set, options) : evaluate(mdp, policy, set, options);
      const [[, own]] = assemble.mock.calls;
      const [lower, upper] = asCosts(result.bounds);
      const kernel = toDense(model, result.kernel);
      if (kind !== "affine") expect(violation(naiveSet(model, set), kernel), label).toBeLessThan(1e-10);
      expect(result.value, label).toBeCloseTo(naiveValue(model, result.policy, kernel), 8);
      const found = Math.max(worstFound(result.policy), sign * result.value);
      expect(upper, label).toBeGreaterThanOrEqual(found - SLACK);
      expect(lower, label).toBeLessThanOrEqual(sign * result.value);
      expect(own.lower, label).toBeLessThanOrEqual(sign * result.value + SLACK);
      expect(own.upper, label).toBeGreaterThanOrEqual(found - SLACK);
      if (result.status === "optimal") {
        expect(upper - lower, label).toBeLessThanOrEqual((options.tolerance ?? 1e-6) * Math.abs(result.value) + SLACK);
      }

      // A grid only ever finds too little, so a lower bound meets the upper bounds that the grid has just vouched for.
      const rivals =
        task === "evaluate"
          ? [policy]
          : [
              result.policy,
              ...range(25, (code) => [code % 5, Math.floor(code / 5)].map((share) => [share / 4, 1 - share / 4])),
            ];
      const ceiling = Math.min(...rivals.map((rival) => asCosts(evaluate(mdp, rival, set).bounds)[1]));
      for (const [low, high] of [[lower, upper], [own.lower, own.upper], ...reports]) {
        expect(low, label).toBeLessThanOrEqual(ceiling + SLACK);
        expect(high, label).toBeGreaterThanOrEqual((task === "evaluate" ? found : lower) - SLACK);
      }
    }
  }
});
