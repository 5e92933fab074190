// A search that finds the optimum would hide an unsound bound, since no bound is put below the incumbent.
// So these provers get an incumbent that never improves, and must still stay above the true worst case.
import { describe, expect, test } from "vitest";
import { cutAt, Slice } from "../../../src/bounds/events/slice.js";
import { createProver } from "../../../src/bounds/index.js";
import { inventory } from "../../../src/examples/index.js";
import { createMdp, evaluate, solve } from "../../../src/index.js";
import { readPolicy } from "../../../src/model/policy.js";
import { Laws } from "../../../src/sets/events/laws.js";
import { openSet } from "../../../src/sets/open.js";
import { Floats, withMemory } from "../../../src/wasm/memory.js";
import { ResidentSquares } from "../../../src/wasm/squares.js";
import { dot } from "../../support/naive.js";
import { pick, randomDistribution, range, seeded } from "../../support/random.js";
import { SWEEPING, seeds } from "../../support/sweep.js";
import {
  isMember,
  LAW_KINDS,
  randomEventModel,
  randomEventPolicy,
  randomShape,
  searchLaws,
  towards,
  valueUnder,
} from "./support.js";

/** The lowest bound that a prover reaches, if it is told that the worst case is `value`. */
function lowestBound(mdp, policy, uncertainty, value, steps) {
  return withMemory(() => {
    const set = openSet(mdp, uncertainty);
    const resident = Floats.from(readPolicy(mdp, policy));
    const prover = createProver(set, { policy: resident, point: set.start, value, cutoff: value, offer() {} });
    let lowest = Infinity;
    for (let step = 0; step < steps && prover.step(); step++) lowest = Math.min(lowest, prover.upper);
    return Math.min(lowest, prover.upper);
  });
}

test.each(LAW_KINDS)("%s: no bound falls below a law that the prover was not shown", (kind) => {
  const cases = seeds(60, 4);
  let close = 0;
  for (const seed of cases) {
    const random = seeded(seed);
    const model = randomEventModel(random, randomShape(random, seed));
    const policy = randomEventPolicy(random, model);
    const ball = { kind, radius: pick(random, [0.01, 0.3, 1.5]) };
    const mdp = createMdp(model);
    const center = model.events.probabilities;
    const found = searchLaws(random, ball, center, (law) => valueUnder(model, policy, law));
    const result = evaluate(mdp, policy, ball);
    expect(result.status, `seed ${seed}`).toBe("optimal");
    expect(result.bounds.upper, `seed ${seed}`).toBeGreaterThanOrEqual(found - 1e-11 * found);
    expect(isMember(ball, center, result.law, 1e-9), `seed ${seed}`).toBe(true);
    expect(valueUnder(model, policy, result.law)).toBeCloseTo(result.value, 8);

    const margin = result.value - result.nominalValue;
    const bound = lowestBound(mdp, policy, ball, result.value - pick(random, [1e-4, 0.01, 0.5]) * margin - 1e-9, 40);
    expect(bound, `seed ${seed}`).toBeGreaterThanOrEqual(result.value * (1 - 1e-12));
    if (bound - result.value <= 0.01 * margin + 1e-8) close++;
  }
  expect(close).toBeGreaterThanOrEqual(0.75 * cases.length);
});

test("an inventory's bound stays above its worst case, with events never seen", () => {
  for (const seed of seeds(12, 2)) {
    const options = { capacity: 12, events: 8, observations: 20, unitCost: seed % 2, holdingCost: 1, seed };
    const { model, policy } = inventory(options);
    const mdp = createMdp(model);
    const { value, nominalValue } = evaluate(mdp, policy, { kind: "likelihood" });
    const bound = lowestBound(mdp, policy, { kind: "likelihood" }, value * (1 - 1e-4), 150);
    expect(bound).toBeGreaterThanOrEqual(value * (1 - 1e-12));
    expect(bound - value).toBeLessThan(0.25 * (value - nominalValue));
  }
});

describe("a trap", () => {
  // Event 0 costs a little at once. Only a run of event 1 reaches the last state, which costs much and holds the chain.
  const length = 7;
  const transitions = range(length + 1).flatMap((state) =>
    range(3, (event) => ({
      state,
      action: 0,
      event,
      next: event === 1 ? Math.min(length, state + 1) : 0,
      cost: state === length ? 30 : Number(event === 0),
    })),
  );
  const initial = range(length + 1, (state) => Number(state === 0));
  const model = { discount: 0.95, states: range(length + 1, String), transitions, initial };
  const center = [0.3, 0.2, 0.5];
  const mdp = createMdp({ ...model, events: { probabilities: center } });

  test.each([
    { kind: "l1", radius: 1.1 },
    { kind: "kl", radius: 0.75 },
    { kind: "burg", radius: 0.75 },
  ])("that the local search misses is found by the proof: $kind", (ball) => {
    const local = evaluate(mdp, "uniform", ball, { method: "frank-wolfe" });
    const grid = range(101).flatMap((first) => range(101 - first, (second) => [first, second, 100 - first - second]));
    const laws = grid.map((parts) => parts.map((part) => part / 100)).filter((law) => isMember(ball, center, law));
    const policy = model.states.map(() => [1, 0]);
    const worst = Math.max(...laws.map((law) => valueUnder(model, policy, law)));
    expect(worst).toBeGreaterThan(1.2 * local.value);
    expect(lowestBound(mdp, "uniform", ball, local.value, 100)).toBeGreaterThanOrEqual(worst * (1 - 1e-12));
    const { value, status } = evaluate(mdp, "uniform", ball);
    expect(value).toBeGreaterThanOrEqual(worst * (1 - 1e-9));
    expect(status).toBe("optimal");
  });
});

