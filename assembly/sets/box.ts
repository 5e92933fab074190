// lower ≤ p ≤ upper. The best row starts at `lower` and pours what is left into the largest payoffs first.
import { laneSum } from "../linalg/vector";
import { Floats } from "../memory";
import { gatherPayoffs, RowSet } from "./row-set";

/**
 * Where a row's bounds start in `lower` and `upper`. A box with a budget is the maximum-norm ball of that radius;
 * its arrays hold one row, which this writes.
 */
function loadBounds(set: RowSet, start: i32, length: i32): i32 {
  if (set.budget === 0) return start;
  const radius = f64x2.splat(set.budget);
  for (let index = 0; index < length; index += 2) {
    const center = set.center.from(start).lanesWithin(index, length);
    set.lower.setLanesWithin(index, length, f64x2.pmax(f64x2.splat(0), f64x2.sub(center, radius)));
    set.upper.setLanesWithin(index, length, f64x2.pmin(f64x2.splat(1), f64x2.add(center, radius)));
  }
  return 0;
}

export function pourRow(set: RowSet, pair: i32): void {
  const start = set.model.pairStart[pair];
  const length = set.model.pairStart[pair + 1] - start;
  const bounds = loadBounds(set, start, length);
  const lower = set.lower.from(bounds);
  const upper = set.upper.from(bounds);
  const p = set.kernel.from(start);
  let sums = f64x2.splat(0);
  for (let index = 0; index < length; index += 2) {
    p.setLanesWithin(index, length, lower.lanesWithin(index, length));
    sums = f64x2.add(sums, lower.lanesWithin(index, length));
  }
  let left = 1 - laneSum(sums);
  const shared = set.ordered && length === set.model.fullRow;
  const queue = set.queue;
  const order = set.order;
  if (!shared) {
    const z = set.row;
    gatherPayoffs(set, start, length, z);
    queue.size = 0;
    for (let index = 0; index < length; index++) queue.addIf(true, abs(z[index] + set.span), index);
    queue.arrange();
  }
  for (let rank = 0; rank < length && left > 0; rank++) {
    const index = shared ? order[rank] : queue.take();
    const room = upper[index] - lower[index];
    p[index] = room < left ? upper[index] : lower[index] + left;
    left -= room;
  }
}

/** Subtracts `shift` from x, and writes it clipped to the box. Returns the sum; `slope` is its derivative in x. */
export function shiftBox(set: RowSet, start: i32, length: i32, x: Floats, shift: f64): f64 {
  let sums = f64x2.splat(0);
  let rates = sums;
  const bounds = loadBounds(set, start, length);
  for (let index = 0; index < length; index += 2) {
    const target = f64x2.sub(x.lanesWithin(index, length), f64x2.splat(shift));
    const lower = set.lower.from(bounds).lanesWithin(index, length);
    const upper = set.upper.from(bounds).lanesWithin(index, length);
    const mass = f64x2.pmin(f64x2.pmax(target, lower), upper);
    x.setLanesWithin(index, length, target);
    set.kernel.from(start).setLanesWithin(index, length, mass);
    sums = f64x2.add(sums, mass);
    rates = f64x2.add(rates, v128.and(f64x2.splat(1), v128.and(f64x2.gt(target, lower), f64x2.lt(target, upper))));
  }
  set.slope = laneSum(rates);
  return laneSum(sums);
}
