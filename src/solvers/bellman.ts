// Exact methods for a rectangular set. The residual TV − V of its robust Bellman operator T bounds the answer on both
// sides at any V, and iteration ends when these bounds meet. Value iteration sets V ← TV. Policy iteration sets V to
// the values of the sweep's policy under the sweep's kernel. That is Newton's method, and with two players it can
// cycle. Once it stops setting records, each policy is evaluated against its worst kernel to a shrinking tolerance
// instead, which always converges (partial policy iteration). Where it crawls along a path, a wave carries it ahead.

import type { Task } from "../criterion/criterion.js";
import { RobustMdpError } from "../errors.js";
import type { Evaluator } from "../wasm/evaluator.js";
import { Floats } from "../wasm/memory.js";
import { allocateSweep, shareTies, sweepAll } from "../wasm/rows.js";
import type { Course, Rectangle, Sweep } from "../wasm/types.js";
import { Crawl } from "./crawl.js";
import { Pace } from "./pace.js";
import type { Limit } from "./run.js";
import { Wave } from "./wave.js";

/** Payoffs within this share of a solve's tolerance are tied, or the errors of the last solve would choose among them. */
const TIE_SHARE = 1e-3;
/** A gap within this multiple of the noise is noise. */
const NOISE_FACTOR = 1.5;
/** The noise grows with the values, which may be far too large at first. So one sweep within it proves nothing. */
const NOISY_SWEEPS = 2;
/** The linear solves may add this share of the gap that is wanted, and need not go below this share of the noise. */
const SOLVE_SHARE = 0.1;
/** While the gap is wide, solves are a little more exact than that, by this power of the ratio, which saves a sweep. */
const HEAD_START = 0.25;
/** In the adversary's own policy iteration: the most rounds, and the solves' share of its tolerance. */
const REPLY_ROUNDS = 100;
const REPLY_SOLVE_SHARE = 0.25;

export interface BellmanRun {
  readonly task: Task;
  /** The relative gap at which to end. */
  readonly aim: number;
  /** It also ends at this gap relative to the value nearest 0, since the gap bounds the error in every state. */
  readonly stateAim?: number;
  readonly limit: Limit;
  readonly valueIteration?: boolean;
  /** Called with the bounds of each sweep. */
  readonly onSweep?: (lower: number, upper: number) => void;
}

/** What one sweep shows. */
interface Residual {
  /** The range of TV − V. */
  readonly span: number;
  /** This sweep's own gap, so it vouches for the sweep's kernel too. */
  readonly gap: number;
}

export class Bellman {
  readonly sweep: Sweep;
  /** At most the rectangle's worst case for the policy; when solving, for every policy. */
  lower = -Infinity;
  /** At least the worst case of the policy that `run` leaves. */
  upper = Infinity;
  /** The part of the gap that is owed to rounding and to the rows' accuracy. */
  noise = 0;
  private readonly ones: Floats;
  /** The policy of a Newton step. It is kept apart, since a sweep may keep a mixture that ties. */
  private readonly shares: Floats;
  private readonly wave: Wave;

  constructor(private readonly evaluator: Evaluator) {
    this.sweep = allocateSweep(evaluator.model);
    this.shares = new Floats(evaluator.model.pairs);
    this.wave = new Wave(evaluator.model);
    this.ones = new Floats(evaluator.model.states).fill(1);
  }

  /** Iterates from the evaluator's values. The last sweep's policy and kernel are the answer. */
  run(rectangle: Rectangle, policy: Floats, run: BellmanRun): void {
    const { chain } = this.evaluator;
    // The bounds hold at any values, so a solve may be cut short.
    chain.interrupt = run.limit;
    this.iterate(rectangle, policy, run);
    chain.interrupt = undefined;
  }

  private iterate(rectangle: Rectangle, policy: Floats, run: BellmanRun): void {
    const { values } = this.evaluator;
    const solving = run.task === "solve";
    const pace = new Pace(run.valueIteration === true);
    const crawl = new Crawl();
    const course = { rectangle, improves: solving, values, policy, sweep: this.sweep };
    this.lower = -Infinity;
    this.upper = Infinity;
    for (let iteration = 1, noisy = 0; ; iteration++) {
      const { span, gap } = this.sweepOnce(course);
      run.onSweep?.(this.lower, this.upper);

      const wanted = this.wantedGap(run, gap);
      const floor = this.finestResidual(wanted, gap);
      noisy = gap <= NOISE_FACTOR * this.noise ? noisy + 1 : 0;
      // The minimiser drives the values down, and the adversary alone drives them up.
      pace.observe(span, (solving ? 1 : -1) * values.dot(this.ones), this.noise);
      if (gap <= wanted || noisy >= NOISY_SWEEPS || pace.stalled(floor) || run.limit()) return;

      const step = (): void => this.updateValues(course, run, pace, floor);
      // The first residual is that of arbitrary values.
      if (!run.valueIteration && iteration > 1 && crawl.observe(span)) this.leap(course, floor, run.limit, step);
      else step();
    }
  }

