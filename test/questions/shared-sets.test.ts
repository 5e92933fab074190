// Non-rectangular sets at discount 1, and with a cooperating nature.
import { describe, expect, test } from "vitest";
import { createProver } from "../../src/bounds/index.js";
import { createMdp, evaluate, kernelGradient, occupancy, solve, transitionsOf, withKernel } from "../../src/index.js";
import { readPolicy } from "../../src/model/policy.js";
import { openSet } from "../../src/sets/open.js";
import { worstDifference } from "../../src/solvers/difference.js";
import { requireEnding } from "../../src/total/duration.js";
import { Floats, withMemory } from "../../src/wasm/memory.js";
import { pick, randomDistribution, range, seeded } from "../support/random.js";
import { seeds } from "../support/sweep.js";
import { expectProven, NATURES, table } from "./support.js";

/** Every row ends the process with a chance of its own. Half of the self-loops are strong, and most are free. */
function episodic(random, live = 3) {
  const sign = pick(random, [1, -1, 0]);
  const transitions = range(live).flatMap((state) =>
    range(2).flatMap((action) => {
      const odds = randomDistribution(random, live + 1).map((share, next) => share + (next === live ? 0.5 : 0));
      if (random() < 0.5) odds[state] += 4;
      const sum = odds.reduce((total, share) => total + share);
      const cost = (next) => (next === state && random() < 0.8 ? 0 : sign * random() || 2 * random() - 1);
      return odds.map((share, next) => ({ state, action, next, probability: share / sum, cost: cost(next) }));
    }),
  );
  return { discount: 1, transitions, initial: range(live + 1, (state) => Number(state === 0)) };
}

function tied(random, { transitions }) {
  const directions = range(2, () => {
    const weights = range(transitions.length / 4, () => (random() - 0.5) / 2);
    return transitions.flatMap(({ state, action, next }, row) => {
      const [first, last] = [transitions[row - next], transitions[row - next + 3]];
      const weight = weights[row >> 2] * Math.min(first.probability, last.probability);
      return next % 3 === 0 ? [{ state, action, next, weight: next ? weight : -weight }] : [];
    });
  });
  return { kind: "affine", directions, region: { lower: [-1.5, -1.5], upper: [1.5, 1.5] } };
}

/** A segment between two kernels, known only by its oracle. */
function segment(random, { transitions }) {
  const ends = range(2, () =>
    range(transitions.length / 4).flatMap(() => randomDistribution(random, 4).map((share) => 0.8 * share + 0.05)),
  );
  const gain = (direction, end) => end.reduce((sum, share, entry) => sum + share * direction[entry], 0);
  return { maximize: (direction) => ends[Number(gain(direction, ends[1]) > gain(direction, ends[0]))] };
}

function problemOf(seed) {
  const random = seeded(seed);
  const input = episodic(random);
  const kind = ["l1", "l2", "kl", "burg", "affine", "custom", "events"][seed % 7];
  if (kind === "events") {
    const transitions = input.transitions.map(({ next, probability, ...row }) => ({
      ...row,
      event: next,
      next: next === 3 ? 3 : pick(random, [0, 1, 2, 3]),
    }));
    return { input: { ...input, transitions, events: { counts: [9, 5, 12, 8] } }, set: { kind: "likelihood" } };
  }
  const ball = { kind, scope: "model", radius: kind === "burg" ? 0.15 : 0.04 };
  return { input, set: kind === "affine" ? tied(random, input) : kind === "custom" ? segment(random, input) : ball };
}

