// The problems that are solved over a region. Each leaves its answer in `point`.
import { combine, copy, dot, fill } from "../linalg/vector";
import { Floats, OptionalFloats } from "../memory";
import { addCurveGradient, dualBound } from "./lagrangian";
import { search } from "./multipliers";
import { inPolyhedron, moveTo, Region, restrict, termBend } from "./region";

/** A multiplier is searched for by factors, so it starts above 0: at least at this share of size/room. */
const LEAST_MULTIPLIER: f64 = 1e-13;
/** The proximal term's share of the objective's size. More is safer where that is flat, and costs more steps. */
const DAMPING: f64 = 1e-11;
/** The most Newton steps of a solve. With several curves the searches are nested, and need more. */
const NESTED_STEPS = 3000;
const MOST_STEPS = 300;
/** A solution that violates an inequality by more than this is not taken as converged. */
const SOLVED_VIOLATION: f64 = 1e-13;
/** A member may violate an inequality by this much, in scales. */
const MEMBER_VIOLATION: f64 = 1e-10;
/** A coordinate within this many scales of its bound is there but for rounding. */
const SNAP: f64 = 1e-15;
/** After a move of fewer scales than this, the curves are not checked again. */
const HARMLESS_MOVE: f64 = 1e-12;
/** The bisections between the anchor and a point outside, which find the border to 1e-12 of the way. */
const RETREAT_ROUNDS = 40;
/** A projection's tolerances are set by a move of a tenth of a scale, squared. */
const NEAREST_SIZE: f64 = 0.01;
/** A target is a good start within this many scales of the anchor, if every logarithm's argument is above this. */
const NEAR_TARGET: f64 = 4;
const SAFE_ARGUMENT: f64 = 0.1;
/** With no force to balance, multipliers start at their least. This lifts them to a tenth of size/room. */
const MULTIPLIER_BOOST: f64 = 1e12;

/** Clears the objective. */
export function beginSolve(region: Region, origin: Floats): void {
  const size = region.variables;
  copy(region.origin, origin, region.parameters);
  fill(region.slope, 0, size);
  fill(region.bend, 0, size * size);
  region.floor = -Infinity;
}

/** Writes the diagonal of a curve's Hessian to `step`. */
function curveDiagonal(region: Region, index: i32): void {
  const curve = region.curve(index);
  fill(region.step, 0, region.variables);
  for (let term = curve.start; term < curve.end; term++) {
    const bend = termBend(region.count[term], region.value[term]);
    for (let place = region.rowStart[term]; place < region.rowStart[term + 1]; place++) {
      region.step[region.column[place]] += bend * region.coefficient[place] * region.coefficient[place];
    }
  }
}

/** Starts at the anchor, with the multipliers that would balance `force` if each curve were the only one, and an axis-aligned ellipsoid. */
export function startAtAnchor(region: Region, force: Floats): void {
  moveTo(region, region.anchor);
  for (let index = 0; index < region.curves; index++) {
    const curve = region.curve(index);
    curveDiagonal(region, index);
    let sum: f64 = 0;
    for (let place = 0; place < region.parameters; place++) {
      if (region.step[place] > 0) sum += (force[place] * force[place]) / region.step[place];
    }
    const room = curve.limit - curve.least;
    curve.multiplier = max(sqrt(sum / (2 * room)), (LEAST_MULTIPLIER * region.size) / room);
  }
}

/** Sets the tolerances for an objective of this size, which may be flat in some directions. */
export function setSize(region: Region, size: f64): void {
  region.size = size > 0 ? size : 1;
  region.damping = DAMPING * region.size;
}

/** Σ |vector|·scale */
export function scaledNorm(region: Region, vector: Floats): f64 {
  let sum: f64 = 0;
  for (let index = 0; index < region.parameters; index++) sum += abs(vector[index]) * region.scale[index];
  return sum;
}

export function runSolve(region: Region, curves: i32): bool {
  region.steps = curves > 1 ? NESTED_STEPS : MOST_STEPS;
  region.activeCount = 0;
  return search(region, curves);
}

/** Writes `point` if it is a member, or else the last member on the way there from the anchor. */
export function takeMember(region: Region, converged: bool, member: Floats): void {
  const size = region.parameters;
  restrict(region, region.least, region.most);
  if (converged && !inPolyhedron(region, region.point, SOLVED_VIOLATION)) converged = runSolve(region, region.curves);
  let moved: f64 = 0;
  for (let index = 0; index < size; index++) {
    const value = region.point[index];
    const near = SNAP * region.scale[index];
    if (value < region.least[index] + near) member[index] = region.least[index];
    else member[index] = value > region.most[index] - near ? region.most[index] : value;
    moved = max(moved, abs(member[index] - value) / region.scale[index]);
  }
  if (
    inPolyhedron(region, member, MEMBER_VIOLATION) &&
    ((converged && moved < HARMLESS_MOVE) || moveTo(region, member))
  )
    return;
  // Bisect between the anchor, which is a member, and the point, which is not.
  const trial = region.step;
  const inside = region.scratch;
  copy(inside, region.anchor, size);
  for (let round = 0; round < RETREAT_ROUNDS; round++) {
    combine(trial, 0.5, inside, 0.5, member, size);
    copy(inPolyhedron(region, trial, MEMBER_VIOLATION) && moveTo(region, trial) ? inside : member, trial, size);
  }
  copy(member, inside, size);
}

