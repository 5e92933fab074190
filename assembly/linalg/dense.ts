// Dense LU of M = I − γP in 4 × 4 tiles, by rows, padded with the identity to a multiple of 4.
// M is diagonally dominant, so there is no pivoting. L has the diagonal tiles D and U has identities there.
// Each D is stored as I − D⁻¹, so that every step, dividing by D included, subtracts a product.
// The work is in small functions because engines optimise a function only between calls.
import { Floats, Integers } from "../memory";
import { copy } from "./vector";

/** The columns that one pass over L serves. */
const BLOCK = 32;

/** No exact pivot is below 1 − γ, so this only keeps rounding from making one 0. */
export const SMALLEST_PIVOT: f64 = f64.EPSILON / 2;

export function padded(size: i32): i32 {
  return (size + 3) & ~3;
}

/** The doubles that a dense LU takes: the padded rows, a block of packed columns, and a row for the envelope. */
export function denseLength(states: i32): i32 {
  return padded(states) * (padded(states) + BLOCK + 1);
}

function minus(sum: v128, left: v128, right: v128): v128 {
  return f64x2.sub(sum, f64x2.mul(left, right));
}

function splat(values: Floats, index: i32): v128 {
  return v128.load64_splat(changetype<usize>(values.from(index)));
}

/** tile −= left·panel, for 4 × depth and depth × 4 factors. The result also goes to `packed`, which may be `panel`. */
function subtractProduct(tile: Floats, left: Floats, stride: i32, panel: Floats, depth: i32, packed: Floats): void {
  const tile1 = tile.from(stride);
  const tile2 = tile1.from(stride);
  const tile3 = tile2.from(stride);
  let low0 = tile.lanes(0);
  let high0 = tile.lanes(2);
  let low1 = tile1.lanes(0);
  let high1 = tile1.lanes(2);
  let low2 = tile2.lanes(0);
  let high2 = tile2.lanes(2);
  let low3 = tile3.lanes(0);
  let high3 = tile3.lanes(2);
  const step = usize(stride) << 3;
  let from = changetype<usize>(left);
  const end = changetype<usize>(panel.from(4 * depth));
  for (let row = changetype<usize>(panel); row !== end; row += 32, from += 8) {
    const low = v128.load(row);
    const high = v128.load(row, 16);
    let factor = v128.load64_splat(from);
    low0 = minus(low0, factor, low);
    high0 = minus(high0, factor, high);
    factor = v128.load64_splat(from + step);
    low1 = minus(low1, factor, low);
    high1 = minus(high1, factor, high);
    factor = v128.load64_splat(from + 2 * step);
    low2 = minus(low2, factor, low);
    high2 = minus(high2, factor, high);
    factor = v128.load64_splat(from + 3 * step);
    low3 = minus(low3, factor, low);
    high3 = minus(high3, factor, high);
  }
  inline.always(storeRow(tile, packed, low0, high0));
  inline.always(storeRow(tile1, packed.from(4), low1, high1));
  inline.always(storeRow(tile2, packed.from(8), low2, high2));
  inline.always(storeRow(tile3, packed.from(12), low3, high3));
}

function storeRow(first: Floats, second: Floats, low: v128, high: v128): void {
  first.setLanes(0, low);
  first.setLanes(2, high);
  second.setLanes(0, low);
  second.setLanes(2, high);
}

/** Replaces the tile D with I − D⁻¹, by Gauss-Jordan elimination. */
function invertTile(tile: Floats, stride: i32): void {
  const one = f64x2.splat(1);
  for (let pivot = 0; pivot < 4; pivot++) {
    const source = tile.from(pivot * stride);
    const inPivotLow = i64x2.eq(i64x2(0, 1), i64x2.splat(pivot));
    const inPivotHigh = i64x2.eq(i64x2(2, 3), i64x2.splat(pivot));
    const scale = f64x2.div(one, f64x2.pmax(splat(source, pivot), f64x2.splat(SMALLEST_PIVOT)));
    const low = f64x2.mul(scale, v128.bitselect(one, source.lanes(0), inPivotLow));
    const high = f64x2.mul(scale, v128.bitselect(one, source.lanes(2), inPivotHigh));
    for (let other = 1; other < 4; other++) {
      const row = tile.from((pivot ^ other) * stride);
      const factor = splat(row, pivot);
      row.setLanes(0, minus(v128.andnot(row.lanes(0), inPivotLow), factor, low));
      row.setLanes(2, minus(v128.andnot(row.lanes(2), inPivotHigh), factor, high));
    }
    source.setLanes(0, low);
    source.setLanes(2, high);
  }
  for (let index = 0; index < 4; index++) {
    const row = tile.from(index * stride);
    row.setLanes(0, f64x2.sub(v128.and(one, i64x2.eq(i64x2(0, 1), i64x2.splat(index))), row.lanes(0)));
    row.setLanes(2, f64x2.sub(v128.and(one, i64x2.eq(i64x2(2, 3), i64x2.splat(index))), row.lanes(2)));
  }
}

/** The distance to the first tile that is not all zeros, going from `tile` by `step` a row or column, up to `most`. */
function leadingZeros(tile: Floats, size: i32, step: i32, most: i32): i32 {
  for (let distance = 0; distance < most; distance += 4) {
    let bits = f64x2.splat(0);
    for (let index = 0; index < 4; index++) {
      const row = tile.from(distance * step + index * size);
      bits = v128.or(bits, v128.or(row.lanes(0), row.lanes(2)));
    }
    if (v128.any_true(bits)) return distance;
  }
  return most;
}

