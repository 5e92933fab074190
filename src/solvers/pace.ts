// Watches an exact method's progress, and from it sets the accuracy of the linear solves and the safeguard.
// A record is a residual well below all earlier ones, or values beyond all earlier ones. A cycle sets none.

/** Newton steps allowed in a row without a record, and in all. */
const PATIENCE = 3;
export const NEWTON_STEPS = 300;
/** Iterations without a record, at full accuracy, after which rounding has the last word. */
const STALL = 30;

export class Pace {
  private iterations = 0;
  private sinceRecord = 0;
  private span = Infinity;
  private lastSpan = Infinity;
  private recordSpan = Infinity;
  private recordTotal = Infinity;
  private safeTolerance = Infinity;

  /** A record residual is at most `shrinkage` times the last. */
  constructor(private readonly shrinkage: number) {}

  /** Takes one sweep's residual span, and the sum of the values with the sign in which it should fall. */
  observe(span: number, total: number, noise: number): void {
    const smaller = span < this.shrinkage * this.recordSpan;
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
    const forcing = this.iterations === 1 ? 0.01 : Math.min(0.01, (this.span / this.lastSpan) ** 2);
    return Math.max(floor, forcing * 0.1 ** this.sinceRecord * this.span);
  }

  /** The residual for the next safeguarded evaluation. It falls geometrically, which is what convergence needs. */
  nextSafeTolerance(floor: number, discount: number): number {
    // Newton's values were no policy's worst case, so their record does not count.
    if (this.safeTolerance === Infinity) this.recordTotal = Infinity;
    this.safeTolerance = Math.max(floor, Math.min(0.5 * this.safeTolerance, (1 - discount) * this.span));
    return this.safeTolerance;
  }
}
