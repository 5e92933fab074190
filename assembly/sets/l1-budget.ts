// Shares an L1 budget between rows, by merging their pieces. The result is exact.
import { copyRow } from "../mdp/values";
import { Floats, Integers } from "../memory";
import { applyPieces, traceRow } from "./l1";
import { RowSet, weightOf } from "./row-set";

/** Rows are traced down to these shares of the guessed price, and then to 0, until the pieces exceed the budget. */
const FIRST_FLOOR: f64 = 0.9;
const SECOND_FLOOR: f64 = 0.5;

/** The first piece in [from, to) whose weighted price is below `pivot`, or equal to it if `strict`. */
function firstBelow(prices: Floats, weight: f64, pivot: f64, strict: bool, from: i32, to: i32): i32 {
  let low = from;
  let high = to;
  while (low < high) {
    const middle = (low + high) >> 1;
    const price = weight * prices[middle];
    const above = strict ? price > pivot : price >= pivot;
    low = select(middle + 1, low, above);
    high = select(high, middle, above);
  }
  return low;
}

/** The best use of the whole budget in one row. */
export function spendOnRow(set: RowSet, pair: i32): void {
  const start = set.model.pairStart[pair];
  const states = set.model.states;
  copyRow(set.model, pair, set.center, set.kernel);
  if (set.ordered && set.model.pairStart[pair + 1] - start === set.model.fullRow) {
    // With the order at hand there is nothing to trace: empty the smallest values into the largest.
    const p = set.kernel.from(start);
    const order = set.order;
    const values = set.values;
    const receiver = order[0];
    const mass = 0.5 * set.budget;
    let moved: f64 = 0;
    for (let rank = states - 1; values[order[rank]] < values[receiver]; rank--) {
      const index = order[rank];
      if (moved + p[index] >= mass) {
        p[index] = moved + p[index] - mass;
        moved = mass;
        break;
      }
      moved += p[index];
      p[index] = 0;
    }
    p[receiver] += moved;
    return;
  }
  const end = traceRow(set, pair, 0, 0);
  if (set.pieceEnd[end - 1] <= set.budget) applyPieces(set, pair, 0, end, 0);
  else applyPieces(set, pair, 0, end - 1, set.budget - set.pieceEnd[end - 2]);
}

/** The columns of `marks`. By row: its first piece, the window [from, to) that is undecided, and the current cut. */
enum Mark {
  Base,
  From,
  To,
  Cut,
}

function marksOf(set: RowSet, mark: Mark, count: i32): Integers {
  return set.marks.from(mark * count);
}

/** Traces each row's pieces down to the price `floor`, opens its window on them, and returns their total distance. */
function traceRows(set: RowSet, first: i32, count: i32, weights: Floats, floor: f64, fresh: bool): f64 {
  const base = inline.always(marksOf(set, Mark.Base, count));
  const from = inline.always(marksOf(set, Mark.From, count));
  const to = inline.always(marksOf(set, Mark.To, count));
  const cut = inline.always(marksOf(set, Mark.Cut, count));
  let total: f64 = 0;
  for (let row = 0, piece = 0; row < count; row++) {
    const weight = weightOf(weights, first + row);
    base[row] = piece;
    from[row] = piece + i32(weight > 0);
    if (weight > 0) {
      // Copying first streams the row into the cache, where the trace's scattered reads then find it.
      if (fresh) copyRow(set.model, first + row, set.center, set.kernel);
      piece = traceRow(set, first + row, min(floor / weight, f64.MAX_VALUE), piece);
      total += set.pieceEnd[piece - 1];
    }
    to[row] = piece;
    // `cutRows` skips a row of weight 0, whose window must stay empty.
    cut[row] = piece;
  }
  return total;
}

/** A pseudo-random row, in proportion to its undecided pieces, or −1 if there are none. */
function choosePivotRow(from: Integers, to: Integers, count: i32, round: u32): i32 {
  let undecided = 0;
  for (let row = 0; row < count; row++) undecided += to[row] - from[row];
  if (undecided === 0) return -1;
  let pivotRow = 0;
  let skip = i32((u64(round * 0x9e3779b9) * u64(undecided)) >> 32);
  for (; skip >= to[pivotRow] - from[pivotRow]; pivotRow++) skip -= to[pivotRow] - from[pivotRow];
  return pivotRow;
}

