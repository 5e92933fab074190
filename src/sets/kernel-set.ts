// The one interface through which solvers know a set. Costs are minimised, so the adversary maximises.
import type { Floats } from "../wasm/memory.js";
import type { ResidentModel } from "../wasm/model.js";

/**
 * A linear function of the kernel, in factored form so that no tensor is built:
 * ⟨payoff, P⟩ = Σ weights(pair)·P(entry)·(extra(entry) + discount·values(next)).
 * The gradient of the value has weights d(s)·π(a|s), the state values, and the model's entry costs.
 */
export interface Payoff {
  /** One per pair, none negative. */
  readonly weights: Floats;
  readonly values: Floats;
  readonly extra: Floats | undefined;
}

/** The outputs of one robust Bellman sweep. A terminal state counts as a free self-loop. */
export interface Sweep {
  /** The adversary's rows. Those that the policy does not play are stale if the rectangle has a `fallback`. */
  readonly kernel: Floats;
  /** By state, at most the exact update, and at most what the policy pays under `kernel`. */
  readonly lower: Floats;
  /** By state, at least what the policy pays under any kernel of the set. */
  readonly upper: Floats;
}

/** A rectangular set, seen through its Bellman operators. */
export interface Rectangle {
  /** A member whose rows can replace unplayed rows of any member. Without it, a sweep writes every row. */
  readonly fallback?: Floats;
  /** The adversary's best reply to `policy`, given the values of the next states. */
  respond(values: Floats, policy: Floats, sweep: Sweep): void;
  /** Each state's saddle point. `policy` holds the last policy, which wins ties, and receives the new one. */
  improve(values: Floats, policy: Floats, sweep: Sweep): void;
}

/** What a prover sees of the search that runs beside it. */
export interface Incumbent {
  readonly policy: Floats;
  /** The worst member found so far. */
  readonly point: Floats;
  /** Its value. */
  readonly value: number;
  /** Kernels whose value is at most this need no more attention: `value` plus most of the tolerance. */
  readonly cutoff: number;
  /** Hands the search a member, which it evaluates and, if it looks promising, polishes. */
  offer(point: Floats): void;
}

/** An any-time proof of an upper bound on one policy's worst case. */
export interface Prover {
  /** Holds at all times, rounding included. It starts at infinity. */
  readonly upper: number;
  /** A short piece of work, about a millisecond on small models. False once no more can be gained. */
  step(): boolean;
}

/** A convex set of kernels, as the affine image of a set of points. For most sets a point is the kernel itself. */
export interface KernelSet {
  readonly model: ResidentModel;
  /** The length of a point. */
  readonly dimension: number;
  /** A member, at or near the nominal kernel. Read only. */
  readonly start: Floats;
  /** Whether `hull` is the set itself. */
  readonly rectangular: boolean;
  /** The smallest s-rectangular superset, or the set itself. */
  readonly hull: Rectangle;
  /** The kernel at `point`: the point itself, or a buffer that the next call overwrites. */
  kernelAt(point: Floats): Floats;
  /** Writes the gradient of ⟨payoff, kernelAt(point)⟩ with respect to the point. */
  pullBack(payoff: Payoff, gradient: Floats): void;
  /** Writes the member nearest to `point`. The two arrays differ. */
  project(point: Floats, member: Floats): void;
  /** Writes a member that maximises ⟨payoff, P⟩, and returns an upper bound on that maximum. */
  maximize(payoff: Payoff, member: Floats): number;
  /** A bound tighter than the hull's, where the set has one at this size. It allocates in the current scope. */
  createProver(incumbent: Incumbent): Prover | undefined;
}
