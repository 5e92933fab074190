// exp and log to a few units in the last place, without the lookup tables that make the standard ones large.

const LN2_HIGH: f64 = 0.6931471803691238;
const LN2_LOW: f64 = 1.9082149292705877e-10;
/** A smaller number may be subnormal, so `logarithm` first scales it by 2^80. */
const LEAST_UNSCALED: f64 = 1e-300;
/** Between these, e^x is a normal double. */
const LEAST_EXPONENT: f64 = -708;
const MOST_EXPONENT: f64 = 709;

/** sum·x + coefficient */
function horner(sum: v128, x: v128, coefficient: f64): v128 {
  return f64x2.add(f64x2.mul(sum, x), f64x2.splat(coefficient));
}

/** e^x in both lanes, for x ≤ 709; 0 below −708. */
export function exponentials(x: v128): v128 {
  const floor = f64x2.splat(LEAST_EXPONENT);
  const clamped = f64x2.pmax(x, floor);
  // Adding 1.5·2^52 rounds to an integer k, held in the low bits; then x = k·ln 2 + r.
  const magic = f64x2.splat(6755399441055744);
  const shifted = f64x2.add(f64x2.mul(clamped, f64x2.splat(Math.LOG2E)), magic);
  const k = f64x2.sub(shifted, magic);
  const r = f64x2.sub(f64x2.sub(clamped, f64x2.mul(k, f64x2.splat(LN2_HIGH))), f64x2.mul(k, f64x2.splat(LN2_LOW)));
  const square = f64x2.mul(r, r);
  let even = horner(f64x2.splat(1.0 / 479001600), square, 1.0 / 3628800);
  let odd = horner(f64x2.splat(1.0 / 6227020800), square, 1.0 / 39916800);
  even = horner(horner(horner(horner(even, square, 1.0 / 40320), square, 1.0 / 720), square, 1.0 / 24), square, 0.5);
  odd = horner(
    horner(horner(horner(odd, square, 1.0 / 362880), square, 1.0 / 5040), square, 1.0 / 120),
    square,
    1.0 / 6,
  );
  const series = f64x2.add(f64x2.add(f64x2.mul(f64x2.add(even, f64x2.mul(odd, r)), square), r), f64x2.splat(1));
  return v128.and(i64x2.add(series, i64x2.shl(shifted, 52)), f64x2.ge(x, floor));
}

export function exponential(x: f64): f64 {
  return f64x2.extract_lane(exponentials(f64x2.splat(min(x, MOST_EXPONENT))), 0);
}

/** The natural logarithm, by x = 2^k·m and log m = 2·atanh((m − 1)/(m + 1)). */
export function logarithm(x: f64): f64 {
  if (!(x >= LEAST_UNSCALED)) return x > 0 ? logarithm(x * 1099511627776 * 1099511627776) - 80 * Math.LN2 : -Infinity;
  if (x === Infinity) return x;
  const bits = reinterpret<i64>(x);
  const k = (bits - reinterpret<i64>(Math.SQRT1_2)) >> 52;
  const m = reinterpret<f64>(bits - (k << 52));
  const s = (m - 1) / (m + 1);
  const t = s * s;
  const u = t * t;
  const first = 2.0 / 3 + u * (2.0 / 7 + u * (2.0 / 11 + u * (2.0 / 15 + u * (2.0 / 19))));
  const second = 2.0 / 5 + u * (2.0 / 9 + u * (2.0 / 13 + u * (2.0 / 17 + u * (2.0 / 21))));
  return f64(k) * LN2_HIGH + (2 * s + (s * t * (first + t * second) + f64(k) * LN2_LOW));
}
