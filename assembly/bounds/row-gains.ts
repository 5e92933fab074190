// The most that the rows of one state can gain on a potential W, less the price of the ellipsoid that they use:
//   G = max over Δ of  γ·π·Δ·W − price·y²,  for a row that takes y² ≤ 1 of the ellipsoid.
// Such a row gains at most deviation·y + bend·y², and never more than moving all its mass to its best entry does.
import { Row, Step } from "./packed-rows";

/** Keeps a deviation positive, and covers the squares that underflow. */
const LEAST_VARIANCE: f32 = 1e-34;
/** It lies above the least deviation, so that a row whose potentials are all 0 is not taken for a full one. */
const LEAST_ROOM: f32 = 1e-16;

/** Four lanes of one state. */
@unmanaged
export class RowGains {
  // What the caller sets: the price, the relative error of the state's sums, and W(s).
  price: v128;
  rounding: v128;
  own: v128;
  /** Whether a row's bend goes with the span of its potentials, as in L1, and not with their height over the mean. */
  linear: bool;
  /** γ·R_π·W, G, and Σ y² of the best rows. */
  flow: v128;
  gain: v128;
  spent: v128;
  /** The largest γ·π·bend. A linear row gains nothing at a higher price. */
  steepest: v128;
  /** For a step: how fast the residual falls as W(s) rises. */
  leak: v128;
  /** For a proof: the size of the terms of `flow`, and at least the G of −W. */
  size: v128;
  mirrorGain: v128;
}

/** The two uses of `sumRowGains`, which the compiler specialises. */
export type ForStep = i32;
export type ForProof = f32;

/** The y in [0, 1] that maximises slope·y − net·y², for a positive slope. */
function bestLength(slope: v128, net: v128): v128 {
  return f32x4.div(slope, f32x4.pmax(f32x4.add(net, net), slope));
}

/** The y with deviation·y + bend·y² = room. */
function lengthAt(room: v128, deviation: v128, bend: v128): v128 {
  const twice = f32x4.add(room, room);
  const root = f32x4.sqrt(f32x4.add(f32x4.mul(deviation, deviation), f32x4.mul(f32x4.add(bend, bend), twice)));
  return f32x4.div(twice, f32x4.add(deviation, root));
}

/** The chance of a self-loop in the best row. Where that row is `full`, all that can move is at the best entry. */
function bestLoop(row: Row, move: v128, full: v128, best: v128): v128 {
  const chance = f32x4.splat(row.loopChance);
  const kept = f32x4.mul(chance, f32x4.splat(1 - row.mobility));
  const highest = f32x4.add(kept, f32x4.splat(row.mobility));
  const moved = f32x4.add(chance, f32x4.mul(f32x4.splat(row.loopCompliance), move));
  return v128.bitselect(v128.bitselect(highest, kept, best), f32x4.pmin(f32x4.pmax(moved, kept), highest), full);
}

/** Sums the rows [from, end) into `sums`. `table` points to the four lanes of state 0. */
export function sumRowGains<Use>(sums: RowGains, from: usize, end: usize, table: usize): void {
  const proving = isFloat<Use>();
  const zero = f32x4.splat(0);
  sums.flow = sums.gain = sums.spent = sums.steepest = zero;
  if (proving) sums.size = sums.mirrorGain = zero;
  else sums.leak = f32x4.splat(1);
  for (let at = from; at < end; ) {
    const row = changetype<Row>(at);
    const stop = at + row.bytes;
    const anchor = v128.load(table + row.anchor);
    const share = v128.load32_splat(at, offsetof<Row>("share"));
    at += offsetof<Row>();
    if (at === stop) {
      // A row with one entry cannot move.
      sums.flow = f32x4.add(sums.flow, f32x4.mul(share, anchor));
      if (proving) sums.size = f32x4.add(sums.size, f32x4.mul(share, f32x4.abs(anchor)));
      else sums.leak = f32x4.sub(sums.leak, f32x4.mul(share, f32x4.splat(row.loopChance)));
      continue;
    }
    let mean = zero;
    let first = zero;
    let second = zero;
    let top = zero;
    let bottom = zero;
    for (; at < stop; at += offsetof<Step>()) {
      const rise = f32x4.sub(v128.load(table + changetype<Step>(at).next), anchor);
      const weighted = f32x4.mul(v128.load32_splat(at, offsetof<Step>("compliance")), rise);
      mean = f32x4.add(mean, f32x4.mul(v128.load32_splat(at, offsetof<Step>("chance")), rise));
      first = f32x4.add(first, weighted);
      second = f32x4.add(second, f32x4.mul(weighted, rise));
      top = f32x4.pmax(top, rise);
      bottom = f32x4.pmin(bottom, rise);
    }
    const level = f32x4.mul(first, f32x4.splat(row.inverseTotal));
    let variance = f32x4.pmax(f32x4.sub(second, f32x4.mul(level, first)), zero);
    let blur = f32x4.splat(LEAST_ROOM);
    if (proving) {
      variance = f32x4.add(variance, f32x4.mul(f32x4.add(sums.rounding, sums.rounding), second));
      blur = f32x4.add(blur, f32x4.mul(sums.rounding, f32x4.sub(top, bottom)));
    }
    const deviation = f32x4.sqrt(f32x4.add(variance, f32x4.splat(LEAST_VARIANCE)));
    const height = f32x4.add(f32x4.sub(top, mean), blur);
    const room = f32x4.add(f32x4.mul(f32x4.splat(row.mobility), height), blur);
    const skew = f32x4.splat(row.skew);
    const span = f32x4.add(f32x4.sub(top, bottom), blur);
    const bend = f32x4.mul(skew, sums.linear ? span : height);
    sums.steepest = f32x4.pmax(sums.steepest, f32x4.mul(share, bend));
    const slope = f32x4.mul(share, deviation);
    const net = f32x4.sub(sums.price, f32x4.mul(share, bend));
    let length = inline.always(bestLength(slope, net));
    const full = f32x4.gt(f32x4.mul(length, f32x4.add(deviation, f32x4.mul(bend, length))), room);
    if (v128.any_true(full)) length = f32x4.pmin(length, inline.always(lengthAt(room, deviation, bend)));
    sums.gain = f32x4.add(sums.gain, f32x4.mul(length, f32x4.sub(slope, f32x4.mul(net, length))));
    sums.spent = f32x4.add(sums.spent, f32x4.mul(length, length));
    sums.flow = f32x4.add(sums.flow, f32x4.mul(share, f32x4.add(anchor, mean)));
    if (proving) {
      const depth = sums.linear ? span : f32x4.add(f32x4.sub(mean, bottom), blur);
      const mirrorNet = f32x4.sub(sums.price, f32x4.mul(share, f32x4.mul(skew, depth)));
      const mirrorLength = inline.always(bestLength(slope, mirrorNet));
      const mirrorGain = f32x4.mul(mirrorLength, f32x4.sub(slope, f32x4.mul(mirrorNet, mirrorLength)));
      sums.mirrorGain = f32x4.add(sums.mirrorGain, mirrorGain);
      sums.size = f32x4.add(sums.size, f32x4.mul(share, f32x4.add(f32x4.abs(anchor), f32x4.sub(top, bottom))));
    } else if (row.loopCompliance > 0) {
      const rise = f32x4.sub(sums.own, anchor);
      const move = f32x4.mul(f32x4.sub(rise, level), f32x4.div(length, deviation));
      const best = f32x4.ge(rise, top);
      sums.leak = f32x4.sub(sums.leak, f32x4.mul(share, inline.always(bestLoop(row, move, full, best))));
    }
  }
}
