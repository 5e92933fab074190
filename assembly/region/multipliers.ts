// Maximises a concave quadratic over a region, by one bracketed search per curve for its multiplier λ.
import { dot, fill } from "../linalg/vector";
import { addCurveGradient, dualBound, margin, settled } from "./lagrangian";
import { newton } from "./newton";
import { Curve, Region } from "./region";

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
