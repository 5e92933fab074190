// Bounds ±(d(t) − d̄(t)) for a block of targets t, over the kernels of an ellipsoid around a reference R with
// occupancy d̄. For any potential W and price Λ, the flow equations give
//   ±(d(t) − d̄(t)) ≤ Λ + Σ_s d̄(s)·G(s) + (d(s) − d̄(s))·residual(s),  wherever d ≤ u,
//   G(s) = max over the rows Δ of s of  γ·π·Δ·W − (Λ/u(s))·Σ Δ²/compliance,
//   residual(s) = ±[s = t] + γ·R_π·W − W(s) + G(s).
// Steps of value iteration on W drive the residual to 0. Every step's bound holds, with its rounding allowed for.
import { Floats } from "../memory";
import { cutRadius } from "./ellipsoid";
import { PackedRows } from "./packed-rows";
import {
  admit,
  changes,
  confine,
  considerWhole,
  isNear,
  LANE_BYTES,
  LANES,
  Potentials,
  relaxState,
  removeSlowMode,
} from "./potentials";
import { ForProof, ForStep, RowGains, sumRowGains } from "./row-gains";

/** What one sweep adds up by lane. */
export enum Total {
  /** Σ d̄·G */
  Gain,
  /** The most that Σ (d − d̄)·residual can be within the box. */
  Charge,
  /** The part of that which falls on the frontier. */
  Frontier,
  /** Σ u·max(0, residual): how the charge grows if u is scaled up. */
  Growth,
  /** Gain plus charge, and the growth, of the opposite bound that −W gives. */
  Mirror,
  MirrorGrowth,
  /** The share of the ellipsoid that the best rows use. */
  Spent,
  /** The largest |W|. */
  Peak,
  /** For linear rows, the least Λ at which none gains. */
  Steepest,
}
const TOTALS = 9;

@unmanaged
export class Excess {
  readonly block: Potentials;
  readonly rows: PackedRows;
  /** By state and lane: the potentials at the reference. */
  readonly saved: Floats;
  /** By lane: Λ. */
  readonly prices: Floats;
  /** By `Total` and lane. */
  readonly totals: Floats;
  /** 1 for the rows of an L1 ball. */
  readonly linear: i32;
}

export function totalsLength(): i32 {
  return TOTALS * LANES;
}

/** A smaller leak has no digits in single precision. */
const LEAST_LEAK: f32 = 1e-6;
/** The work of a byte of packed rows and of a state, in the units of `Potentials.work`. */
const BYTE_WORK = 6;
const STATE_WORK = 500;

// Scratch, by lane: the totals so far, Λ, ±[s = t], and the residuals and steps of the state at hand.
const sums = memory.data(TOTALS * LANE_BYTES, 16);
const prices = memory.data(LANE_BYTES, 16);
const sources = memory.data(LANE_BYTES, 16);
const residuals = memory.data(LANE_BYTES, 16);
const steps = memory.data(LANE_BYTES, 16);
const GAINS = memory.data(offsetof<RowGains>(), 16);

function addTo(total: Total, offset: usize, amount: v128): void {
  const at = sums + usize(total) * LANE_BYTES + offset;
  v128.store(at, f32x4.add(v128.load(at), amount));
}

function raise(total: Total, offset: usize, amount: v128): void {
  const at = sums + usize(total) * LANE_BYTES + offset;
  v128.store(at, f32x4.pmax(v128.load(at), amount));
}

/** Adds one state to the totals. For a step it writes `residuals` and `steps`; for a proof it allows for rounding. */
function examineState<Use>(excess: Excess, state: i32, sign: f64): void {
  const block = excess.block;
  const rows = changetype<RowGains>(GAINS);
  const from = excess.rows.firstOf(state);
  const end = excess.rows.firstOf(state + 1);
  const zero = f32x4.splat(0);
  const most = f32x4.splat(f32(block.box[2 * state + 1]));
  const inverseMost = f32x4.splat(f32(1 / block.box[2 * state + 1]));
  const visits = f32x4.splat(f32(block.visits[state]));
  const upward = f32x4.splat(f32(block.box[2 * state + 1] - block.visits[state]));
  const downward = f32x4.splat(f32(block.visits[state] - block.box[2 * state]));
  // The best rows are visited about halfway between d̄ and u.
  const usage = f32x4.mul(f32x4.mul(f32x4.splat(0.5), f32x4.add(visits, most)), inverseMost);
  const inside = block.isInside(state);
  const lane = block.laneOf[state];
  if (lane >= 0) store<f32>(sources + 4 * lane, f32(sign));
  rows.linear = excess.linear !== 0;
  rows.rounding = f32x4.splat(f32(excess.rows.roundings[state]));
  for (let offset: usize = 0; offset < LANE_BYTES; offset += 16) {
    rows.price = f32x4.mul(v128.load(prices + offset), inverseMost);
    rows.own = v128.load(block.at(state) + offset);
    const table = changetype<usize>(block.table) + offset;
    inline.always(sumRowGains<Use>(rows, from, end, table));
    const source = v128.load(sources + offset);
    const linear = f32x4.add(f32x4.sub(rows.flow, rows.own), source);
    let gain = rows.gain;
    let doubt = zero;
    if (isFloat<Use>()) {
      const inflation = f32x4.add(f32x4.splat(1), f32x4.add(rows.rounding, rows.rounding));
      const error = f32x4.mul(rows.rounding, f32x4.add(rows.size, f32x4.add(f32x4.abs(rows.own), f32x4.abs(source))));
      gain = f32x4.mul(gain, inflation);
      doubt = f32x4.add(error, f32x4.mul(rows.rounding, gain));
      // With −W the linear part of the residual changes its sign.
      const mirrorGain = f32x4.mul(most, f32x4.mul(rows.mirrorGain, inflation));
      const mirrorAbove = f32x4.pmax(f32x4.sub(error, linear), zero);
      const mirrorBelow = f32x4.pmax(f32x4.add(error, linear), zero);
      const mirrorCharge = f32x4.add(f32x4.mul(upward, mirrorAbove), f32x4.mul(downward, mirrorBelow));
      inline.always(addTo(Total.Mirror, offset, f32x4.add(mirrorGain, mirrorCharge)));
      inline.always(addTo(Total.MirrorGrowth, offset, f32x4.add(mirrorGain, f32x4.mul(most, mirrorAbove))));
      const size = f32x4.abs(rows.own);
      inline.always(raise(Total.Peak, offset, size));
    }
    const residual = f32x4.add(linear, gain);
    const above = f32x4.pmax(f32x4.add(residual, doubt), zero);
    const charge = f32x4.add(
      f32x4.mul(upward, above),
      f32x4.mul(downward, f32x4.pmax(f32x4.sub(doubt, residual), zero)),
    );
    inline.always(addTo(Total.Gain, offset, f32x4.mul(visits, gain)));
    inline.always(addTo(Total.Charge, offset, charge));
    const spent = f32x4.mul(usage, rows.spent);
    inline.always(addTo(Total.Spent, offset, spent));
    const steepest = f32x4.mul(most, rows.steepest);
    inline.always(raise(Total.Steepest, offset, steepest));
    if (isFloat<Use>()) inline.always(addTo(Total.Growth, offset, f32x4.mul(most, above)));
    else {
      if (!inside) inline.always(addTo(Total.Frontier, offset, charge));
      v128.store(residuals + offset, residual);
      v128.store(steps + offset, f32x4.div(residual, f32x4.pmax(rows.leak, f32x4.splat(LEAST_LEAK))));
    }
  }
  if (lane >= 0) store<f32>(sources + 4 * lane, 0);
  block.work += f64(BYTE_WORK * i32(end - from) + STATE_WORK);
}

