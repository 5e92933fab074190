// Arithmetic on short vectors outside linear memory.

export function dot(left: Float64Array, right: Float64Array): number {
  let sum = 0;
  for (let index = 0; index < left.length; index++) sum += left[index] * right[index];
  return sum;
}

/** left + scale·right */
export function added(left: Float64Array, scale: number, right: Float64Array): Float64Array {
  const sum = new Float64Array(left.length);
  for (let index = 0; index < sum.length; index++) sum[index] = left[index] + scale * right[index];
  return sum;
}

/** The largest size of an element. */
export function magnitude(vector: Float64Array): number {
  let largest = 0;
  for (let index = 0; index < vector.length; index++) largest = Math.max(largest, Math.abs(vector[index]));
  return largest;
}

/** Σ weightsᵢ·vectorsᵢ */
export function blend(weights: Float64Array, vectors: readonly Float64Array[]): Float64Array {
  const sum = new Float64Array(vectors[0].length);
  vectors.forEach((vector, row) => {
    for (let index = 0; index < sum.length; index++) sum[index] += weights[row] * vector[index];
  });
  return sum;
}

/** The index of the first largest element. */
export function largestAt(vector: Float64Array): number {
  return vector.reduce((best, value, index) => (value > vector[best] ? index : best), 0);
}
