// Sweeps that know each pair's value, and may work in place. Nature either keeps a given kernel, or picks each row
// from a box. Values may be infinite: an entry of probability 0 does not count.
import { Floats, Integers, OptionalFloats } from "../memory";
import { Model } from "./model";

/** The operations of an update besides those of its sum. */
const OTHER_ROUNDINGS = 6;
/** A change below this share of the terms' size is rounding. */
export const TIE: f64 = 1e-14;

@unmanaged
export class Game {
  readonly model: Model;
  /** Infinite for a pair that must not be played. */
  readonly pairCost: Floats;
  readonly lower: OptionalFloats;
  readonly upper: OptionalFloats;
  /** Each row's positions by descending payoff at its last pouring. */
  readonly ranking: Integers;
  /** By pair, the entry that received last at that pouring: −1 if none did, and less before the first. */
  readonly pivots: Integers;
  /** By pair, a number of steps within which its value is 0. */
  readonly delays: Integers;
  readonly payoffs: Floats;
  /** The size of the terms in the last row's value. */
  size: f64;
}

/** The states to update, in order. A state is stale if a successor has changed since its last update. */
@unmanaged
export class Walk {
  readonly count: i32;
  readonly order: Integers;
  readonly sourceStart: Integers;
  readonly sources: Integers;
  readonly stale: Integers;
}

/** Shell's sort, which for a short row is insertion. */
function rank(ranking: Integers, z: Floats, length: i32): void {
  for (let gap = (length >> 3) | 1; ; gap = (gap / 3) | 1) {
    for (let index = gap; index < length; index++) {
      const moved = ranking[index];
      let hole = index;
      for (; hole >= gap && z[ranking[hole - gap]] < z[moved]; hole -= gap) ranking[hole] = ranking[hole - gap];
      ranking[hole] = moved;
    }
    if (gap === 1) return;
  }
}

/** Writes the box's best row for these values. */
function pour(game: Game, pair: i32, values: Floats, kernel: Floats): void {
  const model = game.model;
  const start = model.pairStart[pair];
  const length = model.pairStart[pair + 1] - start;
  const ranking = game.ranking.from(start);
  const lower = game.lower.from(start);
  const upper = game.upper.from(start);
  const p = kernel.from(start);
  let left: f64 = 1;
  for (let index = 0; index < length; index++) {
    game.payoffs[index] = inline.always(payoff(model, start + index, values, 1));
    p[index] = lower[index];
    left -= lower[index];
  }
  rank(ranking, game.payoffs, length);
  game.pivots[pair] = -1;
  // What is left by rounding alone is not poured, so that an entry which can be empty is exactly empty.
  for (let place = 0; place < length && left > f64.EPSILON * length; place++) {
    const index = ranking[place];
    const room = upper[index] - lower[index];
    p[index] = room < left ? upper[index] : lower[index] + left;
    left -= room;
    if (room > 0) game.pivots[pair] = start + index;
  }
}

function payoff(model: Model, entry: i32, values: Floats, sign: f64): f64 {
  return model.discount * values[model.next[entry]] + (model.entryCost.present ? sign * model.entryCost[entry] : 0);
}

/**
 * Q(pair), with the costs times `sign`. If nature `pours`, the sign is 1 and `kernel` holds the rows last poured.
 * Such a row is still the best one as long as its ranking holds.
 */
function rowValue(game: Game, pair: i32, values: Floats, sign: f64, kernel: Floats, pours: bool): f64 {
  const model = game.model;
  const start = model.pairStart[pair];
  const end = model.pairStart[pair + 1];
  const ranking = game.ranking;
  const next = model.next;
  const entryCost = model.entryCost;
  const discount = model.discount;
  const cost = sign * game.pairCost[pair];
  for (let ranked = pours; ; ranked = false) {
    let sum = cost;
    let size = abs(cost);
    let last = Infinity;
    let broken = 0;
    for (let place = start; place < end; place++) {
      const entry = ranked ? start + ranking[place] : place;
      const z = discount * values[next[entry]] + (entryCost.present ? sign * entryCost[entry] : 0);
      const term = kernel[entry] > 0 ? kernel[entry] * z : 0;
      sum += term;
      size += abs(term);
      broken |= i32(z > last);
      last = z;
    }
    const pivot = pours ? game.pivots[pair] : -1;
    if (ranked && (broken || pivot < -1)) {
      pour(game, pair, values, kernel);
      continue;
    }
    // The last entry to receive bears the rounding of what was left.
    if (pivot >= 0) size += abs(inline.always(payoff(model, pivot, values, 1)));
    game.size = size < Infinity ? size : 0;
    return sum;
  }
}

/** Writes the value and the size of the pairs [first, end), or of those of positive weight, that are due at this `age`. */
export function pairValues(
  game: Game,
  first: i32,
  end: i32,
  age: i32,
  values: Floats,
  weights: OptionalFloats,
  kernel: Floats,
  pours: bool,
  result: Floats,
  sizes: Floats,
): void {
  for (let pair = first; pair < end; pair++) {
    if (game.delays[pair] > age || (weights.present && !(weights[pair] > 0))) continue;
    result[pair] = inline.always(rowValue(game, pair, values, 1, kernel, pours));
    sizes[pair] = game.size;
  }
}

function change(walk: Walk, values: Floats, state: i32, value: f64): void {
  values[state] = value;
  for (let index = walk.sourceStart[state], end = walk.sourceStart[state + 1]; index < end; index++) {
    walk.stale[walk.sources[index]] = 1;
  }
}

/** One state's update. The policy minimises for `side` −1, maximises for 1 and is fixed for 0. It keeps its ties. */
function relaxState(
  game: Game,
  state: i32,
  values: Floats,
  policy: Floats,
  side: f64,
  kernel: Floats,
  pours: bool,
): f64 {
  const first = game.model.stateStart[state];
  const last = game.model.stateStart[state + 1];
  let played: f64 = 0;
  let best = first;
  let most = -Infinity;
  for (let pair = first; pair < last; pair++) {
    if (side === 0 && policy[pair] === 0) continue;
    const value = inline.always(rowValue(game, pair, values, 1, kernel, pours));
    if (policy[pair] > 0) played += policy[pair] * value;
    if (!(side * value > most)) continue;
    most = side * value;
    best = pair;
  }
  if (side === 0 || !(most - side * played > TIE * abs(most))) return played;
  for (let pair = first; pair < last; pair++) policy[pair] = f64(pair === best);
  return side * most;
}

/** A Gauss-Seidel sweep over the stale states. Returns how many there were, or 0 if none changed. */
export function relaxValues(
  game: Game,
  walk: Walk,
  values: Floats,
  policy: Floats,
  side: f64,
  kernel: Floats,
  pours: bool,
): i32 {
  let updates = 0;
  let rests = true;
  for (let place = 0; place < walk.count; place++) {
    const state = walk.order[place];
    if (!walk.stale[state]) continue;
    walk.stale[state] = 0;
    updates++;
    const value = relaxState(game, state, values, policy, side, kernel, pours);
    if (!(isFinite(value) && abs(value - values[state]) > f64.EPSILON * abs(value))) continue;
    change(walk, values, state, value);
    rests = false;
  }
  return rests ? 0 : updates;
}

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
