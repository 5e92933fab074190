// Layouts that also hold transitions of probability 0, for sets that may open them.
import { RobustMdpError } from "../errors.js";
import { describePair, findEntry, findSorted } from "./lookup.js";
import { LIMITS } from "./read-transitions.js";
import type { Layout, Mdp } from "./types.js";

/** The entry cost of a transition that the model gives probability 0. */
function spareCost(mdp: Mdp, pair: number, next: number): number {
  if (!mdp.spareCosts) return 0;
  const { keys, costs } = mdp.spareCosts;
  const index = findSorted(keys, 0, keys.length, pair * mdp.states.length + next);
  if (index >= 0) return costs[index] - mdp.layout.pairCost[pair];
  throw new RobustMdpError(
    "invalid-uncertainty",
    `The set opens the transition at ${describePair(mdp, pair, next)}, whose ${mdp.objective} is ambiguous: the model's ` +
      `${mdp.objective}s depend on the next state, and it gives none for this one. List it with probability 0.`,
  );
}

/** The layout with `entries` entries, whose row for a pair holds `successors(pair)`, a superset of the model's. */
function widen(mdp: Mdp, entries: number, successors: (pair: number) => ArrayLike<number>): Layout {
  const { layout } = mdp;
  const pairStart = new Int32Array(layout.pairStart.length);
  const next = new Int32Array(entries);
  const probability = new Float64Array(entries);
  const entryCost = layout.entryCost && new Float64Array(entries);
  for (let pair = 0, entry = 0; pair < layout.pairAction.length; pair++) {
    const row = successors(pair);
    let old = layout.pairStart[pair];
    for (let index = 0; index < row.length; index++, entry++) {
      const known = old < layout.pairStart[pair + 1] && layout.next[old] === row[index];
      next[entry] = row[index];
      if (entryCost && layout.entryCost)
        entryCost[entry] = known ? layout.entryCost[old] : spareCost(mdp, pair, row[index]);
      if (known) probability[entry] = layout.probability[old++];
    }
    pairStart[pair + 1] = entry;
  }
  return { ...layout, pairStart, next, probability, entryCost };
}

/** The layout in which every pair can reach every state. */
export function fullLayout(mdp: Mdp): Layout {
  const states = mdp.states.length;
  const entries = mdp.layout.pairAction.length * states;
  if (entries === mdp.layout.next.length) return mdp.layout;
  if (entries > LIMITS.transitions) {
    const [found, most] = [entries, LIMITS.transitions].map((count) => count.toLocaleString("en-US"));
    throw new RobustMdpError(
      "too-large",
      `Support "full" gives this model ${found} transitions (${((20 * entries) / 2 ** 30).toFixed(1)} GiB), but the ` +
        `limit is ${most}, within WebAssembly's 4 GiB. Use support "nominal".`,
    );
  }
  const all = Int32Array.from({ length: states }, (_, state) => state);
  return widen(mdp, entries, () => all);
}

/** The layout that also holds every transition that `list` passes to `open`. */
export function layoutWith(mdp: Mdp, list: (open: (pair: number, next: number) => void) => void): Layout {
  const { layout } = mdp;
  const opened = new Map<number, Set<number>>();
  list((pair, next) => {
    if (findEntry(layout, pair, next) < 0) opened.set(pair, (opened.get(pair) ?? new Set<number>()).add(next));
  });
  if (opened.size === 0) return layout;
  let entries = layout.next.length;
  for (const targets of opened.values()) entries += targets.size;
  return widen(mdp, entries, (pair) => {
    const row = layout.next.subarray(layout.pairStart[pair], layout.pairStart[pair + 1]);
    const targets = opened.get(pair);
    return targets ? Int32Array.from([...row, ...targets]).sort() : row;
  });
}
