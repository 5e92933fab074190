// An ellipsoid around a convex set of kernels {P : Σ loss(entry) ≤ radius}, where each entry's
//   loss(p) = q(p) − q(R) − slant·(p − R) ≥ 0,
// for the ball's weighted distance q and a reference kernel R. With Δ = P − R, every member has
//   Δ² ≤ compliance·loss/unit in each entry. So with the radius as the unit, Σ Δ²/compliance ≤ 1.
// The ratio Δ²/loss rises with p, since q″ does not. So it is largest at the entry's ceiling.
import { term } from "../../build/generated/divergences";
import { Floats, OptionalFloats } from "../memory";
import { RowSet, Shape, weightOf } from "../sets/row-set";

/** The relative error of a divergence's term. It is taken off each loss. */
export const TERM_ERROR: f64 = 1e-10;
/** A divergence's slope is taken no nearer to 0 than this, where it may be infinite. */
export const SMALLEST_MASS: f64 = 1e-300;
/** Each round lowers a ceiling toward the root of loss = radius, and every round's ceiling is valid. */
const CEILING_ROUNDS = 6;
const CEILING_SETTLED: f64 = 0.97;
/** The ratio is taken at least this far above R, where the loss still has digits. */
const LEAST_REACH: f64 = 1e-9;
/** The shares of a row that are tried as the part which cannot move. Only thin rows need it, so they are small. */
const MOST_RETAINED: f64 = 0.4;
const RETAINED_STEP: f64 = 0.7;
const LEAST_RETAINED: f64 = 0.02;

/** A row that can spend more than this is near its limits, where the ellipsoid is the better bound. */
const THIN_ROW: f64 = 2;
/** An L1 row whose budget could move its whole mass this often counts as free. */
const FREE_REACH: f64 = 1e6;
/** It marks an entry of an L1 row as open, and keeps its products normal in single precision. */
const TOKEN_COMPLIANCE: f64 = 1e-12;

function entryWeight(set: RowSet, pair: i32, entry: i32): f64 {
  if (set.shape === Shape.Divergence) return weightOf(set.weights, pair);
  if (!set.weights.present) return 1;
  return set.weights[entry] > 0 ? 0.5 / set.weights[entry] : 0;
}

/** Whether the ball keeps an entry at 0. */
export function isClosed(set: RowSet, pair: i32, entry: i32): bool {
  return set.confined !== 0 && set.center[entry] === 0 && weightOf(set.weights, pair) > 0;
}

/** q(p) of a smooth distance. `set.slope` is its derivative. */
export function entryDistance(set: RowSet, pair: i32, entry: i32, p: f64): f64 {
  const weight = entryWeight(set, pair, entry);
  const change = p - set.center[entry];
  let distance = change * change;
  set.slope = 2 * change;
  if (set.shape === Shape.Divergence && weight > 0) distance = term(set, set.center[entry], max(p, SMALLEST_MASS));
  set.slope *= weight;
  return weight * distance;
}

/** Lowers an entry's ceiling, and returns Δ²/loss there. */
function smoothRatio(set: RowSet, pair: i32, entry: i32, mass: f64, slant: f64, radius: f64, ceilings: Floats): f64 {
  const base = entryDistance(set, pair, entry, mass);
  let reach = max(ceilings[entry] - mass, LEAST_REACH);
  let loss: f64 = 0;
  for (let round = 0, settled = false; ; round++) {
    const distance = entryDistance(set, pair, entry, mass + reach);
    loss = distance - base - slant * reach - TERM_ERROR * (distance + base + abs(slant) * reach);
    if (!(loss > radius) || settled || round === CEILING_ROUNDS) break;
    // The loss lies above its tangent, and below this point above its parabola through R. Neither passes the root.
    const slope = set.slope - slant + TERM_ERROR * (abs(set.slope) + abs(slant));
    const lowered = max(min(reach - (loss - radius) / slope, reach * sqrt(radius / loss)), LEAST_REACH);
    settled = lowered > CEILING_SETTLED * reach;
    reach = lowered * (1 + TERM_ERROR);
    ceilings[entry] = min(ceilings[entry], mass + reach);
  }
  return loss > 0 ? (reach * reach) / loss : Infinity;
}

/** Lowers `share` until no member has less than share·R in this entry. */
function retainedShare(set: RowSet, pair: i32, entry: i32, mass: f64, slant: f64, radius: f64, share: f64): f64 {
  const base = entryDistance(set, pair, entry, mass);
  for (; share > LEAST_RETAINED; share *= RETAINED_STEP) {
    const drop = (1 - share) * mass;
    const distance = entryDistance(set, pair, entry, mass - drop);
    if (distance - base + slant * drop - TERM_ERROR * (distance + base + abs(slant) * drop) > radius) return share;
  }
  return 0;
}

