// Bounds an expansion's quadratic over box ∩ region, by adding terms that are at least 0 there until it is concave.
import { combine, copy, dot } from "../linalg/vector";
import { Floats } from "../memory";
import { dualBound } from "../region/lagrangian";
import { factorBend, loadBend } from "../region/quadratic";
import {
  addOuterProduct,
  addRow,
  EPSILON,
  inPolyhedron,
  LOG_FLOOR,
  moveTo,
  Region,
  restrict,
  rowDot,
  termSlope,
} from "../region/region";
import { beginSolve, runSolve, scaledNorm, setSize, solveLinear, solveNearest, takeMember } from "../region/solve";
import { Expansion } from "./expansion";

/** The share of a curve's multiplier whose curvature is spent on making the quadratic concave. */
const BORROWED: f64 = 0.9;

/** Writes `reach`. No parameter's may be tiny beside the others', since the bound divides by it. */
export function measureReach(region: Region, expansion: Expansion): void {
  const reach = expansion.reach;
  let widest: f64 = 1e-9;
  for (let index = 0; index < region.parameters; index++) {
    const center = expansion.center[index];
    reach[index] = max(expansion.upper[index] - center, center - expansion.lower[index]);
    widest = max(widest, min(1, reach[index] / region.scale[index]));
  }
  for (let index = 0; index < region.parameters; index++)
    reach[index] = max(reach[index], 1e-6 * widest * region.scale[index]);
}

/** What `centerBox` found: no valid kernel, a valid kernel outside the curves, or a member. */
export enum Centering {
  Empty,
  Valid,
  Member,
}

/** Puts the centre near the box's middle, at a valid kernel. */
export function centerBox(region: Region, expansion: Expansion): Centering {
  const size = region.parameters;
  const center = expansion.center;
  restrict(region, expansion.lower, expansion.upper);
  combine(center, 0.5, expansion.lower, 0.5, expansion.upper, size);
  if (!inPolyhedron(region, center, 0)) {
    measureReach(region, expansion);
    for (let index = 0; index < size; index++)
      expansion.spare[index] = 1 / (expansion.reach[index] * expansion.reach[index]);
    const curves = region.curves;
    region.curves = 0;
    // No point of the box is this far from its middle.
    const floor = -f64(size);
    const converged = solveNearest(region, center, expansion.spare, floor);
    const empty = !converged && dualBound(region) <= floor;
    if (!empty) takeMember(region, converged, center);
    region.curves = curves;
    if (empty) return Centering.Empty;
  }
  return moveTo(region, center) ? Centering.Member : Centering.Valid;
}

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
function loadCurvature(region: Region, share: f64): void {
  loadBend(region);
  for (let index = 0; index < region.curves; index++) {
    const curve = region.curve(index);
    for (let term = curve.start; term < curve.end; term++) {
      addOuterProduct(region, term, 2 * share * curve.multiplier * leastBend(region, term));
    }
  }
}

