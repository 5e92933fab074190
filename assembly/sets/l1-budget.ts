// Shares an L1 budget between rows, by merging their pieces. Both problems are solved exactly.
import { actionValue, copyRow } from "../mdp/values";
import { Floats } from "../memory";
import { applyPieces, traceRow } from "./l1";
import { RowSet, weightOf } from "./row-set";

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

/**
 * Maximises Σ weights·z·p − minimumPrice·distance over the pairs [first, last) within the budget, and returns
 * the price at which the budget ran out. Pieces far below the price `guess` are traced only if needed.
 */
export function shareL1(set: RowSet, first: i32, last: i32, weights: Floats, minimumPrice: f64, guess: f64): f64 {
  const count = last - first;
  const ends = set.pieceEnd;
  // Per row: its first piece, the window [from, to) that is undecided, and the cut of the current round.
  const base = set.marks;
  const from = base.from(count);
  const to = from.from(count);
  const cut = to.from(count);

  let total: f64 = 0;
  for (let attempt = 0; attempt < 3; attempt++) {
    const floor = max(minimumPrice, attempt === 0 ? 0.9 * guess : attempt === 1 ? 0.5 * guess : 0);
    total = 0;
    for (let row = 0, piece = 0; row < count; row++) {
      const weight = weightOf(weights, first + row);
      base[row] = piece;
      from[row] = piece + i32(weight > 0);
      if (weight > 0) {
        // Copying first streams the row into the cache, where the trace's scattered reads then find it.
        if (attempt === 0) copyRow(set.model, first + row, set.center, set.kernel);
        piece = traceRow(set, first + row, min(floor / weight, f64.MAX_VALUE), piece);
        total += ends[piece - 1];
      }
      to[row] = piece;
      cut[row] = piece;
    }
    if (total > set.budget || floor === minimumPrice) break;
  }

  // Quickselect over sorted runs. Equal prices are ordered by row, so that every round makes progress.
  let price: f64 = 0;
  let splitRow = -1;
  let partial: f64 = 0;
  set.distance = min(total, set.budget);
  for (let round: u32 = 1; total > set.budget && splitRow < 0; round++) {
    let undecided = 0;
    for (let row = 0; row < count; row++) undecided += to[row] - from[row];
    if (undecided === 0) {
      for (let row = 0; row < count; row++) cut[row] = from[row];
      break;
    }
    let pivotRow = 0;
    let skip = i32((u64(round * 0x9e3779b9) * u64(undecided)) >> 32);
    for (; skip >= to[pivotRow] - from[pivotRow]; pivotRow++) skip -= to[pivotRow] - from[pivotRow];
    const pivot = (from[pivotRow] + to[pivotRow]) >> 1;
    price = weightOf(weights, first + pivotRow) * set.piecePrice[pivot];
    let before: f64 = 0;
    for (let row = 0; row < count; row++) {
      const weight = weightOf(weights, first + row);
      if (!(weight > 0)) continue;
      cut[row] =
        row === pivotRow ? pivot : firstBelow(set.piecePrice, weight, price, row > pivotRow, from[row], to[row]);
      before += ends[cut[row] - 1];
    }
    if (before > set.budget) for (let row = 0; row < count; row++) to[row] = cut[row];
    else if (before + (ends[pivot] - ends[pivot - 1]) > set.budget) {
      splitRow = pivotRow;
      partial = set.budget - before;
    } else {
      for (let row = 0; row < count; row++) from[row] = cut[row];
      from[pivotRow]++;
    }
  }
  for (let row = 0; row < count; row++) {
    if (!(weightOf(weights, first + row) > 0)) continue;
    applyPieces(set, first + row, base[row], cut[row], row === splitRow ? partial : 0);
  }
  return isFinite(price) ? price : 0;
}

/** What `saddleL1` knows of an action before it has a current piece. */
const ESTIMATED = -2;
const EXACT = -1;

/**
 * min over policies of max over kernels for one state. The adversary lifts the cheapest actions to one common
 * level until the budget is gone; the policy plays each in proportion to the distance that a unit of lift costs.
 * `floors` holds lower bounds on the nominal action values, so actions above the level are never touched.
 * Writes the policy and its rows, and sets `gain` and `slack` to the value and its error.
 */
export function saddleL1(set: RowSet, first: i32, last: i32, floors: Floats, policy: Floats): void {
  const count = last - first;
  const prices = set.piecePrice;
  const ends = set.pieceEnd;
  const base = set.marks;
  const current = base.from(count);
  const limit = current.from(count);
  // Per row: the lift until its next event, and the distance that a unit of lift costs now.
  const room = set.byPair;
  const rate = room.from(count);

  let origin: f64 = Infinity;
  for (let row = 0; row < count; row++) origin = min(origin, floors[first + row]);
  for (let row = 0; row < count; row++) {
    current[row] = ESTIMATED;
    room[row] = floors[first + row] - origin;
    rate[row] = 0;
  }
  let left = set.budget;
  let totalRate: f64 = 0;
  let free = 0;
  let saturated = -1;
  while (true) {
    let row = 0;
    let lift = room[0];
    for (let other = 1; other < count; other++) {
      if (room[other] >= lift) continue;
      lift = room[other];
      row = other;
    }
    const exhausted = totalRate > 0 && lift * totalRate >= left;
    if (exhausted) lift = left / totalRate;
    for (let other = 0; other < count; other++) room[other] -= lift;
    left -= lift * totalRate;
    if (exhausted) break;

    const pair = first + row;
    if (current[row] === ESTIMATED) {
      const exact = actionValue(set.model, pair, set.center, set.values);
      room[row] = max(0, exact - floors[pair]);
      floors[pair] = exact;
      current[row] = EXACT;
      continue;
    }
    if (current[row] === EXACT) {
      base[row] = free;
      free = traceRow(set, pair, 0, free);
      limit[row] = free;
      let piece = base[row];
      while (piece + 1 < free && prices[piece + 1] === Infinity) piece++;
      current[row] = piece;
      if (piece > base[row]) {
        // Entries of weight 0 lift the row for nothing.
        copyRow(set.model, pair, set.center, set.kernel);
        applyPieces(set, pair, base[row], piece + 1, 0);
        room[row] = max(0, actionValue(set.model, pair, set.kernel, set.values) - floors[pair]);
        continue;
      }
    }
    const piece = current[row] + 1;
    if (piece === limit[row]) {
      saturated = row;
      break;
    }
    current[row] = piece;
    totalRate += 1 / prices[piece] - rate[row];
    rate[row] = 1 / prices[piece];
    room[row] = prices[piece] * (ends[piece] - ends[piece - 1]);
  }

  let lowest: f64 = Infinity;
  let mean: f64 = 0;
  for (let row = 0; row < count; row++) {
    const pair = first + row;
    policy[pair] = saturated < 0 ? rate[row] / totalRate : f64(row === saturated);
    if (!(policy[pair] > 0)) continue;
    const piece = current[row];
    copyRow(set.model, pair, set.center, set.kernel);
    if (row === saturated) applyPieces(set, pair, base[row], piece + 1, 0);
    else applyPieces(set, pair, base[row], piece, ends[piece] - ends[piece - 1] - room[row] * rate[row]);
    const value = actionValue(set.model, pair, set.kernel, set.values);
    lowest = min(lowest, value);
    mean += policy[pair] * value;
  }
  set.gain = lowest;
  set.slack = max(0, mean - lowest);
}
