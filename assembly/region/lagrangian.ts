// The Lagrangian f − Σ λ·curve of a concave quadratic f over a region. newton.ts maximises it over the polyhedron
// for fixed multipliers λ, and multipliers.ts searches for those.
import { copy } from "../linalg/vector";
import { addScaled } from "./quadratic";
import { addRow, Curve, EPSILON, Region, rowDot, termSlope } from "./region";

/** The share of a curve's room that a solve may leave unused, so that it can end on the inside. */
const CURVE_MARGIN: f64 = 1e-10;
/** Unused room is harmless if, at its multiplier, it is worth less than this share of the objective's size. */
const NEGLIGIBLE_LOSS: f64 = 1e-12;

/** Writes the gradient of f − Σ λ·curve, and returns f. */
export function differentiate(region: Region): f64 {
  const size = region.variables;
  const gradient = region.gradient;
  copy(gradient, region.slope, size);
  for (let index = 0; index < size; index++) {
    const shift = region.origin[index] - region.point[index];
    if (shift !== 0) addScaled(gradient, shift, region.bend.from(index * size), size);
  }
  let objective: f64 = 0;
  for (let index = 0; index < size; index++) {
    objective += 0.5 * (gradient[index] + region.slope[index]) * (region.point[index] - region.origin[index]);
  }
  for (let index = 0; index < region.curves; index++)
    addCurveGradient(region, region.curve(index), -region.curve(index).multiplier);
  return objective;
}

/** gradient += factor·∇curve */
export function addCurveGradient(region: Region, curve: Curve, factor: f64): void {
  for (let term = curve.start; term < curve.end; term++) {
    addRow(region, term, factor * termSlope(region.count[term], region.value[term]), region.gradient);
  }
}

/** The size of the numbers that make up a row's value anywhere in the box. */
function rowMagnitude(region: Region, row: i32): f64 {
  let sum = abs(region.offset[row]);
  for (let index = region.rowStart[row]; index < region.rowStart[row + 1]; index++) {
    const column = region.column[index];
    sum += abs(region.coefficient[index]) * max(-region.lower[column], region.upper[column]);
  }
  return sum;
}

/**
 * An upper bound on f that holds for any point and multipliers: the Lagrangian is at least f on the region and,
 * being concave, at most its tangent plane, whose maximum over the box is exact. `gradient` receives its slope.
 */
export function dualBound(region: Region): f64 {
  const point = region.point;
  let bound = differentiate(region);
  let magnitude = abs(bound);
  for (let index = 0; index < region.curves; index++) {
    const curve = region.curve(index);
    bound += curve.multiplier * (curve.limit - curve.level);
    magnitude += curve.multiplier * abs(curve.limit);
    for (let term = curve.start; term < curve.end; term++) {
      const value = region.value[term];
      const weight = curve.multiplier * termSlope(region.count[term], value);
      // Terms are updated step by step, to keep small ones accurate, and so drift from the point.
      bound -= weight * (region.offset[term] + rowDot(region, term, point) - value);
      magnitude += abs(weight) * rowMagnitude(region, term) + curve.multiplier * region.count[term];
    }
  }
  for (let index = 0; index < region.activeCount; index++) {
    const row = region.active[index];
    if (row < region.terms + 2 * region.parameters) continue;
    bound += region.price[index] * (region.offset[row] + rowDot(region, row, point));
    magnitude += region.price[index] * rowMagnitude(region, row);
    addRow(region, row, region.price[index], region.gradient);
  }
  for (let index = 0; index < region.parameters; index++) {
    const slope = region.gradient[index];
    const gain = max(slope * (region.lower[index] - point[index]), slope * (region.upper[index] - point[index]));
    bound += gain;
    magnitude += abs(gain) + abs(region.slope[index]) * max(-region.lower[index], region.upper[index]);
  }
  region.work += 100 + region.parameters * region.parameters + 4 * region.rowStart[region.terms];
  bound += EPSILON * (4 + 0.5 * (region.parameters + region.terms)) * magnitude;
  return isNaN(bound) ? Infinity : bound;
}

/** How far inside its limit a curve may end. */
export function margin(curve: Curve): f64 {
  return CURVE_MARGIN * (curve.limit - curve.least) + curve.noise;
}

/** Whether a curve holds, and its multiplier is 0 or it holds with equality. */
export function settled(region: Region, curve: Curve): bool {
  const slack = curve.limit - curve.level;
  // Outside the curve, its multiplier may still be far too small to price the miss.
  const price = slack < 0 ? max(curve.multiplier, region.size / (curve.limit - curve.least)) : curve.multiplier;
  if (price * abs(slack) < region.slack) return true;
  return slack >= 0 && (slack <= margin(curve) || curve.multiplier * slack <= NEGLIGIBLE_LOSS * region.size);
}
