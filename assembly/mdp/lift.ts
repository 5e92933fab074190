// The check behind the bounds at discount 1. src/total/proof.ts says what it proves.
import { Floats, OptionalFloats } from "../memory";
import { Game, rowValue } from "./game";
import { change, Walk } from "./walk";

/** The operations of an update besides those of its sum. */
const OTHER_ROUNDINGS = 6;

/** The largest payoff, rounded up, among a row's entries of positive `kernel`. A free step needs no rounding. */
function rowCeiling(game: Game, pair: i32, values: Floats, sign: f64, kernel: Floats): f64 {
  const model = game.model;
  const cost = sign * game.pairCost[pair];
  let most = -Infinity;
  for (let entry = model.pairStart[pair], end = model.pairStart[pair + 1]; entry < end; entry++) {
    if (!(kernel[entry] > 0)) continue;
    const extra = model.entryCost.present ? sign * model.entryCost[entry] : 0;
    const value = values[model.next[entry]];
    const sum = cost + extra + value;
    const exact = i32(cost !== 0) + i32(extra !== 0) + i32(value !== 0) < 2 || !isFinite(sum);
    most = max(most, exact ? sum : sum + 2 * f64.EPSILON * (abs(cost) + abs(extra) + abs(value)));
  }
  return most;
}

/**
 * Checks TU ≤ U, rounding included, in the stale states, and returns how many there were, or 0 if it holds. Where it fails, U rises to
 * TU and by the share `margin` more, but never above its largest payoff, so that a free cycle comes to rest.
 * T maximises over the actions if there is no `policy`. `bounds` holds each pair's value, for a set that is no box;
 * `kernel` is then positive wherever some member is.
 */
export function liftValues(
  game: Game,
  walk: Walk,
  values: Floats,
  sign: f64,
  policy: OptionalFloats,
  kernel: Floats,
  pours: bool,
  bounds: OptionalFloats,
  margin: f64,
): i32 {
  const model = game.model;
  let updates = 0;
  let holds = true;
  for (let place = 0; place < walk.count; place++) {
    const state = walk.order[place];
    if (!walk.stale[state]) continue;
    walk.stale[state] = 0;
    updates++;
    const old = values[state];
    const first = model.stateStart[state];
    const last = model.stateStart[state + 1];
    let mean: f64 = 0;
    let ceiling = -Infinity;
    let lifted = old;
    for (let pair = first; pair < last; pair++) {
      if (policy.present && policy[pair] === 0) continue;
      const terms = model.pairStart[pair + 1] - model.pairStart[pair] + last - first + OTHER_ROUNDINGS;
      const value = bounds.present ? bounds[pair] : rowValue(game, pair, values, sign, kernel, pours);
      const bound = bounds.present ? value : value + f64.EPSILON * terms * game.size;
      if (!policy.present && bound <= old) continue;
      const top = rowCeiling(game, pair, values, sign, kernel);
      if (!policy.present) lifted = max(lifted, min(top, bound + margin * abs(bound)));
      else {
        mean += policy[pair] * bound;
        ceiling = max(ceiling, top);
      }
    }
    if (policy.present && !(mean <= old)) lifted = max(old, min(ceiling, mean + margin * abs(mean)));
    if (lifted === old) continue;
    change(walk, values, state, isNaN(lifted) ? Infinity : lifted);
    holds = false;
  }
  return holds ? 0 : updates;
}
