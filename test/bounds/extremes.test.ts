// Balls whose numbers are at the ends of a double's range. Each must give what its plain neighbour gives.
import { describe, expect, test } from "vitest";
import { createMdp, evaluate, solve } from "../../src/index.js";
import { randomModel, range, seeded } from "../support/random.js";

/** State 0 can fall into the costly state 2 with this chance. State 1 has a row of its own, and leads back. */
function model(fall) {
  const row = (state, chances, cost) =>
    chances.map((probability, next) => ({ state, action: 0, next, probability, cost }));
  const transitions = [...row(0, [0.5, 0.5, fall], 0), ...row(1, [0.3, 0.6, 0.1], 1), ...row(2, [0.2, 0.1, 0.7], 5)];
  return createMdp({ discount: 0.9, initial: [1, 0, 0], transitions });
}

function expectNear(result, value, digits) {
  expect(result.status).toBe("optimal");
  expect(result.value).toBeCloseTo(value, digits);
}

describe.each(["pair", "model"])("scope %s", (scope) => {
  test.each([1e-190, 1e-250, 1e-300, 1e-320])("a burg ball treats a centre of %d as nearly 0", (fall) => {
    const ball = { kind: "burg", radius: 0.5, scope };
    expectNear(evaluate(model(fall), "uniform", ball), evaluate(model(1e-30), "uniform", ball).value, 4);
  });

  test("a kl ball moves about radius/log(1/centre) to an entry, down to the least centre", () => {
    const weights = [[1], [1e9], [1e9]];
    const gains = [1e-250, 1e-290, 1e-305, 1e-320].map((fall) => {
      const { bounds, value, kernel } = evaluate(model(fall), "uniform", { kind: "kl", radius: 300, scope, weights });
      expect(bounds.upper - value).toBeLessThan(1e-4);
      return (kernel.probability[2] * -Math.log(fall)) / 300;
    });
    for (const gain of gains) expect(gain).toBeCloseTo(1, 2);
  });

  test.each(["l2", "kl", "burg"])("rows of a %s ball with a vast weight stay put, and spend nothing", (kind) => {
    const stiff = (weight) => {
      const weights = [weight, 1, weight].map((own) => [kind === "l2" ? [own, own, own] : own]);
      return evaluate(model(0), "uniform", { kind, radius: 0.1, scope, weights });
    };
    for (const weight of [1e24, 1e28, 1e30]) expectNear(stiff(weight), stiff(1e16).value, 4);
  });
});

/** One action. State s has the cost and the row of `rows[s]`, and the process starts in state 0. */
const chain = (discount, rows) =>
  createMdp({
    discount,
    initial: rows.map((_, state) => Number(state === 0)),
    transitions: rows.flatMap(([cost, row], state) =>
      row.flatMap((probability, next) => (probability > 0 ? [{ state, action: 0, next, probability, cost }] : [])),
    ),
  });

test.each([5e-324, 1e-320])("a probability of %d does not lower the bound of a burg ball", (rare) => {
  const worst = (chance) => {
    const rows = [
      [0, [0.8, 0.2, 0]],
      [1, [0.3, 0.7, chance]],
      [0, [0, 0, 1]],
    ];
    return evaluate(chain(0.99, rows), "uniform", { kind: "burg", scope: "model", radius: 2 });
  };
  expect(worst(rare).bounds.upper).toBeGreaterThanOrEqual(worst(0).value - 1e-8);
});

test.each(["kl", "burg"])("the rounding of a stiff row spends none of the radius of a %s ball", (kind) => {
  const mdp = chain(0.9, [
    [0, [0.8, 0.2, 0]],
    [1, [0.07, 0.11, 0.82]],
    [2, [1, 0, 0]],
  ]);
  const worst = (weight) =>
    evaluate(mdp, "uniform", { kind, scope: "model", radius: 0.1, weights: [[1], [weight], [1]] });
  // A weight of 1e19 lets the row move by 1e-10.
  expect(worst(1e30).bounds.upper).toBeGreaterThanOrEqual(worst(1e19).value - 1e-8);
});

test("potentials that diverge do not end the proof", () => {
  const mdp = chain(0.99, [
    [0, [0.7, 0.3, 0]],
    [1, [0.8, 0, 0.2]],
    [2, [0.4, 0.2, 0.4]],
  ]);
  expect(evaluate(mdp, "uniform", { kind: "kl", scope: "model", radius: 1 }).status).toBe("optimal");
});

test.each([1e-144, 1e-148, 1e-152])("a burg ball's bounds hold where the values are near %d", (scale) => {
  const input = randomModel(seeded(1));
  const tiny = createMdp({ ...input, costs: input.costs.map((row) => row.map((cost) => scale * cost)) });
  for (const scope of ["pair", "state"]) {
    const ball = { kind: "burg", radius: 30, scope };
    const [plain, scaled] = [createMdp(input), tiny].map((mdp) => solve(mdp, ball).bounds);
    expect(scaled.upper / scale).toBeGreaterThanOrEqual(plain.lower);
    expect(scaled.lower / scale).toBeLessThanOrEqual(plain.upper);
  }
});

test("a burg ball bounds a chance that falls to about 1e-148 along a chain", () => {
  const ball = { kind: "burg", radius: 3 };
  const chanceAfter = (length) => {
    const transitions = range(length).flatMap((state) =>
      [state + 1, "lost"].map((next) => ({ state: `${state}`, action: "go", next: `${next}`, probability: 0.5 })),
    );
    const mdp = createMdp({
      transitions,
      goal: [`${length}`],
      initial: range(length + 2, (state) => Number(state === 0)),
    });
    return solve(mdp, ball);
  };
  const step = chanceAfter(1).value;
  for (const length of [45, 46, 47, 48]) {
    const { bounds } = chanceAfter(length);
    expect(bounds.lower / step ** length).toBeLessThanOrEqual(1 + 1e-6);
    expect(bounds.upper / step ** length).toBeGreaterThanOrEqual(1 - 1e-6);
  }
});
