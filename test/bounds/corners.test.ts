// Shared balls whose numbers lie at the limits of a double.
import { expect, test } from "vitest";
import { createMdp, evaluate } from "../../src/index.js";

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
