// Sorts checked columns into compressed rows, merging the rows that agree in next state and cost.
import { Checker } from "../validation.js";
import { normalize } from "./distribution.js";
import { describe } from "./lookup.js";
import type { Columns } from "./read-transitions.js";
import type { Layout } from "./types.js";

const check = new Checker("invalid-model");

/** The transitions of a model, before its costs are attached. */
export interface Rows extends Omit<Layout, "pairCost" | "entryCost"> {
  /** The cost or reward of each entry, where the transitions carry them. */
  readonly amounts: Float64Array | undefined;
  /** The same for listed outcomes of probability 0, by ascending key `pair × states + next`. */
  readonly spare: { readonly keys: number[]; readonly amounts: number[] };
}

/** The rows in order of state, action, next state and cost; undefined if they are in that order already. */
function sortedOrder({ state, action, next, states, amounts }: Columns): Int32Array | undefined {
  const sign = amounts?.objective === "reward" ? -1 : 1;
  const compare = (left: number, right: number): number =>
    state[left] - state[right] ||
    action[left] - action[right] ||
    next[left] - next[right] ||
    (amounts ? sign * (amounts.values[left] - amounts.values[right]) : 0);
  let sorted = 1;
  while (sorted < state.length && compare(sorted - 1, sorted) <= 0) sorted++;
  if (sorted === state.length) return undefined;

  const ends = new Int32Array(states.length + 1);
  for (let row = 0; row < state.length; row++) ends[state[row] + 1]++;
  for (let index = 1; index < ends.length; index++) ends[index] += ends[index - 1];
  const order = new Int32Array(state.length);
  for (let row = 0; row < state.length; row++) order[ends[state[row]]++] = row;
  for (let index = 0, start = 0; index < states.length; start = ends[index++]) {
    if (ends[index] - start > 1) order.subarray(start, ends[index]).sort(compare);
  }
  return order;
}

function trimmed<Values extends Int32Array | Float64Array>(values: Values, length: number): Values {
  return length === values.length ? values : (values.slice(0, length) as Values);
}

export function compress(columns: Columns): Rows {
  const { state, action } = columns;
  const count = state.length;
  const states = columns.states.length;
  const order = sortedOrder(columns);
  const at = (position: number): number => (order ? order[position] : position);
  const samePair = (left: number, right: number): boolean =>
    state[left] === state[right] && action[left] === action[right];

  let pairs = Math.min(count, 1);
  for (let position = 1; position < count; position++) if (!samePair(at(position - 1), at(position))) pairs++;
  const stateStart = new Int32Array(states + 1);
  const pairAction = new Int32Array(pairs);
  const pairStart = new Int32Array(pairs + 1);
  const next = new Int32Array(count);
  const probability = new Float64Array(count);
  const given = columns.amounts?.values;
  const amounts = given && new Float64Array(count);
  const spare: Rows["spare"] = { keys: [], amounts: [] };

  let entries = 0;
  let position = 0;
  let first = 0;
  const place = (): string => `The probabilities of ${describe(columns, state[first], action[first])}`;
  for (let pair = 0; pair < pairs; pair++) {
    first = at(position);
    while (position < count && samePair(first, at(position))) {
      const target = columns.next[at(position)];
      let mass = 0;
      const amount = given ? given[at(position)] : 0;
      for (; position < count; position++) {
        const row = at(position);
        if (columns.next[row] !== target || !samePair(first, row) || (given && given[row] !== amount)) break;
        mass += columns.probability[row];
      }
      if (mass > 0) {
        if (amounts) amounts[entries] = amount;
        next[entries] = target;
        probability[entries++] = mass;
      } else if (given) {
        spare.keys.push(pair * states + target);
        spare.amounts.push(amount);
      }
    }
    normalize(check, probability, pairStart[pair], entries, place);
    pairAction[pair] = action[first];
    pairStart[pair + 1] = entries;
    stateStart[state[first] + 1]++;
  }
  for (let index = 1; index <= states; index++) stateStart[index] += stateStart[index - 1];
  return {
    stateStart,
    pairAction,
    pairStart,
    next: trimmed(next, entries),
    probability: trimmed(probability, entries),
    amounts: amounts && trimmed(amounts, entries),
    spare,
  };
}
