import { describe, expect, it } from "vitest";
import { certify, createMdp, learn, simulate } from "../../src/index.js";
import { correctedLimit } from "./support.js";

const attempts = (failures, n, action = "go") => [
  { state: "try", action, next: "try", cost: 1, weight: failures },
  { state: "try", action, next: "end", cost: 1, weight: n - failures },
];
const rows = (log) => log.map(({ weight: _, ...row }) => ({ ...row, probability: 0.5 }));
const retry = createMdp({ discount: 1, initial: [1, 0], transitions: rows(attempts(1, 2)) });

describe("at discount 1", () => {
  it("bounds the expected number of attempts", () => {
    const { estimate, guarantee } = certify(attempts(40, 100), "uniform", { mdp: retry, tolerance: 1e-7 });
    expect(estimate).toBeCloseTo(1 / 0.6, 9);
    expect(guarantee).toBeCloseTo(1 / (1 - correctedLimit(40, 100)), 4);
  });

  it("learns from a log alone, and compares with a baseline", () => {
    const log = [...attempts(800, 1000), ...attempts(200, 1000, "hurry")];
    const { policy, guarantee, improvement } = learn(log, { discount: 1, initial: [1, 0], baseline: "logged" });
    expect(policy[0]).toEqual([0, 1]);
    expect(guarantee).toBeCloseTo(1.3, 1);
    expect(improvement.guarantee).toBeGreaterThan(0.55);
    expect(improvement.guarantee).toBeLessThan(2 - 1.25);
  });

  it.each([false, true])("bounds the chance of a goal, with finiteSample %s", (finiteSample) => {
    const transitions = Object.entries({ safe: 0.8, bold: 0.5 }).flatMap(([action, chance]) => [
      { state: "ill", action, next: "well", probability: chance / 2 },
      { state: "ill", action, next: "lost", probability: (1 - chance) / 2 },
      { state: "ill", action, next: "ill", probability: 0.5 },
    ]);
    const mdp = createMdp({ transitions, goal: ["well"], initial: [1, 0, 0] });
    const { policy, guarantee } = learn(simulate(mdp, "uniform", { steps: 8000 }), { mdp, finiteSample });
    expect(policy[0]).toEqual([1, 0]);
    expect(guarantee).toBeGreaterThan(0.72);
    expect(guarantee).toBeLessThan(0.8);
  });

  it("says so where the data leave open whether the process ends", () => {
    expect(() => certify(attempts(0, 1), "uniform", { mdp: retry })).toThrow(
      /surely ends.*"try"\. Use a discount below 1/,
    );
    expect(() => learn(attempts(0, 1), { discount: 1 })).toThrow(/surely ends.*could repeat for ever/);
  });
});

it("refuses the questions that it does not answer", () => {
  const transitions = rows(attempts(1, 2));
  expect(() => learn(attempts(4, 9), { mdp: createMdp({ transitions, horizon: 3 }) })).toThrow(/without a horizon/);
  expect(() => learn(attempts(4, 9), { mdp: createMdp({ transitions, goal: ["end"] }) })).toThrow(/until a goal/);
  expect(() => learn(attempts(4, 9), { discount: 1, horizon: 3 })).toThrow(/horizon does not go with a log alone/);
});
