// Exact methods for a rectangular set, whose robust Bellman operator T is monotone with T(V + k) = TV + γk. So
//   TV + γ/(1−γ)·min(TV − V)  ≤  V*  ≤  TV + γ/(1−γ)·max(TV − V)
// at any V, and iteration ends when these bounds meet. Value iteration sets V ← TV. Policy iteration sets V to the
// values of the sweep's policy under the sweep's kernel. That is Newton's method, and with two players it can cycle.
// Once it stops setting records, each policy is evaluated against its worst kernel to a shrinking tolerance instead,
// which always converges (partial policy iteration).
import { RobustMdpError } from "../errors.js";
import type { Rectangle, Sweep } from "../sets/kernel-set.js";
import type { Evaluator } from "../wasm/evaluator.js";
import { Floats } from "../wasm/memory.js";
import type { Limit } from "./run.js";

/** Newton steps allowed without a record, and in all. */
const PATIENCE = 3;
const NEWTON_STEPS = 300;
/** Iterations without a record after which rounding has the last word. */
const STALL = 30;

export interface BellmanTask {
  /** Whether the policy is improved, or only evaluated. */
  readonly improve: boolean;
  /** The relative gap at which to end. */
  readonly aim: number;
  readonly limit: Limit;
  readonly valueIteration?: boolean;
  /** Called with the bounds of each sweep. */
  readonly onSweep?: (lower: number, upper: number) => void;
}

export class Bellman {
  readonly sweep: Sweep;
  /** At most the rectangle's worst case for the policy; with `improve`, for every policy. */
  lower = -Infinity;
  /** At least the worst case of the policy that `run` leaves. */
  upper = Infinity;
  /** The part of the gap that is owed to rounding and to the rows' accuracy. */
  noise = 0;
  private readonly ones: Floats;

  constructor(private readonly evaluator: Evaluator) {
    const { states, entries } = evaluator.model;
    this.sweep = { kernel: new Floats(entries), lower: new Floats(states), upper: new Floats(states) };
    this.ones = new Floats(states).fill(1);
  }

  /** Iterates from the evaluator's values. The last sweep's policy and kernel are the answer. */
  run(rectangle: Rectangle, policy: Floats, task: BellmanTask): void {
    const { evaluator, sweep } = this;
    const { values, model } = evaluator;
    const { discount } = model;
    this.lower = -Infinity;
    this.upper = Infinity;
    let recordSpan = Infinity;
    let recordTotal = Infinity;
    let lastSpan = Infinity;
    let sinceRecord = 0;
    let innerTolerance = Infinity;
    for (let iteration = 0; ; iteration++) {
      if (task.improve) rectangle.improve(values, policy, sweep);
      else rectangle.respond(values, policy, sweep);
      const span = this.tighten(policy, task.improve);
      task.onSweep?.(this.lower, this.upper);
      const gap = this.upper - this.lower;
      const wanted = task.aim * Math.abs(this.lower + gap / 2);
      if (gap <= Math.max(wanted, 1.5 * this.noise) || task.limit()) return;

      // The minimiser drives the values down, and the adversary alone drives them up.
      const total = (task.improve ? 1 : -1) * values.dot(this.ones);
      const progress = total < recordTotal - this.noise;
      const record = span < (task.valueIteration ? 1 : 0.5) * recordSpan;
      if (record) recordSpan = span;
      // The starting values are arbitrary, so they set no record.
      if (progress && iteration > 0) recordTotal = total;
      sinceRecord = progress || record ? 0 : sinceRecord + 1;
      const floor = 0.1 * (1 - discount) * Math.max(wanted * Math.min(1, wanted / gap) ** 0.25, 0.1 * this.noise);
      const tightest = innerTolerance <= floor || !task.improve || task.valueIteration;
      if (sinceRecord > STALL && tightest) return;
      if (task.valueIteration) {
        values.combine(0.5, sweep.lower, 0.5, sweep.upper);
        continue;
      }

      // Far from the answer, a rough solve moves the policies as well as an exact one.
      const forcing = iteration === 0 ? 0.01 : Math.min(0.01, (span / lastSpan) ** 2) * 0.1 ** sinceRecord;
      lastSpan = span;
      const safe = task.improve && (innerTolerance < Infinity || sinceRecord > PATIENCE || iteration > NEWTON_STEPS);
      if (safe) {
        if (innerTolerance === Infinity) recordTotal = Infinity;
        innerTolerance = Math.max(floor, Math.min(0.5 * innerTolerance, (1 - discount) * span));
        this.evaluateRobustly(rectangle, policy, innerTolerance, task.limit);
      } else evaluator.evaluate(policy, sweep.kernel, Math.max(floor, forcing * span));
    }
  }

  /** Turns the last sweep into bounds, and returns the span of its residual. */
  private tighten(policy: Floats, policyChanged: boolean): number {
    const { evaluator, sweep } = this;
    const { values, model } = evaluator;
    const horizon = model.discount / (1 - model.discount);
    const rise = sweep.upper.largestExcess(values);
    const fall = values.largestExcess(sweep.lower);
    const rounding = evaluator.rounding(policy);
    const upper = model.initial.dot(sweep.upper) + horizon * rise + rounding;
    const lower = model.initial.dot(sweep.lower) - horizon * fall - rounding;
    if (Number.isNaN(upper - lower))
      throw new RobustMdpError("numerical-failure", "The values overflowed. Rescale the costs or the weights.");
    this.upper = policyChanged ? upper : Math.min(this.upper, upper);
    this.lower = Math.max(this.lower, lower);
    this.noise = 2 * rounding + (1 + horizon) * Math.max(0, sweep.upper.largestExcess(sweep.lower));
    return rise + fall;
  }

  /** The adversary's own policy iteration, which is monotone, until no reply gains more than `tolerance`. */
  private evaluateRobustly(rectangle: Rectangle, policy: Floats, tolerance: number, limit: Limit): void {
    const { evaluator, sweep } = this;
    for (let round = 0; round < 100; round++) {
      evaluator.evaluate(policy, sweep.kernel, 0.25 * tolerance);
      if (limit()) return;
      rectangle.respond(evaluator.values, policy, sweep);
      if (
        sweep.lower.largestExcess(evaluator.values) <= Math.max(tolerance, (1 - evaluator.model.discount) * this.noise)
      )
        return;
    }
  }
}
