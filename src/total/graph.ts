// Graphs on the states, in compressed rows, and their strongly connected components.
import type { Layout } from "../model/types.js";
import { charge } from "../wasm/work.js";

export interface Graph {
  readonly start: Int32Array;
  readonly target: Int32Array;
}

/** The edges of positive weight shares(pair)·kernel(entry), with those weights. Without `shares`, every pair has 1. */
export function graphOf(
  { stateStart, pairStart, next }: Layout,
  kernel: ArrayLike<number>,
  shares?: ArrayLike<number>,
): Graph & { readonly weight: Float64Array } {
  let room = shares ? 0 : next.length;
  for (let pair = 0; shares && pair < shares.length; pair++)
    if (shares[pair] > 0) room += pairStart[pair + 1] - pairStart[pair];
  const start = new Int32Array(stateStart.length);
  const target = new Int32Array(room);
  const weight = new Float64Array(shares ? room : 0);
  let edges = 0;
  for (let state = 0, pair = 0; state < start.length - 1; start[++state] = edges) {
    for (; pair < stateStart[state + 1]; pair++) {
      if (shares && !(shares[pair] > 0)) continue;
      for (let entry = pairStart[pair]; entry < pairStart[pair + 1]; entry++) {
        if (!(kernel[entry] > 0)) continue;
        if (shares) weight[edges] = shares[pair] * kernel[entry];
        target[edges++] = next[entry];
      }
    }
  }
  charge(5 * room + 2 * pairStart.length);
  return { start, target: target.subarray(0, edges), weight };
}

/** The reversed graph, without repeated edges. */
export function reversed({ start, target }: Graph): Graph {
  const states = start.length - 1;
  const ends = new Int32Array(states + 2);
  const sources = new Int32Array(target.length);
  for (const writes of [false, true]) {
    const last = new Int32Array(states).fill(-1);
    for (let state = 0, edge = 0; state < states; state++) {
      for (; edge < start[state + 1]; edge++) {
        const to = target[edge];
        if (last[to] === state) continue;
        last[to] = state;
        if (writes) sources[ends[to + 1]++] = state;
        else ends[to + 2]++;
      }
    }
    for (let state = 0; !writes && state <= states; state++) ends[state + 1] += ends[state];
  }
  return { start: ends.subarray(0, states + 1), target: sources.subarray(0, ends[states]) };
}

/** By state, its distance from `seeds`, or −1 if they do not reach it. */
export function distances({ start, target }: Graph, seeds: readonly number[]): Int32Array {
  const distance = new Int32Array(start.length - 1).fill(-1);
  const queue = new Int32Array(distance.length);
  let size = seeds.length;
  queue.set(seeds);
  for (const state of seeds) distance[state] = 0;
  for (let place = 0; place < size; place++) {
    const state = queue[place];
    for (let edge = start[state]; edge < start[state + 1]; edge++) {
      if (distance[target[edge]] >= 0) continue;
      distance[target[edge]] = distance[state] + 1;
      queue[size++] = target[edge];
    }
  }
  return distance;
}

export interface Components {
  /** The states, component by component. No edge leads to a later component. */
  readonly order: Int32Array;
  /** By state, the place in `order` after its component. It also tells components apart. */
  readonly end: Int32Array;
  /** Whether each component is one state. */
  readonly acyclic: boolean;
}

/** Tarjan's algorithm, without recursion. Within a component the states come in the order in which the search left them. */
export function components({ start, target }: Graph): Components {
  const states = start.length - 1;
  const [order, end, low, entered, path, left] = Array.from({ length: 6 }, () => new Int32Array(states));
  const cursor = start.slice();
  let [clock, placed, waiting] = [0, 0, 0];
  let acyclic = true;
  for (let root = 0; root < states; root++) {
    path[0] = root;
    for (let depth = entered[root] ? -1 : 0; depth >= 0; ) {
      const state = path[depth];
      if (!entered[state]) low[state] = entered[state] = ++clock;
      if (cursor[state] < start[state + 1]) {
        const next = target[cursor[state]];
        if (!entered[next]) path[++depth] = next;
        else {
          if (!end[next] && low[next] < low[state]) low[state] = low[next];
          cursor[state]++;
        }
        continue;
      }
      depth--;
      left[waiting++] = state;
      if (low[state] < entered[state]) continue;
      let first = waiting - 1;
      while (first > 0 && entered[left[first - 1]] > entered[state]) first--;
      const stop = placed + waiting - first;
      for (let place = first; place < waiting; place++) {
        order[placed++] = left[place];
        end[left[place]] = stop;
      }
      acyclic &&= waiting === first + 1;
      waiting = first;
    }
  }
  charge(30 * states + 8 * target.length);
  return { order, end, acyclic };
}

/** Within a band of this many distances the states keep the order of memory, which is several times as fast to read. */
const BAND = 16;

/** Sorts the states of each component by distance, in place. */
export function sortByDistance({ order, end }: Components, distance: Int32Array): void {
  const states = order.length;
  for (let first = 0, last = 0; first < states; first = last) {
    last = end[order[first]];
    if (last === first + 1) continue;
    const members = order.subarray(first, last);
    // A band runs in the direction in which the distance mostly grows.
    const middle = members.reduce((sum, state) => sum + state, 0) / members.length;
    const ascends = members.reduce((sum, state) => sum + (state - middle) * distance[state], 0) >= 0;
    const place = (state: number): number => (ascends ? state : states - 1 - state);
    const keys = new Float64Array(members).map(
      (state) => Math.ceil((distance[state] + 1) / BAND) * states + place(state),
    );
    members.set(keys.sort().map((key) => place(key % states)));
  }
}
