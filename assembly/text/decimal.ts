// Reads a decimal such as -12.5e-3 to the bit that JavaScript's `Number` gives, eight digits at a time.
import { BLOCK, byteAt, bytesAt, MINUS, PERCENT, PLUS, POINT, ZERO } from "./block";
import { scaleDigits } from "./powers";

/** So many digits fit in 64 bits. */
const MOST_DIGITS: i32 = 19;
const MOST_EXPONENT_DIGITS: i32 = 3;
const LETTER_E: u8 = 101;
const LOWER_CASE: u8 = 32;
const TENS: usize = memory.data(8 * (MOST_DIGITS + 1), 8);

for (let count = 0, ten: u64 = 1; count <= MOST_DIGITS; count++, ten *= 10) store<u64>(TENS + 8 * count, ten);

/** Of the decimal that was read last: where it ends, and how many digits stand before and after its mark. */
export let end: i32 = 0;
export let wholeDigits: i32 = 0;
export let fractionDigits: i32 = 0;

/** The number of digits from `at` on, up to 16. */
export function countDigits(at: i32): i32 {
  const others = i8x16.gt_u(i8x16.sub(inline.always(bytesAt(at)), i8x16.splat(ZERO)), i8x16.splat(9));
  return ctz(i8x16.bitmask(others) | 0x10000);
}

/** The value of the `count` digits before `stop`, from 0 to 8 of them. Neighbours merge in pairs, three times. */
export function readEight(stop: i32, count: i32): u64 {
  const kept = ~((u64.MAX_VALUE >> (4 * count)) >> (4 * count));
  let digits = load<u64>(BLOCK + usize(stop) - 8) & kept & 0x0f0f0f0f0f0f0f0f;
  digits = ((digits * (1 + (10 << 8))) >> 8) & 0x00ff00ff00ff00ff;
  digits = ((digits * (1 + (100 << 16))) >> 16) & 0x0000ffff0000ffff;
  return (digits * (1 + (u64(10_000) << 32))) >> 32;
}

/** The same for up to `MOST_DIGITS`. */
function readDigits(stop: i32, count: i32): u64 {
  if (count <= 8) return inline.always(readEight(stop, count));
  const first = inline.always(readEight(stop - 16, max(count - 16, 0)));
  const middle = inline.always(readEight(stop - 8, min(count - 8, 8)));
  return (first * 100_000_000 + middle) * 100_000_000 + inline.always(readEight(stop, 8));
}

/**
 * Reads `-digits.digits`, with an exponent or else a percent sign. The sign and the fraction may be left out, and
 * `otherMark` may stand for the point. NaN for any other text, and where the nearest double is not certain.
 */
export function readMarked(start: i32, otherMark: u8): f64 {
  const negative = byteAt(start) === MINUS;
  let at = start + i32(negative);
  const whole = inline.always(countDigits(at));
  if (whole === 0 || whole === 16) return NaN;
  at += whole;
  let digits = inline.always(readDigits(at, whole));
  let fraction = 0;
  if (byteAt(at) === POINT || byteAt(at) === otherMark) {
    at++;
    fraction = inline.always(countDigits(at));
    fraction += select(inline.always(countDigits(at + 16)), 0, fraction === 16);
    if (fraction === 0 || fraction === 32) return NaN;
    let count = fraction;
    if (whole + fraction > MOST_DIGITS) {
      // Zeros in front take no room.
      while (digits === 0 && count > 0 && byteAt(at + fraction - count) === ZERO) count--;
      if (count + (digits === 0 ? 0 : whole) > MOST_DIGITS) return NaN;
    }
    at += fraction;
    digits = digits * load<u64>(TENS + 8 * count) + inline.always(readDigits(at, count));
  }
  let exponent = -fraction;
  if ((byteAt(at) | LOWER_CASE) === LETTER_E) {
    const sign = byteAt(++at);
    if (sign === MINUS || sign === PLUS) at++;
    const count = countDigits(at);
    if (count === 0 || count > MOST_EXPONENT_DIGITS) return NaN;
    at += count;
    exponent += (sign === MINUS ? -1 : 1) * i32(readEight(at, count));
  } else if (byteAt(at) === PERCENT) {
    at++;
    exponent -= 2;
  }
  end = at;
  wholeDigits = whole;
  fractionDigits = fraction;
  const value = inline.always(scaleDigits(digits, exponent));
  return negative ? -value : value;
}

/** The same with a point alone, and no percent sign. −0 is read as 0. */
export function readDecimal(start: i32): f64 {
  const value = readMarked(start, POINT);
  return isNaN(value) || byteAt(end - 1) === PERCENT ? NaN : value + 0;
}

export function decimalEnd(): i32 {
  return end;
}
