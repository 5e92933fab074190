// The value of each pair. Nature either keeps a given kernel, or picks each row from a box.
// Values may be infinite: an entry of probability 0 does not count.
import { Floats, Integers, OptionalFloats } from "../memory";
import { Model } from "./model";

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
export function rowValue(game: Game, pair: i32, values: Floats, sign: f64, kernel: Floats, pours: bool): f64 {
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
