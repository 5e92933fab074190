// Shared events. Each event has a kernel D_e, and the model's is P = Σ q_e·D_e for the law q of the events.
// A link is one event's chance of one entry. A pair without links does not depend on the event.
import { Checker, show } from "../validation.js";
import type { Rows } from "./compress.js";
import { normalize } from "./distribution.js";
import { describe, findPair } from "./lookup.js";
import { type Columns, EVERY_EVENT, type EventColumn, LIMITS, tooLarge } from "./read-transitions.js";
import type { EventLinks, Events, Layout } from "./types.js";

const check = new Checker("invalid-model");

/** The columns under the uniform law. Every outcome that some event allows has a chance in it. */
export function underUniformLaw(columns: Columns, { labels, index }: EventColumn): Columns {
  const { state, action } = columns;
  const probability = new Float64Array(index.length);
  const totals = new Map<number, number>();
  const keyOf = (row: number): number => state[row] * columns.actions.length + action[row];
  for (let row = 0; row < index.length; row++) {
    probability[row] = columns.probability[row] / (index[row] === EVERY_EVENT ? 1 : labels.length);
    if (index[row] !== EVERY_EVENT) totals.set(keyOf(row), 0);
  }
  for (let row = 0; row < index.length; row++) {
    const total = totals.get(keyOf(row));
    if (total !== undefined) totals.set(keyOf(row), total + probability[row]);
  }
  // `linkEvents` checks these pairs' sums, event by event, and so can name the event.
  for (let row = 0; row < index.length; row++) {
    const total = totals.get(keyOf(row));
    if (total === 0) throw check.error(`The probabilities of ${describe(columns, state[row], action[row])} are all 0.`);
    probability[row] /= total ?? 1;
  }
  return { ...columns, probability };
}

/** The rows of each pair: those of pair p are order[start[p]] to order[start[p + 1] − 1]. */
function groupByPair({ state, action }: Columns, rows: Rows): { start: Int32Array; order: Int32Array } {
  const pairOf = new Int32Array(state.length);
  const start = new Int32Array(rows.pairStart.length);
  for (let row = 0; row < pairOf.length; row++) {
    pairOf[row] = findPair(rows, state[row], action[row]);
    start[pairOf[row] + 1]++;
  }
  for (let pair = 1; pair < start.length; pair++) start[pair] += start[pair - 1];
  const free = start.slice();
  const order = new Int32Array(pairOf.length);
  for (let row = 0; row < pairOf.length; row++) order[free[pairOf[row]]++] = row;
  return { start, order };
}

/** The entry that a row of positive probability went into. */
function entryOf({ next, amounts }: Columns, rows: Rows, pair: number, row: number): number {
  const sign = amounts?.objective === "reward" ? -1 : 1;
  let low = rows.pairStart[pair];
  // A row's entries are ordered by next state, and then by cost.
  for (let high = rows.pairStart[pair + 1]; low < high; ) {
    const middle = (low + high) >>> 1;
    const dearer = amounts && rows.amounts ? sign * (amounts.values[row] - rows.amounts[middle]) : 0;
    if ((next[row] - rows.next[middle] || dearer) > 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** By event, the sum of a pair's chances. It throws unless each is 1, within the rounding of printed numbers. */
function sumByEvent(columns: Columns, { labels, index }: EventColumn, members: Int32Array): Float64Array {
  const { state, action, probability } = columns;
  const sums = new Float64Array(labels.length);
  let shared = 0;
  for (const row of members) {
    if (index[row] === EVERY_EVENT) shared += probability[row];
    else sums[index[row]] += probability[row];
  }
  for (let event = 0; event < sums.length; event++) {
    sums[event] += shared;
    if (Math.abs(sums[event] - 1) <= 2 * Number.EPSILON) continue;
    const pair = describe(columns, state[members[0]], action[members[0]]);
    const name = `event ${show(labels[event])}`;
    const own = members.filter((row) => index[row] === event || index[row] === EVERY_EVENT);
    if (!own.some((row) => index[row] === event))
      throw check.error(`There is no transition for ${pair} under ${name}. A pair that has events needs them all.`);
    const chances = Float64Array.from(own, (row) => probability[row]);
    if (chances.length > 1 && chances.every((chance) => chance === 1)) {
      const advice = "Keep one, or give each its probability under that event.";
      throw check.error(`There are ${chances.length} transitions for ${pair} under ${name}. ${advice}`);
    }
    normalize(check, chances, 0, chances.length, () => `The probabilities of ${pair} under ${name}`);
  }
  return sums;
}

/** Links the events to the entries of `rows`, which `compress` made from `underUniformLaw`. */
export function linkEvents(columns: Columns, events: EventColumn, rows: Rows): EventLinks {
  const { index, labels } = events;
  const { start, order } = groupByPair(columns, rows);
  const forEachLink = (visit: (entry: number, event: number, weight: number) => void): void => {
    for (let pair = 0; pair + 1 < start.length; pair++) {
      const members = order.subarray(start[pair], start[pair + 1]);
      if (members.every((row) => index[row] === EVERY_EVENT)) continue;
      const sums = sumByEvent(columns, events, members);
      for (let member = 0; member < members.length; member++) {
        const row = members[member];
        const chance = columns.probability[row];
        if (chance === 0) continue;
        const entry = entryOf(columns, rows, pair, row);
        if (index[row] !== EVERY_EVENT) visit(entry, index[row], chance / sums[index[row]]);
        else for (let event = 0; event < labels.length; event++) visit(entry, event, chance / sums[event]);
      }
    }
  };
  // A counting sort by entry.
  const free = new Int32Array(rows.next.length + 1);
  let count = 0;
  forEachLink((entry) => {
    free[entry + 1]++;
    if (++count > LIMITS.transitions) throw tooLarge("transitions under its events", count, LIMITS.transitions);
  });
  for (let entry = 1; entry < free.length; entry++) free[entry] += free[entry - 1];
  const links = { entry: new Int32Array(count), event: new Int32Array(count), weight: new Float64Array(count) };
  forEachLink((entry, event, weight) => {
    const link = free[entry]++;
    links.entry[link] = entry;
    links.event[link] = event;
    links.weight[link] = weight;
  });
  return links;
}

/** The probabilities of the pairs that do not depend on the event, and 0 in the others. */
export function fixedProbabilities({ probability }: Pick<Layout, "probability">, { entry }: EventLinks): Float64Array {
  const fixed = probability.slice();
  for (let link = 0; link < entry.length; link++) fixed[entry[link]] = 0;
  return fixed;
}

/** The layout under the events' law. An outcome of an event that has no chance stays in it, with probability 0. */
export function underLaw(layout: Layout, { links, probabilities }: Events): Layout {
  const { entry, event, weight } = links;
  const probability = fixedProbabilities(layout, links);
  for (let link = 0; link < entry.length; link++) probability[entry[link]] += weight[link] * probabilities[event[link]];
  return { ...layout, probability };
}
