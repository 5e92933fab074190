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
