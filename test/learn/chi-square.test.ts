import { expect, test } from "vitest";
import { chiSquareQuantile } from "../../src/learn/chi-square.js";

test.each([
  [1, 0.5, 0.455],
  [1, 0.95, 3.841],
  [1, 0.999, 10.828],
  [2, 0.95, 5.991],
  [3, 0.05, 0.352],
  [5, 0.8, 7.289],
  [5, 0.99, 15.086],
  [9, 0.95, 16.919],
  [25, 0.9, 34.382],
  [25, 0.95, 37.652],
  [100, 0.01, 70.065],
  [100, 0.999, 149.449],
  [1000, 0.95, 1074.679],
])("%i degrees at %f give the table's %f", (degrees, level, quantile) => {
  expect(chiSquareQuantile(level, degrees)).toBeCloseTo(quantile, 3);
});

const LEVELS = [1e-4, 0.01, 0.3, 0.5, 0.8, 0.95, 0.999, 1 - 1e-6, 1 - 1e-9];

test("it inverts the closed form for even degrees: P(χ² > x) = P(Poisson(x/2) < degrees/2)", () => {
  for (const degrees of [2, 4, 10, 50, 400, 10_000, 200_000]) {
    for (const level of LEVELS) {
      const mean = chiSquareQuantile(level, degrees) / 2;
      let tail = 0;
      for (let count = 0, logTerm = -mean; count < degrees / 2; logTerm += Math.log(mean / ++count)) {
        tail += Math.exp(logTerm);
      }
      expect(Math.abs(1 - tail - level) / Math.min(level, 1 - level), `${degrees}, ${level}`).toBeLessThan(1e-3);
    }
  }
});

test("it meets the normal expansion at the degrees of very large models", () => {
  for (const degrees of [1e6, 2e7]) {
    for (const [level, normal] of [
      [0.5, 0],
      [0.95, 1.644853627],
      [0.999999, 4.753424309],
    ]) {
      const deviation = Math.sqrt(2 * degrees);
      const expansion = degrees + normal * deviation + (2 / 3) * (normal ** 2 - 1);
      expect(Math.abs(chiSquareQuantile(level, degrees) - expansion) / deviation).toBeLessThan(1e-3);
    }
  }
});

test("no degree of freedom gives 0", () => expect(chiSquareQuantile(0.95, 0)).toBe(0));
