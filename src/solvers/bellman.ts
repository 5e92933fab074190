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
import { allocateSweep } from "../wasm/rows.js";
import { NEWTON_STEPS, Pace } from "./pace.js";
import type { Limit } from "./run.js";
import { spreadRisingAction } from "./spread.js";

/** Policy iteration that takes this many iterations is crawling along a chain. */
const SLOW = 30;

export interface BellmanTask {
  /** Whether the policy is improved, or only evaluated. */
  readonly improve: boolean;
  /** The relative gap at which to end. */
  readonly aim: number;
  /** It also ends at this gap relative to the value nearest 0, since the gap bounds the error in every state. */
  readonly stateAim?: number;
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
    this.sweep = allocateSweep(evaluator.model);
    this.ones = new Floats(evaluator.model.states).fill(1);
  }

  /** Iterates from the evaluator's values. The last sweep's policy and kernel are the answer. */
  run(rectangle: Rectangle, policy: Floats, task: BellmanTask): void {
    const { chain } = this.evaluator;
    // The bounds hold at any values, so a solve may be cut short.
    chain.interrupt = task.limit;
    this.iterate(rectangle, policy, task);
    chain.interrupt = undefined;
  }

  private iterate(rectangle: Rectangle, policy: Floats, task: BellmanTask): void {
    const { evaluator, sweep } = this;
    const { values, model } = evaluator;
    const { improve, valueIteration, limit } = task;
    const pace = new Pace(valueIteration ? 1 : 0.5);
    this.lower = -Infinity;
    this.upper = Infinity;
    for (let iteration = 1, noisy = 0; ; iteration++) {
      const crawling = improve && !valueIteration && iteration % SLOW === 0 && iteration < NEWTON_STEPS;
      const before = crawling ? policy.view.slice() : undefined;
      if (improve) rectangle.improve(values, policy, sweep);
      else rectangle.respond(values, policy, sweep);
      const { span, gap } = this.tighten(policy, improve);
      task.onSweep?.(this.lower, this.upper);
      const wanted = Math.max(
        task.aim * Math.abs(this.upper - gap / 2),
        (task.stateAim ?? 0) * (sweep.upper.clearance() - gap),
      );
      const floor = 0.1 * (1 - model.discount) * Math.max(wanted * (wanted / gap) ** 0.25, 0.1 * this.noise);
      // The noise grows with the values, which may still be far too large, so it must have the last word twice.
      noisy = gap <= 1.5 * this.noise ? noisy + 1 : 0;
      // The minimiser drives the values down, and the adversary alone drives them up.
      pace.observe(span, (improve ? 1 : -1) * values.dot(this.ones), this.noise);
      if (gap <= wanted || noisy > 1 || pace.stalled(floor) || limit()) return;

      if (valueIteration) values.combine(0.5, sweep.lower, 0.5, sweep.upper);
      else if (improve && pace.needsSafeguard) {
        this.evaluateRobustly(rectangle, policy, pace.nextSafeTolerance(floor, model.discount), limit);
      } else evaluator.evaluate(policy, sweep.kernel, pace.newtonTolerance(floor));
      if (!before) continue;
      // The smaller of two policies' values, state by state, is a start at least as good as either.
      const current = values.view.slice();
      spreadRisingAction(model.layout, before, policy.view);
      rectangle.respond(values, policy, sweep);
      this.evaluateRobustly(rectangle, policy, Math.max(floor, 0.01 * span), limit);
      values.view.set(values.view.map((value, state) => Math.min(value, current[state])));
    }
  }

  /** Turns the last sweep into bounds. The gap returned is this sweep's own, so it vouches for its kernel too. */
  private tighten(policy: Floats, policyChanged: boolean): { span: number; gap: number } {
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
    return { span: rise + fall, gap: this.upper - lower };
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