/** Finishes the tiles of rows `row` to `row + 3` in one block of columns, and returns the depth of their products. */
function factorStrip(matrix: Floats, size: i32, row: i32, first: i32, envelope: Integers): i32 {
  const strip = matrix.from(row * size);
  const end = min(size, first + BLOCK);
  let work = 0;
  for (let column = first; column < end; column += 4) {
    const start = max(envelope[row], envelope[column + 1]);
    const depth = min(row, column) - start;
    if (depth < 0) continue;
    const tile = strip.from(column);
    // This block of U, four columns at a time, follows the matrix.
    const panel = matrix.from((size + column - first) * size);
    const packed = panel.from(4 * row);
    subtractProduct(tile, strip.from(start), size, panel.from(4 * start), depth, packed);
    if (row === column) invertTile(tile, size);
    else if (row < column) subtractProduct(tile, strip.from(row), size, packed, 4, packed);
    work += depth + 12;
  }
  return work;
}

/** Factors in place, and returns about the nanoseconds taken. `matrix` has `denseLength` numbers. */
export function factorDense(matrix: Floats, states: i32): f64 {
  const size = padded(states);
  // Leading zeros stay zeros, so a banded matrix is cheap: those of rows i…i + 3 at i, and of those columns at i + 1.
  const envelope = changetype<Integers>(matrix.from((size + BLOCK) * size));
  for (let index = 0; index < size; index += 4) {
    envelope[index] = leadingZeros(matrix.from(index * size), size, 1, index);
    envelope[index + 1] = leadingZeros(matrix.from(index), size, size, index);
  }
  let work: f64 = 0;
  for (let first = 0; first < size; first += BLOCK) {
    for (let row = 0; row < size; row += 4) work += factorStrip(matrix, size, row, first, envelope);
  }
  return 1.6 * work + 0.4 * size * size + 15 * size;
}

/** The sums of the lanes of each of two vectors. */
function laneSums(first: v128, second: v128): v128 {
  return f64x2.add(v128.shuffle<f64>(first, second, 0, 2), v128.shuffle<f64>(first, second, 1, 3));
}

/** x[row…row + 3] −= matrix[row…row + 3, first…end)·x[first…end) */
function gatherStrip(matrix: Floats, size: i32, row: i32, first: i32, end: i32, x: Floats): void {
  const strip = matrix.from(row * size);
  let sum0 = f64x2.splat(0);
  let sum1 = sum0;
  let sum2 = sum0;
  let sum3 = sum0;
  for (let column = first; column < end; column += 2) {
    const lanes = x.lanes(column);
    sum0 = minus(sum0, lanes, strip.lanes(column));
    sum1 = minus(sum1, lanes, strip.from(size).lanes(column));
    sum2 = minus(sum2, lanes, strip.from(2 * size).lanes(column));
    sum3 = minus(sum3, lanes, strip.from(3 * size).lanes(column));
  }
  x.setLanes(row, f64x2.add(x.lanes(row), laneSums(sum0, sum1)));
  x.setLanes(row + 2, f64x2.add(x.lanes(row + 2), laneSums(sum2, sum3)));
}

/** x[first…end) −= matrix[row…row + 3, first…end)ᵀ·x[row…row + 3] */
function scatterStrip(matrix: Floats, size: i32, row: i32, first: i32, end: i32, x: Floats): void {
  const strip = matrix.from(row * size);
  const x0 = splat(x, row);
  const x1 = splat(x, row + 1);
  const x2 = splat(x, row + 2);
  const x3 = splat(x, row + 3);
  for (let column = first; column < end; column += 2) {
    let sum = minus(x.lanes(column), x0, strip.lanes(column));
    sum = minus(sum, x1, strip.from(size).lanes(column));
    sum = minus(sum, x2, strip.from(2 * size).lanes(column));
    x.setLanes(column, minus(sum, x3, strip.from(3 * size).lanes(column)));
  }
}

/** Writes M⁻¹b or M⁻ᵀb, from the output of `factorDense`. */
export function solveDense(matrix: Floats, states: i32, rightSide: Floats, solution: Floats, transposed: bool): void {
  const size = padded(states);
  const x = matrix.from(size * size);
  x.setLanes(size - 4, f64x2.splat(0));
  x.setLanes(size - 2, f64x2.splat(0));
  copy(x, rightSide, states);
  if (transposed) {
    for (let row = 0; row + 4 < size; row += 4) scatterStrip(matrix, size, row, row + 4, size, x);
    for (let row = size - 4; row >= 0; row -= 4) {
      scatterStrip(matrix, size, row, row, row + 4, x);
      if (row > 0) scatterStrip(matrix, size, row, 0, row, x);
    }
  } else {
    for (let row = 0; row < size; row += 4) {
      if (row > 0) gatherStrip(matrix, size, row, 0, row, x);
      gatherStrip(matrix, size, row, row, row + 4, x);
    }
    for (let row = size - 8; row >= 0; row -= 4) gatherStrip(matrix, size, row, row + 4, size, x);
  }
  copy(solution, x, states);
}
