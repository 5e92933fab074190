import { describe, expect, it } from "vitest";
import { hypergeometric, splitCounts, sumByRow } from "../../src/learn/guarantee/hold-out.js";
import { range, seeded } from "../support/random.js";

const sum = (values) => values.reduce((total, value) => total + value, 0);
const choose = (n, k) => range(k).reduce((product, index) => (product * (n - index)) / (index + 1), 1);

describe("hypergeometric", () => {
  it.each([
    [5, 7, 6],
    [1, 30, 20],
    [40, 3, 25],
  ])("inverts the distribution of %i marked among %i others in %i draws", (size, others, draws) => {
    const grid = 5000;
    const drawn = range(grid, (index) => hypergeometric(size, others, draws, () => (index + 0.5) / grid));
    for (const count of range(Math.min(size, draws) + 1)) {
      const chance = (choose(size, count) * choose(others, draws - count)) / choose(size + others, draws);
      expect(Math.abs(drawn.filter((value) => value === count).length / grid - chance)).toBeLessThan(2 / grid);
    }
  });

  it.each([4e3, 4e9])("has the right mean and variance among %d", (total) => {
    const random = seeded(1);
    const scores = range(
      4000,
      () => (hypergeometric(total / 2, total / 2, total / 2, random) - total / 4) / Math.sqrt(total / 16),
    );
    expect(Math.abs(sum(scores) / 4000)).toBeLessThan(0.06);
    expect(sum(scores.map((score) => score ** 2)) / 4000).toBeCloseTo(1, 1);
  });
});

describe("splitCounts", () => {
  it("takes the same share of each row, and loses nothing", () => {
    const counts = Float64Array.of(1, 0, 1, 1, 3, 4, 1, 50, 0, 30, 1e100, 3);
    const rowStart = [0, 2, 2, 4, 7, 10, 12];
    const [taken, rest] = splitCounts(counts, rowStart, 0.75, seeded(0));
    expect([...sumByRow(taken, rowStart)]).toEqual([1, 0, 1, 6, 60, 0.75 * 1e100]);
    expect(taken.map((count, entry) => count + rest[entry])).toEqual(counts);
  });

  it("keeps an observation whole where its weight was spread over two outcomes", () => {
    const counts = Float64Array.of(2.3, 0.7, 1.6, 3.4);
    for (const seed of range(30)) {
      const [taken, rest] = splitCounts(counts, [0, 4], 0.5, seeded(seed));
      expect(sum(taken)).toBeCloseTo(4, 9);
      expect(taken[0] + taken[1]).toBeCloseTo(Math.round(taken[0] + taken[1]), 9);
      expect(Math.min(...rest)).toBeGreaterThanOrEqual(0);
    }
  });

  it.each([1, 0.7])("leaves the two piles uncorrelated, with a share %d of each cost on its own outcome", (own) => {
    const random = seeded(2);
    const products = range(4000, () => {
      const counts = new Float64Array(11);
      for (const _ of range(20)) {
        const cost = Math.floor(10 * random());
        counts[cost] += own;
        counts[cost + 1] += 1 - own;
      }
      const mean = (pile) => sum(pile.map((count, cost) => count * cost)) / sum(pile) - (5.5 - own);
      const [first, second] = splitCounts(counts, [0, 11], 0.5, random).map(mean);
      return (first * second) / (8.25 / 10);
    });
    expect(Math.abs(sum(products) / products.length)).toBeLessThan(0.06);
  });
});
