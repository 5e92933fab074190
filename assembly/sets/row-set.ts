// A set that is a sum of distances, one per row, with a budget that a group of rows shares; or a box.
// Every operation reduces to one row problem: maximise z·p − price·distance(p, p⁰) over the simplex.
import { Model } from "../mdp/model";
import { Floats, Integers, OptionalFloats, OptionalIntegers } from "../memory";
import { Queue } from "./queue";

/** How a row is constrained. `Point` holds the centre alone, and a `Divergence` is a file of divergences/. */
export enum Shape {
  Point,
  Box,
  L1,
  L2,
  Divergence,
}

export enum Scope {
  Pair,
  State,
  Model,
}

@unmanaged
export class RowSet {
  readonly model: Model;
  readonly shape: Shape;
  /** Which `Divergence`, for that shape. */
  readonly divergence: i32;
  /** Not 0 if a row of positive weight cannot leave the support of its centre. */
  readonly confined: i32;
  readonly scope: Scope;
  /** The distance that a group may spend: the radius, squared for L2. */
  readonly budget: f64;
  /** A member: p⁰ for a ball. */
  readonly center: Floats;
  /** By entry for L1, 1/(2w) by entry for L2 (0 where w is), by pair for a divergence. */
  readonly weights: OptionalFloats;
  readonly lower: OptionalFloats;
  readonly upper: OptionalFloats;

  // The payoff z = extraScale·extra + γ·values, and the kernel that receives the rows.
  values: Floats;
  extra: Floats;
  extraScale: f64;
  kernel: Floats;
  /** The states by descending value, shared by all rows that reach every state. Valid if `ordered`. */
  readonly order: OptionalIntegers;
  ordered: bool;
  /** Whether a saddle point also writes the rows that nature lifts and the policy does not play. */
  complete: bool;

  // What the last row or group problem found.
  /** z·p, weighted over a group. */
  gain: f64;
  distance: f64;
  /** The derivative that the next Newton step needs. */
  slope: f64;
  /** The exact optimum exceeds the one found by at most this. */
  slack: f64;
  /** The entries that the row problems have walked since `takeVisits`. */
  visits: f64;
  /** The largest payoff in the row last gathered, and its distance from the smallest. */
  top: f64;
  span: f64;

  // Scratch. `payoffs` and the pieces cover one group; `byPair` and `marks` have `groupScratchLength`.
  readonly payoffs: Floats;
  readonly row: Floats;
  readonly halves: Floats;
  readonly queue: Queue;
  readonly byPair: Floats;
  readonly marks: Integers;
  readonly piecePrice: Floats;
  readonly pieceEnd: Floats;
  readonly pieceMove: Integers;

  /** Whether the distance is smooth, so that its row problems are solved by a search. */
  @inline
  get smooth(): bool {
    return this.shape === Shape.L2 || this.shape === Shape.Divergence;
  }
}

/** `byPair` and `marks` hold four numbers for each pair of a group. */
export function groupScratchLength(pairs: i32): i32 {
  return 4 * pairs;
}

/** Fixes the payoff of the row problems that follow. */
export function setUnsortedPayoff(set: RowSet, values: Floats, extra: Floats, extraScale: f64, kernel: Floats): void {
  set.values = values;
  set.extra = extra;
  set.extraScale = extraScale;
  set.kernel = kernel;
  set.ordered = false;
}

/** Also sorts the values, once for all rows that can share them. */
export function setPayoff(set: RowSet, values: Floats, extra: Floats, extraScale: f64, kernel: Floats): void {
  setUnsortedPayoff(set, values, extra, extraScale, kernel);
  set.ordered = changetype<usize>(set.order) !== 0 && !extra.present;
  if (!set.ordered) return;
  const states = set.model.states;
  const queue = set.queue;
  let smallest = values[0];
  for (let state = 1; state < states; state++) smallest = min(smallest, values[state]);
  queue.size = 0;
  for (let state = 0; state < states; state++) queue.addIf(true, abs(values[state] - smallest), state);
  queue.arrange();
  for (let rank = 0; rank < states; rank++) set.order[rank] = queue.take();
}

/** Writes a row's payoffs less their maximum, so that none is positive, and sets `top` and `span`. */
export function gatherPayoffs(set: RowSet, start: i32, length: i32, z: Floats): void {
  const next = set.model.next.from(start);
  const values = set.values;
  const discount = set.model.discount;
  const extra = set.extra;
  const extraScale = set.extraScale;
  let tops = f64x2.splat(-Infinity);
  let bottoms = f64x2.splat(Infinity);
  for (let index = 0; index < length; index++) {
    let payoff = discount * values[next[index]];
    if (extra.present) payoff += extraScale * extra[start + index];
    z[index] = payoff;
    tops = f64x2.pmax(tops, f64x2.splat(payoff));
    bottoms = f64x2.pmin(bottoms, f64x2.splat(payoff));
  }
  const top = f64x2.extract_lane(tops, 0);
  for (let index = 0; index < length; index++) z[index] -= top;
  inline.always(countWalk(set, length));
  set.top = top;
  set.span = top - f64x2.extract_lane(bottoms, 0);
}

/** The position of a largest payoff in a gathered row. */
export function bestEntry(z: Floats, length: i32): i32 {
  let best = 0;
  for (let index = 1; index < length; index++) best = select(index, best, z[index] === 0);
  return best;
}

/** Starting a walk over a row costs as much as this many entries. */
const ROW_VISITS = 5;

export function countWalk(set: RowSet, length: i32): void {
  set.visits += f64(length + ROW_VISITS);
}

export function takeVisits(set: RowSet): f64 {
  const visits = set.visits;
  set.visits = 0;
  return visits;
}

/** A pair's weight in its group; 1 without `weights`. */
export function weightOf(weights: Floats, pair: i32): f64 {
  return weights.present ? weights[pair] : 1;
}
