// digits·10^exponent as the nearest double, by products of about 100 bits. A result too near a tie is NaN.

/** The exponents in the table. No product with them leaves the normal doubles. */
const REACH: i32 = 128;
/** 10^exponent as the sum of two doubles. */
const TABLE: usize = memory.data(16 * (2 * REACH + 1), 16) + 16 * REACH;
const SPLITTER: f64 = 134217729;
/** 2⁻⁹⁰. The table's error is at most 2⁻¹⁰³ for each of its steps, and a product adds 2⁻¹⁰². */
const DOUBT: f64 = 8.077935669463161e-28;

/** left·right − product, exactly, where `product` is the rounded one (Dekker). */
function productError(left: f64, right: f64, product: f64): f64 {
  const leftHigh = SPLITTER * left - (SPLITTER * left - left);
  const rightHigh = SPLITTER * right - (SPLITTER * right - right);
  const leftLow = left - leftHigh;
  const rightLow = right - rightHigh;
  return leftHigh * rightHigh - product + leftHigh * rightLow + leftLow * rightHigh + leftLow * rightLow;
}

function highPart(exponent: i32): f64 {
  return load<f64>(TABLE + 16 * exponent);
}

function lowPart(exponent: i32): f64 {
  return load<f64>(TABLE + 16 * exponent, 8);
}

function setPower(exponent: i32, first: f64, rest: f64): void {
  const high = first + rest;
  store<f64>(TABLE + 16 * exponent, high);
  store<f64>(TABLE + 16 * exponent, rest - (high - first), 8);
}

function fillTable(): void {
  setPower(0, 1, 0);
  for (let step = 0; step < REACH; step++) {
    const product = 10 * highPart(step);
    setPower(step + 1, product, productError(10, highPart(step), product) + 10 * lowPart(step));
    const quotient = highPart(-step) / 10;
    const back = 10 * quotient;
    setPower(-step - 1, quotient, (highPart(-step) - back - productError(10, quotient, back) + lowPart(-step)) / 10);
  }
}

fillTable();

export function scaleDigits(digits: u64, exponent: i32): f64 {
  if (u32(exponent + REACH) > u32(2 * REACH)) return NaN;
  // Both parts are exact, and so is their sum as high + low.
  const upper = f64(i64(digits >> 32)) * 4294967296;
  const lower = f64(i64(digits & 0xffffffff));
  const high = upper + lower;
  const low = lower - (high - upper);
  const power = highPart(exponent);
  const product = high * power;
  const rest = inline.always(productError(high, power, product)) + (high * lowPart(exponent) + low * power);
  const value = product + (rest + product * DOUBT);
  return value === product + (rest - product * DOUBT) ? value : NaN;
}