/**
 * Writes the compliances of the played rows, infinite for a free entry, and by pair a share with P ≥ retained·R.
 * `ceilings` holds what no member's entry exceeds, and is lowered.
 * Without `slants` they are 0, which describes the ball itself around its centre.
 */
export function encloseRows(
  set: RowSet,
  policy: Floats,
  reference: Floats,
  slants: OptionalFloats,
  radius: f64,
  unit: f64,
  ceilings: Floats,
  compliance: Floats,
  retained: Floats,
): void {
  const model = set.model;
  for (let pair = 0; pair < model.pairs; pair++) {
    if (!(policy[pair] > 0)) continue;
    const start = model.pairStart[pair];
    const end = model.pairStart[pair + 1];
    retained[pair] = MOST_RETAINED;
    for (let entry = start; entry < end; entry++) {
      const slant = slants.present ? slants[entry] : 0;
      compliance[entry] = isClosed(set, pair, entry)
        ? 0
        : unit * smoothRatio(set, pair, entry, reference[entry], slant, radius, ceilings);
      if (reference[entry] > 0 && retained[pair] > 0) {
        retained[pair] = retainedShare(set, pair, entry, reference[entry], slant, radius, retained[pair]);
      }
    }
  }
}

/**
 * Call after `encloseRows` for the ball itself, and with the constants of a divergence for which
 *   max over p of τ·(p − p⁰) − φ(p⁰, p) ≤ variance·p⁰·τ²/(2(1 − skew·τ⁺)).
 * Gives each row that is not thin Bernstein's form, which is exact to first order: with y² of the budget, a row gains
 * at most y·√(Σ compliance·(z − mean)²) + y²·skews(pair)·(max z − mean).
 */
export function sharpenRows(
  set: RowSet,
  policy: Floats,
  variance: f64,
  skew: f64,
  compliance: Floats,
  skews: Floats,
): void {
  const model = set.model;
  for (let pair = 0; pair < model.pairs; pair++) {
    const reach = set.budget / weightOf(set.weights, pair);
    if (!(policy[pair] > 0 && reach <= THIN_ROW)) continue;
    skews[pair] = skew * reach;
    for (let entry = model.pairStart[pair]; entry < model.pairStart[pair + 1]; entry++) {
      // An entry at 0 has no variance, but it can still be the row's best.
      if (!isClosed(set, pair, entry)) compliance[entry] = max(2 * variance * reach * set.center[entry], SMALLEST_MASS);
    }
  }
}

/**
 * The form of an L1 ball's rows. To move mass between two entries costs the sum of their weights, so with y² of the
 * budget a row gains at most y²·skews(pair)·(max z − min z). A row where that is nearly free gets no limit.
 */
export function encloseL1Rows(set: RowSet, policy: Floats, compliance: Floats, skews: Floats): void {
  const model = set.model;
  for (let pair = 0; pair < model.pairs; pair++) {
    if (!(policy[pair] > 0)) continue;
    let least: f64 = Infinity;
    let second: f64 = Infinity;
    for (let entry = model.pairStart[pair]; entry < model.pairStart[pair + 1]; entry++) {
      second = min(second, max(least, weightOf(set.weights, entry)));
      least = min(least, weightOf(set.weights, entry));
    }
    const reach = set.budget / (least + second);
    const limited = reach < FREE_REACH;
    skews[pair] = limited ? reach : 0;
    for (let entry = model.pairStart[pair]; entry < model.pairStart[pair + 1]; entry++) {
      compliance[entry] = limited ? TOKEN_COMPLIANCE : Infinity;
    }
  }
}

/** The entry of a row that moves most freely. Measured from it, the others' deviations do not cancel. */
export function anchorOf(compliance: Floats, start: i32, end: i32): i32 {
  let anchor = start;
  for (let entry = start + 1; entry < end; entry++) if (compliance[entry] > compliance[anchor]) anchor = entry;
  return anchor;
}

/**
 * Compliances are cut at this, so that their products stay finite. A row's Σ Δ² is at most 2, so that adds at most
 * 2/LARGEST_COMPLIANCE per row to the ellipsoid's radius.
 */
export const LARGEST_COMPLIANCE: f64 = 1e10;

/** The radius of the ellipsoid with its compliances cut. */
export function cutRadius(pairs: i32): f64 {
  return 1 + (2 * f64(pairs)) / LARGEST_COMPLIANCE;
}
