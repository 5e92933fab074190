// Layouts that also hold outcomes of probability 0, for sets that may open them.
import { RobustMdpError } from "../errors.js";
import { describePair, findEntry } from "./lookup.js";
import { findOutcome, forEachTransition, isSameCost, outcomeCost, spareOutcomes } from "./outcomes.js";
import { LIMITS } from "./read-transitions.js";
import { foldEndCosts } from "./terminal.js";
import type { Layout, Mdp } from "./types.js";

/** Takes an outcome that the model's layout lacks. Those of a pair come in the order of a row. */
type AddOutcome = (next: number, cost: number) => void;

/** Gives the cost of a transition that the model does not list. */
export type Price = (pair: number, next: number) => number;

/** The pair's cost, where no cost depends on the next state. */
function statedPrice(mdp: Mdp): Price {
  return (pair, next) => {
    if (!mdp.spareCosts) return mdp.layout.pairCost[pair];
    throw new RobustMdpError(
      "invalid-uncertainty",
      `The set opens the transition at ${describePair(mdp, pair, next)}, whose ${mdp.objective} is ambiguous: the model's ` +
        `${mdp.objective}s depend on the outcome, and it gives none for this one. List it with probability 0.`,
    );
  };
}

/** The model's layout with what `list` adds to each pair, which makes `entries` entries in all. */
function widen(mdp: Mdp, entries: number, list: (pair: number, add: AddOutcome) => void): Layout {
  const { ownEntryCost, ...layout } = mdp.layout;
  const oldCost = ownEntryCost ?? layout.entryCost;
  const pairStart = new Int32Array(layout.pairStart.length);
  const next = new Int32Array(entries);
  const probability = new Float64Array(entries);
  let entryCost = oldCost && new Float64Array(entries);
  let pair = 0;
  let old = 0;
  let entry = 0;
  const keepUpTo = (target: number, cost: number): void => {
    for (; old < layout.pairStart[pair + 1] && layout.next[old] <= target; old++) {
      if (layout.next[old] === target && outcomeCost(mdp.layout, pair, old) > cost) return;
      if (entryCost && oldCost) entryCost[entry] = oldCost[old];
      next[entry] = layout.next[old];
      probability[entry++] = layout.probability[old];
    }
  };
  const add: AddOutcome = (target, cost) => {
    if (old < layout.next.length && layout.next[old] <= target) keepUpTo(target, cost);
    if (cost !== layout.pairCost[pair]) {
      entryCost ??= new Float64Array(entries);
      entryCost[entry] = cost - layout.pairCost[pair];
    }
    next[entry++] = target;
  };
  for (; pair < layout.pairAction.length; pair++) {
    list(pair, add);
    keepUpTo(Infinity, Infinity);
    pairStart[pair + 1] = entry;
  }
  const wide = { ...layout, pairStart, next, probability, entryCost };
  return ownEntryCost ? foldEndCosts(mdp, wide) : wide;
}

/** Every state in every row, for a layout whose costs are all its pairs'. */
function denseLayout(layout: Layout, states: number): Layout {
  const pairs = layout.pairAction.length;
  const all = Int32Array.from({ length: states }, (_, state) => state);
  const next = new Int32Array(pairs * states);
  const probability = new Float64Array(next.length);
  for (let pair = 0, old = 0; pair < pairs; pair++) {
    next.set(all, pair * states);
    for (; old < layout.pairStart[pair + 1]; old++)
      probability[pair * states + layout.next[old]] = layout.probability[old];
  }
  return { ...layout, pairStart: layout.pairStart.map((_, pair) => pair * states), next, probability };
}

/** The layout in which every pair can reach every state, by every outcome that the model lists. */
export function fullLayout(mdp: Mdp, given?: Price): Layout {
  const { layout } = mdp;
  const states = mdp.states.length;
  const { keys = [], costs = [] } = mdp.spareCosts ?? {};
  const isNew = (index: number, pair: number, next: number): boolean =>
    findOutcome(layout, pair, next, costs[index]) < 0;
  // One entry for each pair and state, and one more for each further outcome.
  let entries = layout.pairAction.length * states;
  forEachTransition(layout, (_, first, end) => {
    entries += end - first - 1;
  });
  for (let index = 0; index < keys.length; index++) {
    const pair = Math.floor(keys[index] / states);
    const next = keys[index] - pair * states;
    if ((keys[index] === keys[index - 1] || findEntry(layout, pair, next) >= 0) && isNew(index, pair, next)) entries++;
  }
  if (entries === layout.next.length) return layout;
  if (entries > LIMITS.transitions) {
    const [found, most] = [entries, LIMITS.transitions].map((count) => count.toLocaleString("en-US"));
    throw new RobustMdpError(
      "too-large",
      `Support "full" gives this model ${found} transitions (${((20 * entries) / 2 ** 30).toFixed(1)} GiB), but the ` +
        `limit is ${most}, within WebAssembly's 4 GiB. Use support "nominal".`,
    );
  }
  if (!layout.entryCost && !given) return denseLayout(layout, states);
  const price = given ?? statedPrice(mdp);
  let spare = 0;
  return widen(mdp, entries, (pair, add) => {
    for (let next = 0, old = layout.pairStart[pair]; next < states; next++) {
      const firstOld = old;
      const firstSpare = spare;
      while (old < layout.pairStart[pair + 1] && layout.next[old] === next) old++;
      for (; spare < keys.length && keys[spare] === pair * states + next; spare++) {
        if (old === firstOld || isNew(spare, pair, next)) add(next, costs[spare]);
      }
      if (old === firstOld && spare === firstSpare) add(next, price(pair, next));
    }
  });
}

/** Opens an outcome. With no `cost`, or one that is a mean, it opens the transition by all its listed outcomes. */
export type Open = (pair: number, next: number, cost?: number) => void;

/** The layout that also holds everything that `list` passes to `open`. */
export function layoutWith(mdp: Mdp, list: (open: Open) => void): Layout {
  const { layout } = mdp;
  const price = statedPrice(mdp);
  const opened = new Map<number, [next: number, cost: number][]>();
  list((pair, next, cost) => {
    const present = findEntry(layout, pair, next) >= 0;
    if (present && (cost === undefined || findOutcome(layout, pair, next, cost) >= 0)) return;
    const spares = Array.from(spareOutcomes(mdp, pair, next));
    const named = spares.filter((spare) => cost !== undefined && isSameCost(cost, spare));
    const costs = named.length > 0 ? named : spares.length > 0 || present ? spares : [price(pair, next)];
    for (const each of costs) {
      if (findOutcome(layout, pair, next, each) >= 0) continue;
      if (!opened.get(pair)?.push([next, each])) opened.set(pair, [[next, each]]);
    }
  });
  if (opened.size === 0) return layout;
  let entries = layout.next.length;
  for (const [pair, outcomes] of opened) {
    const compare = (left: number[], right: number[]): number => left[0] - right[0] || left[1] - right[1];
    const distinct = outcomes.sort(compare).filter((outcome, at) => at === 0 || compare(outcomes[at - 1], outcome) < 0);
    opened.set(pair, distinct);
    entries += distinct.length;
  }
  return widen(mdp, entries, (pair, add) => {
    for (const [next, cost] of opened.get(pair) ?? []) add(next, cost);
  });
}
