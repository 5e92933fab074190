// Maximises a concave quadratic over a region, by one bracketed search per curve for its multiplier λ.
import { dot, fill } from "../linalg/vector";
import { addCurveGradient, dualBound, margin, settled } from "./lagrangian";
import { newton } from "./newton";
import { Curve, Region } from "./region";

/** Without a bracket λ moves by a factor, which is squared at each use, up to a limit. */
const FIRST_LEAP: f64 = 10;
const LONGEST_LEAP: f64 = 1e4;
/** Newton's step is trusted while it changes λ by less than this multiple of that factor. */
const TRUSTED_LEAPS: f64 = 100;
/** A bracket of this relative width has been closed by rounding. */
const CLOSED_BRACKET: f64 = 1e-14;
/** After this many rounds, one in each period bisects or leaps, so that a crawling search still ends. */
const PATIENCE = 12;
const BISECTION_PERIOD = 3;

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
  let leap: f64 = FIRST_LEAP;
  let lastMultiplier: f64 = 0;
  let lastDepth: f64 = 0;
  for (let round = 0; count === 1 ? newton(region, true) : search(region, count - 1); round++) {
    if (settled(region, curve)) return true;
    if (region.floor > -Infinity && dualBound(region) <= region.floor) break;
    const multiplier = curve.multiplier;
    if (curve.level > curve.limit) low = multiplier;
    else high = multiplier;
    if (high - low < CLOSED_BRACKET * low) {
      // The level is too noisy to say more. Inside the curve that will do; outside, the search starts again upward.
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
    const slow = round > PATIENCE && round % BISECTION_PERIOD === 0;
    if (
      slow ||
      !(next > max(low, multiplier / (TRUSTED_LEAPS * leap)) && next < min(high, multiplier * TRUSTED_LEAPS * leap))
    ) {
      if (low > 0 && high < Infinity) next = sqrt(low) * sqrt(high);
      else next = low > 0 ? low * leap : high / leap;
      leap = min(leap * leap, LONGEST_LEAP);
    }
    curve.multiplier = next;
  }
  return false;
}
