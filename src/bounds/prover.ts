// What a proof of an upper bound and the search beside it know of each other.
import type { Floats } from "../wasm/memory.js";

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
  /** True during stages that gain fast, where the prover also has a slow one after them. */
  readonly hurrying?: boolean;
  /** A short piece of work, about a millisecond on small models. False once no more can be gained. */
  step(): boolean;
}

/** Work that pauses now and then, so that a step stays short on a large model. */
export type Pausing<Value> = Generator<void, Value>;
