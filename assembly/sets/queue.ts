// Hands out items by descending key, so that a row pays only for the few entries that it moves.
import { Floats, Integers } from "../memory";

/** Up to this size a branch-free scan beats a heap. An index then fits in a key's five lowest bits. */
const SCAN_LIMIT = 32;
const INDEX_MASK = SCAN_LIMIT - 1;

/** `addIf` writes one place beyond the items that it keeps. */
export function queueLength(items: i32): i32 {
  return items + 1;
}

@unmanaged
export class Queue {
  /** None is negative, so their bits order like integers. */
  readonly keys: Floats;
  readonly items: Integers;
  size: i32;
  isHeap: bool;
  /** The key of the item last taken. */
  key: f64;

  @inline
  addIf(wanted: bool, key: f64, item: i32): void {
    const size = this.size;
    this.keys[size] = key;
    this.items[size] = item;
    this.size = size + i32(wanted);
  }

  /** Call between the last `addIf` and the first `take`. */
  arrange(): void {
    this.isHeap = this.size > SCAN_LIMIT;
    if (!this.isHeap) return;
    for (let index = (this.size >> 1) - 1; index >= 0; index--) this.sink(index, this.keys[index], this.items[index]);
  }

  take(): i32 {
    const keys = this.keys;
    const last = --this.size;
    let best: i64 = 0;
    if (!this.isHeap) {
      for (let index = 0; index <= last; index++)
        best = max(best, (reinterpret<i64>(keys[index]) & ~INDEX_MASK) | index);
    }
    const position = i32(best) & INDEX_MASK;
    const item = this.items[position];
    this.key = keys[position];
    if (this.isHeap) this.sink(0, keys[last], this.items[last]);
    else {
      keys[position] = keys[last];
      this.items[position] = this.items[last];
    }
    return item;
  }

  private sink(from: i32, key: f64, item: i32): void {
    const keys = this.keys;
    const items = this.items;
    const size = this.size;
    let hole = from;
    for (let child = 2 * hole + 1; child < size; child = 2 * hole + 1) {
      if (child + 1 < size) child += i32(keys[child + 1] > keys[child]);
      if (keys[child] <= key) break;
      keys[hole] = keys[child];
      items[hole] = items[child];
      hole = child;
    }
    keys[hole] = key;
    items[hole] = item;
  }
}
