// The saddle point of one state whose actions share an L1 budget. It is exact.
import { actionValue, copyRow } from "../mdp/values";
import { Floats } from "../memory";
import { applyPieces, traceRow } from "./l1";
import { RowSet } from "./row-set";

/** What `saddleL1` knows of an action before it has a current piece. */
const ESTIMATED = -2;
const EXACT = -1;

/** The row whose next event comes first. */
function nextRow(room: Floats, count: i32): i32 {
  let row = 0;
  let lift = room[0];
  for (let other = 1; other < count; other++) {
    if (room[other] >= lift) continue;
    lift = room[other];
    row = other;
  }
  return row;
}

/** A row's value after its pieces [first, end) and `partial` more distance. It writes that row. */
function liftedValue(set: RowSet, pair: i32, first: i32, end: i32, partial: f64): f64 {
  copyRow(set.model, pair, set.center, set.kernel);
  applyPieces(set, pair, first, end, partial);
  return actionValue(set.model, pair, set.kernel, set.values);
}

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
    const row = nextRow(room, count);
    let lift = room[row];
    const exhausted = totalRate > 0 && lift * totalRate >= left;
    if (exhausted) lift = left / totalRate;
    for (let other = 0; other < count; other++) room[other] -= lift;
    left -= lift * totalRate;
    if (exhausted) break;

    // The level has met an event of this row: its floor, then its exact value, then the end of each piece.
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
        room[row] = max(0, liftedValue(set, pair, base[row], piece + 1, 0) - floors[pair]);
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

  // A row that can rise no further is played alone.
  let lowest: f64 = Infinity;
  let mean: f64 = 0;
  for (let row = 0; row < count; row++) {
    const pair = first + row;
    policy[pair] = saturated < 0 ? rate[row] / totalRate : f64(row === saturated);
    const piece = current[row];
    const played = policy[pair] > 0;
    if (!played && !(set.complete && piece >= 0)) continue;
    const value =
      row === saturated || (!played && rate[row] === 0)
        ? liftedValue(set, pair, base[row], piece + 1, 0)
        : liftedValue(set, pair, base[row], piece, ends[piece] - ends[piece - 1] - room[row] * rate[row]);
    if (!played) continue;
    lowest = min(lowest, value);
    mean += policy[pair] * value;
  }
  set.gain = lowest;
  set.slack = max(0, mean - lowest);
}
