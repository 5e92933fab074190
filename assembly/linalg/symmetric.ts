// Small symmetric matrices, stored by rows on and below the diagonal.

import { Floats } from "../memory";
import { combine, dot } from "./vector";

/** A pivot below this share of its diagonal entry is rounding. */
const LOST_PIVOT: f64 = 1e-15;
/** One update keeps at least this share of the curvature along its step. */
const LEAST_CURVATURE: f64 = 0.1;

/** matrix += scale·v·vᵀ */
export function addOuter(matrix: Floats, scale: f64, v: Floats, size: i32): void {
  for (let row = 0; row < size; row++) {
    if (v[row] !== 0) combine(matrix.from(row * size), 1, matrix.from(row * size), scale * v[row], v, row + 1);
  }
}

/** Solves the first `count` equations of matrix·x = b by Cholesky, in place. A pivot lost to rounding gives x = 0. */
export function solveSymmetric(matrix: Floats, x: Floats, size: i32, count: i32): void {
  for (let row = 0; row < count; row++) {
    const line = matrix.from(row * size);
    for (let column = 0; column < row; column++) {
      line[column] = (line[column] - dot(line, matrix.from(column * size), column)) * matrix[column * size + column];
    }
    const pivot = line[row] - dot(line, line, row);
    line[row] = pivot > LOST_PIVOT * line[row] ? 1 / sqrt(pivot) : 0;
    x[row] = (x[row] - dot(line, x, row)) * line[row];
  }
  for (let row = count - 1; row >= 0; row--) {
    x[row] *= matrix[row * size + row];
    combine(x, 1, x, -x[row], matrix.from(row * size), row);
  }
}

/** The BFGS update for a step and the change of gradient along it. It overwrites `change` and `image`. */
export function learnCurvature(matrix: Floats, step: Floats, change: Floats, image: Floats, size: i32): void {
  for (let row = 0; row < size; row++) {
    image[row] = dot(matrix.from(row * size), step, row + 1);
    combine(image, 1, image, step[row], matrix.from(row * size), row);
  }
  const expected = dot(step, image, size);
  if (!(expected > 0)) return;
  // Powell's damping: where the function is flat along the step, the curvature shrinks but stays positive.
  const observed = dot(step, change, size);
  if (observed < LEAST_CURVATURE * expected) {
    const share = ((1 - LEAST_CURVATURE) * expected) / (expected - observed);
    combine(change, share, change, 1 - share, image, size);
  }
  addOuter(matrix, -1 / expected, image, size);
  addOuter(matrix, 1 / dot(step, change, size), change, size);
}
