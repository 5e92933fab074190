// Minimises the bound of occupancy-dual.ts. Each max(a, b) is smoothed to (a + b)/2 + √((b − a)²/4 + τ²), with τ
// tied to the gap that is left, and λ and μ get a logarithmic barrier. The smoothing's curvature, which is the stiff
// part, is known exactly. The curvature of the h_s is learned by BFGS, whose weak Wolfe search copes with L1's kinks.
import { logarithm } from "../elementary";
import { addOuter, learnCurvature, solveSymmetric } from "../linalg/symmetric";
import { combine, copy, dot, fill } from "../linalg/vector";
import { Floats } from "../memory";
import { evaluateDual, linearPart, OccupancyDual } from "./occupancy-dual";

/** The smoothing's share of the gap, and the share of it below which a step is not worth taking. */
const SMOOTHING: f64 = 0.04;
const NEGLIGIBLE: f64 = 0.004;
/** The first guess: a move of W by its spread, or of μ by itself, bends the bound by these shares of the gap. */
const VALUE_CURVATURE: f64 = 0.01;
const SCALE_CURVATURE: f64 = 0.1;
/** A slope estimate keeps this share of its distance from ±1, so that the curvature stays positive. */
const LEAD_MARGIN: f64 = 0.1;
/** The smoothing follows the gap only once that falls to this share, so that most steps see the same function. */
const GAP_RENEWAL: f64 = 0.5;
/** A step is at most this many Newton steps. λ and μ fall or rise by at most these multiples of themselves. */
const LONGEST_STEP: f64 = 1e3;
const MOST_FALL: f64 = 0.8;
const MOST_RISE: f64 = 4;
/** The usual constants of the two Wolfe conditions. */
const SUFFICIENT_DECREASE: f64 = 1e-4;
const CURVATURE_CONDITION: f64 = 0.9;
/** A rise below this share of the gap is accepted to cross a kink, once this many lengths have been tried. */
const KINK_RISE: f64 = 0.01;
const PLAIN_TRIES = 2;
/** Without a bracket, the length grows by this factor, or shrinks to no less than this share. */
const EXPANSION: f64 = 4;
const LEAST_SHRINK: f64 = 0.05;

/** Half the difference between a state's ends. */
function halfDifference(dual: OccupancyDual, state: i32): f64 {
  return 0.5 * (dual.heights[2 * state + 1] - dual.heights[2 * state]);
}

/** Σ_s of the two ends' gradients, the upper with weight `mixes[s]`. */
function mixGradients(dual: OccupancyDual, mixes: Floats, result: Floats): void {
  const size = dual.size;
  fill(result, 0, size);
  for (let end = 0; end < 2 * (size - 2); end++) {
    combine(result, 1, result, end & 1 ? mixes[end >> 1] : 1 - mixes[end >> 1], dual.gradients.from(end * size), size);
  }
}

/** The smoothed bound at the x last evaluated. Writes each state's mix of its ends, and the gradient. */
function smooth(dual: OccupancyDual, x: Floats, tau: f64, mixes: Floats, gradient: Floats): f64 {
  const states = dual.size - 2;
  let sum = linearPart(dual, x) - tau * (logarithm(x[states]) + logarithm(x[states + 1]));
  for (let state = 0; state < states; state++) {
    const half = halfDifference(dual, state);
    const radius = sqrt(half * half + tau * tau);
    sum += dual.heights[2 * state] + half + radius;
    mixes[state] = 0.5 + (0.5 * half) / radius;
  }
  mixGradients(dual, mixes, gradient);
  combine(gradient, 1, gradient, 1, dual.initial, states);
  gradient[states] += dual.set.budget - tau / x[states];
  gradient[states + 1] -= dual.cutoff + tau / x[states + 1];
  return sum;
}

/** A first guess of the curvature: over W's spread and over λ, both relative to μ, which scales them all. */
function guessCurvature(dual: OccupancyDual, x: Floats, gap: f64, matrix: Floats, spare: Floats): void {
  const size = dual.size;
  const states = size - 2;
  const spend = x[states] * dual.set.budget;
  let lowest = x[0];
  let highest = x[0];
  for (let state = 1; state < states; state++) {
    lowest = min(lowest, x[state]);
    highest = max(highest, x[state]);
  }
  const spread = highest - lowest + spend + gap;
  fill(matrix, 0, size * size);
  for (let index = 0; index <= states; index++) {
    fill(spare, 0, size);
    spare[index] = 1;
    if (dual.target >= 0) spare[size - 1] = -x[index] / x[size - 1];
    addOuter(
      matrix,
      index < states ? (VALUE_CURVATURE * gap) / (spread * spread) : spend / (x[states] * x[states]),
      spare,
      size,
    );
  }
  matrix[size * size - 1] += (SCALE_CURVATURE * gap) / (x[size - 1] * x[size - 1]);
}

/**
 * Adds the curvature of the smoothing and the barrier, in the primal-dual form of Chan, Golub and Mulet, which does
 * not overshoot where the smoothing is flat. `leads` estimates its slopes, and `halves` holds the last differences.
 */
