// distance = Σ w·|p − p⁰|. A row's best gain is concave and piecewise linear in the distance spent.
// At price λ the receiver maximises z − λw, and an entry gives it all its mass if z + λw is below that maximum.
// So as λ falls, each piece either empties one entry or switches the receiver.
import { laneSum } from "../linalg/vector";
import { Floats } from "../memory";
import { bestEntry, gatherPayoffs, RowSet } from "./row-set";

/** Each entry is emptied at most once, and with weights it may be the receiver once too. A trace may write one more. */
export function piecesLength(entries: i32, pairs: i32, weighted: bool): i32 {
  return (weighted ? 2 : 1) * entries + pairs + 1;
}

/** `move` is the entry to empty, or the complement of the new receiver. `end` is the distance spent so far. */
function addPiece(set: RowSet, piece: i32, price: f64, end: f64, move: i32): void {
  set.piecePrice[piece] = price;
  set.pieceEnd[piece] = end;
  set.pieceMove[piece] = move;
}

/** Unit weights, and the order that all full rows share. */
function traceOrdered(set: RowSet, center: Floats, floor: f64, first: i32): i32 {
  const order = set.order;
  const values = set.values;
  const prices = set.piecePrice;
  const ends = set.pieceEnd;
  const moves = set.pieceMove;
  const budget = set.budget;
  const half = 0.5 * set.model.discount;
  const top = values[order[0]];
  addPiece(set, first, Infinity, 0, ~order[0]);
  let piece = first + 1;
  let spent: f64 = 0;
  for (let rank = set.model.states - 1; rank > 0 && spent <= budget; rank--) {
    const index = order[rank];
    const price = half * (top - values[index]);
    if (price <= floor) break;
    const mass = center[index];
    spent += 2 * mass;
    prices[piece] = price;
    ends[piece] = spent;
    moves[piece] = index;
    piece += i32(mass > 0);
  }
  return piece;
}

function traceUnweighted(set: RowSet, center: Floats, length: i32, floor: f64, first: i32): i32 {
  const z = set.row;
  const queue = set.queue;
  addPiece(set, first, Infinity, 0, ~bestEntry(z, length));
  queue.size = 0;
  for (let index = 0; index < length; index++) {
    const price = -0.5 * z[index];
    queue.addIf(bool(i32(price > floor) & i32(center[index] > 0)), price, index);
  }
  queue.arrange();
  let piece = first + 1;
  for (let spent: f64 = 0; queue.size > 0 && spent <= set.budget; piece++) {
    const index = queue.take();
    spent += 2 * center[index];
    addPiece(set, piece, queue.key, spent, index);
  }
  return piece;
}

function traceWeighted(set: RowSet, center: Floats, w: Floats, length: i32, floor: f64, first: i32): i32 {
  const z = set.row;
  const queue = set.queue;
  let receiver = 0;
  for (let index = 1; index < length; index++) {
    if (w[index] < w[receiver] || (w[index] === w[receiver] && z[index] > z[receiver])) receiver = index;
  }
  let piece = first;
  let price: f64 = Infinity;
  let spent: f64 = 0;
  let moved: f64 = 0;
  while (true) {
    addPiece(set, piece++, price, spent, ~receiver);
    let successor = -1;
    let switchPrice = floor;
    for (let index = 0; index < length; index++) {
      if (z[index] <= z[receiver]) continue;
      const crossing = (z[index] - z[receiver]) / max(0, w[index] - w[receiver]);
      if (crossing <= switchPrice) continue;
      switchPrice = crossing;
      successor = index;
    }
    queue.size = 0;
    for (let index = 0; index < length; index++) {
      if (z[index] >= z[receiver] || center[index] === 0) continue;
      const offer = (z[receiver] - z[index]) / (w[index] + w[receiver]);
      queue.addIf(offer > switchPrice && z[index] > -Infinity, offer, index);
    }
    queue.arrange();
    while (queue.size > 0 && spent <= set.budget) {
      const index = queue.take();
      z[index] = -Infinity;
      moved += center[index];
      spent += center[index] * (w[index] + w[receiver]);
      price = min(price, queue.key);
      addPiece(set, piece++, price, spent, index);
    }
    if (successor < 0 || spent > set.budget) return piece;
    spent += moved * max(0, w[successor] - w[receiver]);
    price = min(price, switchPrice);
    receiver = successor;
  }
}