describe.each(NATURES)("%s nature", (nature) => {
  test("discount 1 gives the limit of discounting", () => {
    for (const seed of seeds(42, 7)) {
      const { input, set } = problemOf(seed);
      const result = evaluate(createMdp(input), "uniform", set, { nature });
      const near = evaluate(createMdp({ ...input, discount: 1 - 1e-9 }), "uniform", set, {
        nature,
        method: "frank-wolfe",
      });
      const sign = nature === "adversarial" ? 1 : -1;
      expect(sign * result.value).toBeGreaterThan(sign * near.value - 1e-6);
      expect(result.bounds.upper - result.bounds.lower).toBeLessThan(1e-3);
    }
  });

  test("a prover's bound holds though the value found is far too low", () => {
    for (const seed of seeds(70, 7)) {
      const { input, set: uncertainty } = problemOf(seed);
      const mdp = createMdp(input);
      const sign = nature === "adversarial" ? 1 : -1;
      const { value, nominalValue } = evaluate(mdp, "uniform", uncertainty, { nature, tolerance: 1e-3 });
      withMemory(() => {
        const set = openSet(mdp, uncertainty);
        if (sign < 0) set.model.negate();
        const policy = Floats.from(readPolicy(mdp, "uniform"));
        requireEnding(set.model, set.hull, [policy]);
        const low = sign * value - Math.abs(value - nominalValue) * pick(seeded(seed), [0.02, 0.5]);
        const prover = createProver(set, { policy, point: set.start, value: low, cutoff: low, offer() {} });
        for (let step = 0; step < 60 && prover.step(); step++);
        expect(prover.upper).toBeGreaterThanOrEqual(sign * value);
        expect(prover.upper).toBeLessThan(Infinity);
      });
    }
  });

  test.each([1, 0.9])("solve at discount %f: no policy beats the bounds", (discount) => {
    for (const seed of seeds(21, 0).concat(4)) {
      const { input, set } = problemOf(seed);
      const mdp = createMdp({ ...input, discount });
      const result = solve(mdp, set, { nature, tolerance: 1e-4 });
      const policies = range(8, (bits) => [bits & 1, (bits >> 1) & 1, bits >> 2, null]);
      const rivals = policies.map((policy) => evaluate(mdp, policy, set, { nature, tolerance: 1e-4 }).bounds.upper);
      expect(result.bounds.lower).toBeLessThanOrEqual(Math.min(...rivals));
      expect(result.value).toBeLessThan(Math.min(...rivals) + 1e-3);
      if (nature === "cooperative" && set.kind === "affine") expect(result.status).toBe("optimal");
    }
  });
});

describe("a process that need not end", () => {
  const rows = [
    ["play", "on", "play", 0.8],
    ["play", "on", "won", 0.1],
    ["play", "on", "lost", 0.1],
    ["lost", "on", "lost", 1],
  ];
  const chance = createMdp({ transitions: table(rows), goal: ["won"], initial: [1, 0, 0] });
  const ball = (radius) => ({ kind: "l1", scope: "model", radius });

  test("is fine in states from which nothing can follow", () => {
    const result = solve(chance, ball(0.1));
    expectProven(result, 0.25);
    expect(result.kernel.next).toEqual(transitionsOf(chance).next);
    expectProven(solve(chance, { kind: "l1", radius: 0.1 }, { method: "value-iteration" }), 0.25);
  });

  test.each(NATURES)("is fine for solve under a policy that it need not play: %s", (nature) => {
    const transitions = table([...rows, ["play", "wait", "play", 1]]);
    const mdp = createMdp({ transitions, goal: ["won"], initial: [1, 0, 0] });
    const result = solve(mdp, ball(0.1), { nature });
    expectProven(result, nature === "adversarial" ? 0.25 : 0.75);
    expect(result.policy[0]).toEqual([1, 0]);
  });

  test("is refused elsewhere, with the states that keep it", () => {
    expect(() => solve(chance, ball(0.5))).toThrow(/ends under every member and every policy.* stay for good.* "play"/);
    const costs = [1, 0, 0];
    expect(() =>
      evaluate(createMdp({ transitions: table(rows), goal: ["won"], avoid: ["lost"], costs }), "uniform", ball(0.1)),
    ).toThrow(/miss the goal and end in "lost"/);
    expect(() => occupancy(chance, "uniform")).toThrow(/needs a policy that ends, but it can stay in "lost"/);
  });
});

test("the blocks work at discount 1 for a policy that ends", () => {
  const mdp = createMdp({
    discount: 1,
    initial: [1, 0],
    transitions: table([
      ["on", "go", "on", 0.75, 1],
      ["on", "go", "off", 0.25, 1],
    ]),
  });
  expect(occupancy(mdp, "uniform")).toEqual([4, 1]);
  expect([...kernelGradient(mdp, "uniform").weight]).toEqual([20, 4]);
});

test("the difference of two policies at discount 1", () => {
  const mdp = createMdp(episodic(seeded(3)));
  const policies = [0, 1].map((action) => [action, action, action, null]);
  const { value, bounds, kernel } = worstDifference(mdp, ...policies, { kind: "burg", scope: "model", radius: 0.01 });
  const [own, other] = policies.map((policy) => evaluate(withKernel(mdp, kernel), policy).value);
  expect(value).toBeCloseTo(own - other, 9);
  expect(bounds.upper - value).toBeLessThan(0.2);
});
