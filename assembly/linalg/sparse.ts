// Sparse LU of M = I − γP: M ≈ (D − L)(I − U), with L, U ≥ 0.
// Row i of U is the discounted law of the first later state that the chain reaches from i.
// An entry below a threshold is rounded to 0 or to the threshold, so that it is right on average, and the diagonal
// keeps the row's sum. The factors are then those of a nearby chain with the same slow modes, and the number of
// iterations hardly depends on the size or the discount.
import { Floats, Integers } from "../memory";
import { Chain } from "./chain";
import { SMALLEST_PIVOT } from "./dense";
import { fill, gatherDot, scatter } from "./vector";

/** A row with no more open entries than this is not rounded, which makes queues and cycles exact. */
const SHORT_ROW = 3;
/** Above this threshold the factors are short of room, and short rows are rounded too, so that they fit in the end. */
const CRAMPED: f64 = 0.1;
/** The share of the remaining states that a round of `orderChain` takes. Less is more even, and takes more rounds. */
const ROUND_SHARE: f64 = 0.25;

/** A fixed pseudo-random number in [0, 1). */
function noise(key: i32): f64 {
  let word = u32(key + 1) * 0x9e3779b1;
  word = (word ^ (word >> 15)) * 0x85ebca6b;
  return f64(word ^ (word >> 13)) / 4294967296.0;
}

const OPEN = -1;
const BLOCKED = -2;

/** Whether an open state leads to no state that has a rank. If so, it blocks the states that it leads to. */
function claim(chain: Chain, state: i32): bool {
  const columns = chain.columnsOf(state);
  const length = chain.start[state + 1] - chain.start[state];
  for (let index = 0; index < length; index++) if (chain.rank[columns[index]] >= 0) return false;
  for (let index = 0; index < length; index++) chain.rank[columns[index]] = BLOCKED;
  return true;
}

/**
 * Puts first a set of states with no transitions between them, and then again and again a random quarter of the rest,
 * so that the chain coarsens evenly however it is numbered. Each round ascends, for the cache's sake.
 */
export function orderChain(chain: Chain): void {
  const rank = chain.rank;
  const rest = chain.factorStart;
  for (let state = 0; state < chain.states; state++) {
    rank[state] = OPEN;
    rest[state] = state;
  }
  let count = 0;
  for (let round = 0, size = chain.states, draw = 0; size > 0; round++) {
    let kept = 0;
    for (let index = 0; index < size; index++) {
      const state = rest[index];
      if (round === 0 ? rank[state] === OPEN && claim(chain, state) : noise(draw++) < ROUND_SHARE) {
        chain.order[count] = state;
        rank[state] = count++;
      } else rest[kept++] = state;
    }
    size = kept;
  }
}

/** The row under elimination: `mass` by rank, with its earlier ranks in a heap and its later ones in a list. */
let mass: Floats = changetype<Floats>(0);
let heap: Integers = changetype<Integers>(0);
let heapSize = 0;
let later: Integers = changetype<Integers>(0);
let laterSize = 0;

function addMass(row: i32, target: i32, amount: f64): void {
  const before = mass[target];
  mass[target] = before + amount;
  if (before !== 0 || target === row || amount === 0) return;
  if (target > row) {
    later[laterSize++] = target;
    return;
  }
  let child = heapSize++;
  for (; child > 0 && heap[(child - 1) >> 1] > target; child = (child - 1) >> 1) heap[child] = heap[(child - 1) >> 1];
  heap[child] = target;
}

function popEarliest(): i32 {
  const earliest = heap[0];
  const moved = heap[--heapSize];
  let parent = 0;
  for (let child = 1; child < heapSize; child = 2 * child + 1) {
    child += i32(heap[child + 1] < heap[child]);
    if (heap[child] >= moved) break;
    heap[parent] = heap[child];
    parent = child;
  }
  heap[parent] = moved;
  return earliest;
}

/** Systematic sampling: small entries add up in `phase`, and the one that takes it past 1 survives. */
let phase: f64 = 0;

/** Takes one entry out of the row, rounded, and leaves the difference on the diagonal. */
function takeMass(row: i32, target: i32, cut: f64): f64 {
  const amount = mass[target];
  mass[target] = 0;
  if (amount >= cut) return amount;
  phase += amount / cut;
  const survives = floor(phase);
  phase -= survives;
  mass[row] += amount - survives * cut;
  return survives * cut;
}

