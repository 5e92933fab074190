import { describe, expect, test } from "vitest";
import {
  createMdp,
  evaluate,
  kernelGradient,
  linearOracle,
  nonRectangularity,
  project,
  rectangularHull,
  withKernel,
} from "../../src/index.js";
import {
  DISTANCES,
  dot,
  KINDS,
  mapEntries,
  naiveMaximum,
  naiveSet,
  randomSet,
  sum,
  toDense,
  violation,
} from "../support/naive.js";
import { pick, randomModel, randomPolicy, seeded } from "../support/random.js";
import { seeds } from "../support/sweep.js";

const flat = (table) => table.flat(2);

function problem(kind, seed, { states, radius }) {
  const random = seeded(seed);
  const model = randomModel(random, { states: pick(random, states), actions: seed % 2 ? 1 : 2 });
  const set = randomSet(random, model, { kind, radius: pick(random, radius) });
  const table = mapEntries(model.transitions, () => (seed % 3 ? 2 * random() - 1 : pick(random, [0, 0.5, 1])));
  return { random, model, set, table, mdp: createMdp(model), naive: naiveSet(model, set) };
}

describe.each(KINDS)("%s", (kind) => {
  test.each(seeds(12, 2))("the oracle and the projection reach their naive twins' optima (seed %i)", (seed) => {
    const { model, set, table, mdp, naive } = problem(kind, seed, { states: [3], radius: [0.05, 0.3, 1, 100] });
    const { value, bound } = linearOracle(mdp, set, table);
    const best = naiveMaximum(naive, (entry, p) => entry.at(table) * p);
    expect(value).toBeCloseTo(best, 3);
    expect(bound).toBeCloseTo(value, 9);

    const nearest = flat(toDense(model, project(mdp, set, table).kernel));
    const squares = sum(nearest.map((p, index) => (p - flat(table)[index]) ** 2));
    expect(-squares / 2).toBeCloseTo(
      naiveMaximum(naive, (entry, p) => -((p - entry.at(table)) ** 2) / 2),
      3,
    );
  });

  test("answers are members and meet the optimality conditions, at any radius and scale", () => {
    for (const seed of seeds(300)) {
      const radius = [0, 1e-300, 1e-18, 1e-7, 0.02, 0.4, 3, 100, 1e300];
      const { random, model, set, table, mdp, naive } = problem(kind, seed, { states: [1, 2, 3, 6, 14, 40], radius });
      const label = `seed ${seed}`;
      const scale = pick(random, [1e-40, 1, 1, 1e40]);
      const answer = linearOracle(
        mdp,
        set,
        mapEntries(table, (value) => scale * value),
      );
      const vertex = toDense(model, answer.kernel);
      expect(violation(naive, vertex), label).toBeLessThan(1e-11);
      expect((answer.bound - answer.value) / scale, label).toBeLessThan(1e-9);

      // p is the projection of x exactly if no member P has ⟨x − p, P − p⟩ > 0.
      const reach = pick(random, [1e-3, 1, 1, 1e4]);
      const point = mapEntries(
        table,
        (value, state, action, next) => model.transitions[state][action][next] + reach * value,
      );
      const nearest = toDense(model, project(mdp, set, point).kernel);
      expect(violation(naive, nearest), label).toBeLessThan(1e-11);
      expect(dot(flat(table), flat(nearest)), label).toBeLessThan(answer.bound / scale + 1e-10);
      const away = mapEntries(point, (value, state, action, next) => value - nearest[state][action][next]);
      expect(linearOracle(mdp, set, away).value - dot(flat(away), flat(nearest)), label).toBeLessThan(
        1e-6 * (1 + reach),
      );
    }
  });
});

