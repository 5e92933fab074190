// The order in which to eliminate the states of a component. That of the depth-first search is best where few edges
// lead back. In a corridor or a maze its cost varies a hundredfold with the numbering of the states. There the reverse
// of a breadth-first search from one end keeps the rows short however they are numbered (reverse Cuthill-McKee).
import { charge } from "../wasm/work.js";
import type { Components, Graph } from "./graph.js";

/** An order whose rows are this short on average is good enough. */
const SHORT_ROW = 4;

/** Bounds the entries that elimination stores: a state is in no row before the first that leads to it, nor after its own. */
function envelope({ start, target }: Graph, order: Int32Array): number {
  const seen = new Uint8Array(order.length);
  let [open, sum] = [0, 0];
  for (const state of order) {
    open -= seen[state];
    seen[state] = 1;
    for (let edge = start[state]; edge < start[state + 1]; edge++) {
      open += 1 - seen[target[edge]];
      seen[target[edge]] = 1;
    }
    sum += open;
  }
  charge(4 * order.length + 2 * target.length);
  return sum;
}

/** Each component in the reverse order of a breadth-first search from the state that is first in `order`. */
function searchBreadthFirst({ start, target }: Graph, { order, end, acyclic }: Components): Components {
  const found = new Int32Array(order.length);
  const seen = new Uint8Array(order.length);
  for (let first = 0, last = 0; first < order.length; first = last) {
    last = end[order[first]];
    let free = last - 1;
    found[free] = order[first];
    seen[order[first]] = 1;
    for (let place = free; free > first; place--) {
      for (let edge = start[found[place]]; edge < start[found[place] + 1]; edge++) {
        // The search stays in its component, since the only others that it can reach are done.
        if (!seen[target[edge]]) found[--free] = target[edge];
        seen[target[edge]] = 1;
      }
    }
  }
  charge(6 * order.length + 3 * target.length);
  return { order: found, end, acyclic };
}

/** The graph's own components, in the order that has the smaller envelope. */
export function narrowBand(graph: Graph, parts: Components): Components {
  const size = parts.acyclic ? 0 : envelope(graph, parts.order);
  if (size <= SHORT_ROW * parts.order.length) return parts;
  // The first search finds an end, from which the second one starts.
  const banded = searchBreadthFirst(graph, searchBreadthFirst(graph, parts));
  return envelope(graph, banded.order) < size ? banded : parts;
}