/** Appends one row of L and of U, which take fewer than `states` entries, and returns the number of operations. */
function eliminateRow(chain: Chain, row: i32, threshold: f64): i32 {
  const column = chain.column;
  const value = chain.value;
  const factorStart = chain.factorStart;
  const rank = chain.rank;
  const state = chain.order[row];
  const columns = chain.columnsOf(state);
  const first = chain.start[state];
  const length = chain.start[state + 1] - first;
  const shortRow = threshold > CRAMPED ? 0 : SHORT_ROW;
  laterSize = 0;
  phase = noise(~row);
  for (let index = 0; index < length; index++) addMass(row, rank[columns[index]], max(0, value[first + index]));
  let end = factorStart[2 * row];
  let operations = 4 + length;
  while (heapSize > 0) {
    const cut = heapSize + laterSize > shortRow ? threshold * (1 - mass[row]) : 0;
    const earlier = popEarliest();
    const amount = inline.always(takeMass(row, earlier, cut));
    if (amount === 0) continue;
    column[end] = earlier;
    value[end++] = amount;
    const stop = factorStart[2 * earlier + 2];
    let entry = factorStart[2 * earlier + 1];
    operations += 2 + stop - entry;
    for (; entry < stop; entry++) inline.always(addMass(row, column[entry], amount * value[entry]));
  }
  const upper = end;
  const cut = laterSize > shortRow ? threshold * (1 - mass[row]) : 0;
  for (let index = 0; index < laterSize; index++) {
    const amount = inline.always(takeMass(row, later[index], cut));
    column[end] = later[index];
    value[end] = amount;
    end += i32(amount !== 0);
  }
  const inverse = 1 / max(1 - mass[row], SMALLEST_PIVOT);
  mass[row] = 0;
  for (let entry = upper; entry < end; entry++) value[entry] *= inverse;
  chain.inversePivot[row] = inverse;
  factorStart[2 * row + 1] = upper;
  factorStart[2 * row + 2] = end;
  return operations;
}

/** The doubles that hold `mass`, and then `heap` and `later`, which take half as much each. */
export function factorScratchLength(states: i32): i32 {
  return 2 * states;
}

/**
 * Factors rows `first` to `end` − 1, in the order of `orderChain`, and returns the number of operations, or infinity
 * if the factors do not fit. `scratch` has `factorScratchLength` doubles and is kept between calls.
 */
export function factorSparse(chain: Chain, first: i32, end: i32, threshold: f64, scratch: Floats): f64 {
  const states = chain.states;
  mass = scratch;
  heap = changetype<Integers>(scratch.from(states));
  later = heap.from(states);
  if (first === 0) {
    fill(mass, 0, states);
    chain.factorStart[0] = chain.factorOffset;
  }
  let operations: f64 = 0;
  for (let row = first; row < end; row++) {
    if (chain.factorStart[2 * row] + states > chain.capacity) return Infinity;
    operations += eliminateRow(chain, row, threshold);
  }
  return operations;
}

/** The number of entries in the sparse factors. */
export function factorEntries(chain: Chain): i32 {
  return chain.factorStart[2 * chain.states] - chain.factorOffset;
}

/** Applies the inverse of the sparse factors, or of their transpose. `x` is scratch. */
export function solveSparse(chain: Chain, rightSide: Floats, solution: Floats, x: Floats, transposed: bool): void {
  const states = chain.states;
  const column = chain.column;
  const value = chain.value;
  const order = chain.order;
  const start = chain.factorStart;
  const inversePivot = chain.inversePivot;
  for (let row = 0; row < states; row++) x[row] = rightSide[order[row]];
  for (let row = 0; row < states; row++) {
    const first = start[2 * row + i32(transposed)];
    const length = start[2 * row + i32(transposed) + 1] - first;
    if (transposed) inline.always(scatter(x, x[row], value.from(first), column.from(first), length));
    else
      x[row] =
        (x[row] + inline.always(gatherDot(value.from(first), column.from(first), x, length))) * inversePivot[row];
  }
  for (let row = states - 1; row >= 0; row--) {
    const first = start[2 * row + 1 - i32(transposed)];
    const length = start[2 * row + 2 - i32(transposed)] - first;
    if (transposed) {
      x[row] *= inversePivot[row];
      inline.always(scatter(x, x[row], value.from(first), column.from(first), length));
    } else x[row] += inline.always(gatherDot(value.from(first), column.from(first), x, length));
    solution[order[row]] = x[row];
  }
}
