// Two ways to make a region's quadratic objective concave: borrow the curves' curvature, and lift the diagonal.
import { Floats } from "../memory";
import { factorBend, loadBend } from "../region/quadratic";
import { addOuterProduct, addRow, LOG_FLOOR, Region, rowDot, termSlope } from "../region/region";

/** The share of a curve's multiplier whose curvature is spent on making the quadratic concave. */
const BORROWED: f64 = 0.9;
/** Covers the rounding of a term's minorant. */
const TERM_ROUNDING: f64 = 1e-14;
/** Gershgorin's diagonal grows by this share, and this much for a row of zeros, so that concavity is strict. */
const DOMINANCE: f64 = 1e-12;
const LEAST_LIFT: f64 = 1e-300;
/** This share of the lifts is tried first. It is enough if the objective is concave already. */
const TOKEN_SHARE: f64 = 1e-9;
/** Covers the rounding of the factorisation that tested concavity. */
const FACTOR_ROUNDING: f64 = 1e-13;

/** A κ with φ(v) ≥ φ(v₀) + φ′(v₀)(v − v₀) + κ(v − v₀)² on the box, from x − log(1 + x) ≥ 3x²/(6 + 4x). */
function leastBend(region: Region, term: i32): f64 {
  if (region.count[term] === 0) return 1;
  const value = region.value[term];
  let highest = region.offset[term];
  for (let index = region.rowStart[term]; index < region.rowStart[term + 1]; index++) {
    const column = region.column[index];
    highest += max(region.coefficient[index] * region.lower[column], region.coefficient[index] * region.upper[column]);
  }
  return value > LOG_FLOOR ? (3 * region.count[term]) / (value * (2 * value + 4 * max(value, highest))) : 0;
}

/** Loads the objective's matrix plus that of share·λ times each curve's quadratic minorant. */
export function loadCurvature(region: Region, share: f64): void {
  loadBend(region);
  for (let index = 0; index < region.curves; index++) {
    const curve = region.curve(index);
    for (let term = curve.start; term < curve.end; term++) {
      addOuterProduct(region, term, 2 * share * curve.multiplier * leastBend(region, term));
    }
  }
}

/** Adds BORROWED·λ·(limit − minorant) of each curve to the objective, and returns the constant part. */
export function borrowCurvature(region: Region): f64 {
  const size = region.parameters;
  let constant: f64 = 0;
  loadCurvature(region, BORROWED);
  for (let row = 0; row < size; row++) {
    for (let column = row; column < size; column++) {
      region.bend[row * size + column] = region.bend[column * size + row] = region.triangle(row)[column];
    }
  }
  for (let index = 0; index < region.curves; index++) {
    const curve = region.curve(index);
    let rest = curve.limit - curve.level + curve.noise;
    for (let term = curve.start; term < curve.end; term++) {
      const shift = region.offset[term] + rowDot(region, term, region.origin) - region.value[term];
      const slope = termSlope(region.count[term], region.value[term]);
      const bend = leastBend(region, term);
      const rise = shift * (slope + bend * shift);
      rest -= rise - TERM_ROUNDING * (abs(rise) + abs(slope));
      addRow(region, term, -BORROWED * curve.multiplier * (slope + 2 * bend * shift), region.slope);
    }
    constant += BORROWED * curve.multiplier * rest;
    curve.multiplier *= 1 - BORROWED;
  }
  return constant;
}

/** Whether the objective is strictly concave once share·lifts is added to the diagonal of its matrix. */
function concave(region: Region, share: f64, lifts: Floats): bool {
  loadBend(region);
  for (let index = 0; index < region.parameters; index++) region.triangle(index)[index] += share * lifts[index];
  return factorBend(region);
}

/** Writes a diagonal that makes the objective concave: Gershgorin's, scaled down. Returns its size. */
export function findLifts(region: Region, reach: Floats, lifts: Floats, rounds: i32): f64 {
  const size = region.parameters;
  for (let row = 0; row < size; row++) {
    let sum: f64 = 0;
    for (let column = 0; column < size; column++) sum += abs(region.bend[row * size + column]) * reach[column];
    const diagonal = region.bend[row * (size + 1)];
    lifts[row] = max(0, sum / reach[row] - abs(diagonal) - diagonal) + (DOMINANCE * sum) / reach[row] + LEAST_LIFT;
  }
  let low: f64 = 0;
  let high: f64 = concave(region, TOKEN_SHARE, lifts) ? TOKEN_SHARE : 1;
  const needed = high === 1;
  for (let round = 0; needed && round < rounds; round++) {
    const share = 0.5 * (low + high);
    if (concave(region, share, lifts)) high = share;
    else low = share;
  }
  let total: f64 = 0;
  for (let index = 0; index < size; index++) {
    lifts[index] = high * lifts[index] + FACTOR_ROUNDING * abs(region.bend[index * (size + 1)]);
    total += lifts[index] * reach[index] * reach[index];
  }
  return total;
}
