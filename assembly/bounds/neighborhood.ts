// Where a kernel that beats a nearly stationary member R can lie. Let W and d̄ be the values and the occupancy at R,
// z = c + γW, Δ = P − R and δ = d − d̄. Split the gradient as d̄·π·z = λ·slant + miss + a constant in each row. Then
//   V(P) ≤ V(R) + λ·(budget − q(R)) − λ·loss(P) + Σ_rows Δ·(δ·π·z + miss),
// for the loss of ellipsoid.ts. The last sum is of second order: both δ and Δ shrink with the loss.
import { Floats } from "../memory";
import { RowSet } from "../sets/row-set";
import { anchorOf, entryDistance, isClosed, LARGEST_COMPLIANCE, TERM_ERROR } from "./ellipsoid";

@unmanaged
export class Neighborhood {
  readonly set: RowSet;
  readonly policy: Floats;
  /** R, W and d̄. */
  readonly reference: Floats;
  readonly values: Floats;
  readonly visits: Floats;
  /** l(s) at 2s and u(s) at 2s + 1. */
  readonly box: Floats;
  readonly slants: Floats;
  readonly misses: Floats;
  readonly compliance: Floats;
  /** By state, its part of the last `remainder`. */
  readonly errors: Floats;
}

function payoff(near: Neighborhood, entry: i32): f64 {
  const model = near.set.model;
  return model.discount * near.values[model.next[entry]] + (model.entryCost.present ? model.entryCost[entry] : 0);
}

/** Splits one row's gradient, and returns its distance less an allowance for the rounding of the split. */
function splitRow(near: Neighborhood, pair: i32, weight: f64, price: f64): f64 {
  const set = near.set;
  const start = set.model.pairStart[pair];
  const end = set.model.pairStart[pair + 1];
  let spent: f64 = 0;
  let steepest: f64 = 0;
  for (let entry = start; entry < end; entry++) {
    near.slants[entry] = 0;
    if (isClosed(set, pair, entry)) continue;
    spent += entryDistance(set, pair, entry, near.reference[entry]);
    near.slants[entry] = set.slope;
    steepest = max(steepest, abs(set.slope));
  }
  const heaviest = anchorOf(near.reference, start, end);
  const origin = payoff(near, heaviest);
  const level = near.slants[heaviest];
  for (let entry = start; entry < end; entry++) {
    const miss = weight * (payoff(near, entry) - origin) - price * (near.slants[entry] - level);
    // An entry at 0 can only rise. What it loses by that belongs to the loss, where it keeps the entry down.
    const held = near.reference[entry] === 0 && miss < 0;
    near.misses[entry] = held ? 0 : miss;
    if (held) near.slants[entry] += miss / price;
  }
  return spent * (1 - TERM_ERROR) - 16 * f64.EPSILON * steepest;
}

/** Writes the slants and the misses at the price λ, and returns q(R) from below. */
export function splitGradient(near: Neighborhood, price: f64): f64 {
  const model = near.set.model;
  let spent: f64 = 0;
  for (let state = 0; state < model.states; state++) {
    for (let pair = model.stateStart[state]; pair < model.stateStart[state + 1]; pair++) {
      if (near.policy[pair] > 0) spent += splitRow(near, pair, near.visits[state] * near.policy[pair], price);
    }
  }
  return spent;
}

/** The most that Δ·(weight·z + miss) − price·y² can be, in a row with Σ Δ²/compliance = y². */
function rowRemainder(near: Neighborhood, pair: i32, weight: f64, price: f64): f64 {
  const set = near.set;
  const start = set.model.pairStart[pair];
  const end = set.model.pairStart[pair + 1];
  const anchor = anchorOf(near.compliance, start, end);
  const origin = payoff(near, anchor);
  let total: f64 = 0;
  let first: f64 = 0;
  let second: f64 = 0;
  let mean: f64 = 0;
  let top: f64 = 0;
  for (let entry = start; entry < end; entry++) {
    if (isClosed(set, pair, entry)) continue;
    const gain = weight * (payoff(near, entry) - origin) + (near.misses[entry] - near.misses[anchor]);
    const compliance = min(near.compliance[entry], LARGEST_COMPLIANCE);
    total += compliance;
    first += compliance * gain;
    second += compliance * gain * gain;
    mean += near.reference[entry] * gain;
    top = max(top, gain);
  }
  if (second === 0) return 0;
  const rounding = 4 * f64.EPSILON * f64(end - start + 4);
  const deviation = sqrt(max(0, second - (first / total) * first) + rounding * second);
  const room = top - mean + rounding * (abs(mean) + 2 * top);
  const length = min(room / deviation, deviation / (2 * price));
  return length * (deviation - price * length);
}

/** The most that Σ_rows Δ·(δ·π·z + miss) − price·Σ Δ²/compliance can be, for d in the box. */
export function remainder(near: Neighborhood, price: f64): f64 {
  const model = near.set.model;
  let sum: f64 = 0;
  for (let state = 0; state < model.states; state++) {
    let largest: f64 = 0;
    // A state's term is convex in δ, so it is largest at an end of the box.
    for (let end = 2 * state; end < 2 * state + 2; end++) {
      let part: f64 = 0;
      for (let pair = model.stateStart[state]; pair < model.stateStart[state + 1]; pair++) {
        const share = near.policy[pair];
        if (share > 0) part += rowRemainder(near, pair, (near.box[end] - near.visits[state]) * share, price);
      }
      largest = max(largest, part);
    }
    near.errors[state] = largest;
    sum += largest;
  }
  return sum * (1 + f64.EPSILON * f64(model.pairs + 16));
}
