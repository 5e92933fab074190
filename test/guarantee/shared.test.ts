import { describe, expect, it } from "vitest";
import { inventory, machineReplacement } from "../../src/examples/index.js";
import { certify, createMdp, evaluate, learn, simulate, solve, withEvents } from "../../src/index.js";
import { finiteRadius } from "../../src/learn/guarantee/finite.js";
import { range } from "../support/random.js";
import { seeds } from "../support/sweep.js";
import { correctedLimit, FIRST_CLIMB, upperLimit } from "./support.js";

// Rain costs 10 without a roof and 1 with one, and the roof costs 2. So a roof gains 9·p − 2.
const COSTS = { open: [0, 10], roof: [2, 3] };
const outcomes = (key, sign) =>
  Object.entries(COSTS).flatMap(([action, costs]) =>
    ["dry", "rain"].map((event, index) => ({ state: "field", action, next: "end", event, [key]: sign * costs[index] })),
  );
const lowerLimit = 1 - correctedLimit(60, 100, 0);
const higherLimit = correctedLimit(40, 100, 0);

describe.each([
  ["cost", 1],
  ["reward", -1],
])("one chance that two actions share, with a %s", (key, sign) => {
  const rows = outcomes(key, sign);
  const base = { discount: 0.9, initial: [1, 0], [sign > 0 ? "terminalCosts" : "terminalRewards"]: [0, sign * 10] };
  const withLaw = (events) => createMdp({ ...base, transitions: rows, events });
  const plain = rows.map(({ event: _, ...row }) => row);
  const log = plain.slice(0, 2).map((row, index) => ({ ...row, weight: index ? 40 : 60 }));
  const directions = [plain.map((row, index) => ({ ...row, weight: index % 2 ? 1 : -1 }))];
  const tied = {
    mdp: createMdp({ ...base, transitions: plain.map((row) => ({ ...row, probability: 0.5 })) }),
    structure: { kind: "affine", directions, region: { lower: [-0.5], upper: [0.5] } },
  };
  const counted = withLaw({ labels: ["dry", "rain"], counts: [60, 40] });

  it.each([
    ["counted events", null, { mdp: counted }],
    ["events that a log of transitions shows", log, { mdp: withLaw("uniform") }],
    ["a tied parameter", log, tied],
  ])("bounds the value and the gain from %s", (_, data, options) => {
    const result = certify(data, ["roof", null], { ...options, baseline: ["open", null], tolerance: 1e-7 });
    expect(sign * result.estimate).toBeCloseTo(11.4, 6);
    expect(sign * result.guarantee).toBeCloseTo(11 + higherLimit, 4);
    expect(result.improvement.estimate).toBeCloseTo(1.6, 6);
    expect(result.improvement.guarantee).toBeCloseTo(9 * lowerLimit - 2, 4);
    expect(learn(data, { ...options, baseline: ["open", null] })).toMatchObject({
      heldOut: 75,
      policy: [
        [0, 1],
        [0, 0],
      ],
    });
  });

  it("has a finite-sample guarantee for counted events", () => {
    const { guarantee, policy } = learn(null, { mdp: counted, finiteSample: true, tolerance: 1e-7 });
    expect(policy[0]).toEqual([0, 1]);
    expect(sign * guarantee).toBeCloseTo(11 + upperLimit(0.4, 100, finiteRadius(Float64Array.of(60, 40), 0.05)), 4);
  });

  it("allows an event that was never seen about 3/n", () => {
    const { guarantee, uncovered } = certify(null, ["roof", null], {
      mdp: withEvents(counted, [{ event: "dry", count: 1000 }]),
      tolerance: 1e-7,
    });
    expect(1000 * (sign * guarantee - 11)).toBeCloseTo(3, 0);
    expect(uncovered.rate).toBeCloseTo(0.003, 4);
  });

  it("needs data, and only one kind", () => {
    expect(() => learn(null, { mdp: withLaw("uniform") })).toThrow(/only probabilities/);
    expect(() => learn(log, { mdp: counted })).toThrow(/only one of the two/);
    expect(() => learn(null, { mdp: counted, baseline: "logged" })).toThrow(/hold no actions/);
  });
});

it("promises more with tied parameters than without", () => {
  const { model, policy, structure } = machineReplacement();
  const mdp = createMdp(model);
  const log = simulate(mdp, policy, { steps: 500 });
  const [free, tied] = [undefined, structure].map((each) => learn(log, { mdp, structure: each }));
  expect(tied.guarantee).toBeLessThan(free.guarantee);
  expect(tied.guarantee).toBeGreaterThan(evaluate(mdp, tied.policy).value);
  expect(tied.budget[0].share).toBeGreaterThan(0.1);
});

it("holds for an inventory, with a smaller margin than the set of all laws", () => {
  const trials = seeds(200, 20).map((seed) => {
    const { model, law } = inventory({ capacity: 8, events: 12, observations: 200, seed });
    const mdp = createMdp(model);
    const { value, policy } = learn(null, { mdp, ...FIRST_CLIMB });
    return { mdp, value, held: evaluate(withEvents(mdp, { probabilities: law }), policy).value <= value };
  });
  expect(trials.filter(({ held }) => held).length / trials.length).toBeGreaterThanOrEqual(0.9);
  const gains = range(
    5,
    (index) => solve(trials[index].mdp, { kind: "likelihood" }, { tolerance: 0.01 }).value - trials[index].value,
  );
  expect(gains.reduce((sum, gain) => sum + gain)).toBeGreaterThan(0);
});