/** Cuts each row where its pieces fall below the pivot's `price`, and returns the distance before the cuts. */
function cutRows(set: RowSet, first: i32, count: i32, weights: Floats, pivotRow: i32, pivot: i32, price: f64): f64 {
  const from = inline.always(marksOf(set, Mark.From, count));
  const to = inline.always(marksOf(set, Mark.To, count));
  const cut = inline.always(marksOf(set, Mark.Cut, count));
  let before: f64 = 0;
  set.visits += f64(count);
  for (let row = 0; row < count; row++) {
    const weight = weightOf(weights, first + row);
    if (!(weight > 0)) continue;
    cut[row] = row === pivotRow ? pivot : firstBelow(set.piecePrice, weight, price, row > pivotRow, from[row], to[row]);
    before += set.pieceEnd[cut[row] - 1];
  }
  return before;
}

/** Moves each row by its pieces before `cut`, and `splitRow` by `partial` more distance. */
function applyCuts(
  set: RowSet,
  first: i32,
  count: i32,
  weights: Floats,
  cut: Integers,
  splitRow: i32,
  partial: f64,
): void {
  const base = inline.always(marksOf(set, Mark.Base, count));
  for (let row = 0; row < count; row++) {
    if (!(weightOf(weights, first + row) > 0)) continue;
    applyPieces(set, first + row, base[row], cut[row], row === splitRow ? partial : 0);
  }
}

/**
 * Spends the budget on the pieces of highest price, and returns the price at which it runs out. This is quickselect
 * over sorted runs. Equal prices are ordered by row, so that every round makes progress.
 */
function spendOnBest(set: RowSet, first: i32, count: i32, weights: Floats): f64 {
  const from = inline.always(marksOf(set, Mark.From, count));
  const to = inline.always(marksOf(set, Mark.To, count));
  const cut = inline.always(marksOf(set, Mark.Cut, count));
  let price: f64 = 0;
  for (let round: u32 = 1; ; round++) {
    const pivotRow = choosePivotRow(from, to, count, round);
    if (pivotRow < 0) break;
    const pivot = (from[pivotRow] + to[pivotRow]) >> 1;
    price = weightOf(weights, first + pivotRow) * set.piecePrice[pivot];
    const before = cutRows(set, first, count, weights, pivotRow, pivot, price);
    if (before > set.budget) for (let row = 0; row < count; row++) to[row] = cut[row];
    else if (before + (set.pieceEnd[pivot] - set.pieceEnd[pivot - 1]) > set.budget) {
      applyCuts(set, first, count, weights, cut, pivotRow, set.budget - before);
      return price;
    } else {
      for (let row = 0; row < count; row++) from[row] = cut[row];
      from[pivotRow]++;
    }
  }
  applyCuts(set, first, count, weights, from, -1, 0);
  return price;
}

/**
 * Maximises Σ weights·z·p − minimumPrice·distance over the pairs [first, last) within the budget, and returns
 * the price at which the budget ran out. Pieces far below the price `guess` are traced only if needed.
 */
export function shareL1(set: RowSet, first: i32, last: i32, weights: Floats, minimumPrice: f64, guess: f64): f64 {
  const count = last - first;
  for (let attempt = 0; ; attempt++) {
    const floor = max(minimumPrice, attempt === 0 ? FIRST_FLOOR * guess : attempt === 1 ? SECOND_FLOOR * guess : 0);
    const total = traceRows(set, first, count, weights, floor, attempt === 0);
    set.distance = min(total, set.budget);
    if (total > set.budget) {
      const price = spendOnBest(set, first, count, weights);
      return isFinite(price) ? price : 0;
    }
    if (attempt === 2 || floor === minimumPrice) break;
  }
  // Every piece fits in the budget.
  applyCuts(set, first, count, weights, marksOf(set, Mark.To, count), -1, 0);
  return 0;
}
