// One call's limits, bounds and progress. Inside, everything is a cost; only what leaves takes the user's sign.
import { fromStart, type StartCost, startCost } from "../model/terminal.js";
import type { ResidentModel } from "../wasm/model.js";
import { workDone } from "../wasm/work.js";
import type { Clock } from "./clock.js";
import type { Settings } from "./options.js";
import type { Bounds, Options, Status } from "./types.js";

const DEFAULT_TOLERANCE = 1e-6;
/** The default budget of work: a second or two, and on a large model an amount per transition. */
const DEFAULT_BUDGET = 1.5e9;
const BUDGET_PER_ENTRY = 1500;
/** Beyond this many transitions a model leaves the cache and work takes longer, so it gets this share. */
const UNCACHED = { entries: 150_000, share: 0.7 };
/** The work between two reports of unchanged bounds. */
const REPORT_INTERVAL = 2e7;
/** A gap that falls to this share of the last one reported is reported at once. */
const REPORTED_GAIN = 0.9;

/** The work that a run may still do for its bounds once it is over: a fraction of a second. */
const GRACE = 2e8;

/** A proof aims this share of the allowed gap above the value found. `solve` needs the rest for its lower bound. */
const CUTOFF_SHARE = 0.6;

/** Tells a loop when to end. */
export type Limit = () => boolean;

export class Run {
  readonly tolerance: number;
  readonly sign: 1 | -1;
  /** The default budget. With a time limit it still sizes the first steps. */
  readonly budget: number;
  /** What the value has beyond the one that the methods work on. */
  readonly start: StartCost;
  iterations = 0;
  /** No search can close a gap below this, so none should try. */
  narrowestGap = 0;
  private readonly firstWork: number = workDone();
  /** Seconds set aside for assembling the result. */
  private reserved = 0;
  private lastLook = 0;
  private graceEnd: number | undefined;
  private reportedWork = -Infinity;
  private reportedGap = Infinity;

  constructor(
    model: ResidentModel,
    readonly settings: Settings,
    private readonly clock: Clock,
    start: StartCost = startCost(model.mdp, model.stated),
  ) {
    this.tolerance = settings.tolerance ?? DEFAULT_TOLERANCE;
    const share = model.entries > UNCACHED.entries ? UNCACHED.share : 1;
    this.budget = share * Math.max(DEFAULT_BUDGET, BUDGET_PER_ENTRY * model.entries);
    this.start = { ...start, cost: model.sign * start.cost };
    this.sign = (model.mdp.objective === "cost") === model.sign > 0 ? 1 : -1;
  }

  get seconds(): number {
    return this.clock.seconds;
  }

  /** Whether the clock, the iteration limit or the caller ended the run. */
  get stopped(): boolean {
    return this.clock.stopped;
  }

  stop(): void {
    this.clock.stopped = true;
  }

  /** True once the time is up or the caller has asked to stop. */
  readonly over: Limit = () => {
    const { timeLimit } = this.settings;
    if (this.clock.isStopped() || timeLimit === undefined) return this.stopped;
    // Work cannot be interrupted between two looks at the clock, so leave room for half of such a stretch.
    const now = this.seconds;
    if (now + this.reserved + (now - this.lastLook) / 2 >= timeLimit) this.stop();
    this.lastLook = now;
    return this.stopped;
  };

  /** As `over`, but a little later, for work that gives nothing unless it is finished. */
  readonly overdue: Limit = () => {
    if (this.over()) this.graceEnd ??= workDone() + GRACE;
    return workDone() >= (this.graceEnd ?? Infinity);
  };

  /** Counts one iteration of a method for which `maxIterations` is a limit. */
  countIteration(): void {
    if (++this.iterations >= (this.settings.maxIterations ?? Infinity)) this.stop();
  }

  /** Ends the run early enough that work of this length still fits. */
  reserve(seconds: number): void {
    this.reserved = Math.max(this.reserved, seconds);
  }

  /** The work done so far. */
  get work(): number {
    return workDone() - this.firstWork;
  }

  /** True once the global method must end: as `over`, or without a time limit when the default budget is used up. */
  readonly spent: Limit = () => this.over() || (this.settings.timeLimit === undefined && this.work >= this.budget);

  /** A limit after this much more work. It is the same whatever the time limit, unless the run ends first. */
  after(work: number): Limit {
    const end = workDone() + work;
    return () => workDone() >= end || this.spent();
  }

  /** A limit after this share of the default budget. */
  share(fraction: number): Limit {
    return this.after(fraction * this.budget);
  }

  /** A limit at this share of the time that is left, for the methods that have no budget. */
  timeShare(fraction: number): Limit {
    const { timeLimit } = this.settings;
    if (timeLimit === undefined) return this.over;
    const end = this.seconds + fraction * (timeLimit - this.seconds);
    return () => this.over() || this.seconds >= end;
  }

  /** The options of a call that is one step of this run, with this share of the time that is left. */
  innerOptions(fraction: number): Options {
    const { nature, tolerance, seed } = this.settings;
    return { nature, tolerance, seed, ...this.clock.allot(fraction) };
  }

  /** Kernels whose value is at most this need no attention, once `value` is attained. */
  cutoff(value: number): number {
    return value + CUTOFF_SHARE * this.allowedGap(value);
  }

  /** The gap around `value` at which a search may end. */
  allowedGap(value: number): number {
    return Math.max(this.tolerance * Math.abs(value + this.start.cost), this.narrowestGap);
  }

  /** Tells the caller, unless little has changed since the last report. */
  report(value: number, lower: number, upper: number, always = false): void {
    const { onProgress } = this.settings;
    if (!onProgress || (this.stopped && this.reportedWork > -Infinity)) return;
    const gap = upper - lower;
    if (!always && workDone() < this.reportedWork + REPORT_INTERVAL && gap > REPORTED_GAIN * this.reportedGap) return;
    this.reportedWork = workDone();
    this.reportedGap = gap;
    const estimate = this.signed(Math.min(Math.max(value, lower), upper) + this.start.cost);
    const enclosure = fromStart(this.start, { lower, upper });
    const progress = {
      iteration: this.iterations,
      seconds: this.seconds,
      value: estimate,
      bounds: this.bounds(enclosure.lower, enclosure.upper),
    };
    if (onProgress(progress) === false) this.stop();
  }

  /** A cost in the user's sign, never −0. */
  signed(cost: number): number {
    return this.sign * cost + 0;
  }

  bounds(lower: number, upper: number): Bounds {
    const [first, second] = [this.signed(lower), this.signed(upper)];
    return this.sign > 0 ? { lower: first, upper: second } : { lower: second, upper: first };
  }

  status(optimal: boolean): Status {
    return optimal ? "optimal" : this.stopped ? "stopped" : "bounded";
  }
}