  /** Applies the operator, and turns its residual into bounds. */
  private sweepOnce(course: Course): Residual {
    const { evaluator, sweep } = this;
    const { values, model } = evaluator;
    const { criterion, initial } = model;
    sweepAll(course);
    const rise = sweep.upper.largestExcess(values);
    const fall = values.largestExcess(sweep.lower);
    const rounding = evaluator.rounding(course.policy);
    const upper = criterion.above(initial.dot(sweep.upper), rise) + rounding;
    const lower = criterion.below(initial.dot(sweep.lower), fall) - rounding;
    if (Number.isNaN(upper - lower))
      throw new RobustMdpError("numerical-failure", "The values overflowed. Rescale the costs or the weights.");
    // An earlier upper bound was that of an earlier policy.
    this.upper = course.improves ? upper : Math.min(this.upper, upper);
    this.lower = Math.max(this.lower, lower);
    this.noise = 2 * rounding + (1 + criterion.laterSteps) * Math.max(0, sweep.upper.largestExcess(sweep.lower));
    return { span: rise + fall, gap: this.upper - lower };
  }

  private wantedGap({ aim, stateAim = 0 }: BellmanRun, gap: number): number {
    return Math.max(aim * Math.abs(this.upper - gap / 2), stateAim * (this.sweep.upper.clearance() - gap));
  }

  /** The residual below which a linear solve gains nothing. */
  private finestResidual(wanted: number, gap: number): number {
    const accuracy = Math.max(wanted * (wanted / gap) ** HEAD_START, SOLVE_SHARE * this.noise);
    return this.evaluator.model.criterion.perStep(SOLVE_SHARE) * accuracy;
  }

  /** One step of value iteration, of the safeguard, or of Newton's method. */
  private updateValues(course: Course, run: BellmanRun, pace: Pace, floor: number): void {
    const { evaluator, sweep } = this;
    const { rectangle, improves, policy } = course;
    if (run.valueIteration) evaluator.values.combine(0.5, sweep.lower, 0.5, sweep.upper);
    else if (improves && pace.needsSafeguard) {
      this.evaluateRobustly(rectangle, policy, pace.nextSafeTolerance(floor, evaluator.model.criterion), run.limit);
    } else {
      const tolerance = pace.newtonTolerance(floor);
      const shares = shareTies(evaluator.model, course, TIE_SHARE * tolerance, this.shares);
      evaluator.evaluate(shares, sweep.kernel, tolerance);
    }
  }

  /** Takes the `step` from a wave's values. It ends within the last sweep's bounds by state, so a bad guess does little harm. */
  private leap(course: Course, floor: number, limit: Limit, step: () => void): void {
    const { criterion } = this.evaluator.model;
    const { values, sweep } = course;
    const [rise, fall] = [sweep.upper.largestExcess(values), values.largestExcess(sweep.lower)];
    const upper = sweep.upper.view.map((value) => criterion.above(value, rise));
    const lower = sweep.lower.view.map((value) => criterion.below(value, fall));
    this.wave.run(course, floor, limit);
    sweepAll(course);
    step();
    values.view.set(values.view.map((value, state) => Math.max(lower[state], Math.min(value, upper[state]))));
  }

  /** The adversary's own policy iteration, which is monotone, until no reply gains more than `tolerance`. */
  private evaluateRobustly(rectangle: Rectangle, policy: Floats, tolerance: number, limit: Limit): void {
    const { evaluator, sweep } = this;
    const enough = Math.max(tolerance, evaluator.model.criterion.perStep(this.noise));
    for (let round = 0; round < REPLY_ROUNDS; round++) {
      evaluator.evaluate(policy, sweep.kernel, REPLY_SOLVE_SHARE * tolerance);
      if (limit()) return;
      rectangle.respond(evaluator.values, policy, sweep);
      if (sweep.lower.largestExcess(evaluator.values) <= enough) return;
    }
  }
}
