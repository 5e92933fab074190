// The value of a list: max Σ λₖ·vₖ over the weights with 0 ≤ λ ≤ caps and Σ λ = 1. With caps = p/(1 − α) that is the
// CVaR, and with caps of 1 the worst case.
import { fill } from "../linalg/vector";
import { Floats, Integers } from "../memory";

@unmanaged
export class Risk {
  /** 1, or −1 where the weights minimise. */
  readonly side: f64;
  readonly count: i32;
  readonly caps: Floats;
  /** Any permutation. */
  readonly order: Integers;
  /** Of the last weighing: the last member to receive weight, and a bound on the rounding. */
  marginal: i32;
  rounding: f64;
}

/** Writes the extreme weights, and returns their sum with `values`. It is a quickselect on the caps. */
export function weighMembers(risk: Risk, values: Floats, weights: Floats): f64 {
  const order = risk.order;
  const dust = f64.EPSILON * risk.count;
  let left: f64 = 1;
  let sum: f64 = 0;
  let size: f64 = 0;
  let terms = 0;
  fill(weights, 0, risk.count);
  for (let first = 0, last = risk.count; first < last && left > dust; ) {
    const pivot = values[order[(first + last) >> 1]];
    let above = first;
    let below = last;
    let mass: f64 = 0;
    for (let place = first; place < below; ) {
      const member = order[place];
      const lead = risk.side * (values[member] - pivot);
      if (lead > 0) {
        mass += risk.caps[member];
        order[place++] = order[above];
        order[above++] = member;
      } else if (lead < 0) {
        order[place] = order[--below];
        order[below] = member;
      } else place++;
    }
    if (mass >= left) {
      last = above;
      continue;
    }
    for (; first < below && left > dust; first++) {
      const member = order[first];
      const weight = min(risk.caps[member], left);
      if (!(weight > 0)) continue;
      weights[member] = weight;
      left -= weight;
      sum += weight * values[member];
      size += weight * abs(values[member]);
      risk.marginal = member;
      terms++;
    }
  }
  risk.rounding = 2 * f64.EPSILON * (terms - 1) * size;
  return sum;
}

/** Makes weights that rounding has spoilt admissible again. Those in use take what is missing first. */
export function mendWeights(risk: Risk, weights: Floats): void {
  const dust = f64.EPSILON * risk.count;
  let left: f64 = 1;
  for (let turn = 0; turn < 3; turn++) {
    for (let member = 0; member < risk.count; member++) {
      const old = weights[member];
      if (turn === 0) weights[member] = 0;
      if (!(left > dust) || (turn < 2 && !(old > dust))) continue;
      const more = min(min(turn === 0 ? old : 1, left), risk.caps[member] - weights[member]);
      weights[member] += more;
      left -= more;
    }
  }
}
