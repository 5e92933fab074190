/** `value` to `digits` significant digits, rounded down (−1) or up (1), so that a bound still holds as printed. */
export function roundOutward(value: number, direction: -1 | 1, digits: number): number {
  const nearest = Number(value.toPrecision(digits));
  if (!Number.isFinite(value) || direction * (nearest - value) >= 0) return nearest;
  const [mantissa, exponent] = value.toExponential(digits - 1).split("e");
  return Number(`${Number(mantissa.replace(".", "")) + direction}e${Number(exponent) - digits + 1}`);
}
