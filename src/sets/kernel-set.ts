// The one interface through which solvers know a set. Costs are minimised, so the adversary maximises.
import { RobustMdpError } from "../errors.js";
import type { Floats } from "../wasm/memory.js";
import type { ResidentModel } from "../wasm/model.js";
import type { Payoff, Rectangle } from "../wasm/types.js";

/** A set of kernels, as the affine image of a set of points. For most sets a point is the kernel itself. */
export interface KernelSet {
  readonly model: ResidentModel;
  /** The length of a point. */
  readonly dimension: number;
  /** A member, at or near the nominal kernel. Read only. */
  readonly start: Floats;
  /** Whether every blend of two members is a member. */
  readonly convex: boolean;
  /** Whether `hull` is the set itself. */
  readonly rectangular: boolean;
  /** The smallest s-rectangular superset, or the set itself. */
  readonly hull: Rectangle;
  /**
   * The kernel at `point`: the point itself, or a buffer that the next call overwrites. With `weights`, one for each
   * pair, the rows of weight 0 may be those of another member.
   */
  kernelAt(point: Floats, weights?: Floats): Floats;
  /** Writes the gradient of ⟨payoff, kernelAt(point)⟩ with respect to the point. */
  pullBack(payoff: Payoff, gradient: Floats): void;
  /** Writes the member nearest to `point`. The two arrays differ. */
  project(point: Floats, member: Floats): void;
  /** Writes a member that maximises ⟨payoff, P⟩, and returns an upper bound on that maximum. */
  maximize(payoff: Payoff, member: Floats): number;
}

/** The set, for a `method` that blends members, and so would leave a set that is not convex. */
export function requireConvex<Given extends KernelSet>(set: Given, method: string): Given {
  if (set.convex) return set;
  throw new RobustMdpError(
    "invalid-option",
    `The method "${method}" blends members of the set, so it needs a convex one.`,
  );
}