/**
 * Writes a row's pieces from position `first`, by descending price, until the price reaches `floor` or the
 * distance exceeds the budget. Returns the position after the last. The first piece only names the receiver.
 */
export function traceRow(set: RowSet, pair: i32, floor: f64, first: i32): i32 {
  const start = set.model.pairStart[pair];
  const length = set.model.pairStart[pair + 1] - start;
  const center = set.center.from(start);
  if (set.ordered && length === set.model.fullRow) return traceOrdered(set, center, floor, first);
  gatherPayoffs(set, start, length, set.row);
  return set.weights.present
    ? traceWeighted(set, center, set.weights.from(start), length, floor, first)
    : traceUnweighted(set, center, length, floor, first);
}

/** Moves a copy of p⁰ by the pieces [first, end), and by `partial` more distance along the piece at `end`. */
export function applyPieces(set: RowSet, pair: i32, first: i32, end: i32, partial: f64): void {
  const p = set.kernel.from(set.model.pairStart[pair]);
  const moves = set.pieceMove;
  let receiver = ~moves[first];
  let moved: f64 = 0;
  for (let piece = first + 1; piece < end; piece++) {
    const move = moves[piece];
    if (move < 0) receiver = ~move;
    else {
      moved += p[move];
      p[move] = 0;
    }
  }
  if (partial > 0) {
    const share = min(1, partial / (set.pieceEnd[end] - set.pieceEnd[end - 1]));
    const move = moves[end];
    const mass = move < 0 ? -share * moved : share * p[move];
    p[move < 0 ? ~move : move] -= mass;
    moved += mass;
  }
  p[receiver] += moved;
}

/**
 * Subtracts `shift` from x, and writes the minimiser over p ≥ 0 of ½|p − x|² + price·distance. Returns its sum, and
 * sets `distance`; `slope` is the sum's derivative in x, and `gain` is −d(distance)/d(price) at a fixed sum.
 */
export function shiftL1(set: RowSet, start: i32, length: i32, x: Floats, shift: f64, price: f64, weights: Floats): f64 {
  const center = set.center.from(start);
  const p = set.kernel.from(start);
  const zero = f64x2.splat(0);
  const one = f64x2.splat(1);
  let sums = zero;
  let distances = zero;
  let rates = zero;
  let firsts = zero;
  let seconds = zero;
  for (let index = 0; index < length; index += 2) {
    x.setLanesWithin(index, length, f64x2.sub(x.lanesWithin(index, length), f64x2.splat(shift)));
    const nominal = center.lanesWithin(index, length);
    const weight = weights.present ? weights.lanesWithin(index, length) : one;
    const offset = f64x2.sub(x.lanesWithin(index, length), nominal);
    const sign = v128.and(offset, f64x2.splat(-0.0));
    const excess = f64x2.sub(f64x2.abs(offset), f64x2.mul(weight, f64x2.splat(price)));
    const mass = f64x2.pmax(zero, f64x2.add(nominal, v128.or(f64x2.pmax(zero, excess), sign)));
    const moving = v128.and(f64x2.ge(excess, zero), f64x2.gt(mass, zero));
    p.setLanesWithin(index, length, mass);
    sums = f64x2.add(sums, mass);
    distances = f64x2.add(distances, f64x2.mul(weight, f64x2.abs(f64x2.sub(mass, nominal))));
    rates = f64x2.add(rates, v128.and(one, moving));
    firsts = f64x2.add(firsts, v128.and(v128.or(weight, sign), moving));
    seconds = f64x2.add(seconds, v128.and(f64x2.mul(weight, weight), moving));
  }
  set.distance = laneSum(distances);
  set.slope = laneSum(rates);
  set.gain = set.slope > 0 ? max(0, laneSum(seconds) - (laneSum(firsts) * laneSum(firsts)) / set.slope) : 0;
  return laneSum(sums);
}
