import { expect, test } from "vitest";
import { gridWorld } from "../../src/examples/index.js";
import { createMdp, evaluate, solve } from "../../src/index.js";
import { KINDS, naiveSet, naiveValue, randomSet, toDense, violation } from "../support/naive.js";
import { pick, randomModel, randomPolicy, range, seeded } from "../support/random.js";
import { seeds } from "../support/sweep.js";

test.each(KINDS)("%s: the answer is a saddle point, at any radius, discount and scale of costs", (kind) => {
  for (const seed of seeds(150, 12)) {
    const random = seeded(seed);
    const label = `seed ${seed}`;
    const model = randomModel(random, {
      states: pick(random, [1, 2, 5, 13, 35]),
      actions: pick(random, [1, 2, 5]),
      zeros: pick(random, [0, 0.5, 0.9]),
      depth: pick(random, [1, 2, 3]),
      discount: pick(random, [0, 0.5, 0.95, 0.9999]),
      ties: seed % 3 === 0,
    });
    const scale = pick(random, [1e-30, 1, 1, 1e30]);
    model.costs = JSON.parse(JSON.stringify(model.costs), (_, cost) => (Array.isArray(cost) ? cost : scale * cost));
    const radius = pick(random, [0, 1e-20, 1e-6, 0.05, 0.3, 1.5, 30, 1e200]);
    const set = randomSet(random, model, { kind, radius, scope: pick(random, ["pair", "state", "state"]) });
    const mdp = createMdp(model);
    const best = solve(mdp, set);
    expect(best.status, label).toBe("optimal");
    const kernel = toDense(model, best.kernel);
    expect(violation(naiveSet(model, set), kernel), label).toBeLessThan(1e-10);
    const accuracy = 1e-6 * (Math.abs(best.value) + scale / (1 - model.discount));
    expect(Math.abs(best.value - naiveValue(model, best.policy, kernel)), label).toBeLessThan(accuracy);

    // The adversary can do no better against this policy, and no other policy does better against the adversary.
    expect(Math.abs(evaluate(mdp, best.policy, set).value - best.value), label).toBeLessThan(accuracy);
    const other = randomPolicy(random, model);
    for (const share of [1, 0.01]) {
      const mixed = other.map((row, state) =>
        row.map((value, action) => share * value + (1 - share) * best.policy[state][action]),
      );
      const rival = evaluate(mdp, mixed, set);
      expect(rival.status, label).toBe("optimal");
      expect(rival.bounds.upper, label).toBeGreaterThanOrEqual(best.bounds.lower);
    }
    if (model.discount > 0.95) continue;
    expect(Math.abs(solve(mdp, set, { method: "value-iteration" }).value - best.value), label).toBeLessThan(accuracy);
  }
});

test("with one budget per state, the best policy randomises", () => {
  const coin = [0, 0.5, 0.5];
  const mdp = createMdp({
    discount: 0.5,
    transitions: [[coin, coin], [], [[0, 0, 1]]],
    costs: [0, 0, 1],
    initial: [1, 0, 0],
  });
  const shared = solve(mdp, { kind: "l1", radius: 0.4, scope: "state" });
  expect(shared.policy).toEqual([
    [expect.closeTo(0.5, 9), expect.closeTo(0.5, 9)],
    [0, 0],
    [1, 0],
  ]);
  expect(shared.stateValues).toEqual([expect.closeTo(0.6, 9), 0, expect.closeTo(2, 9)]);
  expect(solve(mdp, { kind: "l1", radius: 0.4 }).value).toBeCloseTo(0.7, 9);
});

function queue(length) {
  const transitions = range(length).flatMap((state) =>
    [0.3, 0.42].flatMap((service, action) =>
      [
        [Math.max(0, state - 1), service],
        [state, 0.65 - service],
        [Math.min(length - 1, state + 1), 0.35],
      ].map(([next, probability]) => ({ state, action, next, probability, cost: state / length + 0.02 * action })),
    ),
  );
  return { discount: 0.999, transitions };
}

test.each([
  ["a long queue", queue(3000)],
  ["a grid", gridWorld({ size: 40, discount: 0.999 }).model],
])("%s that mixes slowly is solved and proven", (_, model) => {
  const mdp = createMdp(model);
  for (const set of [undefined, { kind: "l1", radius: 0.1 }, { kind: "kl", radius: 0.01, scope: "state" }]) {
    const best = solve(mdp, set);
    expect(best.status).toBe("optimal");
    const checked = evaluate(mdp, best.policy, set, { method: "frank-wolfe" });
    expect(checked.value / best.value).toBeCloseTo(1, 6);
  }
});

test("policy iteration converges where updating both players at once would cycle", () => {
  const transitions = [
    [
      [0.5, 0.5, 0],
      [1, 0, 0],
    ],
    [
      [0, 0.5, 0.5],
      [1, 0, 0],
    ],
    [
      [0, 0.5, 0.5],
      [0, 0, 1],
    ],
  ];
  const costs = [
    [
      [3, 3, 2],
      [4, 1, 0],
    ],
    [
      [2, 3, 4],
      [5, 3, 2],
    ],
    [
      [0, -1, 2],
      [0, 1, 5],
    ],
  ];
  const result = solve(createMdp({ discount: 0.95, transitions, costs }), { kind: "l1", radius: 2 });
  expect([result.status, result.value]).toEqual(["optimal", expect.closeTo(176 / 3, 9)]);
});

test("a distant reward reaches the start of a long chain in few iterations", () => {
  const length = 2000;
  const transitions = range(length).flatMap((state) => {
    const [left, right] = [Math.max(0, state - 1), Math.min(length - 1, state + 1)];
    const swim = { state, action: 1, reward: Number(state === length - 1) };
    return [
      { state, action: 0, next: left, probability: 1, reward: state ? 0 : 0.005 },
      { ...swim, next: left, probability: 0.1 },
      { ...swim, next: right, probability: 0.9 },
    ];
  });
  const result = solve(createMdp({ discount: 0.999, transitions }), { kind: "l1", radius: 0.1 });
  expect([result.status, result.policy[100]]).toEqual(["optimal", [0, 1]]);
  expect(result.iterations).toBeLessThan(100);
});
