// The dual active-set method of Goldfarb and Idnani: maximise gradient·d − ½dᵀHd where every inequality holds
// at point + d. It needs no feasible start and no interior.
// The table holds [B | R]. The rows of B are orthonormal under H, and R = B·Aᵀ is upper triangular for the active
// rows A, so the rows of B beyond the active count span the free directions.
import { dot, fill } from "../linalg/vector";
import { Floats } from "../memory";
import { Region, rowDot } from "./region";

/** An active row whose multiplier falls at less than this rate does so by rounding, and cannot block a step. */
const LEAST_RAY: f64 = 1e-11;
/** A row depends on the active ones unless this share of its squared length lies in the free directions. */
const INDEPENDENT: f64 = 1e-24;
/** A dependent row that no release can help proves the polyhedron empty only if it is violated by this much. */
const CONTRADICTION: f64 = 1e-10;
/** A violation below this is rounding. */
const SATISFIED: f64 = 1e-14;
/** In an empty polyhedron the multipliers grow until they lower the dual bound by this many objective sizes. */
const PROOF_SIZE: f64 = 1e9;
/** The method ends by itself in exact arithmetic. This limit stops a cycle that rounding causes. */
const BASE_ROUNDS = 50;
const ROUNDS_PER_VARIABLE = 20;

/** target += factor·source */
export function addScaled(target: Floats, factor: f64, source: Floats, length: i32): void {
  const lanes = f64x2.splat(factor);
  let index = 0;
  for (; index + 1 < length; index += 2) {
    target.setLanes(index, f64x2.add(target.lanes(index), f64x2.mul(lanes, source.lanes(index))));
  }
  if (index < length) target[index] += factor * source[index];
}

/** Loads the objective's matrix as H, in the table's right half, and the identity as B. */
export function loadBend(region: Region): void {
  const size = region.variables;
  for (let row = 0; row < size; row++) {
    const basis = region.basis(row);
    const source = region.bend.from(row * size);
    for (let index = 0; index < size; index++) {
      basis[index] = 0;
      basis[size + index] = source[index];
    }
    basis[row] = 1;
  }
}

/** Turns B into L⁻¹ for H = LLᵀ, by elimination on the upper half of H. False unless H is positive definite. */
export function factorBend(region: Region): bool {
  const size = region.variables;
  region.work += 20 * size + 2 * size * size;
  for (let row = 0; row < size; row++) {
    const basis = region.basis(row);
    const source = region.triangle(row);
    if (!(source[row] > 0)) return false;
    const inverse = 1 / source[row];
    for (let other = row + 1; other < size; other++) {
      const factor = -source[other] * inverse;
      if (factor === 0) continue;
      addScaled(region.triangle(other).from(other), factor, source.from(other), size - other);
      addScaled(region.basis(other), factor, basis, row + 1);
      region.work += 8 + 0.3 * size;
    }
    const root = sqrt(inverse);
    for (let index = 0; index <= row; index++) basis[index] *= root;
  }
  return true;
}

/** Rotates two rows of the table so that R[second][column] becomes 0. */
function rotate(region: Region, first: i32, second: i32, column: i32): void {
  const across = region.triangle(first)[column];
  const up = region.triangle(second)[column];
  if (up === 0) return;
  const length = sqrt(across * across + up * up);
  const cosine = f64x2.splat(across / length);
  const sine = f64x2.splat(up / length);
  const top = region.basis(first);
  const bottom = region.basis(second);
  const end = region.variables + region.activeCount + 1;
  for (let index = 0; index < end; index += 2) {
    const above = top.lanes(index);
    const below = bottom.lanes(index);
    top.setLanes(index, f64x2.add(f64x2.mul(cosine, above), f64x2.mul(sine, below)));
    bottom.setLanes(index, f64x2.sub(f64x2.mul(cosine, below), f64x2.mul(sine, above)));
  }
  region.triangle(second)[column] = 0;
  region.work += 15 + 0.5 * end;
}

