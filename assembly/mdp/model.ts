// A model in two-level compressed rows: a state owns a run of pairs, and a pair a run of entries.
// A policy holds one number per pair, and a kernel one per entry.
import { dot, gatherDot } from "../linalg/vector";
import { Floats, Integers } from "../memory";

@unmanaged
export class Model {
  discount: f64;
  states: i32;
  pairs: i32;
  stateStart: Integers;
  pairStart: Integers;
  /** Ascending and distinct within a row, so a row as long as `states` lists every state in order. */
  next: Integers;
  nominal: Floats;
  pairCost: Floats;
  /** Optional. An entry costs its pair's cost plus this. */
  entryCost: Floats;
}

export function describeModel(
  model: Model,
  discount: f64,
  states: i32,
  stateStart: Integers,
  pairStart: Integers,
  next: Integers,
  nominal: Floats,
  pairCost: Floats,
  entryCost: Floats,
): void {
  model.discount = discount;
  model.states = states;
  model.pairs = stateStart[states];
  model.stateStart = stateStart;
  model.pairStart = pairStart;
  model.next = next;
  model.nominal = nominal;
  model.pairCost = pairCost;
  model.entryCost = entryCost;
}

/** Σ kernel(s′|pair)·values(s′) */
export function expectation(model: Model, pair: i32, kernel: Floats, values: Floats): f64 {
  const start = model.pairStart[pair];
  const length = model.pairStart[pair + 1] - start;
  return length === model.states
    ? dot(kernel.from(start), values, length)
    : gatherDot(kernel.from(start), model.next.from(start), values, length);
}
