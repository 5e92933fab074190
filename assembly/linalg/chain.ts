// The discounted chain γP_π in compressed rows, and products with M = I − γP_π.
import { Model } from "../mdp/model";
import { Floats, Integers } from "../memory";
import { factorDense, padded } from "./dense";
import { combine, copy, dot, fill, gatherDot, laneSum, scatter } from "./vector";

/** A row up to this long keeps its zeros: rows of equal length are faster to walk than slightly shorter ones. */
const SHORT_ROW = 16;
/** memory.fill leaves WebAssembly, which costs more than a loop over a matrix of up to this size. */
const LARGEST_LOOP_FILL = 16;

@unmanaged
export class Chain {
  readonly states: i32;
  /** A row as long as `states` is full: it lists every state in order, and its part of `column` is unused. */
  readonly start: Integers;
  /** `column` and `value` hold the rows and, after them, the sparse factors. */
  readonly column: Integers;
  readonly value: Floats;
  /** Where the factors start in `column` and `value`, and where those arrays end. */
  readonly factorOffset: i32;
  readonly capacity: i32;
  /** 0, 1, 2, …: the columns of a full row. */
  readonly ascending: Integers;
  /** The states in order of elimination. */
  readonly order: Integers;
  /** The inverse of `order`, and scratch for `assembleChain`. */
  readonly rank: Integers;
  /** Row i of L starts at `factorStart[2i]`, and row i of U at `factorStart[2i + 1]`. */
  readonly factorStart: Integers;
  readonly inversePivot: Floats;
  /** The mean row sum of M. */
  leak: f64;

  columnsOf(state: i32): Integers {
    const first = this.start[state];
    return this.start[state + 1] - first === this.states ? this.ascending : this.column.from(first);
  }
}

/** The entries that the rows can take. One that is more than half full is stored in full, and so at most doubles. */
export function chainRowsLength(states: i32, entries: i32, widestState: i32): f64 {
  return min(f64(states) * states, (2.0 * widestState > states ? 2.0 : 1.0) * entries);
}

/** Two starts per row, and the end of the last. */
export function factorStartLength(states: i32): i32 {
  return 2 * states + 1;
}

/** Adds scale·P_π(·|state) to a full row. */
function addState(model: Model, policy: Floats, kernel: Floats, state: i32, scale: f64, row: Floats): void {
  for (let pair = model.stateStart[state], end = model.stateStart[state + 1]; pair < end; pair++) {
    if (policy[pair] === 0) continue;
    const first = model.pairStart[pair];
    const length = model.pairStart[pair + 1] - first;
    if (length === model.fullRow) combine(row, 1, row, scale * policy[pair], kernel.from(first), length);
    else scatter(row, scale * policy[pair], kernel.from(first), model.next.from(first), length);
  }
}

/** Writes one row from `first` on and returns its end. Repeats of a column add up. `played` holds its first and last pair. */
function assembleRow(chain: Chain, model: Model, policy: Floats, kernel: Floats, state: i32, played: Integers): i32 {
  const first = chain.start[state];
  const column = chain.column;
  const value = chain.value;
  const slot = chain.rank;
  const next = model.next;
  const pairStart = model.pairStart;
  let end = first;
  for (let pair = played[0], last = played[1]; pair <= last; pair++) {
    if (policy[pair] === 0) continue;
    const scale = model.discount * policy[pair];
    const stop = pairStart[pair + 1];
    let entry = pairStart[pair];
    if (2 * (end - first + stop - entry) > chain.states) {
      fill(value.from(first), 0, chain.states);
      addState(model, policy, kernel, state, model.discount, value.from(first));
      return first + chain.states;
    }
    if (end === first && stop - entry <= SHORT_ROW) {
      for (; entry < stop; entry++) {
        column[end] = next[entry];
        value[end++] = scale * kernel[entry];
      }
      continue;
    }
    for (let index = first; index < end; index++) slot[column[index]] = index;
    for (; entry < stop; entry++) {
      const target = next[entry];
      const index = slot[target];
      if (u32(index - first) < u32(end - first) && column[index] === target) value[index] += scale * kernel[entry];
      else {
        column[end] = target;
        value[end] = scale * kernel[entry];
        end += i32(kernel[entry] !== 0);
      }
    }
  }
  return end;
}

