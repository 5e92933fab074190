// The numbers of one answer in words. Rounding error is never shown as a figure, nor taken as the base of a share.
import type { Bounds, Result, Status } from "../solvers/types.js";
import { formatBound, formatBounds, type OutputStyle, PAGE_STYLE } from "./numbers.js";

/** A figure below this share of one that is known well cannot be told from rounding error. */
const ROUNDING = 1e-12;
/** The same for a bound, whose allowance for rounding grows with the model and with 1 / (1 − γ). */
const ALLOWANCE = 1e-11;
/** Bounds that met through rounding lie at least this many times as far from 0 as their value. */
const CLEARANCE = 4;
/** Nor are they wider than this share of the nominal value, or of 1. Wider ones met only through a loose tolerance. */
const WIDEST_NOISE = 1e-6;

/** It is no claim that the figure is exactly 0. */
export const ABOUT_ZERO = "about 0";

/** A result, or the like. */
export interface Enclosed {
  readonly value: number;
  readonly bounds: Bounds;
  readonly status: Status;
  readonly nominalValue: number;
}

/** The size up to which a figure of this answer is noise. It follows the answer's own scale, so tiny values stay. */
function noiseOf({ value, bounds: { lower, upper }, status, nominalValue }: Enclosed): number {
  const finiteSize = (figure: number): number => (Number.isFinite(figure) ? Math.abs(figure) : 0);
  const [low, high] = [finiteSize(lower), finiteSize(upper)];
  if (lower > 0 || upper < 0) return ROUNDING * Math.min(low, high);
  // No tolerance closes a gap around a value of 0, so such bounds count as met only when rounding alone parts them.
  const reach = Math.max(low, high);
  const isNarrow =
    CLEARANCE * Math.abs(value) <= reach && reach <= WIDEST_NOISE * Math.max(1, finiteSize(nominalValue));
  if (status === "optimal" && (value === 0 || isNarrow)) return reach;
  return ALLOWANCE * Math.max(finiteSize(value), finiteSize(nominalValue));
}

/** The bound that a promise rests on. */
export function safeSide({ objective }: Pick<Result, "objective">): keyof Bounds {
  return objective === "cost" ? "upper" : "lower";
}

/** "at most 8.39" */
export function limitOf(side: keyof Bounds, figure: string): string {
  return `${side === "upper" ? "at most" : "at least"} ${figure === ABOUT_ZERO ? "0 (up to rounding)" : figure}`;
}

export class Figures {
  private readonly noise: number;

  constructor(
    private readonly answer: Enclosed,
    private readonly style: OutputStyle = PAGE_STYLE,
  ) {
    this.noise = noiseOf(answer);
  }

  /** `value`, or 0 if it is noise: for pictures. */
  readonly plain = (value: number): number => (Math.abs(value) <= this.noise ? 0 : value);

  /** Whether both bounds are noise. */
  get isZero(): boolean {
    return Object.values(this.answer.bounds).every((bound) => this.plain(bound) === 0);
  }

  private isNoise(value: number): boolean {
    return this.plain(value) !== value;
  }

  number(value: number, digits?: number): string {
    return this.isNoise(value) ? ABOUT_ZERO : this.style.number(value, digits);
  }

  bound(side: keyof Bounds, digits?: number): string {
    const { bounds } = this.answer;
    return this.isNoise(bounds[side]) ? ABOUT_ZERO : formatBound(bounds, side, digits, this.style);
  }

  bounds(digits?: number): string {
    const { bounds } = this.answer;
    if (!this.isNoise(bounds.lower) && !this.isNoise(bounds.upper)) return formatBounds(bounds, digits, this.style);
    return this.isZero ? ABOUT_ZERO : `${this.bound("lower", digits)} to ${this.bound("upper", digits)}`;
  }

  limit(side: keyof Bounds, digits?: number): string {
    return limitOf(side, this.bound(side, digits));
  }

  /** The gap between the bounds as a share of the one further from 0. There is none across 0 or at infinity. */
  get relativeGap(): number | undefined {
    const [lower, upper] = [this.answer.bounds.lower, this.answer.bounds.upper].map(this.plain);
    const share = (upper - lower) / Math.max(Math.abs(lower), Math.abs(upper));
    return share <= 1 ? share : undefined;
  }
}

/** How far `other` lies from `base`, as a share of it. A share says nothing across 0, at 0 or at infinity. */
export function relativeChange(base: number, other: number): number | undefined {
  const ratio = other / base;
  return ratio > 0 && ratio < Infinity ? Math.abs(ratio - 1) : undefined;
}