function beginSweep(excess: Excess): void {
  const block = excess.block;
  memory.fill(sums, 0, TOTALS * LANE_BYTES);
  // Λ pays for the whole of the cut ellipsoid, whose radius is a little above 1.
  const radius = cutRadius(block.model.pairs) * (1 + 4 * f64(f32.EPSILON));
  for (let lane = 0; lane < LANES; lane++) {
    store<f32>(prices + 4 * lane, lane < block.lanes ? f32(excess.prices[lane] / radius) : 1);
  }
}

function endSweep(excess: Excess): void {
  // All terms are at least 0, so their sums have a relative error.
  const allowance = 1 + f64(f32.EPSILON) * f64(excess.block.count + 8);
  for (let index = 0; index < TOTALS * LANES; index++) excess.totals[index] = allowance * load<f32>(sums + 4 * index);
}

/** Writes the totals of the present potentials. `sign` is 1 for the upper ends of the box, and −1 for the lower. */
export function measureExcess(excess: Excess, sign: f64): void {
  beginSweep(excess);
  for (let index = 0; index < excess.block.count; index++)
    examineState<ForProof>(excess, excess.block.listed[index], sign);
  endSweep(excess);
}

/**
 * A Gauss-Seidel sweep, with each self-loop solved for. W changes on the way, so its totals are only estimates.
 * With `nearOnly` it takes G for 0 far from the targets, which is several times as fast on a large model.
 */
export function improvePotentials(excess: Excess, sign: f64, backward: bool, nearOnly: bool): void {
  const block = excess.block;
  beginSweep(excess);
  memory.fill(changes, 0, LANE_BYTES);
  for (let index = 0; index < block.count; index++) {
    const state = block.listed[block.whole && backward ? block.count - 1 - index : index];
    if (nearOnly && !isNear(block, state)) {
      relaxState(block, state);
      continue;
    }
    examineState<ForStep>(excess, state, sign);
    if (!block.isInside(state) && !admit(block, state, residuals)) continue;
    for (let offset: usize = 0; offset < LANE_BYTES; offset += 16) {
      const moved = f32x4.add(v128.load(block.at(state) + offset), v128.load(steps + offset));
      v128.store(block.at(state) + offset, inline.always(confine(block, sign, moved)));
    }
  }
  for (let offset: usize = 0; offset < LANE_BYTES; offset += 16)
    addTo(Total.Charge, offset, v128.load(changes + offset));
  endSweep(excess);
  if (block.whole) removeSlowMode(block, sign, excess.totals.from(Total.Gain * LANES));
  considerWhole(block);
}

/** Keeps the potentials at the reference, whose negation starts the other sign. */
export function savePotentials(excess: Excess): void {
  const block = excess.block;
  for (let index = 0; index < block.count; index++) {
    const place = usize(block.listed[index]) * LANE_BYTES;
    for (let offset = place; offset < place + LANE_BYTES; offset += 16) {
      v128.store(changetype<usize>(excess.saved) + offset, v128.load(changetype<usize>(block.table) + offset));
    }
  }
}

/** Replaces the potentials by the negation of the saved ones, and leaves `saved` all 0. */
export function negatePotentials(excess: Excess): void {
  const block = excess.block;
  for (let index = 0; index < block.count; index++) {
    const place = usize(block.listed[index]) * LANE_BYTES;
    for (let offset = place; offset < place + LANE_BYTES; offset += 16) {
      const saved = changetype<usize>(excess.saved) + offset;
      v128.store(changetype<usize>(block.table) + offset, f32x4.neg(v128.load(saved)));
      v128.store(saved, f32x4.splat(0));
    }
  }
}
