// Numbers for people.
import type { Bounds } from "../solvers/types.js";
import { roundOutward } from "./rounding.js";

const DIGITS = 6;
const COUNT_DIGITS = 12;

/** How an output writes numbers and the user's labels. */
export interface OutputStyle {
  /** The significant digits of a number, by default. */
  readonly digits: number;
  number(value: number, digits?: number): string;
  label(text: string): string;
}

export function formatNumber(value: number, digits = DIGITS): string {
  const size = Math.abs(value);
  const notation = size !== 0 && (size < 1e-4 || size >= 1e12) && size < Infinity ? "scientific" : "standard";
  // Adding 0 turns −0 into 0.
  const text = (value + 0).toLocaleString("en-US", { maximumSignificantDigits: digits, notation });
  return text.replaceAll("-", "−").replace("E", "e");
}

/** That of the report and the playground. The command has its own, which programs can parse. */
export const PAGE_STYLE: OutputStyle = { digits: DIGITS, number: formatNumber, label: (text) => text };

/** Rounded away from the enclosed value, so that what is printed is still a bound. */
export function formatBound(bounds: Bounds, side: keyof Bounds, digits?: number, style = PAGE_STYLE): string {
  return style.number(roundOutward(bounds[side], side === "upper" ? 1 : -1, digits ?? style.digits), digits);
}

export function formatBounds(bounds: Bounds, digits?: number, style = PAGE_STYLE): string {
  return `${formatBound(bounds, "lower", digits, style)} to ${formatBound(bounds, "upper", digits, style)}`;
}

export function formatPercent(share: number, digits = 3, style = PAGE_STYLE): string {
  return `${style.number(100 * share, digits)}%`;
}

/** "1,000" */
export function formatGrouped(count: number): string {
  // Not toLocaleString, whose first call takes longer than a small solve.
  const digits = String(Number(count.toPrecision(COUNT_DIGITS)));
  return digits.replace(/^\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
}

/** "1 state", "1,000 states" */
export function formatCount(count: number, noun: string): string {
  return `${formatGrouped(count)} ${noun}${count === 1 ? "" : "s"}`;
}
