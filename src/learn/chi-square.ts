import { invChiSquareCDF } from "inv-chisquare-cdf";

/** The `level` quantile of the χ² distribution. With no degree of freedom all its mass is at 0. */
export function chiSquareQuantile(level: number, degrees: number): number {
  return degrees > 0 ? invChiSquareCDF(level, degrees) : 0;
}
