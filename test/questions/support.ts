import { expect } from "vitest";

export const NATURES = ["adversarial", "cooperative"];

export function expectValues(found, expected, tolerance = 1e-9) {
  const near = (value, index) => Math.abs(value - expected[index]) <= tolerance * (1 + Math.abs(value));
  expect(found.map((value, index) => (near(value, index) ? expected[index] : value))).toEqual(expected);
}

/** The result is optimal, and its bounds hold `value` but for the rounding of that figure itself. */
export function expectProven(result, value, slack = 1e-13) {
  const room = Number.isFinite(value) ? slack * (1 + Math.abs(value)) : 0;
  expect(result.bounds.lower).toBeLessThanOrEqual(value + room);
  expect(result.bounds.upper).toBeGreaterThanOrEqual(value - room);
  expect(result.status).toBe("optimal");
}

/** Transitions from rows of state, action, next state, probability and, if given, cost. */
export const table = (rows, field = "cost") =>
  rows.map(([state, action, next, probability, amount]) => ({ state, action, next, probability, [field]: amount }));
