// The Euclidean projection onto a row set. Each row minimises ½|p − x|² + price·distance(p, p⁰) over the simplex,
// and the rows of a group share the price at which they spend the budget.
import { combine } from "../linalg/vector";
import { copyRow } from "../mdp/values";
import { Floats } from "../memory";
import { MOST_ROUNDS, safeguard, unlessBisecting } from "./bracket";
import { RowSet, Scope, Shape } from "./row-set";
import { shrinkRow } from "./shrink";

/** A price at which only entries of weight 0 move. */
const PROHIBITIVE: f64 = 1e50;
/** The search ends within this share of the budget. `pullWithinBudget` removes any excess. */
const BUDGET_ERROR: f64 = 1e-9;
/** If the last resort spends more than this many budgets, the search has failed, and the centre is taken. */
const MOST_OVERSPEND: f64 = 2;
/** A bracket of this relative width has been closed by rounding. The last price is this share above it. */
const CLOSED_BRACKET: f64 = 1e-15;
const PRICE_MARGIN: f64 = 1e-13;

/** Writes the rows of the pairs [first, last) at a price, and sets `distance` and `slope` to their sums. */
function shrinkGroup(set: RowSet, first: i32, last: i32, point: Floats, price: f64, warm: bool): void {
  let distance: f64 = 0;
  let slope: f64 = 0;
  for (let pair = first; pair < last; pair++) {
    shrinkRow(set, pair, pair - first, point, price, warm);
    distance += set.distance;
    slope += set.slope;
  }
  set.distance = distance;
  set.slope = slope;
}

/** Newton's step in the price. L1 is piecewise linear in it, and for the others 1/√distance is nearly linear. */
function priceStep(set: RowSet): f64 {
  const distance = set.distance;
  const excess = set.shape === Shape.L1 ? distance - set.budget : 2 * distance * (sqrt(distance / set.budget) - 1);
  return excess / set.slope;
}

/** The next price within the bracket. Before it closes in on 0 it tries 0 itself, where the budget may not bind. */
function nextPrice(price: f64, proposal: f64, low: f64, high: f64, triedZero: bool): f64 {
  if (low === 0 && !triedZero && !(proposal > 0)) return 0;
  if (price === 0 && high === Infinity) return proposal > 0 && isFinite(proposal) ? proposal : 1;
  return min(PROHIBITIVE, safeguard(proposal, low, high));
}

/** Moves the rows toward the centre. The distance is convex and 0 there, so they end within the budget. */
function pullWithinBudget(set: RowSet, first: i32, last: i32): void {
  const ratio = set.budget / set.distance;
  const share = set.shape === Shape.L2 ? sqrt(ratio) : ratio;
  const start = set.model.pairStart[first];
  const p = set.kernel.from(start);
  combine(p, share, p, 1 - share, set.center.from(start), set.model.pairStart[last] - start);
}

/** Projects the pairs [first, last), searching from the price `guess`, and returns the price found. */
function projectGroup(set: RowSet, first: i32, last: i32, point: Floats, guess: f64): f64 {
  const budget = set.budget;
  let price = budget === 0 ? PROHIBITIVE : guess;
  let low: f64 = 0;
  let high: f64 = Infinity;
  let triedZero = false;
  for (let round = 0, final = false; ; round++) {
    shrinkGroup(set, first, last, point, price, round > 0);
    const distance = set.distance;
    // At the prohibitive price any distance is rounding.
    if (price === PROHIBITIVE || (price === 0 && distance <= budget)) return 0;
    if (final ? distance <= MOST_OVERSPEND * budget : abs(distance - budget) <= BUDGET_ERROR * budget) break;
    if (final) {
      price = PROHIBITIVE;
      continue;
    }
    if (price === 0) triedZero = true;
    if (distance > budget) low = price;
    else high = price;
    // Where rounding hides the root, the lowest price that is known to be within the budget will do.
    final = round >= MOST_ROUNDS || high - low <= CLOSED_BRACKET * low;
    if (final) price = min(high * (1 + PRICE_MARGIN), PROHIBITIVE);
    else
      price = nextPrice(
        price,
        inline.always(unlessBisecting(price + priceStep(set), round, high)),
        low,
        high,
        triedZero,
      );
  }
  if (set.distance > budget) pullWithinBudget(set, first, last);
  return price;
}

/** `guesses` has one number per pair, and carries the prices from call to call. */
export function projectKernel(set: RowSet, point: Floats, guesses: Floats, kernel: Floats): void {
  const model = set.model;
  set.kernel = kernel;
  if (set.scope === Scope.Model) guesses[0] = projectGroup(set, 0, model.pairs, point, guesses[0]);
  else if (set.scope === Scope.State) {
    for (let state = 0; state < model.states; state++) {
      const first = model.stateStart[state];
      const last = model.stateStart[state + 1];
      if (first < last) guesses[first] = projectGroup(set, first, last, point, guesses[first]);
    }
  } else {
    for (let pair = 0; pair < model.pairs; pair++) {
      if (set.shape === Shape.Point) copyRow(model, pair, set.center, kernel);
      else guesses[pair] = projectGroup(set, pair, pair + 1, point, guesses[pair]);
    }
  }
}
