// From the rows of a table, which name a transition and perhaps a cost, to the entries of a layout.
import { isList, isRecord } from "../validation.js";
import { describePair, findEntry, findPair } from "./lookup.js";
import { findOutcome, isClosed, isSameCost, outcomeCosts, signedCost, transitionEnd } from "./outcomes.js";
import { likeliestSplit, type Split } from "./split.js";
import { isPassedOver, type TableSpecification, visitTable } from "./tables.js";
import type { Layout, Mdp } from "./types.js";

const MOST_NAMED = 5;

/** `entry` is −1 where the layout lacks what the row names. */
export type EntryVisitor = (entry: number, value: number, pair: number, next: number) => void;

/** `the costs 0, 10`: those of a transition that `layout` holds. */
function listOutcomes(mdp: Mdp, layout: Layout, pair: number, first: number): string {
  const costs = outcomeCosts(layout, pair, first, transitionEnd(layout, pair, first));
  const named = Array.from(costs.subarray(0, MOST_NAMED), (cost) => signedCost(mdp, cost)).join(", ");
  const more = costs.length > MOST_NAMED ? ` and ${costs.length - MOST_NAMED} more` : "";
  return `the ${mdp.objective}${costs.length > 1 ? "s" : ""} ${named}${more}`;
}

/** The error for a row whose `cost`, or lack of one, fits none of the outcomes that start at `first`. */
function misnamed(
  mdp: Mdp,
  layout: Layout,
  { check, name }: TableSpecification,
  [pair, first, cost]: readonly [pair: number, first: number, cost: number | undefined],
): Error {
  const place = `${name} at ${describePair(mdp, pair, layout.next[first])}`;
  const outcomes = listOutcomes(mdp, layout, pair, first);
  return check.error(
    cost === undefined
      ? `${place} does not say which outcome it means: that transition has ${outcomes}. Give the row a "${mdp.objective}".`
      : `${place} has the ${mdp.objective} ${signedCost(mdp, cost)}, but that transition has ${outcomes}.`,
  );
}

/** A `suitsEach` that accepts one row for each transition. A second must be meant for another outcome. */
export function firstOnly(): (value: number, transition: number) => boolean {
  const seen = new Set<number>();
  return (_, transition) => {
    const repeated = seen.has(transition);
    seen.add(transition);
    return !repeated;
  };
}

/**
 * Visits a table of weights or bounds. A row with a cost means that outcome. A row without one means each outcome of
 * its transition, if there is only one or `suitsEach` accepts its number and first entry, and is an error otherwise.
 */
export function visitEntries(
  mdp: Mdp,
  layout: Layout,
  table: unknown,
  specification: TableSpecification & { readonly suitsEach: (value: number, first: number) => boolean },
  visit: EntryVisitor,
): void {
  visitTable(mdp, table, specification, (pair, next, value, cost) => {
    const first = findEntry(layout, pair, next);
    if (first < 0) visit(first, value, pair, next);
    else if (cost === undefined) {
      const end = transitionEnd(layout, pair, first);
      if (end > first + 1 && !specification.suitsEach(value, first))
        throw misnamed(mdp, layout, specification, [pair, first, cost]);
      for (let entry = first; entry < end; entry++) visit(entry, value, pair, next);
    } else {
      const entry = findOutcome(layout, pair, next, cost);
      if (entry < 0 && !isClosed(mdp, layout, pair, next, cost))
        throw misnamed(mdp, layout, specification, [pair, first, cost]);
      visit(entry, value, pair, next);
    }
  });
}

/**
 * Visits a table of probabilities. A transition that is listed once has its probability split among its outcomes: so
 * that the row's cost is their mean or, without a cost, in the proportions of `layout`. Listed more often, each row
 * may name an outcome. The cost of a transition with one outcome is not read, so a kernel suits any model of its shape.
 */
export function visitProbabilities(
  mdp: Mdp,
  layout: Layout,
  table: unknown,
  specification: TableSpecification & { readonly split?: Split },
  visit: EntryVisitor,
): void {
  const { split = likeliestSplit } = specification;
  const waiting = new Map<number, { pair: number; value: number; cost: number | undefined }[]>();
  visitTable(mdp, table, specification, (pair, next, value, cost) => {
    const first = findEntry(layout, pair, next);
    if (first >= 0 && transitionEnd(layout, pair, first) > first + 1) {
      if (!waiting.get(first)?.push({ pair, value, cost })) waiting.set(first, [{ pair, value, cost }]);
    } else visit(cost !== undefined && isClosed(mdp, layout, pair, next, cost) ? -1 : first, value, pair, next);
  });

  for (const [first, rows] of waiting) {
    const [{ pair }] = rows;
    const next = layout.next[first];
    const last = transitionEnd(layout, pair, first) - 1;
    const costs = outcomeCosts(layout, pair, first, last + 1);
    const [best, worst] = [costs[0], costs[last - first]];
    const reference = layout.probability.subarray(first, last + 1);
    const mass = reference.reduce((sum, share) => sum + share);
    const visitAll = (values: Float64Array): void => {
      for (let entry = first; entry <= last; entry++) visit(entry, values[entry - first], pair, next);
    };
    // Two rows without a cost must be meant for two of the outcomes.
    const splits = mass > 0 && rows.filter(({ cost }) => cost === undefined).length === 1;
    for (const { value, cost } of rows) {
      const named = cost !== undefined && (rows.length > 1 || isSameCost(cost, best) || isSameCost(cost, worst));
      const entry = named ? findOutcome(layout, pair, next, cost) : -1;
      if (value === 0 || entry >= 0) visit(Math.max(entry, first), value, pair, next);
      else if (cost === undefined && splits) visitAll(reference.map((share) => (value * share) / mass));
      else if (cost !== undefined && cost > best && cost < worst) visitAll(split(reference, costs, cost, value));
      else if (cost !== undefined && isClosed(mdp, layout, pair, next, cost)) visit(-1, value, pair, next);
      else throw misnamed(mdp, layout, specification, [pair, first, cost]);
    }
  }
}

/**
 * A fast reading of a large table of bounds: their sums by entry, and NaN where it has none. It takes columns of
 * indices whose rows each name one entry of `layout`, and gives nothing for any other table.
 */
export function sumPlainColumns(mdp: Mdp, layout: Layout, table: unknown): Float64Array | undefined {
  if (!isRecord(table) || Object.keys(table).length !== 4) return undefined;
  const { state, action, next, probability } = table as Record<string, ArrayLike<number>>;
  if (![state, action, next, probability].every((column) => isList(column) && column.length === state.length))
    return undefined;
  const isIndex = (value: number, labels: readonly string[]): boolean =>
    Number.isInteger(value) && value >= 0 && value < labels.length;
  const sums = new Float64Array(layout.next.length).fill(Number.NaN);
  for (let row = 0, pair = -1; row < state.length; row++) {
    const bound = probability[row];
    if (!(Number.isFinite(bound) && bound >= 0 && isIndex(next[row], mdp.states))) return undefined;
    if (row === 0 || state[row] !== state[row - 1] || action[row] !== action[row - 1]) {
      if (!(isIndex(state[row], mdp.states) && isIndex(action[row], mdp.actions))) return undefined;
      pair = findPair(layout, state[row], action[row]);
      if (pair < 0 && !isPassedOver(mdp, state[row], action[row])) return undefined;
    }
    if (pair < 0) continue;
    const entry = findEntry(layout, pair, next[row]);
    if (entry < 0 || transitionEnd(layout, pair, entry) > entry + 1) return undefined;
    sums[entry] = (sums[entry] || 0) + bound;
  }
  return sums;
}