/** Removes one active row. The candidate, which stands after the active rows, moves down with them. */
function release(region: Region, position: i32): void {
  const count = region.activeCount--;
  for (let index = position; index < count; index++) {
    region.active[index] = region.active[index + 1];
    region.price[index] = region.price[index + 1];
  }
  for (let row = 0; row < region.variables; row++) {
    const triangle = region.triangle(row);
    for (let index = position; index < count; index++) triangle[index] = triangle[index + 1];
  }
  for (let index = position; index < count - 1; index++) rotate(region, index, index + 1, index);
}

/** The best step that keeps the active rows at 0. It is built afresh, since a nearly flat H ruins updates. */
function findStep(region: Region): void {
  const size = region.variables;
  const weights = region.scratch;
  fill(region.step, 0, size);
  for (let row = 0; row < size; row++) {
    if (row < region.activeCount) {
      let rest = -region.value[region.active[row]];
      for (let index = 0; index < row; index++) rest -= region.triangle(index)[row] * weights[index];
      weights[row] = rest / region.triangle(row)[row];
    } else weights[row] = dot(region.basis(row), region.gradient, size);
    addScaled(region.step, weights[row], region.basis(row), size);
  }
}

/** Makes a violated row active. If nothing can satisfy it, the multipliers become a proof of that. */
function enforce(region: Region, row: i32, violation: f64): bool {
  const size = region.variables;
  const price = region.price;
  const ray = region.scratch;
  region.active[region.activeCount] = row;
  price[region.activeCount] = 0;
  for (let index = 0; index < size; index++) {
    region.triangle(index)[region.activeCount] = rowDot(region, row, region.basis(index));
  }
  while (true) {
    const count = region.activeCount;
    let free: f64 = 0;
    let total: f64 = 0;
    let length: f64 = Infinity;
    let blocking = -1;
    // For a row that depends on the active ones, its violation without the step's rounding errors.
    let exact = -region.value[row];
    for (let index = size - 1; index >= 0; index--) {
      const triangle = region.triangle(index);
      const square = triangle[count] * triangle[count];
      total += square;
      if (index >= count) {
        free += square;
        continue;
      }
      ray[index] =
        (triangle[count] - dot(triangle.from(index + 1), ray.from(index + 1), count - index - 1)) / triangle[index];
      exact += ray[index] * region.value[region.active[index]];
      if (ray[index] > LEAST_RAY && price[index] < length * ray[index]) {
        length = price[index] / ray[index];
        blocking = index;
      }
    }
    region.work += 10 * size + 0.5 * count * count;
    const independent = free > INDEPENDENT * total;
    if (!independent && (blocking < 0 ? exact < CONTRADICTION : exact < SATISFIED && price[count] === 0)) {
      region.value[row] = Infinity;
      return true;
    }
    const reached = independent && violation <= length * free;
    if (reached) length = violation / free;
    else if (blocking < 0) length = (PROOF_SIZE * region.size) / violation;
    for (let index = 0; index < count; index++) price[index] = max(0, price[index] - length * ray[index]);
    price[count] += length;
    if (reached) for (let index = count + 1; index < size; index++) rotate(region, count, index, count);
    else if (blocking >= 0) {
      violation -= length * free;
      release(region, blocking);
      continue;
    }
    region.activeCount++;
    return reached;
  }
}

/** Writes `step` and the multipliers, once H is factored. False if the polyhedron is empty. */
export function solveQuadratic(region: Region): bool {
  const value = region.value;
  const size = region.variables;
  for (let row = region.terms; row < region.rows; row++) {
    value[row] = region.offset[row] + rowDot(region, row, region.point);
  }
  region.activeCount = 0;
  for (let round = BASE_ROUNDS + ROUNDS_PER_VARIABLE * size; round > 0; round--) {
    findStep(region);
    let worst = -1;
    let violation: f64 = SATISFIED;
    for (let row = region.terms; row < region.rows; row++) {
      const shortfall = -value[row] - rowDot(region, row, region.step);
      if (!(shortfall > violation)) continue;
      let position = 0;
      while (position < region.activeCount && region.active[position] !== row) position++;
      if (position < region.activeCount) continue;
      violation = shortfall;
      worst = row;
    }
    region.work += 20 * size + 0.7 * size * size + 3 * (region.rowStart[region.rows] - region.rowStart[region.terms]);
    if (worst < 0) break;
    if (!enforce(region, worst, violation)) return false;
  }
  return true;
}
