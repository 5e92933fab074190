// Sorts checked columns into compressed rows, merging the rows that agree in next state and cost.
import { Checker } from "../validation.js";
import { normalize } from "./distribution.js";
import { describe } from "./lookup.js";
import type { Columns } from "./read-transitions.js";
import { sortedOrder } from "./row-order.js";
import { roomFor } from "./spent.js";
import type { Layout } from "./types.js";

const check = new Checker("invalid-model");

/** The transitions of a model, before its costs are attached. */
export interface Rows extends Omit<Layout, "pairCost" | "entryCost"> {
  /** The cost or reward of each entry, where the transitions carry them. It may be longer, and may be the given column. */
  readonly amounts: ArrayLike<number> | undefined;
  /** The same for listed outcomes of probability 0, by ascending key `pair × states + next`. */
  readonly spare: { readonly keys: number[]; readonly amounts: number[] };
}

/** Outcomes of one transition go in order of cost. */
function byCost({ amounts }: Columns): ((left: number, right: number) => number) | undefined {
  const sign = amounts?.objective === "reward" ? -1 : 1;
  return amounts && ((left, right) => sign * (amounts.values[left] - amounts.values[right]));
}

function countPairs({ state, action }: Columns, order: Int32Array | undefined): number {
  let pairs = 0;
  for (let position = 0, before = -1; position < state.length; position++) {
    const row = order ? order[position] : position;
    if (before < 0 || state[row] !== state[before] || action[row] !== action[before]) pairs++;
    before = row;
  }
  return pairs;
}

function trimmed<Values extends Int32Array | Float64Array>(values: Values, length: number): Values {
  return length === values.length ? values : (values.slice(0, length) as Values);
}

export function compress(columns: Columns): Rows {
  const { state, action, next: targets, probability: chances } = columns;
  const count = state.length;
  const states = columns.states.length;
  const order = sortedOrder(columns, states, byCost(columns));
  const pairs = countPairs(columns, order);
  const stateStart = new Int32Array(states + 1);
  const pairAction = new Int32Array(pairs);
  const pairStart = new Int32Array(pairs + 1);
  // In order, no entry is written before its row is read.
  const inPlace = columns.isSpent === true && !order && !columns.events;
  const next = roomFor(targets, inPlace, Int32Array);
  const probability = roomFor(chances, inPlace, Float64Array);
  const given = columns.amounts?.values;
  // Made once an entry is not the row of the same number.
  let amounts: Float64Array | undefined;
  const spare: Rows["spare"] = { keys: [], amounts: [] };

  let [entries, position, last] = [0, 0, 0];
  const place = (): string => `The probabilities of ${describe(columns, state[last], action[last])}`;
  // A call for each pair lets the engine compile this loop early.
  const addPair = (pair: number): void => {
    let entry = entries;
    let at = position;
    let mass = 0;
    let row = order ? order[at] : at;
    for (let samePair = true; samePair; ) {
      const after = ++at === count ? row : order ? order[at] : at;
      samePair = at < count && state[after] === state[row] && action[after] === action[row];
      mass += chances[row];
      if (!samePair || targets[after] !== targets[row] || (given && given[after] !== given[row])) {
        if (mass > 0) {
          if (given && (amounts || entry !== row)) {
            amounts ??= Float64Array.from(given);
            amounts[entry] = given[row];
          }
          next[entry] = targets[row];
          probability[entry++] = mass;
        } else if (given) {
          spare.keys.push(pair * states + targets[row]);
          spare.amounts.push(given[row]);
        }
        mass = 0;
      }
      if (samePair) row = after;
    }
    entries = entry;
    position = at;
    last = row;
  };
  for (let pair = 0; pair < pairs; pair++) {
    addPair(pair);
    normalize(check, probability, pairStart[pair], entries, place);
    pairAction[pair] = action[last];
    pairStart[pair + 1] = entries;
    stateStart[state[last] + 1]++;
  }
  for (let index = 1; index <= states; index++) stateStart[index] += stateStart[index - 1];
  return {
    stateStart,
    pairAction,
    pairStart,
    next: trimmed(next, entries),
    probability: trimmed(probability, entries),
    amounts: amounts ?? given,
    spare,
  };
}
