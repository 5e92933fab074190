// Numbers for people.
import type { Bounds } from "../solvers/types.js";
import { roundOutward } from "./rounding.js";

export function formatNumber(value: number, digits = 6): string {
  const size = Math.abs(value);
  const notation = size !== 0 && (size < 1e-4 || size >= 1e12) ? "scientific" : "standard";
  // Adding 0 turns −0 into 0.
  const text = (value + 0).toLocaleString("en-US", { maximumSignificantDigits: digits, notation });
  return text.replaceAll("-", "−").replace("E", "e");
}

/** Rounded away from the enclosed value, so that what is printed is still a bound. */
export function formatBound(bounds: Bounds, side: keyof Bounds, digits = 6): string {
  return formatNumber(roundOutward(bounds[side], side === "upper" ? 1 : -1, digits), digits);
}

export function formatBounds(bounds: Bounds, digits = 6): string {
  return `${formatBound(bounds, "lower", digits)} to ${formatBound(bounds, "upper", digits)}`;
}

export function formatPercent(share: number, digits = 3): string {
  return `${formatNumber(100 * share, digits)}%`;
}

/** "1 state", "1,000 states" */
export function formatCount(count: number, noun: string): string {
  return `${count.toLocaleString("en-US", { maximumFractionDigits: 2 })} ${noun}${count === 1 ? "" : "s"}`;
}
