// Distributions as people write them: off by no more than their printed rounding.
import type { Checker } from "../validation.js";

/** Single precision is this far off, however many digits it prints. */
const NOISE = 1e-6;
/** Beyond this, a missing entry is likelier than rounding. */
const MOST_ROUNDING = 0.045;

/** How far the sum can be off if the numbers were printed to fixed decimals or fixed digits, at least two. */
function printedRounding(values: Float64Array): number {
  let decimals = 2;
  let digits = 2;
  const exponents: number[] = [];
  for (const value of values) {
    if (value === 0) continue;
    // 12 digits hide the noise of a conversion, such as that from a percentage.
    const [mantissa, power] = value.toExponential(11).split("e");
    const significant = mantissa.replace(".", "").replace(/0+$/, "").length;
    digits = Math.max(digits, significant);
    decimals = Math.max(decimals, significant - 1 - Number(power));
    exponents.push(Math.min(Number(power), -1));
  }
  return exponents.reduce((sum, exponent) => sum + 0.5 * 10 ** Math.max(-decimals, exponent + 1 - digits), 0);
}

/** Scales values[start, end) to sum to 1, or throws if rounding does not explain the difference. */
export function normalize(check: Checker, values: Float64Array, start: number, end: number, place: () => string): void {
  let sum = 0;
  for (let index = start; index < end; index++) sum += values[index];
  const error = Math.abs(sum - 1);
  if (error <= 2 * Number.EPSILON) return;
  if (error > NOISE && !(error <= MOST_ROUNDING && error < printedRounding(values.subarray(start, end)) * (1 - 1e-6))) {
    throw check.error(`${place()} sum to ${Number(sum.toPrecision(10))}, not 1.`);
  }
  for (let index = start; index < end; index++) values[index] /= sum;
}

export const sumOf = (values: Float64Array): number => values.reduce((sum, value) => sum + value, 0);
