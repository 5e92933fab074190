// Solves x = b + Px by eliminating states, one strongly connected component at a time. A pivot is the sum of the
// chances of leaving, never 1 minus that of staying. So nothing cancels, and the relative error is proportional to
// the number of operations however long the chain takes to end (Grassmann, Taksar and Heyman).
import { charge } from "../wasm/work.js";
import type { Components, Graph } from "./graph.js";

/** Below this, a pivot may owe too much to underflow. */
const LEAST_PIVOT = 1e-280;
const OPERATION_WORK = 5;

/** A heap of the earlier places that a row still leads to. */
function push(heap: Int32Array, size: number, place: number): void {
  let child = size;
  for (; child > 0 && heap[(child - 1) >> 1] > place; child = (child - 1) >> 1) heap[child] = heap[(child - 1) >> 1];
  heap[child] = place;
}

/** `size` is that after the removal. */
function pop(heap: Int32Array, size: number): number {
  const earliest = heap[0];
  let parent = 0;
  for (let child = 1; child < size; child = 2 * child + 1) {
    if (heap[child + 1] < heap[child]) child++;
    if (heap[child] >= heap[size]) break;
    heap[parent] = heap[child];
    parent = child;
  }
  heap[parent] = heap[size];
  return earliest;
}

/**
 * Writes the values of the states that are not `known`, and returns the number of operations. It returns infinity
 * once they exceed the `budget` for the share of the states done. A component is known whole or not at all, and one that is not known can be left.
 */
export function eliminate(
  { start, target, weight }: Graph & { readonly weight: Float64Array },
  { order, end, acyclic }: Components,
  known: Uint8Array,
  costs: Float64Array,
  values: Float64Array,
  budget: (progress: number) => number,
): number {
  const states = order.length;
  const room = acyclic ? 0 : states;
  const [placeOf, heap, later, seenBy, rowStart] = Array.from({ length: 5 }, () => new Int32Array(room + 1));
  // By place: the row at hand, and each eliminated row's chance of leaving the component and its cost.
  const [mass, exits, sums] = Array.from({ length: 3 }, () => new Float64Array(room));
  const columns: number[] = [];
  const chances: number[] = [];
  let operations = 0;
  for (let place = 0; place < room; place++) placeOf[order[place]] = place;
  for (let first = 0, last = 0; first < states; first = last) {
    last = end[order[first]];
    if (known[order[first]]) continue;
    if (last === first + 1) {
      const state = order[first];
      let [sum, exit] = [costs[state], 0];
      for (let edge = start[state]; edge < start[state + 1]; edge++, operations++) {
        if (target[edge] === state) continue;
        exit += weight[edge];
        sum += weight[edge] * values[target[edge]];
      }
      values[state] = sum / exit;
      operations += 3;
      continue;
    }
    let stored = 0;
    rowStart[first] = 0;
    for (let row = first; row < last; row++) {
      const state = order[row];
      let sum = costs[state];
      let exit = 0;
      let earlier = 0;
      let ahead = 0;
      // The state's own edges come first, and then the row of each earlier state that it leads to.
      for (let from = -1, share = 1; ; ) {
        const stop = from < 0 ? start[state + 1] : rowStart[from + 1];
        let edge = from < 0 ? start[state] : rowStart[from];
        for (operations += 3 + stop - edge; edge < stop; edge++) {
          const place = from < 0 ? placeOf[target[edge]] : columns[edge];
          const chance = from < 0 ? weight[edge] : share * chances[edge];
          if (place < first) {
            exit += chance;
            sum += chance * values[target[edge]];
          } else if (seenBy[place] > row) mass[place] += chance;
          else {
            seenBy[place] = row + 1;
            mass[place] = chance;
            if (place < row) push(heap, earlier++, place);
            else if (place > row) later[ahead++] = place;
          }
        }
        if (earlier === 0) break;
        from = pop(heap, --earlier);
        share = mass[from];
        exit += share * exits[from];
        sum += share * sums[from];
      }
      let pivot = exit;
      for (let index = 0; index < ahead; index++) pivot += mass[later[index]];
      if (operations > budget(row / states) || !(pivot > LEAST_PIVOT)) {
        charge(OPERATION_WORK * operations);
        return Infinity;
      }
      for (let index = 0; index < ahead; index++) {
        columns[stored] = later[index];
        chances[stored++] = mass[later[index]] / pivot;
      }
      rowStart[row + 1] = stored;
      exits[row] = exit / pivot;
      sums[row] = sum / pivot;
    }
    for (let row = last - 1; row >= first; row--) {
      for (let edge = rowStart[row]; edge < rowStart[row + 1]; edge++) sums[row] += chances[edge] * sums[columns[edge]];
      values[order[row]] = sums[row];
    }
  }
  charge(OPERATION_WORK * operations);
  return operations;
}
