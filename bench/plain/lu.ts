/** Solves a diagonally dominant system by Gaussian elimination along rows. It destroys `matrix`; x replaces b. */
export function eliminate(matrix: Float64Array, vector: Float64Array): void {
  const size = vector.length;
  for (let row = 1; row < size; row++) {
    const target = row * size;
    for (let pivot = 0; pivot < row; pivot++) {
      const source = pivot * size;
      const factor = matrix[target + pivot] / matrix[source + pivot];
      for (let column = pivot + 1; column < size; column++) matrix[target + column] -= factor * matrix[source + column];
      vector[row] -= factor * vector[pivot];
    }
  }
  for (let row = size - 1; row >= 0; row--) {
    let sum = vector[row];
    for (let column = row + 1; column < size; column++) sum -= matrix[row * size + column] * vector[column];
    vector[row] = sum / matrix[row * size + row];
  }
}
