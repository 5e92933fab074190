import { describe, expect, test } from "vitest";
import { confidenceSet, modelFromLog, solve } from "../../src/index.js";
import { CostSummary } from "../../src/learn/cost-summary.js";
import { range, seeded } from "../support/random.js";
import { NOISES, normal } from "./support.js";

function summarise(values, most = 32) {
  const summary = new CostSummary();
  for (const value of values) summary.add(value, 1, most);
  return summary.finish(most);
}

const sum = (values) => values.reduce((total, value) => total + value, 0);
const mean = ({ costs, weights }, map) => sum(costs.map((cost, index) => weights[index] * map(cost))) / sum(weights);
const asAtoms = (costs) => ({ costs, weights: costs.map(() => 1) });

const LAWS = {
  ...NOISES,
  "far from 0": (random) => 1e9 + normal(random),
  tiny: (random) => 1e-200 * random(),
  "with a rare disaster": (random) => (random() < 0.001 ? 1e6 : normal(random)),
  "of 50 whole numbers": (random) => Math.floor(50 * random()),
};

describe.each(Object.keys(LAWS))("the summary of costs that are %s", (name) => {
  const random = seeded(1);
  const values = range(20_000, () => LAWS[name](random));
  const atoms = summarise(values);
  const sorted = values.toSorted((left, right) => left - right);
  const [least, greatest] = [sorted[0], sorted.at(-1)];
  const scaled = (cost) => (cost - least) / (greatest - least);

  test("keeps the weight, the mean and the range, and only spreads outward", () => {
    expect(atoms.costs.length).toBeLessThanOrEqual(32);
    expect([atoms.costs[0], atoms.costs.at(-1)]).toEqual([least, greatest]);
    expect(sum(atoms.weights)).toBeCloseTo(values.length, 6);
    expect(mean(atoms, scaled)).toBeCloseTo(mean(asAtoms(values), scaled), 11);
    // With equal means, this for every threshold is the convex order.
    for (const threshold of range(25, (index) => scaled(sorted[830 * index]))) {
      const excess = (cost) => Math.max(0, scaled(cost) - threshold);
      expect(mean(atoms, excess)).toBeGreaterThanOrEqual(mean(asAtoms(values), excess) - 1e-11);
    }
  });

  test("adds under 2% to the variance", () => {
    const middle = mean(atoms, scaled);
    const square = (cost) => (scaled(cost) - middle) ** 2;
    expect(mean(atoms, square) / mean(asAtoms(values), square)).toBeLessThan(1.02);
  });

  test("does not depend on the order", () => {
    const weights = atoms.weights.map((weight) => expect.closeTo(weight, 6));
    for (const order of [sorted, sorted.toReversed()])
      expect(summarise(order)).toEqual({ costs: atoms.costs, weights });
  });
});

test("few distinct costs are kept as they are", () => {
  expect(summarise([0.3, 0.1, 0.3, -7])).toEqual({ costs: [-7, 0.1, 0.3], weights: [1, 1, 2] });
});

const step = (cost) => ({ state: 0, action: 0, next: 0, cost });

test.each(Object.keys(NOISES))("the guarantee is that of the whole log, or a little more cautious: %s", (name) => {
  const random = seeded(3);
  const log = range(3000, () => step(NOISES[name](random)));
  const { mdp, counts } = modelFromLog(log, { discount: 0 });
  const { value, nominalValue } = solve(mdp, confidenceSet(mdp, counts));
  // Owen's bound for a mean, by its dual: the least a − exp(mean log(a − cost) − radius/n) over a.
  const dual = (top) => top - Math.exp(sum(log.map(({ cost }) => Math.log(top - cost))) / 3000 - 3.841459 / 6000);
  const worst = Math.max(...log.map(({ cost }) => cost));
  const exact = Math.min(...range(400, (index) => dual(worst + 1.02 ** (index - 100))));
  expect((value - nominalValue) / (exact - nominalValue)).toSatisfy((ratio) => ratio > 0.9999 && ratio < 1.01);
});

test("the rows of a log, and of its halves, fall on the outcomes of its summary", () => {
  const random = seeded(4);
  const log = range(2000, () => step(normal(random)));
  const { mdp, counts } = modelFromLog(log, { discount: 0 });
  const [first, second] = [log.slice(0, 900), log.slice(900)].map((half) => confidenceSet(mdp, half).statistics.counts);
  const together = first.weight.map((weight, entry) => expect.closeTo(weight + second.weight[entry], 8));
  expect(counts.map(({ weight }) => weight)).toEqual(together);
});

test("a log with very many noisy transitions keeps fewer outcomes of each", () => {
  const random = seeded(5);
  function* log() {
    for (let row = 0; row < 40; row++) yield step(random());
    for (let row = 0; row < 100_000; row++) yield { ...step(random()), state: 1 + (row >> 1) };
  }
  const { counts } = modelFromLog(log(), { discount: 0 });
  expect(counts.filter(({ state }) => state === 0)).toHaveLength(19);
});
