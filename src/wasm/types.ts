// What the routines take and give. Costs are minimised, so the adversary maximises.
import type { Floats } from "./memory.js";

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
  /** Whether `respond` also writes the policy, which then maximises too. */
  readonly picksPolicy?: boolean;
  /** The adversary's best reply to `policy`, given the values of the next states. */
  respond(values: Floats, policy: Floats, sweep: Sweep): void;
  /** Each state's saddle point. `policy` holds the last policy, which wins ties, and receives the new one. */
  improve(values: Floats, policy: Floats, sweep: Sweep): void;
  /** As `improve`, or else `respond`, in one state that has actions. */
  update(state: number, improves: boolean, values: Floats, policy: Floats, sweep: Sweep): void;
}

/** A rectangle's `improve`, or else its `respond`, and the arrays on which it works. */
export interface Course {
  readonly rectangle: Rectangle;
  readonly improves: boolean;
  readonly values: Floats;
  readonly policy: Floats;
  readonly sweep: Sweep;
}
