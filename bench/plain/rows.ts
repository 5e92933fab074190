// Plain JavaScript for dense rows, written as a careful user would: flat typed arrays, no allocation in a loop,
// one sort for all rows, and superlinear root finding. Every row has `size` entries and starts at `first`.

/** The root of a decreasing function of t > 0 by the Illinois method in log t. The last call is at the root. */
function findRoot(excess: (t: number) => number): void {
  let [near, far] = [0, 0];
  let nearExcess = excess(1);
  let farExcess = nearExcess;
  for (let step = Math.sign(nearExcess); nearExcess * farExcess > 0; step *= 1.5) {
    if (Math.abs(step) > 30) return;
    [far, farExcess] = [near, nearExcess];
    near += step;
    nearExcess = excess(Math.exp(near));
  }
  while (Math.abs(nearExcess) > 1e-9 && Math.abs(near - far) > 1e-12) {
    const next = near - (nearExcess * (near - far)) / (nearExcess - farExcess);
    const nextExcess = excess(Math.exp(next));
    if (nextExcess * nearExcess < 0) [far, farExcess] = [near, nearExcess];
    else farExcess /= 2;
    [near, nearExcess] = [next, nextExcess];
  }
}

/** Michelot's projection onto the simplex, in place: p = max(0, p − τ·spread), where `spread` is 1 by default. */
export function projectRow(row: Float64Array, first: number, size: number, spread?: Float64Array): void {
  let shift = -Infinity;
  for (let last = -1, count = 0; count !== last; ) {
    let sum = -1;
    let total = 0;
    last = count;
    count = 0;
    for (let entry = first; entry < first + size; entry++) {
      const weight = spread ? spread[entry] : 1;
      if (row[entry] <= shift * weight) continue;
      sum += row[entry];
      total += weight;
      count++;
    }
    shift = Math.max(shift, sum / total);
  }
  for (let entry = first; entry < first + size; entry++) {
    row[entry] = Math.max(0, row[entry] - shift * (spread ? spread[entry] : 1));
  }
}

export class PlainRows {
  readonly result: Float64Array;
  private readonly size: number;
  private readonly order: Int32Array;

  constructor(
    private readonly nominal: Float64Array,
    private readonly values: Float64Array,
  ) {
    this.size = values.length;
    this.result = new Float64Array(nominal.length);
    this.order = Int32Array.from(values, (_, state) => state);
  }

  /** weights(pair)·discount·values(next) */
  gradient(weights: Float64Array, discount: number): void {
    const { result, values, size } = this;
    for (let pair = 0; pair < weights.length; pair++) {
      const weight = discount * weights[pair];
      for (let next = 0; next < size; next++) result[pair * size + next] = weight * values[next];
    }
  }

  /** Onto the kernels with Σ weights·(P − P⁰)² ≤ radius². */
  projectEllipsoid(point: Float64Array, weights: Float64Array, radius: number, spread: Float64Array): void {
    const { nominal, result, size } = this;
    findRoot((price) => {
      let distance = 0;
      for (let first = 0; first < result.length; first += size) {
        for (let entry = first; entry < first + size; entry++) {
          spread[entry] = 1 / (1 + price * weights[entry]);
          result[entry] = nominal[entry] + (point[entry] - nominal[entry]) * spread[entry];
        }
        projectRow(result, first, size, spread);
        for (let entry = first; entry < first + size; entry++)
          distance += weights[entry] * (result[entry] - nominal[entry]) ** 2;
      }
      return Math.log(distance / radius ** 2);
    });
  }

  // The oracles: each row maximises its inner product with `values`, within its own ball.

  l1(radius: number): void {
    const { result, size } = this;
    const order = this.sort();
    result.set(this.nominal);
    for (let first = 0; first < result.length; first += size) {
      const top = first + order[size - 1];
      let left = Math.min(radius / 2, 1 - result[top]);
      result[top] += left;
      for (let rank = 0; left > 0 && rank < size - 1; rank++) {
        const taken = Math.min(left, result[first + order[rank]]);
        result[first + order[rank]] -= taken;
        left -= taken;
      }
    }
  }

  box(lower: Float64Array, upper: Float64Array): void {
    const { result, size } = this;
    const order = this.sort();
    result.set(lower);
    for (let first = 0; first < result.length; first += size) {
      let left = 1;
      for (let entry = first; entry < first + size; entry++) left -= lower[entry];
      for (let rank = size - 1; left > 0 && rank >= 0; rank--) {
        const entry = first + order[rank];
        const given = Math.min(left, upper[entry] - lower[entry]);
        result[entry] += given;
        left -= given;
      }
    }
  }

  l2(radius: number): void {
    const { nominal, result, values, size } = this;
    for (let first = 0; first < result.length; first += size) {
      findRoot((price) => {
        for (let next = 0; next < size; next++)
          result[first + next] = nominal[first + next] + (radius / price) * values[next];
        projectRow(result, first, size);
        let distance = 0;
        for (let entry = first; entry < first + size; entry++) distance += (result[entry] - nominal[entry]) ** 2;
        return Math.log(distance / radius ** 2);
      });
    }
  }

  /** P ∝ P⁰·exp(V/t) */
  kl(radius: number): void {
    const { nominal, result, values, size } = this;
    const top = values[this.sort()[size - 1]];
    for (let first = 0; first < result.length; first += size) {
      let sum = 0;
      findRoot((temperature) => {
        let mean = 0;
        sum = 0;
        for (let next = 0; next < size; next++) {
          const exponent = (values[next] - top) / temperature;
          result[first + next] = nominal[first + next] * Math.exp(exponent);
          sum += result[first + next];
          mean += result[first + next] * exponent;
        }
        return Math.log((mean / sum - Math.log(sum)) / radius);
      });
      for (let entry = first; entry < first + size; entry++) result[entry] /= sum;
    }
  }

  /** P ∝ P⁰/(t + max V − V) */
  burg(radius: number): void {
    const { nominal, result, values, size } = this;
    const top = values[this.sort()[size - 1]];
    for (let first = 0; first < result.length; first += size) {
      let sum = 0;
      findRoot((offset) => {
        let mean = 0;
        sum = 0;
        for (let next = 0; next < size; next++) {
          const gap = offset + top - values[next];
          result[first + next] = nominal[first + next] / gap;
          sum += result[first + next];
          mean += nominal[first + next] * Math.log(gap);
        }
        return Math.log((mean + Math.log(sum)) / radius);
      });
      for (let entry = first; entry < first + size; entry++) result[entry] /= sum;
    }
  }

  /** P⁰ + Σ ξᵢ·directions[i] for ξ in [−1, 1]ⁿ, all of which must be kernels. */
  affine(directions: readonly Float64Array[]): void {
    const { result, values, size } = this;
    result.set(this.nominal);
    for (const direction of directions) {
      let slope = 0;
      for (let first = 0; first < result.length; first += size) {
        for (let next = 0; next < size; next++) slope += direction[first + next] * values[next];
      }
      const sign = Math.sign(slope);
      for (let entry = 0; entry < result.length; entry++) result[entry] += sign * direction[entry];
    }
  }

  private sort(): Int32Array {
    const { values } = this;
    return this.order.sort((left, right) => values[left] - values[right]);
  }
}
