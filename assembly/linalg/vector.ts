// Level-one vector routines. An output may be one of the inputs.
import { Floats, Integers } from "../memory";

/** memory.copy leaves WebAssembly, which costs more than a loop of up to this length. */
const LONGEST_LOOP = 64;

export function laneSum(lanes: v128): f64 {
  return f64x2.extract_lane(lanes, 0) + f64x2.extract_lane(lanes, 1);
}

export function copy(target: Floats, source: Floats, length: i32): void {
  if (length > LONGEST_LOOP) {
    memory.copy(changetype<usize>(target), changetype<usize>(source), usize(length) << 3);
    return;
  }
  let index = 0;
  for (; index + 1 < length; index += 2) target.setLanes(index, source.lanes(index));
  if (index < length) target[index] = source[index];
}

export function fill(target: Floats, value: f64, length: i32): void {
  const lanes = f64x2.splat(value);
  let index = 0;
  for (; index + 1 < length; index += 2) target.setLanes(index, lanes);
  if (index < length) target[index] = value;
}

export function dot(left: Floats, right: Floats, length: i32): f64 {
  let first = f64x2.splat(0);
  let second = first;
  let index = 0;
  for (; index + 3 < length; index += 4) {
    first = f64x2.add(first, f64x2.mul(left.lanes(index), right.lanes(index)));
    second = f64x2.add(second, f64x2.mul(left.lanes(index + 2), right.lanes(index + 2)));
  }
  let sum = laneSum(f64x2.add(first, second));
  for (; index < length; index++) sum += left[index] * right[index];
  return sum;
}

/** Σ weights[i]·values[indices[i]] */
export function gatherDot(weights: Floats, indices: Integers, values: Floats, length: i32): f64 {
  let even: f64 = 0;
  let odd: f64 = 0;
  let index = 0;
  for (; index + 1 < length; index += 2) {
    even += weights[index] * values[indices[index]];
    odd += weights[index + 1] * values[indices[index + 1]];
  }
  if (index < length) even += weights[index] * values[indices[index]];
  return even + odd;
}

/** target[columns[i]] += scale·values[i] */
export function scatter(target: Floats, scale: f64, values: Floats, columns: Integers, length: i32): void {
  for (let index = 0; index < length; index++) target[columns[index]] += scale * values[index];
}

/** target = leftScale·left + rightScale·right */
export function combine(
  target: Floats,
  leftScale: f64,
  left: Floats,
  rightScale: f64,
  right: Floats,
  length: i32,
): void {
  const leftLanes = f64x2.splat(leftScale);
  const rightLanes = f64x2.splat(rightScale);
  let index = 0;
  for (; index + 1 < length; index += 2) {
    target.setLanes(
      index,
      f64x2.add(f64x2.mul(leftLanes, left.lanes(index)), f64x2.mul(rightLanes, right.lanes(index))),
    );
  }
  if (index < length) target[index] = leftScale * left[index] + rightScale * right[index];
}

/** max over i of leftScale·left[i] + rightScale·right[i] */
export function largestCombination(leftScale: f64, left: Floats, rightScale: f64, right: Floats, length: i32): f64 {
  const leftLanes = f64x2.splat(leftScale);
  const rightLanes = f64x2.splat(rightScale);
  let lanes = f64x2.splat(-Infinity);
  let index = 0;
  for (; index + 1 < length; index += 2) {
    const sum = f64x2.add(f64x2.mul(leftLanes, left.lanes(index)), f64x2.mul(rightLanes, right.lanes(index)));
    // max, not pmax: a NaN must reach the caller, or it would vanish from a bound.
    lanes = f64x2.max(lanes, sum);
  }
  const largest = max(f64x2.extract_lane(lanes, 0), f64x2.extract_lane(lanes, 1));
  return index < length ? max(largest, leftScale * left[index] + rightScale * right[index]) : largest;
}
