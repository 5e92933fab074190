// Digits to the nearest double without a string, for all but the rare number that lies too near a tie.

/** A whole number of this many digits is exact in a double. */
export const HEAD_DIGITS = 15;
/** So many more are held apart. */
export const TAIL_DIGITS = 4;

/** The powers of ten that are exact. */
const POWERS = Float64Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));
const SPLITTER = 2 ** 27 + 1;
/** Far more than the relative error of a correction. */
const DOUBT = 1e-9;

/** left·right − product, exactly, where `product` is the rounded one (Dekker). */
function productError(left: number, right: number, product: number): number {
  const leftHigh = SPLITTER * left - (SPLITTER * left - left);
  const rightHigh = SPLITTER * right - (SPLITTER * right - right);
  const leftLow = left - leftHigh;
  const rightLow = right - rightHigh;
  return leftHigh * rightHigh - product + leftHigh * rightLow + leftLow * rightHigh + leftLow * rightLow;
}

/** (head·10^tailDigits + tail)·10^exponent, rounded as `Number` would round it, or NaN if that is not certain. */
export function fromDigits(head: number, tail: number, tailDigits: number, exponent: number): number {
  if (Math.abs(exponent) >= POWERS.length) return Number.NaN;
  if (tailDigits === 0) return exponent < 0 ? head / POWERS[-exponent] : head * POWERS[exponent];
  if (tailDigits > TAIL_DIGITS || exponent > 0) return Number.NaN;
  const high = head * POWERS[tailDigits];
  const low = productError(head, POWERS[tailDigits], high) + tail;
  const divisor = POWERS[-exponent];
  const quotient = high / divisor;
  const product = quotient * divisor;
  const correction = (high - product - productError(quotient, divisor, product) + low) / divisor;
  const value = quotient + correction * (1 + DOUBT);
  return value === quotient + correction * (1 - DOUBT) ? value : Number.NaN;
}