function addStiffness(
  dual: OccupancyDual,
  x: Floats,
  tau: f64,
  halves: Floats,
  leads: Floats,
  matrix: Floats,
  spare: Floats,
): void {
  const size = dual.size;
  for (let state = 0; state < size - 2; state++) {
    const half = halfDifference(dual, state);
    const last = halves[state];
    if (half !== last) {
      const lead = leads[state];
      const radius = sqrt(last * last + tau * tau);
      const predicted = (last + (1 - (lead * last) / radius) * (half - last)) / radius;
      leads[state] = min(max(predicted, -1 + LEAD_MARGIN * (1 + lead)), 1 - LEAD_MARGIN * (1 - lead));
      halves[state] = half;
    }
    const radius = sqrt(half * half + tau * tau);
    combine(spare, 0.5, dual.gradients.from((2 * state + 1) * size), -0.5, dual.gradients.from(2 * state * size), size);
    addOuter(matrix, (1 - (leads[state] * half) / radius) / radius, spare, size);
  }
  for (let index = size - 2; index < size; index++) matrix[index * size + index] += tau / (x[index] * x[index]);
}

/** Eight vectors and two matrices. */
export function dualScratchLength(size: i32): i32 {
  return size * (2 * size + 8);
}

export function chooseDualTarget(dual: OccupancyDual, target: i32, sign: f64, cutoff: f64): void {
  dual.target = target;
  dual.sign = sign;
  dual.cutoff = cutoff;
}

/**
 * Improves x in place and returns the least bound met, or `known` if that is less. The gap is measured to `floor`,
 * below which it ends. `mixes` receives each state's place between l and u in the relaxation, and after that the
 * number of evaluations.
 */
export function minimizeDual(
  dual: OccupancyDual,
  x: Floats,
  known: f64,
  floor: f64,
  evaluations: i32,
  mixes: Floats,
): f64 {
  const size = dual.size;
  const states = size - 2;
  const count = dual.target < 0 ? size - 1 : size;
  const trial = dual.scratch;
  const gradient = trial.from(size);
  const mixed = gradient.from(size);
  const step = mixed.from(size);
  const change = step.from(size);
  const spare = change.from(size);
  const halves = spare.from(size);
  const leads = halves.from(size);
  const learned = leads.from(size);
  const matrix = learned.from(size * size);

  let best = min(known, evaluateDual(dual, x));
  let used = 1;
  let gap = best - floor;
  for (let state = 0; state < states; state++) {
    leads[state] = 0;
    halves[state] = halfDifference(dual, state);
    mixes[state] = 0.5;
  }
  guessCurvature(dual, x, gap, learned, spare);

  while (used < evaluations && best > floor) {
    if (best - floor < GAP_RENEWAL * gap) gap = best - floor;
    const tau = (SMOOTHING * gap) / f64(states);
    const merit = smooth(dual, x, tau, mixes, gradient);
    mixGradients(dual, mixes, mixed);
    copy(matrix, learned, size * size);
    addStiffness(dual, x, tau, halves, leads, matrix, spare);
    combine(step, -1, gradient, 0, gradient, size);
    solveSymmetric(matrix, step, size, count);
    if (count < size) step[size - 1] = 0;
    const decrement = -dot(gradient, step, size);
    if (!(decrement > NEGLIGIBLE * gap)) break;

    // λ and μ stay positive, and move by a bounded factor.
    let longest: f64 = LONGEST_STEP;
    for (let index = states; index < size; index++) {
      if (step[index] !== 0)
        longest = min(longest, ((step[index] < 0 ? MOST_FALL : MOST_RISE) * x[index]) / abs(step[index]));
    }
    let length = min(1, longest);
    let short: f64 = 0;
    let long: f64 = Infinity;
    let descends = false;
    for (let tries = 0; used < evaluations && best > floor; tries++) {
      combine(trial, 1, x, length, step, size);
      const bound = evaluateDual(dual, trial);
      used++;
      if (bound < best) best = bound;
      const rise = smooth(dual, trial, tau, spare, change) - merit;
      descends = rise <= -SUFFICIENT_DECREASE * length * decrement;
      if (descends && (dot(change, step, size) >= -CURVATURE_CONDITION * decrement || length === longest)) break;
      // From a kink there may be no way down along this line. A small rise crosses it, and BFGS learns its normal.
      if (!descends && rise < KINK_RISE * gap && tries >= PLAIN_TRIES) descends = true;
      if (descends && tries >= PLAIN_TRIES && (long < Infinity || rise > 0)) break;
      if (descends) short = length;
      else long = length;
      if (long === Infinity) length = min(longest, EXPANSION * length);
      else if (short > 0) length = 0.5 * (short + long);
      else length *= max(LEAST_SHRINK, (0.5 * length * decrement) / (rise + length * decrement));
    }
    if (!descends) break;
    combine(step, 1, trial, -1, x, size);
    copy(x, trial, size);
    mixGradients(dual, mixes, change);
    combine(change, 1, change, -1, mixed, size);
    if (count < size) change[size - 1] = 0;
    learnCurvature(learned, step, change, spare, size);
  }
  mixes[states] = f64(used);
  return best;
}
