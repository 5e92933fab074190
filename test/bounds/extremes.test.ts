// Balls whose numbers are at the ends of a double's range. Each must give what its plain neighbour gives.
import { describe, expect, test } from "vitest";
import { createMdp, evaluate } from "../../src/index.js";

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
