// What the paper's three critics share: the value of one policy as a function of the set's points.
import { requireConvex } from "../sets/kernel-set.js";
import type { OpenSet } from "../sets/open.js";
import { Floats } from "../wasm/memory.js";
import { payoffValue } from "../wasm/rows.js";
import type { Payoff } from "../wasm/types.js";
import type { MethodParameters } from "./types.js";
import type { Workspace } from "./workspace.js";

/** Gains below this share of the values' size are rounding. */
const RESOLUTION = 1e-13;
/** A projection costs tens of oracle calls, so above this dimension the default method does without. */
const LARGEST_PROJECTED = 10_000;

/** Armijo's rule: a step must gain this share of what the gradient promised. */
export const SUFFICIENT_GAIN = 0.3;

/** Called after each iteration with the best value so far; true ends the climb. */
export type Watcher = (value: number) => boolean;

/** Moves `point`, a member, to the best member that it finds, and returns the value there. */
export type Climb = (landscape: Landscape, point: Floats, parameters: MethodParameters, watch: Watcher) => number;

export class Landscape {
  readonly set: OpenSet;
  /** Scratch points, for the use of one climb at a time. */
  readonly trial: Floats;
  readonly target: Floats;
  readonly gradient: Floats;
  /** Whether the last climb ended at a stationary point. */
  converged = false;
  private lastPoint: Floats;
  private lastValue = -Infinity;

  constructor(
    readonly workspace: Workspace,
    /** The policy under attack; the actor points it elsewhere between climbs. */
    public policy: Floats,
  ) {
    // Every climb moves along segments between members, and the actor averages them.
    this.set = requireConvex(workspace.set, workspace.run.settings.method);
    this.lastPoint = this.set.start;
    this.trial = new Floats(this.set.dimension);
    this.target = new Floats(this.set.dimension);
    this.gradient = new Floats(this.set.dimension);
  }

  get projectsCheaply(): boolean {
    return this.set.dimension <= LARGEST_PROJECTED;
  }

  valueAt(point: Floats): number {
    this.lastPoint = point;
    this.lastValue = this.workspace.evaluator.evaluate(this.policy, this.set.kernelAt(point, this.policy));
    return this.lastValue;
  }

  /** The last value less its error: a proven lower bound on the policy's worst case. */
  provenValue(): number {
    return (
      this.lastValue - this.workspace.evaluator.valueError(this.policy, this.set.kernelAt(this.lastPoint, this.policy))
    );
  }

  /** The gradient at the point last evaluated. */
  payoff(): Payoff {
    return this.workspace.evaluator.kernelGradient(this.policy);
  }

  /** The smallest gain that can be told from rounding, at the point last evaluated. */
  get resolution(): number {
    return RESOLUTION * this.workspace.evaluator.values.magnitude();
  }

  /** Puts the payoff's maximiser in `target`, and returns how much it gains over `point`. */
  linearGain(payoff: Payoff, point: Floats): number {
    const { set } = this;
    set.maximize(payoff, this.target);
    const paidAt = (member: Floats): number => payoffValue(set.model, payoff, set.kernelAt(member, payoff.weights));
    return paidAt(this.target) - paidAt(point);
  }

  /**
   * The set's size as the gradient sees it: the distance from the start to the payoff's maximiser, and the step
   * size at which one gradient step covers that distance. Defaults built on these suit any scale of costs.
   */
  measure(payoff: Payoff): { readonly reach: number; readonly stepSize: number } {
    const { set, target, trial, workspace } = this;
    let gain = this.linearGain(payoff, set.start);
    if (!(gain > this.resolution)) {
      // The start is stationary, so only a random direction can tell the size.
      set.project(workspace.random.addNormals(trial.copy(set.start), 1), target);
      gain = workspace.evaluator.values.magnitude() || 1;
    }
    target.combine(1, target, -1, set.start);
    const square = target.dot(target);
    return { reach: Math.sqrt(square), stepSize: square / gain };
  }
}
