// Bounds an expansion's quadratic over box ∩ region, by adding terms that are at least 0 there until it is concave.
import { combine, copy, dot } from "../linalg/vector";
import { Floats } from "../memory";
import { dualBound } from "../region/lagrangian";
import { factorBend } from "../region/quadratic";
import { EPSILON, inPolyhedron, moveTo, Region, restrict } from "../region/region";
import { beginSolve, runSolve, scaledNorm, setSize, solveLinear, solveNearest, takeMember } from "../region/solve";
import { borrowCurvature, findLifts, loadCurvature } from "./concavity";
import { Expansion } from "./expansion";

/** The widest reach counts as at least this many scales, and every reach as at least this share of that. */
const LEAST_WIDEST: f64 = 1e-9;
const LEAST_REACH: f64 = 1e-6;
/** A width is divided by, so it counts as at least this share of its reach. */
const LEAST_WIDTH: f64 = 1e-6;
/** A point within this share of the width from a face is on it. */
const ON_FACE: f64 = 1e-9;
/** Rounding must not cut off a member, so `narrow` weakens the diagonal by this share, and keeps this multiple. */
const FACTOR_ROUNDING: f64 = 1e-12;
const CUT_MARGIN: f64 = 1.01;
/** What a missed curve may cost, as a share of the objective's size: in the solve for a start, and in the bound's. */
const START_SLACK: f64 = 1e-4;
const BOUND_SLACK: f64 = 1e-9;
/** Keeps the floor below 0 where the objective is 0. */
const LEAST_DEPTH: f64 = 1e-300;
/** Curvature is borrowed only if the lifts would cost more than this share of the objective's size. */
const NEGLIGIBLE_LIFT: f64 = 1e-6;
/** Each bisection of the lifts costs a factorisation, and halves what they may be too large by. */
const LIFT_BISECTIONS = 5;
/** Shares of lift·reach² that count against a parameter. They steer the splits, and no bound rests on them. */
const BORROWED_BLAME: f64 = 0.02;
const LIFT_BLAME: f64 = 0.05;
/** The estimate is lowered by this share of the spread, so that fewer poor points are evaluated. */
const ESTIMATE_CAUTION: f64 = 0.25;

/** Writes `reach`. No parameter's may be tiny beside the others', since the bound divides by it. */
export function measureReach(region: Region, expansion: Expansion): void {
  const reach = expansion.reach;
  let widest: f64 = LEAST_WIDEST;
  for (let index = 0; index < region.parameters; index++) {
    const center = expansion.center[index];
    reach[index] = max(expansion.upper[index] - center, center - expansion.lower[index]);
    widest = max(widest, min(1, reach[index] / region.scale[index]));
  }
  for (let index = 0; index < region.parameters; index++)
    reach[index] = max(reach[index], LEAST_REACH * widest * region.scale[index]);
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
    // The objective, −½ Σ (Δ/reach)², is above this on the whole box, so a bound below it proves the box empty.
    const floor = -f64(size);
    const converged = solveNearest(region, center, expansion.spare, floor);
    const empty = !converged && dualBound(region) <= floor;
    if (!empty) takeMember(region, converged, center);
    region.curves = curves;
    if (empty) return Centering.Empty;
  }
  return moveTo(region, center) ? Centering.Member : Centering.Valid;
}

/** Cuts from the box what the Lagrangian shows to lie more than `gap` below its bound. */
function narrow(region: Region, expansion: Expansion, gap: f64): void {
  const size = region.parameters;
  const lower = expansion.lower;
  const upper = expansion.upper;
  loadCurvature(region, 1);
  for (let index = 0; index < size; index++) {
    const slope = region.gradient[index];
    const width = max(upper[index] - lower[index], LEAST_WIDTH * expansion.reach[index]);
    // At a distance t from the face that the slope favours, it loses |slope|·t ≥ |slope|·t²/width.
    const distance = abs(region.point[index] - (slope > 0 ? upper[index] : lower[index]));
    const triangle = region.triangle(index);
    if (distance <= ON_FACE * width) {
      triangle[index] += (2 * abs(slope)) / width;
      gap += 3 * abs(slope) * distance;
    }
    triangle[index] *= 1 - FACTOR_ROUNDING;
  }
  const definite = factorBend(region);
  for (let index = 0; index < size; index++) {
    let inverse: f64 = 0;
    for (let row = index; row < size; row++) inverse += region.basis(row)[index] * region.basis(row)[index];
    const slack = 4 * EPSILON * max(-lower[index], upper[index]);
    const radius = definite ? CUT_MARGIN * sqrt(2 * gap * inverse) + slack : Infinity;
    const slope = region.gradient[index];
    const depth = (CUT_MARGIN * gap) / abs(slope) + slack;
    const low = max(region.point[index] - radius, slope > 0 ? upper[index] - depth : -Infinity);
    const high = min(region.point[index] + radius, slope < 0 ? lower[index] + depth : Infinity);
    if (low > lower[index]) lower[index] = min(low, upper[index]);
    if (high < upper[index]) upper[index] = max(high, lower[index]);
  }
}