test("inventories of capacity 30 are solved to optimality, whatever the costs and the amount of data", () => {
  for (const seed of seeds(60)) {
    const random = seeded(seed);
    const { model } = inventory({
      fixedCost: pick(random, [0, 4, 40]),
      unitCost: pick(random, [1, 2]),
      holdingCost: pick(random, [0.1, 0.5]),
      shortageCost: pick(random, [7, 20]),
      observations: pick(random, [50, 500, 5000]),
      seed,
    });
    expect(solve(createMdp(model), { kind: "likelihood" }).status, `seed ${seed}`).toBe("optimal");
  }
});

test.runIf(SWEEPING)("so is one of capacity 100 with 40 events, most of them never seen", () => {
  const { model } = inventory({ capacity: 100, events: 40, fixedCost: 40, observations: 50 });
  expect(solve(createMdp(model), { kind: "likelihood" }, { tolerance: 1e-4 }).status).toBe("optimal");
});

test.each(LAW_KINDS)("%s: a slice's maximum is attained by a member that meets the cuts", (kind) => {
  for (const seed of seeds(100, 10)) {
    const random = seeded(seed);
    const size = pick(random, [3, 6, 20]);
    const center = randomDistribution(random, size, 0.2);
    const ball = { kind, radius: pick(random, [0.05, 0.5]) };
    const direction = () => Float64Array.from(center, () => random() - 0.5);
    const start = Float64Array.from(center);
    const cuts = range(seed % 4, () => cutAt(start, direction(), pick(random, [0, 1e-4, 0.02])));
    const meets = (law) => cuts.every(({ slopes, limit }) => dot(slopes, law) <= limit + 1e-12);
    const payoff = direction();
    const gainOf = (law) => dot(payoff, law) - dot(payoff, center);
    withMemory(() => {
      const slice = new Slice(new Laws(start, ball));
      slice.moveTo(start, cuts);
      const bound = slice.expect(0).maximize(payoff, (upper, lower) => upper - lower <= 1e-5);
      const best = Array.from(slice.best(new Float64Array(size)));
      expect(isMember(ball, center, best, 1e-9) && meets(best), `seed ${seed}`).toBe(true);
      expect(bound - gainOf(best), `seed ${seed}`).toBeGreaterThanOrEqual(-1e-12);
      expect(bound - gainOf(best), `seed ${seed}`).toBeLessThan(1e-4);
      const others = range(30, () => towards(ball, center, randomDistribution(random, size, 0.5))).filter(meets);
      for (const law of others) expect(gainOf(law)).toBeLessThanOrEqual(bound);
    });
  }
});

test.each([1, 2, 3, 8, 21])("a form of size %i splits into squares that are orthonormal in the metric", (size) => {
  const random = seeded(size);
  const scales = range(size, () => 0.5 + random());
  for (const rank of [0, 1, size]) {
    const vectors = range(rank, () => range(size, () => random() - 0.5));
    const entry = (row, column) =>
      dot(
        vectors.map((v, at) => (-1) ** at * v[row]),
        [...vectors.map((v) => v[column])],
      );
    const table = (cell) => range(size * size, (index) => cell(Math.floor(index / size), index % size));
    withMemory(() => {
      const squares = new ResidentSquares(size);
      squares.matrix.view.set(table((row, column) => (rank > 0 ? entry(row, column) : 0)));
      squares.factor.view.set(table((row, column) => (row === column ? scales[row] : 0)));
      squares.inverse.view.set(table((row, column) => (row === column ? 1 / scales[row] : 0)));
      expect(squares.split()).toBeLessThan(1e-11);
      const forms = range(size, (square) =>
        Array.from(squares.forms.view.subarray(square * size, (square + 1) * size)),
      );
      const z = range(size, random);
      const total = dot(
        Array.from(squares.weights.view),
        forms.map((form) => dot(form, z) ** 2),
      );
      expect(total).toBeCloseTo(
        vectors.reduce((sum, v, at) => sum + (-1) ** at * dot(v, z) ** 2, 0),
        11,
      );
      const unit = forms.map((form) => form.map((slope, index) => slope / scales[index]));
      for (const [at, form] of unit.entries()) expect(dot(form, unit[0])).toBeCloseTo(Number(at === 0), 12);
    });
  }
});
