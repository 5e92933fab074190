// Bounds an expansion's quadratic over box ∩ region, by adding terms that are at least 0 there until it is concave.
import { combine, copy, dot } from "../linalg/vector";
import { Floats } from "../memory";
import { dualBound } from "../region/lagrangian";
import { factorBend } from "../region/quadratic";
import { EPSILON, inPolyhedron, moveTo, Region, restrict } from "../region/region";
import { beginSolve, runSolve, scaledNorm, setSize, solveLinear, solveNearest, takeMember } from "../region/solve";
import { borrowCurvature, findLifts, loadCurvature } from "./concavity";
import { Expansion } from "./expansion";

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
  region.slack = 1e-4 * magnitude;
  // No point of the box is this low.
  region.floor = -2 * magnitude - 1e-300;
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
      (dot(expansion.middle.from(index * size), shift, size) - 0.25 * expansion.spread[index] * shift[index]);
    const room = (best[index] - expansion.lower[index]) * (expansion.upper[index] - best[index]);
    expansion.blame[index] += lifts[index] * (0.5 * max(0, room) + 0.05 * reach[index] * reach[index]);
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
  if (region.curves > 0 && findLifts(region, reach, lifts, 0) > 1e-6 * magnitude) {
    for (let index = 0; index < size; index++)
      expansion.blame[index] += 0.02 * lifts[index] * reach[index] * reach[index];
    constant += borrowCurvature(region);
  }
  // Add ½·lift·(ξ − lower)(upper − ξ), which is at least 0 on the box.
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

  writeBest(region, expansion, lifts, best);
  if (bound < Infinity) narrow(region, expansion, bound - cutoff);
  return bound;
}
