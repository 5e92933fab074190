// The eigenvalues and eigenvectors of a small symmetric matrix: Householder reflections make it tridiagonal, and
// QR steps with Wilkinson's shift make that diagonal (Golub and Van Loan, Matrix Computations, section 8.3).
// Matrices are stored in full, by rows, and each eigenvector is a row.
import { Floats } from "../memory";
import { combine, dot, fill } from "./vector";

/** QR steps for one eigenvalue. Two or three are usual. */
const MOST_STEPS = 30;

/** Clears `row` beyond its first off-diagonal entry, which is returned. The row then holds the reflection's vector. */
function reflect(matrix: Floats, size: i32, row: i32, image: Floats): f64 {
  const length = size - row - 1;
  const v = matrix.from(row * size + row + 1);
  const norm = sqrt(dot(v, v, length));
  const entry = v[0] > 0 ? -norm : norm;
  v[0] -= entry;
  // With |v|² = 2 the reflection is I − v·vᵀ.
  const half = 0.5 * dot(v, v, length);
  combine(v, half > f64.MIN_NORMAL_VALUE ? 1 / sqrt(half) : 0, v, 0, v, length);
  const rest = v.from(size);
  for (let index = 0; index < length; index++) image[index] = dot(rest.from(index * size), v, length);
  combine(image, 1, image, -0.5 * dot(image, v, length), v, length);
  for (let index = 0; index < length; index++) {
    const line = rest.from(index * size);
    combine(line, 1, line, -v[index], image, length);
    combine(line, 1, line, -image[index], v, length);
  }
  return entry;
}

/** Writes the product of the reflections, last first, so that each acts on a trailing block only. */
function gatherReflections(matrix: Floats, size: i32, vectors: Floats): void {
  fill(vectors, 0, size * size);
  for (let row = 0; row < size; row++) vectors[row * size + row] = 1;
  for (let row = size - 2; row >= 0; row--) {
    const length = size - row - 1;
    const v = matrix.from(row * size + row + 1);
    for (let index = row + 1; index < size; index++) {
      const line = vectors.from(index * size + row + 1);
      combine(line, 1, line, -dot(line, v, length), v, length);
    }
  }
}

/** (upper, lower) ← (cosine·upper + sine·lower, cosine·lower − sine·upper) */
function rotateRows(upper: Floats, lower: Floats, cosine: f64, sine: f64, size: i32): void {
  const cosines = f64x2.splat(cosine);
  const sines = f64x2.splat(sine);
  for (let index = 0; index < size; index += 2) {
    const first = upper.lanesWithin(index, size);
    const second = lower.lanesWithin(index, size);
    upper.setLanesWithin(index, size, f64x2.add(f64x2.mul(cosines, first), f64x2.mul(sines, second)));
    lower.setLanesWithin(index, size, f64x2.sub(f64x2.mul(cosines, second), f64x2.mul(sines, first)));
  }
}

/** One implicit QR step on the rows `first` to `last` of the tridiagonal matrix. */
function chaseBulge(diagonal: Floats, beside: Floats, first: i32, last: i32, vectors: Floats, size: i32): void {
  const half = 0.5 * (diagonal[last - 1] - diagonal[last]);
  const square = beside[last - 1] * beside[last - 1];
  const shift = diagonal[last] - square / (half + copysign(sqrt(half * half + square), half));
  let kept = diagonal[first] - shift;
  let bulge = beside[first];
  for (let row = first; row < last; row++) {
    const norm = sqrt(kept * kept + bulge * bulge);
    const cosine = norm > 0 ? kept / norm : 1;
    const sine = norm > 0 ? bulge / norm : 0;
    if (row > first) beside[row - 1] = norm;
    const turn = sine * (diagonal[row + 1] - diagonal[row]) + 2 * cosine * beside[row];
    diagonal[row] += sine * turn;
    diagonal[row + 1] -= sine * turn;
    kept = cosine * turn - beside[row];
    beside[row] = kept;
    if (row + 1 < last) {
      bulge = sine * beside[row + 1];
      beside[row + 1] *= cosine;
    }
    rotateRows(vectors.from(row * size), vectors.from((row + 1) * size), cosine, sine, size);
  }
}

/** Writes `values` and `vectors`, and destroys `matrix`. `beside` is scratch of `size` numbers. */
export function decomposeSymmetric(matrix: Floats, size: i32, values: Floats, vectors: Floats, beside: Floats): void {
  const negligible = f64.EPSILON * sqrt(dot(matrix, matrix, size * size));
  for (let row = 0; row + 1 < size; row++) beside[row] = reflect(matrix, size, row, values);
  for (let row = 0; row < size; row++) values[row] = matrix[row * size + row];
  gatherReflections(matrix, size, vectors);
  for (let last = size - 1; last > 0; last--) {
    for (let step = 0; step < MOST_STEPS && abs(beside[last - 1]) > negligible; step++) {
      let first = last - 1;
      while (first > 0 && abs(beside[first - 1]) > negligible) first--;
      chaseBulge(values, beside, first, last, vectors, size);
    }
  }
}