test.each(DISTANCES)("%s is accurate with weights that span twenty magnitudes", (kind) => {
  for (const seed of seeds(100)) {
    const random = seeded(seed);
    const model = randomModel(random, { states: 4 });
    const weight = () => 10 ** Math.round(20 * random() - 14);
    const byEntry = kind === "l1" || kind === "l2";
    const weights = byEntry ? mapEntries(model.transitions, weight) : model.transitions.map((rows) => rows.map(weight));
    const set = { kind, radius: 0.1, weights, scope: pick(random, ["pair", "state", "model"]), support: "full" };
    const direction = mapEntries(model.transitions, random);
    const { kernel, value, bound } = linearOracle(createMdp(model), set, direction);
    expect(violation(naiveSet(model, set), toDense(model, kernel)), `seed ${seed}`).toBeLessThan(1e-8);
    expect(bound - value, `seed ${seed}`).toBeLessThan(1e-9);
    const far = project(
      createMdp(model),
      set,
      mapEntries(direction, (entry) => 1e3 * entry),
    ).kernel;
    expect(dot(flat(direction), flat(toDense(model, far))), `seed ${seed}`).toBeLessThan(bound + 1e-9);
  }
});

test.each(["l2", "kl", "burg"])("%s moves by the square root of a tiny budget", (kind) => {
  const mdp = createMdp({ discount: 0.5, transitions: [[[0.5, 0.5]], [[0, 1]]], costs: [0, 1] });
  const { kernel } = linearOracle(mdp, { kind, radius: kind === "l2" ? 1e-9 : 1e-18 }, [[[0, 1]], [[0, 0]]]);
  expect((kernel.probability[1] - 0.5) / 1e-9).toBeCloseTo(Math.SQRT1_2, 3);
});

describe("rectangularity", () => {
  const random = seeded(1);
  const model = randomModel(random, { depth: 3 });
  const [mdp, policy] = [createMdp(model), randomPolicy(random, model, 0)];
  const set = { kind: "kl", radius: 0.1, scope: "model" };

  test("each hull is more pessimistic than the last, and a hull of a hull never shrinks", () => {
    const sets = [set, rectangularHull(set, "state"), rectangularHull(set, "pair")];
    const [own, byState, byPair] = sets.map((each) => evaluate(mdp, policy, each).value);
    expect(own).toBeLessThan(byState);
    expect(byState).toBeLessThan(byPair);
    expect(rectangularHull(sets[2], "state")).toEqual(sets[2]);
  });

  test("the degree of non-rectangularity is the hull's gain over the set's, at any kernel", () => {
    const { kernel } = evaluate(mdp, policy, set);
    const gradient = kernelGradient(withKernel(mdp, kernel), policy);
    const gain = linearOracle(mdp, rectangularHull(set), gradient).value - linearOracle(mdp, set, gradient).value;
    expect(gain).toBeGreaterThan(0.1);
    expect(nonRectangularity(mdp, policy, set, kernel)).toBeCloseTo(gain, 8);
    expect(nonRectangularity(mdp, policy, rectangularHull(set))).toBe(0);
  });
});

test.each([1e10, 1e16, 1e30])("an l2 weight of %d on the best entry does not hide the others' gain", (stiff) => {
  const mdp = createMdp({ discount: 0.5, transitions: [[[0, 0, 0, 1]], [], [], []], costs: [0, 0, 0, 0] });
  const set = { kind: "l2", radius: 1, support: "full", weights: [[[stiff, 1, 1, 2]], [], [], []] };
  const { value, bound } = linearOracle(mdp, set, [[[10, 5, 6, 0]], [], [], []]);
  // The row (0, 0.169, 0.4507, 0.3803) is a member.
  expect(value).toBeGreaterThan(3.549);
  expect(bound).toBeCloseTo(value, 9);
});

test.each(["l1", "burg"])("a %s projection is a member even where rounding hides its price", (kind) => {
  for (const seed of seeds(200)) {
    const random = seeded(seed);
    const model = randomModel(random);
    const weight = () => pick(random, [1, 1, 1e8, 1e20]);
    const weights =
      kind === "l1" ? mapEntries(model.transitions, weight) : model.transitions.map((rows) => rows.map(weight));
    const set = { kind, radius: 0.1, weights, scope: "model" };
    const mdp = createMdp(model);
    const direction = mapEntries(model.transitions, random);
    const nearest = toDense(
      model,
      project(
        mdp,
        set,
        mapEntries(direction, (entry) => 1e6 * entry),
      ).kernel,
    );
    expect(dot(flat(direction), flat(nearest)), `seed ${seed}`).toBeLessThan(
      linearOracle(mdp, set, direction).bound + 1e-8,
    );
  }
});
