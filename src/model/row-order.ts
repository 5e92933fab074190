// Orders rows of transitions by state, action and next state. Most files have them so already.

/** Up to this length, insertion beats a call of the built-in sort. */
const SHORT_RUN = 32;

export type RowKeys = Readonly<Record<"state" | "action" | "next", ArrayLike<number>>>;
type Compare = (left: number, right: number) => number;

function isSorted({ state, action, next }: RowKeys, breakTie: Compare): boolean {
  for (let row = 1; row < state.length; row++) {
    const step = state[row] - state[row - 1] || action[row] - action[row - 1] || next[row] - next[row - 1];
    if (step < 0 || (step === 0 && breakTie(row - 1, row) > 0)) return false;
  }
  return true;
}

function sortRun(order: Int32Array, start: number, end: number, compare: Compare): void {
  if (end - start > SHORT_RUN) order.subarray(start, end).sort(compare);
  else {
    for (let place = start + 1; place < end; place++) {
      const row = order[place];
      let hole = place;
      for (; hole > start && compare(order[hole - 1], row) > 0; hole--) order[hole] = order[hole - 1];
      order[hole] = row;
    }
  }
}

/** Mostly a state's actions are in order, and only the rows of each are not. */
function sortState(order: Int32Array, start: number, end: number, action: ArrayLike<number>, compare: Compare): void {
  let first = start;
  for (let place = start + 1; place < end; place++) {
    const step = action[order[place]] - action[order[place - 1]];
    if (step < 0) {
      first = start;
      break;
    }
    if (step === 0) continue;
    sortRun(order, first, place, compare);
    first = place;
  }
  sortRun(order, first, end, compare);
}

/** The rows in order, or undefined if they are in order already. Rows that tie keep their order. */
export function sortedOrder(keys: RowKeys, states: number, breakTie: Compare = () => 0): Int32Array | undefined {
  if (isSorted(keys, breakTie)) return undefined;
  const { state, action, next } = keys;
  const ends = new Int32Array(states + 1);
  for (let row = 0; row < state.length; row++) ends[state[row] + 1]++;
  for (let index = 1; index <= states; index++) ends[index] += ends[index - 1];
  const order = new Int32Array(state.length);
  for (let row = 0; row < state.length; row++) order[ends[state[row]]++] = row;
  const compare: Compare = (left, right) =>
    action[left] - action[right] || next[left] - next[right] || breakTie(left, right);
  for (let index = 0, start = 0; index < states; start = ends[index++])
    sortState(order, start, ends[index], action, compare);
  return order;
}

/** Fills `to` with these rows of a column. */
export function gather<Values extends Int32Array | Float64Array>(
  from: ArrayLike<number>,
  rows: Int32Array,
  to: Values,
): Values {
  for (let row = 0; row < rows.length; row++) to[row] = from[rows[row]];
  return to;
}
