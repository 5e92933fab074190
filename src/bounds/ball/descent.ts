// The pace of a minimisation over potentials and a price, whose steps may overshoot and whose every bound is valid.
const MOST_STEPS = 24;
/** It ends after this many steps in a row that take less than this share off the gap. */
const IDLE_STEPS = 3;
const IDLE_GAIN = 0.02;
/** The price moves by at most this factor in one step. The limit shrinks whenever the direction turns. */
const PRICE_STEP = 3;
/** A step that gains nothing has overshot, and the later ones are shorter by this. */
const DAMPING = 0.7;

/** The solves of a step leave this share of their right side. */
export const STEP_ACCURACY = 1e-4;
/** Below this relative width the slope between a state's ends has no digits. */
export const NARROW = 1e-6;

export class Descent {
  best = Infinity;
  /** The share of the next step on the potentials to take. */
  length = 1;
  /** Whether to go on. */
  open = true;
  private steps = 0;
  private idle = 0;
  private longest = PRICE_STEP;
  private lastFactor = 1;

  /** A bound at `floor` is good enough. */
  constructor(private readonly floor: number) {}

  /** Takes note of a step's bound, and returns whether it is the best so far. */
  meet(bound: number): boolean {
    const better = bound < this.best;
    this.idle = bound < this.best - IDLE_GAIN * (bound - this.floor) ? 0 : this.idle + 1;
    if (better) this.best = bound;
    else this.length *= DAMPING;
    this.open = this.best > this.floor && this.idle < IDLE_STEPS && Number.isFinite(bound) && ++this.steps < MOST_STEPS;
    return better;
  }

  /** The next price, given the share of the budget that is spent at this one. That falls with the price's square. */
  reprice(price: number, spent: number): number {
    const factor = Math.sqrt(spent);
    if ((factor - 1) * (this.lastFactor - 1) < 0) this.longest = Math.sqrt(this.longest);
    this.lastFactor = factor;
    return price * Math.min(Math.max(factor, 1 / this.longest), this.longest);
  }
}

/** Where `visits` lies between two ends, from 0 to 1. */
export function placeBetween(visits: number, least: number, most: number): number {
  return Math.min(Math.max((visits - least) / (most - least) || 0, 0), 1);
}
