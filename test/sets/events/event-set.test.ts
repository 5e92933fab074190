import { describe, expect, test } from "vitest";
import { inventory } from "../../../src/examples/index.js";
import {
  createMdp,
  evaluate,
  linearOracle,
  nonRectangularity,
  project,
  rectangularHull,
  solve,
  transitionsOf,
  withEvents,
  withKernel,
} from "../../../src/index.js";
import { dot, sum } from "../../support/naive.js";
import { pick, range, seeded } from "../../support/random.js";
import { seeds } from "../../support/sweep.js";
import { isMember, LAW_KINDS, randomEventModel, randomEventPolicy, randomShape, searchLaws } from "./support.js";

const expectClose = (left, right, seed) => expect(Math.abs(left / right - 1), `seed ${seed}`).toBeLessThan(2e-6);

/** The `linf` ball on the law as an affine set, whose parameters are the changes of the probabilities. */
function asAffine({ transitions, events: { probabilities } }, radius, scope) {
  const directions = probabilities.map((_, event) =>
    transitions
      .filter((row) => row.event === event)
      .map(({ state, action, next, cost, probability }) => ({ state, action, next, cost, weight: probability })),
  );
  const region = {
    lower: probabilities.map((share) => -Math.min(share, radius)),
    upper: probabilities.map(() => radius),
  };
  return { kind: "affine", directions, region, scope };
}

describe("a ball on the law", () => {
  test.each(LAW_KINDS)("%s by pair is the ball on each row, where each event has an outcome of its own", (kind) => {
    for (const seed of seeds(40)) {
      const random = seeded(seed);
      const model = randomEventModel(random, { ...randomShape(random, seed), mixed: false });
      const mdp = createMdp(model);
      const plain = withKernel(mdp, transitionsOf(mdp));
      const ball = { kind, radius: pick(random, [0, 0.05, 0.7]), scope: "pair" };
      const policy = randomEventPolicy(random, model);
      expectClose(evaluate(mdp, policy, ball).value, evaluate(plain, policy, ball).value, seed);
      const result = solve(mdp, ball);
      expect(result).toMatchObject({ status: "optimal", method: "policy-iteration" });
      expectClose(result.value, solve(plain, ball).value, seed);
      expectClose(evaluate(withKernel(mdp, result.kernel), result.policy).value, result.value, seed);
    }
  });

  test.each(["pair", "state", "model"])("linf with scope %s agrees with the same affine set", (scope) => {
    for (const seed of seeds(30, 4)) {
      const random = seeded(seed);
      const model = randomEventModel(random, randomShape(random, seed));
      const mdp = createMdp(model);
      const policy = randomEventPolicy(random, model);
      for (const run of [(set) => evaluate(mdp, policy, set), (set) => solve(mdp, set)]) {
        const [ours, theirs] = [{ kind: "linf", radius: 0.2, scope }, asAffine(model, 0.2, scope)].map(run);
        expect(ours.bounds.lower, `seed ${seed}`).toBeLessThanOrEqual(theirs.bounds.upper);
        expect(ours.bounds.upper, `seed ${seed}`).toBeGreaterThanOrEqual(theirs.bounds.lower);
        if (scope !== "model") expect(ours.status, `seed ${seed}`).toBe("optimal");
      }
    }
  });

  test.each(LAW_KINDS)("%s by state gives the value of the game between many actions and one law", (kind) => {
    for (const seed of seeds(30, 4)) {
      const random = seeded(seed);
      const [actions, events] = [pick(random, [3, 40]), pick(random, [3, 12])];
      const costs = range(actions, () => range(events, random));
      const transitions = costs.flatMap((row, action) =>
        row.map((cost, event) => ({ state: 0, action, event, next: 0, cost })),
      );
      const ball = { kind, radius: pick(random, [0.05, 0.5]), scope: "state" };
      const { status, value, policy } = solve(createMdp({ discount: 0, transitions, events: "uniform" }), ball);
      expect(status, `seed ${seed}`).toBe("optimal");
      const center = range(events, () => 1 / events);
      const paid = (law) =>
        dot(
          policy[0],
          costs.map((row) => dot(row, law)),
        );
      expect(searchLaws(random, ball, center, paid, 2)).toBeLessThanOrEqual(value * (1 + 1e-6));
      const cheapest = (law) => Math.min(...costs.map((row) => dot(row, law)));
      expect(searchLaws(random, ball, center, cheapest, 2)).toBeLessThanOrEqual(value * (1 + 1e-6));
    }
  });

  test("of one event, of radius 0, or with equal costs changes nothing", () => {
    const shops = [{ events: 1 }, {}, { fixedCost: 0, unitCost: 0, holdingCost: 0, shortageCost: 0 }];
    shops.forEach((options, index) => {
      const mdp = createMdp(inventory({ capacity: 5, ...options }).model);
      const { value, status } = solve(mdp, { kind: "likelihood", ...(index === 1 && { radius: 0 }) });
      expect(status).toBe("optimal");
      expect(value).toBeCloseTo(solve(mdp).value, 6);
    });
  });
});

