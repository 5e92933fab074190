// Newton's method on the Lagrangian, for fixed multipliers. Each step solves a quadratic program over the polyhedron.
import { differentiate, settled } from "./lagrangian";
import { addScaled, factorBend, loadBend, solveQuadratic } from "./quadratic";
import { addOuterProduct, LOG_FLOOR, moveTo, Region, rowDot, termBend, termLevel, termSlope } from "./region";

/** The diagonal grows by this share, so that rounding cannot make the matrix indefinite. */
const RIDGE: f64 = 1e-13;
/** A logarithm's argument may fall by this share in one step, so it stays positive. */
const MOST_FALL: f64 = 0.75;
/** A step of more than this many scales carries large rounding errors, so the terms are computed afresh. */
const LONG_STEP: f64 = 4;
/** Steps that are not below this share of the last have stopped shrinking, and more of them will not help. */
const SHRINKING: f64 = 0.9;
/** The proximal term's force is negligible below this share of the objective's size. */
const NEGLIGIBLE_PULL: f64 = 1e-9;
/** If no logarithm's argument changes by more than this share, the error left is about its square. */
const CONVERGED_CHANGE: f64 = 1e-6;
/** A step below this many scales is rounding. */
const ROUNDING_STEP: f64 = 1e-15;
/** A rough solve ends below this change, if the level's likely error is below this share of its miss. */
const ROUGH_CHANGE: f64 = 0.4;
const ROUGH_ERROR: f64 = 0.3;

/** Loads the negated Hessian of the Lagrangian. */
function loadHessian(region: Region): void {
  loadBend(region);
  for (let index = 0; index < region.curves; index++) {
    const curve = region.curve(index);
    for (let term = curve.start; term < curve.end; term++) {
      addOuterProduct(region, term, curve.multiplier * termBend(region.count[term], region.value[term]));
    }
  }
}

/** Adds a proximal term, which keeps the matrix definite, and returns its largest weight. */
function addProximalTerm(region: Region): f64 {
  const size = region.variables;
  let pull: f64 = 0;
  for (let index = 0; index < size; index++) {
    const triangle = region.triangle(index);
    const square = region.scale[index] * region.scale[index];
    const extra = RIDGE * triangle[index] * square + region.damping;
    triangle[index] += extra / square;
    pull = max(pull, extra);
  }
  return pull;
}

/** Writes each term's change along the step, and returns the largest relative change of a logarithm's argument. */
function measureMoves(region: Region, terms: i32): f64 {
  let change: f64 = 0;
  for (let term = 0; term < terms; term++) {
    region.move[term] = rowDot(region, term, region.step);
    if (region.count[term] !== 0) change = max(change, abs(region.move[term] / max(region.value[term], LOG_FLOOR)));
  }
  return change;
}

/** The share of the step at which no logarithm's argument falls too far. */
function safeLength(region: Region, terms: i32): f64 {
  let fall = MOST_FALL;
  for (let term = 0; term < terms; term++) {
    const value = region.value[term];
    if (region.count[term] !== 0 && value > LOG_FLOOR) fall = max(fall, -region.move[term] / value);
  }
  return MOST_FALL / fall;
}

/** Moves the point, the terms and the levels along the step. Returns Σ |φ′·move| over the terms of curve 0. */
function advance(region: Region, length: f64): f64 {
  const size = region.variables;
  const value = region.value;
  addScaled(region.point, length, region.step, size);
  let swing: f64 = 0;
  for (let index = 0; index < region.curves; index++) {
    const curve = region.curve(index);
    let level: f64 = 0;
    for (let term = curve.start; term < curve.end; term++) {
      value[term] += length * region.move[term];
      level += termLevel(region.count[term], value[term]);
      if (index === 0) swing += abs(termSlope(region.count[term], value[term]) * region.move[term]);
    }
    curve.level = level;
  }
  const entries = f64(region.rowStart[region.terms]);
  region.work += 100 + 2 * size * size + 40 * region.terms + entries * (4 + entries / (region.terms + 1));
  return swing;
}

/** The step's largest coordinate, in scales. */
function stepReach(region: Region): f64 {
  const size = region.variables;
  let reach: f64 = 0;
  for (let index = 0; index < size; index++) reach = max(reach, abs(region.step[index]) / region.scale[index]);
  return reach;
}

/** Whether curve 0 misses its limit by clearly more than `error`, so that its multiplier must move anyway. */
function clearlyMisses(region: Region, error: f64): bool {
  const curve = region.curve(0);
  return !settled(region, curve) && error < ROUGH_ERROR * abs(curve.level - curve.limit);
}

/** Maximises the Lagrangian. With `rough` it ends once it is clear which way curve 0's multiplier must move. */
export function newton(region: Region, rough: bool): bool {
  const terms = region.curves > 0 ? region.curve(region.curves - 1).end : 0;
  let lastReach: f64 = Infinity;
  while (region.steps-- > 0) {
    differentiate(region);
    loadHessian(region);
    const pull = addProximalTerm(region);
    if (!factorBend(region) || !solveQuadratic(region)) return false;
    const change = measureMoves(region, terms);
    const swing = advance(region, change <= MOST_FALL ? 1 : safeLength(region, terms));

    const reach = stepReach(region);
    if (reach > LONG_STEP) moveTo(region, region.point);
    const shrinking = reach < SHRINKING * lastReach;
    lastReach = reach;
    // A step that was long, or that the proximal term held back, is inexact, so another must follow.
    if (shrinking && (reach > LONG_STEP || pull * reach > NEGLIGIBLE_PULL * region.size)) continue;
    if (change < CONVERGED_CHANGE || reach < ROUNDING_STEP) return true;
    if (rough && change < ROUGH_CHANGE && clearlyMisses(region, change * swing)) return true;
  }
  return false;
}
