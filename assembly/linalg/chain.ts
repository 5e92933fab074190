// The matrix M = I − γP_π in compressed rows, and a dense LU of it.
import { Model } from "../mdp/model";
import { Floats, Integers } from "../memory";
import { combine, dot, fill, gatherDot } from "./vector";

/** Stores γP_π, with one run of entries per played pair. */
export function assembleChain(
  model: Model,
  policy: Floats,
  kernel: Floats,
  start: Integers,
  column: Integers,
  value: Floats,
): void {
  let count = 0;
  for (let state = 0; state < model.states; state++) {
    start[state] = count;
    for (let pair = model.stateStart[state]; pair < model.stateStart[state + 1]; pair++) {
      if (policy[pair] === 0) continue;
      for (let entry = model.pairStart[pair]; entry < model.pairStart[pair + 1]; entry++) {
        column[count] = model.next[entry];
        value[count++] = model.discount * policy[pair] * kernel[entry];
      }
    }
  }
  start[model.states] = count;
}

export function factorChain(size: i32, start: Integers, column: Integers, value: Floats, lu: Floats): void {
  fill(lu, 0, size * size);
  for (let row = 0; row < size; row++) {
    const target = lu.from(row * size);
    target[row] = 1;
    for (let entry = start[row]; entry < start[row + 1]; entry++) target[column[entry]] -= value[entry];
    for (let pivot = 0; pivot < row; pivot++) {
      if (target[pivot] === 0) continue;
      target[pivot] /= lu[pivot * size + pivot];
      const rest = target.from(pivot + 1);
      combine(rest, 1, rest, -target[pivot], lu.from(pivot * size + pivot + 1), size - pivot - 1);
    }
  }
}

export function substituteChain(size: i32, lu: Floats, x: Floats, transposed: bool): void {
  if (transposed) {
    for (let row = 0; row < size; row++) {
      x[row] /= lu[row * size + row];
      combine(x.from(row + 1), 1, x.from(row + 1), -x[row], lu.from(row * size + row + 1), size - row - 1);
    }
    for (let row = size - 1; row > 0; row--) combine(x, 1, x, -x[row], lu.from(row * size), row);
    return;
  }
  for (let row = 0; row < size; row++) x[row] -= dot(lu.from(row * size), x, row);
  for (let row = size - 1; row >= 0; row--) {
    x[row] = (x[row] - dot(lu.from(row * size + row + 1), x.from(row + 1), size - row - 1)) / lu[row * size + row];
  }
}

/** Writes b + γPx, or its transpose, and returns its distance from x. */
export function stepChain(
  size: i32,
  start: Integers,
  column: Integers,
  value: Floats,
  b: Floats,
  x: Floats,
  out: Floats,
  transposed: bool,
): f64 {
  for (let row = 0; row < size; row++) out[row] = b[row];
  for (let row = 0; row < size; row++) {
    const first = start[row];
    if (!transposed) out[row] += gatherDot(value.from(first), column.from(first), x, start[row + 1] - first);
    else for (let entry = first; entry < start[row + 1]; entry++) out[column[entry]] += value[entry] * x[row];
  }
  let norm: f64 = 0;
  for (let row = 0; row < size; row++)
    norm = transposed ? norm + abs(out[row] - x[row]) : max(norm, abs(out[row] - x[row]));
  return norm;
}
