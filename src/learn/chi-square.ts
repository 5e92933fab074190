// The quantile is jStat's routine, in the port inv-chisquare-cdf.
import { invChiSquareCDF } from "inv-chisquare-cdf";
import { type Checker, show } from "../validation.js";

export const DEFAULT_LEVEL = 0.95;

export function readLevel(check: Checker, level: unknown = DEFAULT_LEVEL): number {
  if (typeof level === "number" && level > 0 && level < 1) return level;
  throw check.error(`The confidence level must lie between 0 and 1, such as 0.95, but it is ${show(level)}.`);
}

/** The `level` quantile of the χ² distribution. With no degree of freedom all its mass is at 0. */
export function chiSquareQuantile(level: number, degrees: number): number {
  return degrees > 0 ? invChiSquareCDF(level, degrees) : 0;
}