/** Makes the expansion's linear part the objective, and returns the size of that part and the spread on the box. */
function loadLinearPart(region: Region, expansion: Expansion): f64 {
  const size = region.parameters;
  const reach = expansion.reach;
  restrict(region, expansion.lower, expansion.upper);
  beginSolve(region, expansion.center);
  copy(region.slope, expansion.slope, size);
  let magnitude: f64 = 0;
  for (let index = 0; index < size; index++) {
    const slack = expansion.spread[index] * reach[index] * reach[index];
    expansion.blame[index] += slack;
    magnitude += slack + abs(expansion.slope[index]) * reach[index];
  }
  return magnitude;
}

/**
 * Maximises the linear part. Its multipliers are a good start, and say how much curvature the curves can lend.
 * False if that proves that the box holds no member.
 */
function startFromLinearPart(region: Region, expansion: Expansion, magnitude: f64): bool {
  region.slack = START_SLACK * magnitude;
  // The objective is above this on the whole box, so a bound below it proves that the box holds no member.
  region.floor = -2 * magnitude - LEAST_DEPTH;
  if (region.curves === 0) moveTo(region, expansion.center);
  else if (!solveLinear(region) && dualBound(region) <= region.floor) {
    region.slack = 0;
    return false;
  }
  return true;
}

/** Writes the relaxation's maximiser and an estimate of its value, and blames each parameter for its lift. */
function writeBest(region: Region, expansion: Expansion, lifts: Floats, best: Floats): void {
  const size = region.parameters;
  const reach = expansion.reach;
  const shift = region.step;
  copy(best, region.point, size);
  combine(shift, 1, best, -1, expansion.center, size);
  let estimate = expansion.constant + dot(expansion.slope, shift, size);
  for (let index = 0; index < size; index++) {
    estimate +=
      shift[index] *
      (dot(expansion.middle.from(index * size), shift, size) -
        ESTIMATE_CAUTION * expansion.spread[index] * shift[index]);
    const room = (best[index] - expansion.lower[index]) * (expansion.upper[index] - best[index]);
    expansion.blame[index] += lifts[index] * (0.5 * max(0, room) + LIFT_BLAME * reach[index] * reach[index]);
  }
  best[size] = estimate;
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
  const magnitude = loadLinearPart(region, expansion);
  if (!startFromLinearPart(region, expansion, magnitude)) return -Infinity;
  combine(region.bend, -2, expansion.middle, 0, expansion.middle, size * size);
  for (let index = 0; index < size; index++) region.bend[index * (size + 1)] -= 2 * expansion.spread[index];
  if (region.curves > 0 && findLifts(region, reach, lifts, 0) > NEGLIGIBLE_LIFT * magnitude) {
    for (let index = 0; index < size; index++)
      expansion.blame[index] += BORROWED_BLAME * lifts[index] * reach[index] * reach[index];
    constant += borrowCurvature(region);
  }
  // Add ½·lift·(ξ − lower)(upper − ξ), which is at least 0 on the box.
  findLifts(region, reach, lifts, LIFT_BISECTIONS);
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
  region.slack = BOUND_SLACK * magnitude;
  runSolve(region, region.curves);
  region.slack = 0;
  const bound = constant + dualBound(region);
  if (!(bound > cutoff)) return bound;

  writeBest(region, expansion, lifts, best);
  if (bound < Infinity) narrow(region, expansion, bound - cutoff);
  return bound;
}
