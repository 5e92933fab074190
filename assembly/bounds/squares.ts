// Writes a quadratic form as a sum of squares, zᵀBz = Σ weightₖ·(formₖ·z)² + zᵀRz, with the forms orthonormal in the
// metric (L·Lᵀ)⁻¹. The rest R is measured, so the identity holds however inexact the eigenvectors are.
import { decomposeSymmetric } from "../linalg/eigen";
import { addOuter } from "../linalg/symmetric";
import { dot } from "../linalg/vector";
import { Floats } from "../memory";

@unmanaged
export class Squares {
  readonly size: i32;
  /** B, in full. The routine leaves the lower triangle of R in it. */
  readonly matrix: Floats;
  /** The lower triangular L, and its inverse. */
  readonly factor: Floats;
  readonly inverse: Floats;
  readonly weights: Floats;
  /** One form a row. */
  readonly forms: Floats;
  /** Scratch: two matrices. */
  readonly whitened: Floats;
  readonly vectors: Floats;
}

/** product = left·lowerᵀ for a lower triangular `lower`, or with `flipped` the transpose of that. */
function multiplyByLower(product: Floats, left: Floats, lower: Floats, size: i32, flipped: bool): void {
  for (let row = 0; row < size; row++) {
    for (let column = 0; column < size; column++) {
      const sum = dot(left.from(row * size), lower.from(column * size), column + 1);
      product[flipped ? column * size + row : row * size + column] = sum;
    }
  }
}

/** Writes `weights` and `forms`, and returns Σ |R|, which bounds zᵀRz where every |zᵢ| ≤ 1. */
export function splitIntoSquares(squares: Squares): f64 {
  const size = squares.size;
  const matrix = squares.matrix;
  multiplyByLower(squares.vectors, matrix, squares.inverse, size, true);
  multiplyByLower(squares.whitened, squares.vectors, squares.inverse, size, false);
  decomposeSymmetric(squares.whitened, size, squares.weights, squares.vectors, squares.forms);
  multiplyByLower(squares.forms, squares.vectors, squares.factor, size, false);
  for (let row = 0; row < size; row++) addOuter(matrix, -squares.weights[row], squares.forms.from(row * size), size);
  let rest: f64 = 0;
  for (let row = 0; row < size; row++) {
    for (let column = 0; column <= row; column++) rest += (column < row ? 2 : 1) * abs(matrix[row * size + column]);
  }
  return rest;
}
