// One step of backward induction, from the values of the pairs.
import { Floats } from "../memory";
import { Model } from "./model";

/** An error below this is owed to chances that underflow. */
const UNDERFLOW: f64 = 1e-300;

/**
 * Sets `values` to the policy's mean of `attained`, or to `ends` in a terminal state. Writes to `errors` how far the
 * exact update can be from that, and the same as a share of the value. It takes the least pair for `side` −1 and the
 * greatest for 1. A pair's exact value lies from `attained` to `bounds`, but for the share `rounding` of its size.
 */
export function averagePairs(
  model: Model,
  policy: Floats,
  side: f64,
  attained: Floats,
  bounds: Floats,
  sizes: Floats,
  rounding: f64,
  ends: Floats,
  values: Floats,
  errors: Floats,
): void {
  const extremes = side > 0 ? bounds : attained;
  const stateStart = model.stateStart;
  let largest: f64 = 0;
  let share: f64 = 0;
  for (let state = 0, pair = 0, states = model.states; state < states; state++) {
    const last = stateStart[state + 1];
    let value = pair < last ? 0 : ends[state];
    let slack: f64 = 0;
    let best = -Infinity;
    for (; pair < last; pair++) {
      const doubt = rounding * sizes[pair];
      const extreme = side * extremes[pair] + doubt;
      best = select(extreme, best, extreme > best);
      value += policy[pair] * attained[pair];
      slack += policy[pair] * (bounds[pair] - attained[pair] + doubt);
    }
    values[state] = value;
    if (side !== 0 && best - side * value > slack) slack = best - side * value;
    if (slack > largest) largest = slack;
    if (slack > share * abs(value) + UNDERFLOW) share = slack / abs(value);
  }
  errors[0] = largest;
  errors[1] = share;
}