/** Maximises slope·(x − origin) within the current box, once the slope is set. */
export function solveLinear(region: Region): bool {
  setSize(region, scaledNorm(region, region.slope));
  startAtAnchor(region, region.slope);
  return runSolve(region, region.curves);
}

/** Minimises Σ weights·(x − target)² within the current box. Without `weights` they are 1. */
export function solveNearest(region: Region, target: Floats, weights: OptionalFloats, floor: f64): bool {
  const size = region.parameters;
  beginSolve(region, target);
  region.floor = floor;
  region.size = Infinity;
  region.damping = 0;
  let near = region.curves === 1;
  for (let index = 0; index < size; index++) {
    const weight = weights.present ? weights[index] : 1;
    region.bend[index * (size + 1)] = weight;
    region.size = min(region.size, NEAREST_SIZE * weight * region.scale[index] * region.scale[index]);
    const shift = target[index] - region.anchor[index];
    region.scratch[index] = weight * shift;
    if (abs(shift) > NEAR_TARGET * region.scale[index]) near = false;
  }
  // A target just outside a lone curve is the better start.
  near = near && !moveTo(region, target);
  for (let term = 0; near && term < region.terms; term++)
    near = region.count[term] === 0 || region.value[term] > SAFE_ARGUMENT;
  if (near) {
    const curve = region.curve(0);
    fill(region.gradient, 0, size);
    addCurveGradient(region, curve, 1);
    let steepness: f64 = 0;
    for (let index = 0; index < size; index++) {
      steepness += (region.gradient[index] * region.gradient[index]) / region.bend[index * (size + 1)];
    }
    const height = curve.level - curve.least;
    curve.multiplier = (2 * height * (sqrt(height / (curve.limit - curve.least)) - 1)) / steepness;
    near = curve.multiplier > 0 && curve.multiplier < Infinity;
  }
  if (!near) startAtAnchor(region, region.scratch);
  return runSolve(region, region.curves);
}

/** Writes the member nearest to `target`. */
export function projectOntoRegion(region: Region, target: Floats, weights: OptionalFloats, member: Floats): void {
  restrict(region, region.least, region.most);
  if (inPolyhedron(region, target, 0) && moveTo(region, target)) copy(member, target, region.parameters);
  else takeMember(region, solveNearest(region, target, weights, -Infinity), member);
}

/** Writes a member that maximises direction·x, and returns an upper bound on that maximum. */
export function solveOracle(region: Region, direction: Floats, member: Floats): f64 {
  const size = region.parameters;
  restrict(region, region.least, region.most);
  beginSolve(region, region.anchor);
  copy(region.slope, direction, size);
  const converged = solveLinear(region);
  const bound = dualBound(region) + dot(direction, region.anchor, size);
  takeMember(region, converged, member);
  return bound;
}

/** The first call on a region. Moves the anchor into the polyhedron. Returns 0, or the number of active rows if they contradict each other. */
export function enterPolyhedron(region: Region, weights: Floats): i32 {
  region.variables = region.parameters;
  region.rows = region.ownRows;
  restrict(region, region.least, region.most);
  if (!solveNearest(region, region.anchor, weights, -Infinity)) return region.activeCount;
  takeMember(region, true, region.anchor);
  return 0;
}

/**
 * Moves the anchor to the minimum of the next curve, whose terms are [start, end), and returns that minimum.
 * From then on the curve is a constraint, with a limit of at least the minimum. `size` is its smallest term's.
 */
export function addCurve(region: Region, start: i32, end: i32, limit: f64, noise: f64, size: f64): f64 {
  const index = region.curves;
  const curve = region.curve(index);
  restrict(region, region.least, region.most);
  beginSolve(region, region.anchor);
  setSize(region, size);
  startAtAnchor(region, region.slope);
  for (let other = 0; other < index; other++) region.curve(other).multiplier *= MULTIPLIER_BOOST;
  curve.start = start;
  curve.end = end;
  curve.multiplier = 1;
  curve.limit = Infinity;
  region.curves++;
  moveTo(region, region.anchor);
  const converged = runSolve(region, index);
  const member = region.slope;
  takeMember(region, converged && inPolyhedron(region, region.point, SOLVED_VIOLATION), member);
  copy(region.anchor, member, region.parameters);
  moveTo(region, region.anchor);
  curve.least = curve.level;
  curve.noise = noise;
  curve.limit = max(limit, curve.least + 2 * noise);
  return curve.least;
}
