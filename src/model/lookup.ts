// Finding states, actions, pairs and entries, and naming them in messages.
import { type Checker, show, suggest } from "../validation.js";
import type { Layout, Mdp } from "./types.js";

/** The labels of a model, or of one under construction. */
export type Names = Pick<Mdp, "states" | "actions">;

const MOST_NAMED = 5;

const indexes = new WeakMap<readonly string[], Map<string, number>>();

/** The index of `label`, or −1. */
export function findLabel(labels: readonly string[], label: string): number {
  let index = indexes.get(labels);
  if (!index) {
    index = new Map();
    for (let position = 0; position < labels.length; position++) index.set(labels[position], position);
    indexes.set(labels, index);
  }
  return index.get(label) ?? -1;
}

/** The index that a label or an index refers to. */
export function resolve(check: Checker, labels: readonly string[], reference: unknown, place: () => string): number {
  if (typeof reference === "string") {
    const index = findLabel(labels, reference);
    if (index >= 0) return index;
    throw check.error(`${place()} is ${show(reference)}, which the model does not have. ${suggest(reference, labels)}`);
  }
  if (typeof reference === "number" && Number.isInteger(reference) && reference >= 0 && reference < labels.length) {
    return reference;
  }
  throw check.error(
    `${place()} must be a label or an index from 0 to ${labels.length - 1}, but it is ${show(reference)}.`,
  );
}

/** The first position in [start, end) of an ascending array whose element is at least `target`, or `end`. */
export function lowerBound(sorted: ArrayLike<number>, start: number, end: number, target: number): number {
  let low = start;
  let high = end;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < target) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The position of `target` in [start, end) of an ascending array, or −1. */
export function findSorted(sorted: ArrayLike<number>, start: number, end: number, target: number): number {
  const position = lowerBound(sorted, start, end, target);
  return position < end && sorted[position] === target ? position : -1;
}

/** The pair of an action in a state, or −1 if the state lacks it. */
export function findPair(layout: Pick<Layout, "pairAction" | "stateStart">, state: number, action: number): number {
  return findSorted(layout.pairAction, layout.stateStart[state], layout.stateStart[state + 1], action);
}

/** The first entry of a pair's transition to `next`, or −1 if the layout lacks it. */
export function findEntry(layout: Layout, pair: number, next: number): number {
  return findSorted(layout.next, layout.pairStart[pair], layout.pairStart[pair + 1], next);
}

/** Whether a state has no action. */
export function isTerminal({ stateStart }: Pick<Layout, "stateStart">, state: number): boolean {
  return stateStart[state] === stateStart[state + 1];
}

export function stateOfPair({ stateStart }: Layout, pair: number): number {
  return lowerBound(stateStart, 0, stateStart.length, pair + 1) - 1;
}

/** `state "a", action "b"`, and `next state "c"` if given. */
export function describe(names: Names, state: number, action: number, next?: number): string {
  const pair = `state ${show(names.states[state])}, action ${show(names.actions[action])}`;
  return next === undefined ? pair : `${pair}, next state ${show(names.states[next])}`;
}

/** `"a", "b" and 7 more` */
export function nameSome<Item>(items: readonly Item[], name: (item: Item) => string = show, most = MOST_NAMED): string {
  const named = items.slice(0, most).map((item) => name(item));
  return named.join(", ") + (items.length > most ? ` and ${items.length - most} more` : "");
}

export function describePair(mdp: Mdp, pair: number, next?: number): string {
  return describe(mdp, stateOfPair(mdp.layout, pair), mdp.layout.pairAction[pair], next);
}
