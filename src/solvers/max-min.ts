// The lower bound of `solve`: under any one kernel of the set, the ordinary optimum is at most the robust optimum.
import { Floats } from "../wasm/memory.js";
import { POINT, ResidentRows } from "../wasm/row-set.js";
import { workDone } from "../wasm/work.js";
import type { Landscape } from "./climb.js";
import type { Limit } from "./run.js";

/** The ordinary problem is cheap, so it takes only this share of the tolerance. */
const TOLERANCE_SHARE = 0.01;
/** In `raise`, the first step's share of the way, and the factor by which the last is shorter. */
const FIRST_STEP = 0.2;
const STEP_DECAY = 1e-3;

export class MaxMin {
  /** The best proven bound so far, and the member that gave it. */
  lower: number;
  readonly point: Floats;
  /** The optimal policy under the kernel last tried. */
  readonly policy: Floats;
  private readonly ordinary: ResidentRows;
  private readonly current: Floats;
  private readonly average: Floats;

  constructor(private readonly landscape: Landscape) {
    const { model, dimension, start } = landscape.set;
    this.lower = landscape.workspace.valueRange.lower;
    this.point = new Floats(dimension).copy(start);
    this.current = new Floats(dimension);
    this.policy = Floats.zeros(model.pairs);
    this.average = new Floats(model.pairs);
    this.ordinary = new ResidentRows(model, {
      ...POINT,
      scope: "pair",
      budget: 0,
      center: new Floats(model.entries),
    });
  }

  /** Solves the ordinary problem at a member. */
  try(point: Floats, limit: Limit): void {
    const { set, workspace } = this.landscape;
    const { bellman, run } = workspace;
    this.ordinary.fallback.copy(set.kernelAt(point));
    this.ordinary.recenter();
    // Once the optimum here is known to be below the record, the rest of the solve is of no use.
    const hopeless = (): boolean => bellman.upper < this.lower || limit();
    bellman.run(this.ordinary, this.policy, { task: "solve", aim: TOLERANCE_SHARE * run.tolerance, limit: hopeless });
    if (bellman.lower <= this.lower) return;
    this.lower = bellman.lower;
    this.point.copy(point);
  }

  /**
   * Frank-Wolfe steps on the optimum as a function of the kernel. It has kinks where the optimal policy switches,
   * so the steps shrink on a schedule, and aim at a running average of those policies. The schedule ends after
   * `steps`, and then the result is true, or after `work`.
   */
  raise(steps: number, work: number, limit: Limit): boolean {
    const start = workDone();
    const { landscape, current, average } = this;
    const { set, target, policy: attacked } = landscape;
    this.try(current.copy(this.point), limit);
    landscape.policy = average.copy(this.policy);
    let step = 0;
    for (; step < steps && !limit(); step++) {
      landscape.valueAt(current);
      set.maximize(landscape.payoff(), target);
      const length = FIRST_STEP * STEP_DECAY ** Math.min(1, Math.max(step / steps, (workDone() - start) / work));
      this.try(current.combine(1 - length, current, length, target), limit);
      average.combine(1 - Math.sqrt(length), average, Math.sqrt(length), this.policy);
    }
    landscape.policy = attacked;
    return step === steps;
  }
}
