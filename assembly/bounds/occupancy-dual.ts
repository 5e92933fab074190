// An upper bound on  sign·d(target) + μ·(V(ρ) − L)  over the kernels of a ball whose occupancy lies in a box [l, u].
// For any W, any λ ≥ 0 and any kernel, the flow equations and the budget Σ q_s ≤ r give
//   sign·d(target) + μ·V(ρ) ≤ λr + ρ·W + Σ_s h_s(d(s)),
//   h_s(d) = max over P_s with q_s ≤ r of  d·(sign·[s = target] + μc + γP_s·W − W(s)) − λ·q_s(P_s).
// Each h_s is a maximum of linear functions of d, so it is largest at l(s) or at u(s). The bound is convex in
// x = (W, λ, μ), and holds at every x. Its error is that of a chord: second order in u − l.
import { dot, fill } from "../linalg/vector";
import { addRow, expectedExtra } from "../mdp/values";
import { Floats, OptionalFloats } from "../memory";
import { RowSet, setPayoff } from "../sets/row-set";
import { solveGroup } from "../sets/sweeps";

/** Keeps the price per visit finite at an end with no visits. */
const LEAST_VISITS: f64 = 1e-100;

@unmanaged
export class OccupancyDual {
  readonly set: RowSet;
  readonly policy: Floats;
  readonly initial: Floats;
  /** l and u, interleaved: end 2s is l(s), and end 2s + 1 is u(s). So are the arrays "by end" below. */
  readonly box: Floats;
  /** The length of x: states + 2. */
  readonly size: i32;
  /** −1 to bound the value itself: then μ stays 1 and L is 0. */
  target: i32;
  sign: f64;
  cutoff: f64;
  /** The largest size of a cost that the policy meets. */
  readonly costSize: f64;

  /** By end: h, its derivative in d, and the distance that its best rows use. */
  readonly heights: Floats;
  readonly rates: Floats;
  readonly distances: Floats;
  /** The best rows at the upper ends. */
  readonly kernel: Floats;
  /** For the dense minimiser alone: by end, the gradient of h in x; and its scratch. */
  readonly gradients: OptionalFloats;
  readonly scratch: OptionalFloats;
}

/** The gradient of one end's h in x, at the rows last written. */
function differentiateEnd(dual: OccupancyDual, end: i32): void {
  const model = dual.set.model;
  const state = end >> 1;
  const visits = dual.box[end];
  const gradient = dual.gradients.from(end * dual.size);
  let cost: f64 = 0;
  fill(gradient, 0, dual.size);
  gradient[state] = -visits;
  for (let pair = model.stateStart[state]; pair < model.stateStart[state + 1]; pair++) {
    const share = dual.policy[pair];
    if (!(share > 0)) continue;
    cost += share * (model.pairCost[pair] + expectedExtra(model, pair, dual.kernel, model.entryCost));
    addRow(model, pair, dual.kernel, visits * share * model.discount, gradient);
  }
  gradient[model.states] = -dual.distances[end];
  gradient[model.states + 1] = visits * cost;
}

/** The length of x = (W, λ, μ). */
export function multiplierCount(states: i32): i32 {
  return states + 2;
}

function evaluateEnd(dual: OccupancyDual, x: Floats, end: i32): void {
  const set = dual.set;
  const model = set.model;
  const state = end >> 1;
  const visits = dual.box[end];
  const price = x[model.states];
  const first = model.stateStart[state];
  const last = model.stateStart[state + 1];
  let rate = (state === dual.target ? dual.sign : 0) - x[state];
  let spent: f64 = 0;
  if (first < last) {
    solveGroup(set, first, last, dual.policy, price / max(visits, LEAST_VISITS), 0);
    for (let pair = first; pair < last; pair++) rate += x[model.states + 1] * dual.policy[pair] * model.pairCost[pair];
    rate += set.gain + set.slack;
    spent = visits > 0 ? set.distance : 0;
  }
  dual.rates[end] = rate;
  dual.distances[end] = spent;
  dual.heights[end] = visits * rate - price * spent;
  if (dual.gradients.present) differentiateEnd(dual, end);
}

/** λr + ρ·W − μL */
export function linearPart(dual: OccupancyDual, x: Floats): f64 {
  const states = dual.size - 2;
  return x[states] * dual.set.budget + dot(dual.initial, x, states) - x[states + 1] * dual.cutoff;
}

/** The bound at x, rounding included. Leaves the heights, rates and gradients of all ends. */
export function evaluateDual(dual: OccupancyDual, x: Floats): f64 {
  const set = dual.set;
  const states = dual.size - 2;
  setPayoff(set, x, set.model.entryCost, x[states + 1], dual.kernel);
  let bound = linearPart(dual, x);
  let visits: f64 = 1;
  let largest: f64 = 0;
  for (let state = 0; state < states; state++) {
    evaluateEnd(dual, x, 2 * state);
    evaluateEnd(dual, x, 2 * state + 1);
    bound += max(dual.heights[2 * state], dual.heights[2 * state + 1]);
    visits += dual.box[2 * state + 1];
    largest = max(largest, abs(x[state]));
  }
  const size = visits * (abs(dual.sign) + largest + x[states + 1] * dual.costSize) + x[states] * set.budget;
  return bound + f64.EPSILON * f64(2 * states + 16) * (size + abs(x[states + 1] * dual.cutoff));
}
