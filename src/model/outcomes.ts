// A row's entries are outcomes: a next state with a cost. A transition is the run of outcomes that share a next state.
import { findEntry, lowerBound } from "./lookup.js";
import type { Layout, Mdp } from "./types.js";

/** Two costs this close, relative to their size, are one number computed in two ways. */
const SAME_COST = 1e-12;
const NO_COSTS = new Float64Array();

export function isSameCost(left: number, right: number): boolean {
  return Math.abs(left - right) <= SAME_COST * Math.abs(left);
}

/** A cost in the model's own sign, or the reverse. It is never −0. */
export function signedCost({ objective }: Pick<Mdp, "objective">, cost: number): number {
  return objective === "cost" ? cost + 0 : 0 - cost;
}

/** What the model says that an outcome costs, without the value of a terminal next state. */
export function outcomeCost(layout: Layout, pair: number, entry: number): number {
  return layout.pairCost[pair] + ((layout.ownEntryCost ?? layout.entryCost)?.[entry] ?? 0);
}

/** The end of the transition whose first outcome is `first`. */
export function transitionEnd({ next, pairStart }: Layout, pair: number, first: number): number {
  let end = first + 1;
  while (end < pairStart[pair + 1] && next[end] === next[first]) end++;
  return end;
}

/** Calls `visit` with each transition's run of entries. */
export function forEachTransition(layout: Layout, visit: (pair: number, first: number, end: number) => void): void {
  const { pairStart } = layout;
  for (let pair = 0, first = 0; pair < pairStart.length - 1; pair++) {
    while (first < pairStart[pair + 1]) {
      const end = transitionEnd(layout, pair, first);
      visit(pair, first, end);
      first = end;
    }
  }
}

/** The most outcomes that one transition has. */
export function mostOutcomes({ pairStart, next, entryCost }: Layout): number {
  let most = 1;
  for (let pair = 0; entryCost && pair < pairStart.length - 1; pair++) {
    for (let entry = pairStart[pair], end = pairStart[pair + 1]; entry + most < end; entry++) {
      while (entry + most < end && next[entry + most] === next[entry]) most++;
    }
  }
  return most;
}

/** Whether some transition has several outcomes, counting those of probability 0. */
export function hasOutcomes({ layout, spareCosts, states }: Mdp): boolean {
  const isFurther = (key: number, index: number): boolean => {
    const [pair, next] = [Math.floor(key / states.length), key % states.length];
    if (findEntry(layout, pair, next) < 0) return key === spareCosts?.keys[index - 1];
    return findOutcome(layout, pair, next, spareCosts?.costs[index] as number) < 0;
  };
  return mostOutcomes(layout) > 1 || (spareCosts?.keys.some(isFurther) ?? false);
}

/** The costs, ascending, of a transition's outcomes that the model lists with probability 0. */
export function spareOutcomes({ spareCosts, states }: Mdp, pair: number, next: number): Float64Array {
  if (!spareCosts) return NO_COSTS;
  const { keys, costs } = spareCosts;
  const key = pair * states.length + next;
  const start = lowerBound(keys, 0, keys.length, key);
  return keys[start] === key ? costs.subarray(start, lowerBound(keys, start, keys.length, key + 1)) : NO_COSTS;
}

/** The first of the outcomes [first, end) that costs at least `cost`, or `end`. */
export function firstAtLeast(layout: Layout, pair: number, first: number, end: number, cost: number): number {
  let low = first;
  let high = end;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (outcomeCost(layout, pair, middle) < cost) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The entry of the outcome with this next state and cost, or −1. */
export function findOutcome(layout: Layout, pair: number, next: number, cost: number): number {
  const first = findEntry(layout, pair, next);
  if (first < 0) return -1;
  const end = lowerBound(layout.next, first, layout.pairStart[pair + 1], next + 1);
  const above = firstAtLeast(layout, pair, first, end, cost);
  if (above < end && isSameCost(cost, outcomeCost(layout, pair, above))) return above;
  return above > first && isSameCost(cost, outcomeCost(layout, pair, above - 1)) ? above - 1 : -1;
}

/** Whether the model lists this outcome with probability 0, and `layout` has not opened it. */
export function isClosed(mdp: Mdp, layout: Layout, pair: number, next: number, cost: number): boolean {
  const spare = spareOutcomes(mdp, pair, next);
  return (
    spare.length > 0 && spare.some((other) => isSameCost(cost, other)) && findOutcome(layout, pair, next, cost) < 0
  );
}

/** Whether the model gives a transition just one cost, and another than this. */
export function isForeignCost(mdp: Mdp, pair: number, next: number, cost: number): boolean {
  const { layout } = mdp;
  const first = findEntry(layout, pair, next);
  if (first < 0 || transitionEnd(layout, pair, first) > first + 1) return false;
  return !isSameCost(cost, outcomeCost(layout, pair, first)) && spareOutcomes(mdp, pair, next).length === 0;
}

/** The costs of the outcomes [first, end). */
export function outcomeCosts(layout: Layout, pair: number, first: number, end: number): Float64Array {
  return new Float64Array(end - first).map((_, index) => outcomeCost(layout, pair, first + index));
}
