// The difference of two policies' values under one kernel of a ball. Each policy has its own potential W, and its own
// box on the occupancy. For any λ ≥ 0, the flow equations of both give
//   V(ρ) − V′(ρ) ≤ λr + ρ·(W − W′) + Σ_s h_s(d(s), d′(s)),
//   h_s(d, d′) = max over P_s with q_s ≤ r of  d·(c_π + γP_πW − W)(s) − d′·(c_π′ + γP_π′W′ − W′)(s) − λ·q_s(P_s).
// Each h_s is convex, so it is largest at one of the four corners of its two ranges.
import { Floats } from "../memory";
import { RowSet, setPayoff } from "../sets/row-set";
import { solveGroup } from "../sets/sweeps";

@unmanaged
export class Difference {
  readonly set: RowSet;
  readonly policy: Floats;
  readonly baseline: Floats;
  /** By pair: positive where either plays. */
  readonly played: Floats;
  /** By state, all 0. */
  readonly zeros: Floats;
  /** By entry: the derivative of the difference, divided by `played`. */
  readonly gains: Floats;
  readonly kernel: Floats;
}

/** Writes the gains of one state's entries, and returns the part of the difference that no row changes. */
function weighState(both: Difference, state: i32, own: Floats, other: Floats, visits: f64, otherVisits: f64): f64 {
  const model = both.set.model;
  let fixed = otherVisits * other[state] - visits * own[state];
  for (let pair = model.stateStart[state]; pair < model.stateStart[state + 1]; pair++) {
    if (!(both.played[pair] > 0)) continue;
    const flow = visits * both.policy[pair];
    const otherFlow = otherVisits * both.baseline[pair];
    fixed += (flow - otherFlow) * model.pairCost[pair];
    for (let entry = model.pairStart[pair]; entry < model.pairStart[pair + 1]; entry++) {
      const next = model.next[entry];
      const cost = model.entryCost.present ? model.entryCost[entry] : 0;
      const gain = (flow - otherFlow) * cost + model.discount * (flow * own[next] - otherFlow * other[next]);
      both.gains[entry] = gain / both.played[pair];
    }
  }
  return fixed;
}

/** Writes the gains at the two policies' values and occupancies. */
export function weighDifference(
  both: Difference,
  own: Floats,
  other: Floats,
  visits: Floats,
  otherVisits: Floats,
): void {
  const model = both.set.model;
  for (let state = 0; state < model.states; state++) {
    weighState(both, state, own, other, visits[state], otherVisits[state]);
  }
}

/**
 * Writes h_s and the distance that its best rows use, at 4s + 2·(d′ is at its upper end) + (d is at its upper end).
 * A box has l(s) at 2s and u(s) at 2s + 1. Returns the sum of each state's largest h.
 */
export function differenceCorners(
  both: Difference,
  own: Floats,
  other: Floats,
  box: Floats,
  otherBox: Floats,
  price: f64,
  heights: Floats,
  distances: Floats,
): f64 {
  const set = both.set;
  const model = set.model;
  setPayoff(set, both.zeros, both.gains, 1, both.kernel);
  let sum: f64 = 0;
  for (let state = 0; state < model.states; state++) {
    const first = model.stateStart[state];
    const last = model.stateStart[state + 1];
    let largest: f64 = -Infinity;
    for (let corner = 0; corner < 4; corner++) {
      let height = weighState(
        both,
        state,
        own,
        other,
        box[2 * state + (corner & 1)],
        otherBox[2 * state + (corner >> 1)],
      );
      let spent: f64 = 0;
      if (first < last) {
        solveGroup(set, first, last, both.played, price, 0);
        spent = set.distance;
        height += set.gain + set.slack - price * spent;
      }
      heights[4 * state + corner] = height;
      distances[4 * state + corner] = spent;
      largest = max(largest, height);
    }
    sum += largest;
  }
  return sum;
}
