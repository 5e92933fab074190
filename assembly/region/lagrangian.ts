// Maximises a concave quadratic f over a region. For fixed multipliers λ, Newton's method maximises
// f − Σ λ·curve over the polyhedron. Around it, one bracketed search per curve finds its λ.
import { copy, dot, fill } from "../linalg/vector";
import { addScaled, factorBend, loadBend, solveQuadratic } from "./quadratic";
import {
  addOuterProduct,
  addRow,
  Curve,
  EPSILON,
  LOG_FLOOR,
  moveTo,
  Region,
  rowDot,
  termBend,
  termLevel,
  termSlope,
} from "./region";

/** Writes the gradient of f − Σ λ·curve, and returns f. */
function differentiate(region: Region): f64 {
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
function margin(curve: Curve): f64 {
  return 1e-10 * (curve.limit - curve.least) + curve.noise;
}

/** Whether a curve holds, and its multiplier is 0 or it holds with equality. */
function settled(region: Region, curve: Curve): bool {
  const slack = curve.limit - curve.level;
  // Outside the curve, its multiplier may still be far too small to price the miss.
  const price = slack < 0 ? max(curve.multiplier, region.size / (curve.limit - curve.least)) : curve.multiplier;
  if (price * abs(slack) < region.slack) return true;
  return slack >= 0 && (slack <= margin(curve) || curve.multiplier * slack <= 1e-12 * region.size);
}

/** Maximises the Lagrangian, only roughly where that already tells which way curve 0's multiplier must move. */
function newton(region: Region, searching: bool): bool {
  const size = region.variables;
  const value = region.value;
  const terms = region.curves > 0 ? region.curve(region.curves - 1).end : 0;
  let lastReach: f64 = Infinity;
  while (region.steps-- > 0) {
    differentiate(region);
    loadBend(region);
    for (let index = 0; index < region.curves; index++) {
      const curve = region.curve(index);
      for (let term = curve.start; term < curve.end; term++) {
        addOuterProduct(region, term, curve.multiplier * termBend(region.count[term], value[term]));
      }
    }
    // A proximal term keeps the matrix definite.
    let pull: f64 = 0;
    for (let index = 0; index < size; index++) {
      const triangle = region.triangle(index);
      const square = region.scale[index] * region.scale[index];
      const extra = 1e-13 * triangle[index] * square + region.damping;
      triangle[index] += extra / square;
      pull = max(pull, extra);
    }
    if (!factorBend(region) || !solveQuadratic(region)) return false;

    // A logarithm's argument may fall by three quarters at most.
    let fall: f64 = 0.75;
    let change: f64 = 0;
    for (let term = 0; term < terms; term++) {
      region.move[term] = rowDot(region, term, region.step);
      if (region.count[term] === 0) continue;
      const ratio = region.move[term] / max(value[term], LOG_FLOOR);
      if (value[term] > LOG_FLOOR) fall = max(fall, -ratio);
      change = max(change, abs(ratio));
    }
    const length = 0.75 / fall;
    addScaled(region.point, length, region.step, size);
    let doubt: f64 = 0;
    for (let index = 0; index < region.curves; index++) {
      const curve = region.curve(index);
      let level: f64 = 0;
      for (let term = curve.start; term < curve.end; term++) {
        value[term] += length * region.move[term];
        level += termLevel(region.count[term], value[term]);
        if (index === 0) doubt += abs(termSlope(region.count[term], value[term]) * region.move[term]);
      }
      curve.level = level;
    }
    const entries = f64(region.rowStart[region.terms]);
    region.work += 100 + 2 * size * size + 40 * region.terms + entries * (4 + entries / (region.terms + 1));

    // A long step carries large rounding errors and the pull of the proximal term, so another must follow.
    let reach: f64 = 0;
    for (let index = 0; index < size; index++) reach = max(reach, abs(region.step[index]) / region.scale[index]);
    if (reach > 4) moveTo(region, region.point);
    const shrinking = reach < 0.9 * lastReach;
    lastReach = reach;
    if (shrinking && (reach > 4 || pull * reach > 1e-9 * region.size)) continue;
    if (change < 1e-6 || reach < 1e-15) return true;
    const curve = region.curve(0);
    if (searching && change < 0.4 && !settled(region, curve) && change * doubt < 0.3 * abs(curve.level - curve.limit)) {
      return true;
    }
  }
  return false;
}

/** −∂level/∂λ, with the active rows held. */
function sensitivity(region: Region, curve: Curve): f64 {
  fill(region.gradient, 0, region.variables);
  addCurveGradient(region, curve, 1);
  let sum: f64 = 0;
  for (let row = region.activeCount; row < region.variables; row++) {
    const component = dot(region.basis(row), region.gradient, region.variables);
    sum += component * component;
  }
  return sum;
}

/**
 * Finds the multipliers of the first `count` curves; the others keep theirs. False if it ends early.
 * As in trust-region methods, 1/√(level − least) is nearly linear in λ.
 */
export function search(region: Region, count: i32): bool {
  if (count === 0) return newton(region, false);
  const curve = region.curve(count - 1);
  const target = 1 / sqrt(curve.limit - curve.least - 0.5 * margin(curve));
  let low: f64 = 0;
  let high: f64 = Infinity;
  let leap: f64 = 10;
  let lastMultiplier: f64 = 0;
  let lastDepth: f64 = 0;
  for (let round = 0; count === 1 ? newton(region, true) : search(region, count - 1); round++) {
    if (settled(region, curve)) return true;
    if (region.floor > -Infinity && dualBound(region) <= region.floor) break;
    const multiplier = curve.multiplier;
    if (curve.level > curve.limit) low = multiplier;
    else high = multiplier;
    if (high - low < 1e-14 * low) {
      // Rounding has closed the bracket.
      if (curve.level <= curve.limit) return true;
      low = multiplier;
      high = Infinity;
    }
    const depth = 1 / sqrt(curve.level - curve.least);
    const rate =
      count > 1 && round > 0
        ? (depth - lastDepth) / (multiplier - lastMultiplier)
        : 0.5 * depth * depth * depth * sensitivity(region, curve);
    lastMultiplier = multiplier;
    lastDepth = depth;
    let next = multiplier + (target - depth) / rate;
    const slow = round > 12 && round % 3 === 0;
    if (slow || !(next > max(low, multiplier / (100 * leap)) && next < min(high, multiplier * 100 * leap))) {
      if (low > 0 && high < Infinity) next = sqrt(low) * sqrt(high);
      else next = low > 0 ? low * leap : high / leap;
      leap = min(leap * leap, 1e4);
    }
    curve.multiplier = next;
  }
  return false;
}
