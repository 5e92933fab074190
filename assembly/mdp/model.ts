// A model in two-level compressed rows: a state owns a run of pairs, and a pair a run of entries.
// A policy holds one number per pair, and a kernel one per entry.
import { dot, gatherDot } from "../linalg/vector";
import { Floats, Integers, OptionalFloats } from "../memory";

@unmanaged
export class Model {
  readonly discount: f64;
  /** The most discounted steps that can follow from any state. */
  readonly horizon: f64;
  readonly states: i32;
  readonly pairs: i32;
  readonly stateStart: Integers;
  readonly pairStart: Integers;
  /** A row of this length lists every state once, in order. It is −1 where that does not follow. */
  readonly fullRow: i32;
  /** Ascending within a row. */
  readonly next: Integers;
  readonly pairCost: Floats;
  /** An entry costs its pair's cost plus this. */
  readonly entryCost: OptionalFloats;
}

/** Σ kernel(s′|pair)·values(s′) */
export function expectation(model: Model, pair: i32, kernel: Floats, values: Floats): f64 {
  const start = model.pairStart[pair];
  const length = model.pairStart[pair + 1] - start;
  return length === model.fullRow
    ? dot(kernel.from(start), values, length)
    : gatherDot(kernel.from(start), model.next.from(start), values, length);
}

/** Sets the horizon. If next states have `moved`, no row counts as full any more. */
export function reviseModel(model: Model, horizon: f64, moved: bool): void {
  store<f64>(changetype<usize>(model), horizon, offsetof<Model>("horizon"));
  if (moved) store<i32>(changetype<usize>(model), -1, offsetof<Model>("fullRow"));
}
