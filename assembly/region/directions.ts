// The map P^ξ = base + Σ ξᵢ·Dᵢ. A pair owns a run of shifts: one parameter's weight on one entry, ordered by entry.
// Every row of every direction sums to 0.
import { copy, fill } from "../linalg/vector";
import { Model } from "../mdp/model";
import { Floats, Integers, OptionalFloats } from "../memory";

@unmanaged
export class Directions {
  readonly model: Model;
  readonly parameters: i32;
  readonly base: Floats;
  readonly shiftStart: Integers;
  readonly entry: Integers;
  readonly parameter: Integers;
  readonly weight: Floats;
}

/** Writes the rows of the pairs [start, end) at `point`, with entries below `floor` raised to it. */
export function shiftRows(
  directions: Directions,
  start: i32,
  end: i32,
  point: Floats,
  floor: f64,
  kernel: Floats,
): void {
  const first = directions.model.pairStart[start];
  const entry = directions.entry;
  copy(kernel.from(first), directions.base.from(first), directions.model.pairStart[end] - first);
  const last = directions.shiftStart[end];
  for (let shift = directions.shiftStart[start]; shift < last; shift++) {
    const place = entry[shift];
    const value = kernel[place] + directions.weight[shift] * point[directions.parameter[shift]];
    kernel[place] = value < floor && (shift + 1 === last || entry[shift + 1] !== place) ? floor : value;
  }
}

/** gradient[i] += factor·Σ Dᵢ(entry)·(extra(entry) + discount·values(next)), over one pair's row. */
export function addPairGradient(
  directions: Directions,
  pair: i32,
  factor: f64,
  values: Floats,
  extra: OptionalFloats,
  gradient: Floats,
): void {
  const model = directions.model;
  const start = directions.shiftStart[pair];
  const end = directions.shiftStart[pair + 1];
  if (start === end || factor === 0) return;
  // The row sums to 0, so a constant may be taken off, which saves digits when the discount is near 1.
  const reference = values[model.next[directions.entry[start]]];
  for (let shift = start; shift < end; shift++) {
    const entry = directions.entry[shift];
    const payoff = model.discount * (values[model.next[entry]] - reference) + (extra.present ? extra[entry] : 0);
    gradient[directions.parameter[shift]] += factor * directions.weight[shift] * payoff;
  }
}

/** The gradient of a payoff over the pairs [start, end). */
export function pullBackPairs(
  directions: Directions,
  start: i32,
  end: i32,
  weights: Floats,
  values: Floats,
  extra: OptionalFloats,
  gradient: Floats,
): void {
  fill(gradient, 0, directions.parameters);
  for (let pair = start; pair < end; pair++) addPairGradient(directions, pair, weights[pair], values, extra, gradient);
}

/** Σ kernel(entry)·(extra(entry) + discount·values(next)), over one pair's row. */
export function pairPayoff(model: Model, pair: i32, kernel: Floats, values: Floats, extra: OptionalFloats): f64 {
  let sum: f64 = 0;
  for (let entry = model.pairStart[pair]; entry < model.pairStart[pair + 1]; entry++) {
    sum += kernel[entry] * (model.discount * values[model.next[entry]] + (extra.present ? extra[entry] : 0));
  }
  return sum;
}

/** A payoff's value at ξ = 0. */
export function basePayoff(directions: Directions, weights: Floats, values: Floats, extra: OptionalFloats): f64 {
  let sum: f64 = 0;
  for (let pair = 0; pair < directions.model.pairs; pair++) {
    if (weights[pair] !== 0) sum += weights[pair] * pairPayoff(directions.model, pair, directions.base, values, extra);
  }
  return sum;
}
