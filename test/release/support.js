// Release 1 (commit 25508f0) gave every value in this folder, and wrote or read every file in files/.
// Do not record them again from a later build: a failure here means that a user's program or file has broken.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect } from "vitest";

/** Runs end at a relative gap of 1e-6. A policy or kernel at a smooth optimum is known only to about its root. */
const VALUE_ACCURACY = 1e-5;
const ARGUMENT_ACCURACY = 1e-3;
const ARGUMENTS = ["policy", "kernel"];

export const here = (name) => fileURLToPath(new URL(name, import.meta.url));
export const stored = (name) => JSON.parse(readFileSync(here(name), "utf8"));

/** Objects may have gained keys. Lists keep their length, and numbers their value. */
export function expectKept(actual, released, place = "answer", accuracy = VALUE_ACCURACY) {
  if (typeof released === "number") {
    expect(actual, place).toBeTypeOf("number");
    const error = Math.abs(actual - released) / Math.max(1, Math.abs(released));
    expect(error, `${place} is ${actual}, and was ${released}`).toBeLessThan(accuracy);
  } else if (typeof released === "object" && released !== null) {
    expect(actual, place).toBeInstanceOf(Array.isArray(released) ? Array : Object);
    if (Array.isArray(released)) expect(actual, place).toHaveLength(released.length);
    for (const [key, value] of Object.entries(released)) {
      expectKept(actual[key], value, `${place}.${key}`, ARGUMENTS.includes(key) ? ARGUMENT_ACCURACY : accuracy);
    }
  } else expect(actual, place).toBe(released);
}

/**
 * A result keeps the released fields, and its bounds enclose the released value. A run that was cut short has
 * `optimum` in place of a value of its own. The bounds themselves, and the iterations, may change.
 */
export function expectResultKept(result, { optimum, ...released }) {
  expectKept(result, released);
  const value = optimum ?? released.value;
  const slack = VALUE_ACCURACY * Math.abs(value);
  expect(result.bounds.lower).toBeLessThanOrEqual(value + slack);
  expect(result.bounds.upper).toBeGreaterThanOrEqual(value - slack);
  expect(result.iterations).toSatisfy(Number.isInteger);
}