/** Stores γP_π and returns the number of entries that it takes. `scratch` has one number per state. */
export function assembleChain(chain: Chain, model: Model, policy: Floats, kernel: Floats, scratch: Floats): i32 {
  const played = changetype<Integers>(scratch);
  // Finding the played pairs first, without branches, lets the reads of scattered rows overlap.
  for (let state = 0; state < chain.states; state++) {
    let first = model.pairs;
    let last = -1;
    for (let pair = model.stateStart[state], stop = model.stateStart[state + 1]; pair < stop; pair++) {
      const mask = -i32(policy[pair] !== 0);
      first += (pair - first) & mask & (last >> 31);
      last += (pair - last) & mask;
    }
    played[2 * state] = first;
    played[2 * state + 1] = last;
  }
  let end = 0;
  let live = 0;
  chain.start[0] = 0;
  for (let state = 0; state < chain.states; state++) {
    const first = end;
    end = assembleRow(chain, model, policy, kernel, state, played.from(2 * state));
    chain.start[state + 1] = end;
    live += i32(end > first);
  }
  chain.leak = 1 - (model.discount * live) / chain.states;
  return end;
}

function setIdentity(matrix: Floats, size: i32): void {
  if (size > LARGEST_LOOP_FILL) memory.fill(changetype<usize>(matrix), 0, usize(size * size) << 3);
  else fill(matrix, 0, size * size);
  for (let row = 0; row < size; row++) matrix[row * size + row] = 1;
}

/** The dense LU of M, straight from the model. Returns its cost. */
export function factorModel(model: Model, policy: Floats, kernel: Floats, matrix: Floats): f64 {
  const size = padded(model.states);
  setIdentity(matrix, size);
  for (let state = 0; state < model.states; state++) {
    addState(model, policy, kernel, state, -model.discount, matrix.from(state * size));
  }
  return factorDense(matrix, model.states);
}

/** target += scale·(one row of γP) */
function addRow(chain: Chain, state: i32, scale: f64, target: Floats): void {
  const first = chain.start[state];
  const length = chain.start[state + 1] - first;
  if (length === chain.states) combine(target, 1, target, scale, chain.value.from(first), length);
  else scatter(target, scale, chain.value.from(first), chain.column.from(first), length);
}

/** The dense LU of M, from its compressed rows. Returns its cost. */
export function factorChain(chain: Chain, matrix: Floats): f64 {
  const size = padded(chain.states);
  setIdentity(matrix, size);
  for (let state = 0; state < chain.states; state++) addRow(chain, state, -1, matrix.from(state * size));
  return factorDense(matrix, chain.states);
}

/** Writes Mx or Mᵀx. */
export function multiplyChain(chain: Chain, x: Floats, product: Floats, transposed: bool): void {
  const states = chain.states;
  if (transposed) {
    copy(product, x, states);
    for (let state = 0; state < states; state++) addRow(chain, state, -x[state], product);
    return;
  }
  const start = chain.start;
  const column = chain.column;
  const value = chain.value;
  for (let state = 0; state < states; state++) {
    const first = start[state];
    const length = start[state + 1] - first;
    const row = value.from(first);
    product[state] =
      x[state] -
      (length === states ? dot(row, x, length) : inline.always(gatherDot(row, column.from(first), x, length)));
  }
}

/** Approximates M⁻¹x by I on all but the constant vector, the one slow mode of a chain that mixes fast. */
export function deflateChain(chain: Chain, x: Floats, result: Floats): void {
  const states = chain.states;
  let lanes = f64x2.splat(0);
  for (let state = 1; state < states; state += 2) lanes = f64x2.add(lanes, x.lanes(state - 1));
  const shift = ((laneSum(lanes) + (states & 1 ? x[states - 1] : 0)) / states) * (1 / chain.leak - 1);
  for (let state = 0; state < states; state++) result[state] = x[state] + shift;
}

/** ‖x‖₁ where `transposed`, else ‖x‖∞: the norm in which γPᵀ or γP contracts. Not finite if x is not. */
export function contractionNorm(x: Floats, length: i32, transposed: bool): f64 {
  let sums = f64x2.splat(length & 1 ? abs(x[length - 1]) : 0);
  let largest = sums;
  sums = f64x2.replace_lane(sums, 1, 0);
  for (let index = 1; index < length; index += 2) {
    const lanes = f64x2.abs(x.lanes(index - 1));
    sums = f64x2.add(sums, lanes);
    largest = f64x2.pmax(largest, lanes);
  }
  const sum = laneSum(sums);
  return transposed || isNaN(sum) ? sum : max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1));
}