describe("the likelihood set", () => {
  const { model, policy } = inventory({ capacity: 8, events: 5, observations: 40 });
  const mdp = createMdp(model);
  const loss = (counts, law) =>
    sum(counts.map((count, event) => count && count * Math.log(count / sum(counts) / law[event])));

  test("reaches half the χ² quantile, or the radius given, for the model's counts or for others", () => {
    expect(loss(model.events.counts, solve(mdp, { kind: "likelihood", level: 0.99 }).law)).toBeCloseTo(13.2767 / 2, 4);
    const counts = [5, 0, 20, 9, 0];
    const { law } = evaluate(withEvents(mdp, { counts }), policy, { kind: "likelihood", radius: 1.3528 });
    expect(loss(counts, law)).toBeCloseTo(1.3528, 8);
  });

  test("gives a law that reproduces the value, by every method", () => {
    const best = evaluate(mdp, policy, { kind: "likelihood" }).value;
    for (const method of ["global", "frank-wolfe", "projected-gradient", "langevin"]) {
      const { value, law } = evaluate(mdp, policy, { kind: "likelihood" }, { method });
      expect(evaluate(withEvents(mdp, { probabilities: law }), policy).value).toBeCloseTo(value, 6);
      expect(value).toBeCloseTo(best, 3);
    }
    const byState = { kind: "likelihood", scope: "state" };
    expect(evaluate(mdp, policy, byState, { method: "frank-wolfe" }).value).toBeCloseTo(
      evaluate(mdp, policy, byState).value,
      3,
    );
  });

  test("serves the building blocks", () => {
    const ball = { kind: "l2", radius: 0.1, scope: "model" };
    const center = Array.from(mdp.events.probabilities);
    const { parameters } = project(mdp, ball, [1, 0, 0, 0, 0]);
    expect(isMember(ball, center, parameters, 1e-12) && parameters[0] > center[0] + 0.05).toBe(true);
    const { value, bound } = linearOracle(mdp, ball, [{ state: 2, action: 0, next: 2, weight: 1 }]);
    expect([value, bound].map((each) => each - center[0])).toEqual(
      range(2, () => expect.closeTo(0.1 * Math.sqrt(0.8), 9)),
    );
    expect(rectangularHull({ kind: "likelihood" })).toEqual({ kind: "likelihood", scope: "state" });
    expect(nonRectangularity(mdp, policy, { kind: "likelihood" })).toBeGreaterThan(0);
  });

  test.each([
    [mdp, { kind: "likelihood", level: 95 }, "must lie between 0 and 1"],
    [mdp, { kind: "likelihood", level: 0.9, radius: 1 }, "not both"],
    [mdp, { kind: "l1", radius: -1 }, "radius must be"],
    [mdp, { kind: "l1", radius: 1, support: "full" }, "does not apply"],
    [mdp, { kind: "kl", radius: 1, weights: [] }, "takes no weights"],
    [withEvents(mdp, "uniform"), { kind: "likelihood" }, "needs counts"],
    [withKernel(mdp, []), { kind: "likelihood" }, "this model has none"],
  ])("refuses bad input: %#", (given, set, message) => {
    expect(() => solve(given, set)).toThrow(message);
  });
});

test("inventory draws its counts from its law, and refuses bad options", () => {
  const { model, law } = inventory({ events: 6, meanDemand: 2, observations: 40_000 });
  expect(law[2] / law[0]).toBeCloseTo(2, 12);
  model.events.counts.forEach((count, event) => {
    expect(Math.abs(count / 40_000 - law[event])).toBeLessThan(0.01);
  });
  expect(() => inventory({ capacity: 0 })).toThrow("capacity must be");
  expect(() => inventory({ capacity: 1e6 })).toThrow("the limit is");
});
