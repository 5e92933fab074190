// What the searches for a price, a strength or a level share: Newton's method, kept inside a bracket (low, high).

/** Newton's method that has not ended after this many rounds is bouncing between kinks. */
export const NEWTON_ROUNDS = 12;
/** With every other round a bisection, this many exhaust the digits of a double. */
export const MOST_ROUNDS = 200;
/** Two units in the last place, relative to the number. */
export const ROUNDING: f64 = 4e-16;
/** A guess that is off the problem's own scale by more than this factor is worse than none. */
const LEAST_GUESS: f64 = 1e-30;
const MOST_GUESS: f64 = 1e30;
/** With no upper end: the most that a proposal may grow, and the growth where there is no usable proposal. */
const MOST_GROWTH: f64 = 1000;
const GROWTH: f64 = 4;
/** While the lower end is 0 there is no geometric mean, so the search tries this share of the upper end. */
const DESCENT: f64 = 0.1;

/** After `patience` rounds every other one bisects, so that the bracket is sure to close. */
export function mustBisect(round: i32, patience: i32): bool {
  return round > patience && (round & 1) === 1;
}

/** Newton's proposal, or 0, which lies in no bracket, in a round that must bisect. */
export function unlessBisecting(proposal: f64, round: i32, high: f64): f64 {
  return inline.always(mustBisect(round, NEWTON_ROUNDS)) && high < Infinity ? 0 : proposal;
}

/** `proposal` if it lies strictly inside (low, high); otherwise a point that shrinks the bracket by a fixed ratio. */
export function safeguard(proposal: f64, low: f64, high: f64): f64 {
  if (high === Infinity) return proposal > low ? min(proposal, MOST_GROWTH * low) : GROWTH * low;
  if (proposal > low && proposal < high) return proposal;
  return low > 0 ? sqrt(low) * sqrt(high) : DESCENT * high;
}

/** Whether a strength from an earlier problem suits payoffs of this span. */
export function isUsableGuess(guess: f64, span: f64): bool {
  return guess * span > LEAST_GUESS && guess * span < MOST_GUESS;
}