/** Adds BORROWED·λ·(limit − minorant) of each curve to the objective, and returns the constant part. */
function borrowCurvature(region: Region): f64 {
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
      rest -= rise - 1e-14 * (abs(rise) + abs(slope));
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
function findLifts(region: Region, reach: Floats, lifts: Floats, rounds: i32): f64 {
  const size = region.parameters;
  for (let row = 0; row < size; row++) {
    let sum: f64 = 0;
    for (let column = 0; column < size; column++) sum += abs(region.bend[row * size + column]) * reach[column];
    const diagonal = region.bend[row * (size + 1)];
    lifts[row] = max(0, sum / reach[row] - abs(diagonal) - diagonal) + (1e-12 * sum) / reach[row] + 1e-300;
  }
  let low: f64 = 0;
  let high: f64 = concave(region, 1e-9, lifts) ? 1e-9 : 1;
  const needed = high === 1;
  for (let round = 0; needed && round < rounds; round++) {
    const share = 0.5 * (low + high);
    if (concave(region, share, lifts)) high = share;
    else low = share;
  }
  let total: f64 = 0;
  for (let index = 0; index < size; index++) {
    lifts[index] = high * lifts[index] + 1e-13 * abs(region.bend[index * (size + 1)]);
    total += lifts[index] * reach[index] * reach[index];
  }
  return total;
}

/** Cuts from the box what the Lagrangian shows to lie more than `gap` below its bound. */
function narrow(region: Region, expansion: Expansion, gap: f64): void {
  const size = region.parameters;
  const lower = expansion.lower;
  const upper = expansion.upper;
  loadCurvature(region, 1);
  for (let index = 0; index < size; index++) {
    const slope = region.gradient[index];
    const width = max(upper[index] - lower[index], 1e-6 * expansion.reach[index]);
    // At a distance t from the face that the slope favours, it loses |slope|·t ≥ |slope|·t²/width.
    const distance = abs(region.point[index] - (slope > 0 ? upper[index] : lower[index]));
    const triangle = region.triangle(index);
    if (distance <= 1e-9 * width) {
      triangle[index] += (2 * abs(slope)) / width;
      gap += 3 * abs(slope) * distance;
    }
    triangle[index] *= 1 - 1e-12;
  }
  const definite = factorBend(region);
  for (let index = 0; index < size; index++) {
    let inverse: f64 = 0;
    for (let row = index; row < size; row++) inverse += region.basis(row)[index] * region.basis(row)[index];
    const slack = 4 * EPSILON * max(-lower[index], upper[index]);
    const radius = definite ? 1.01 * sqrt(2 * gap * inverse) + slack : Infinity;
    const slope = region.gradient[index];
    const depth = (1.01 * gap) / abs(slope) + slack;
    const low = max(region.point[index] - radius, slope > 0 ? upper[index] - depth : -Infinity);
    const high = min(region.point[index] + radius, slope < 0 ? lower[index] + depth : Infinity);
    if (low > lower[index]) lower[index] = min(low, upper[index]);
    if (high < upper[index]) upper[index] = max(high, lower[index]);
  }
}

/**
 * An upper bound on the value over box ∩ region. The box then shrinks to hold all that can exceed `cutoff`.
 * `best` receives the relaxation's maximiser, followed by a cautious estimate of the value there.
 */
export function boundBox(region: Region, expansion: Expansion, cutoff: f64, best: Floats): f64 {
  const size = region.parameters;
  const reach = expansion.reach;
  const lifts = expansion.spare;
  let constant = expansion.constant;
  restrict(region, expansion.lower, expansion.upper);
  beginSolve(region, expansion.center);
  copy(region.slope, expansion.slope, size);
  let magnitude: f64 = 0;
  for (let index = 0; index < size; index++) {
    const slack = expansion.spread[index] * reach[index] * reach[index];
    expansion.blame[index] += slack;
    magnitude += slack + abs(expansion.slope[index]) * reach[index];
  }
  // The multipliers of the linear part are a good start, and say how much curvature the curves can lend.
  region.slack = 1e-4 * magnitude;
  // No point of the box is this low.
  region.floor = -2 * magnitude - 1e-300;
  if (region.curves === 0) moveTo(region, expansion.center);
  else if (!solveLinear(region) && dualBound(region) <= region.floor) {
    region.slack = 0;
    return -Infinity;
  }
  combine(region.bend, -2, expansion.middle, 0, expansion.middle, size * size);
  for (let index = 0; index < size; index++) region.bend[index * (size + 1)] -= 2 * expansion.spread[index];
  if (region.curves > 0 && findLifts(region, reach, lifts, 0) > 1e-6 * magnitude) {
    for (let index = 0; index < size; index++)
      expansion.blame[index] += 0.02 * lifts[index] * reach[index] * reach[index];
    constant += borrowCurvature(region);
  }
  // Add ½·lift·(ξ − lower)(upper − ξ).
  findLifts(region, reach, lifts, 5);
  let extent: f64 = 0;
  for (let index = 0; index < size; index++) {
    const below = expansion.center[index] - expansion.lower[index];
    const above = expansion.upper[index] - expansion.center[index];
    region.bend[index * (size + 1)] += lifts[index];
    region.slope[index] += 0.5 * lifts[index] * (above - below);
    constant += 0.5 * lifts[index] * below * above;
    extent += abs(region.bend[index * (size + 1)]) * reach[index] * reach[index];
  }
  constant += EPSILON * (size + 4) * (abs(constant) + magnitude + size * extent);
  setSize(region, scaledNorm(region, region.slope) + extent);
  region.floor = cutoff - constant;
  region.slack = 1e-9 * magnitude;
  runSolve(region, region.curves);
  region.slack = 0;
  const bound = constant + dualBound(region);
  if (!(bound > cutoff)) return bound;

  const shift = region.step;
  copy(best, region.point, size);
  combine(shift, 1, best, -1, expansion.center, size);
  let estimate = expansion.constant + dot(expansion.slope, shift, size);
  for (let index = 0; index < size; index++) {
    estimate +=
      shift[index] *
      (dot(expansion.middle.from(index * size), shift, size) - 0.25 * expansion.spread[index] * shift[index]);
    const room = (best[index] - expansion.lower[index]) * (expansion.upper[index] - best[index]);
    expansion.blame[index] += lifts[index] * (0.5 * max(0, room) + 0.05 * reach[index] * reach[index]);
  }
  best[size] = estimate;
  if (bound < Infinity) narrow(region, expansion, bound - cutoff);
  return bound;
}
