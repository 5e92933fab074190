// lower ≤ p ≤ upper. The best row starts at `lower` and pours what is left into the largest payoffs first.
import { gatherPayoffs, RowSet } from "./row-set";

export function pourRow(set: RowSet, pair: i32): void {
  const start = set.model.pairStart[pair];
  const length = set.model.pairStart[pair + 1] - start;
  const lower = set.lower.from(start);
  const upper = set.upper.from(start);
  const p = set.kernel.from(start);
  let left: f64 = 1;
  for (let index = 0; index < length; index++) {
    p[index] = lower[index];
    left -= lower[index];
  }
  const shared = set.ordered && length === set.model.states;
  const queue = set.queue;
  if (!shared) {
    const z = set.row;
    gatherPayoffs(set, start, length, z);
    queue.size = 0;
    for (let index = 0; index < length; index++) queue.addIf(true, abs(z[index] + set.span), index);
    queue.arrange();
  }
  for (let rank = 0; rank < length && left > 0; rank++) {
    const index = shared ? set.order[rank] : queue.take();
    const room = upper[index] - lower[index];
    p[index] = room < left ? upper[index] : lower[index] + left;
    left -= room;
  }
}

/** The entry nearest to `target`; `slope` is its derivative. */
export function nearestInBox(set: RowSet, entry: i32, target: f64): f64 {
  set.slope = f64(target > set.lower[entry] && target < set.upper[entry]);
  return min(max(target, set.lower[entry]), set.upper[entry]);
}
