// Watches an exact method's progress, and from it sets the accuracy of the linear solves and the safeguard.
// A record is a residual well below all earlier ones, or values beyond all earlier ones. A cycle sets none.
import type { Criterion } from "../criterion/criterion.js";

/** Newton steps allowed in a row without a record, and in all. */
const PATIENCE = 3;
const NEWTON_STEPS = 300;
/** Iterations without a record, at full accuracy, after which only rounding is left. */
const STALL = 30;
/** A record residual of policy iteration is at most this share of the last. In value iteration any fall counts. */
const RECORD_SHARE = 0.5;
/** A Newton step's solve leaves at most this share of the residual, and a tenth of that for each step without a record. */
const FORCING = 0.01;
const FORCING_DECAY = 0.1;
/** Each safeguarded evaluation's tolerance is at most this share of the last one's. */
const SAFE_DECAY = 0.5;

export class Pace {
  private iterations = 0;
  private sinceRecord = 0;
  private span = Infinity;
  private lastSpan = Infinity;
  private recordSpan = Infinity;
  private recordTotal = Infinity;
  private safeTolerance = Infinity;

  constructor(private readonly valueIteration: boolean) {}

  /** Takes one sweep's residual span, and the sum of the values with the sign in which it should fall. */
  observe(span: number, total: number, noise: number): void {
    const smaller = span < (this.valueIteration ? 1 : RECORD_SHARE) * this.recordSpan;
    const further = total < this.recordTotal - noise;
    if (smaller) this.recordSpan = span;
    // The starting values are arbitrary, so they set no record.
    if (further && this.iterations > 0) this.recordTotal = total;
    this.sinceRecord = smaller || further ? 0 : this.sinceRecord + 1;
    [this.lastSpan, this.span] = [this.span, span];
    this.iterations++;
  }

  /** Whether Newton's method has had its chance. Once true, it stays true. */
  get needsSafeguard(): boolean {
    return this.safeTolerance < Infinity || this.sinceRecord > PATIENCE || this.iterations > NEWTON_STEPS;
  }

  stalled(floor: number): boolean {
    return this.sinceRecord > STALL && (this.safeTolerance === Infinity || this.safeTolerance <= floor);
  }

  /** Far from the answer, a rough solve moves the policies as well as an exact one. */
  newtonTolerance(floor: number): number {
    const forcing = this.iterations === 1 ? FORCING : Math.min(FORCING, (this.span / this.lastSpan) ** 2);
    return Math.max(floor, forcing * FORCING_DECAY ** this.sinceRecord * this.span);
  }

  /** The residual for the next safeguarded evaluation. It falls geometrically, which is what convergence needs. */
  nextSafeTolerance(floor: number, criterion: Criterion): number {
    // Newton's values were no policy's worst case, so their record does not count.
    if (this.safeTolerance === Infinity) this.recordTotal = Infinity;
    this.safeTolerance = Math.max(floor, Math.min(SAFE_DECAY * this.safeTolerance, criterion.perStep(this.span)));
    return this.safeTolerance;
  }
}
