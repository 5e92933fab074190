// Values and gradients under one kernel. Rows of pairs with weight 0 are never read.
import { copy, dot, scatter } from "../linalg/vector";
import { Floats, Integers, OptionalFloats } from "../memory";
import { expectation, Model } from "./model";

/** Σ kernel(s′|pair)·extra(pair, s′), for an optional `extra`. */
export function expectedExtra(model: Model, pair: i32, kernel: Floats, extra: OptionalFloats): f64 {
  if (!extra.present) return 0;
  const start = model.pairStart[pair];
  return dot(kernel.from(start), extra.from(start), model.pairStart[pair + 1] - start);
}

/** Q(pair) = Σ P(s′)·(c + γV(s′)) */
export function actionValue(model: Model, pair: i32, kernel: Floats, values: Floats): f64 {
  const future = values.present ? model.discount * expectation(model, pair, kernel, values) : 0;
  return model.pairCost[pair] + expectedExtra(model, pair, kernel, model.entryCost) + future;
}

export function actionValues(model: Model, first: i32, end: i32, kernel: Floats, values: Floats, result: Floats): void {
  for (let pair = first; pair < end; pair++) result[pair] = actionValue(model, pair, kernel, values);
}

/** result = c_π + γP_π·values, or c_π alone without `values`. */
export function policyUpdate(
  model: Model,
  policy: Floats,
  kernel: Floats,
  values: OptionalFloats,
  result: Floats,
): void {
  for (let state = 0; state < model.states; state++) {
    let sum: f64 = 0;
    for (let pair = model.stateStart[state], last = model.stateStart[state + 1]; pair < last; pair++) {
      if (policy[pair] > 0) sum += policy[pair] * actionValue(model, pair, kernel, values);
    }
    result[state] = sum;
  }
}

/** By pair, the largest size of a cost that it can have, in a model with entry costs. */
export function measureCosts(model: Model, sizes: Floats): void {
  for (let pair = 0; pair < model.pairs; pair++) {
    let largest: f64 = 0;
    for (let entry = model.pairStart[pair], end = model.pairStart[pair + 1]; entry < end; entry++) {
      largest = max(largest, abs(model.entryCost[entry]));
    }
    sizes[pair] = abs(model.pairCost[pair]) + largest;
  }
}

/** The largest size of a cost that the policy can meet in one step, averaged over its actions. */
export function playedCostSize(model: Model, sizes: Floats, policy: Floats): f64 {
  let largest: f64 = 0;
  for (let state = 0; state < model.states; state++) {
    let sum: f64 = 0;
    for (let pair = model.stateStart[state], last = model.stateStart[state + 1]; pair < last; pair++) {
      sum += policy[pair] * abs(sizes[pair]);
    }
    if (sum > largest) largest = sum;
  }
  return largest;
}

/** result(s, a) = max(0, byState(s))·byPair(s, a): d·π weighs the kernel's gradient, and d·Q is the policy's. */
export function scaleByState(model: Model, byState: Floats, byPair: Floats, result: Floats): void {
  for (let state = 0; state < model.states; state++) {
    const scale = max(byState[state], 0);
    for (let pair = model.stateStart[state], last = model.stateStart[state + 1]; pair < last; pair++) {
      result[pair] = scale * byPair[pair];
    }
  }
}

export function subtractByState(model: Model, byState: Floats, byPair: Floats): void {
  for (let state = 0; state < model.states; state++) {
    for (let pair = model.stateStart[state]; pair < model.stateStart[state + 1]; pair++) byPair[pair] -= byState[state];
  }
}

/** The payoff as one number per entry: weights·(extra + γ·values). */
export function payoffGradient(
  model: Model,
  weights: Floats,
  values: Floats,
  extra: OptionalFloats,
  result: Floats,
): void {
  const next = model.next;
  const discount = model.discount;
  for (let pair = 0; pair < model.pairs; pair++) {
    const weight = weights[pair];
    for (let entry = model.pairStart[pair], end = model.pairStart[pair + 1]; entry < end; entry++) {
      result[entry] = weight * (discount * values[next[entry]] + (extra.present ? extra[entry] : 0));
    }
  }
}

/** ⟨payoff, kernel⟩ */
export function payoffValue(model: Model, weights: Floats, values: Floats, extra: OptionalFloats, kernel: Floats): f64 {
  let sum: f64 = 0;
  for (let pair = 0; pair < model.pairs; pair++) {
    if (!(weights[pair] > 0)) continue;
    const future = model.discount * expectation(model, pair, kernel, values);
    sum += weights[pair] * (expectedExtra(model, pair, kernel, extra) + future);
  }
  return sum;
}

/** Adds scale·kernel(s′|pair) to result(s′). */
export function addRow(model: Model, pair: i32, kernel: Floats, scale: f64, result: Floats): void {
  const start = model.pairStart[pair];
  scatter(result, scale, kernel.from(start), model.next.from(start), model.pairStart[pair + 1] - start);
}

/** Adds the discounted inflow γ·Σ weights(pair)·kernel(s′|pair) to result(s′). */
export function addInflow(model: Model, weights: Floats, kernel: Floats, result: Floats): void {
  for (let pair = 0; pair < model.pairs; pair++) {
    if (weights[pair] > 0) addRow(model, pair, kernel, model.discount * weights[pair], result);
  }
}

export function copyRow(model: Model, pair: i32, source: Floats, target: Floats): void {
  const start = model.pairStart[pair];
  copy(target.from(start), source.from(start), model.pairStart[pair + 1] - start);
}

/** Gives the pairs of weight 0 the rows of `fallback`. */
export function completeKernel(model: Model, weights: Floats, fallback: Floats, kernel: Floats): void {
  for (let pair = 0; pair < model.pairs; pair++) if (!(weights[pair] > 0)) copyRow(model, pair, fallback, kernel);
}

/** `packChanges` counts its way to these. */
export enum Change {
  Same,
  Zero,
  Listed,
}

/**
 * Encodes the played rows against `fallback`, one `Change` of a byte per entry. A listed number
 * moves to the front of `kernel`. Returns the count of those numbers.
 */
export function packChanges(model: Model, policy: Floats, fallback: Floats, kernel: Floats, codes: Integers): i32 {
  let packed = 0;
  let code = changetype<usize>(codes);
  for (let pair = 0; pair < model.pairs; pair++) {
    if (!(policy[pair] > 0)) continue;
    for (let entry = model.pairStart[pair], end = model.pairStart[pair + 1]; entry < end; entry++) {
      const bits = reinterpret<i64>(kernel[entry]);
      const differs = i32(bits !== reinterpret<i64>(fallback[entry]));
      const listed = differs & i32(bits !== 0);
      store<u8>(code++, differs + listed);
      kernel[packed] = reinterpret<f64>(bits);
      packed += listed;
    }
  }
  return packed;
}
