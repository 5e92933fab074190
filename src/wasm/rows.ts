// Thin wrappers of the routines that walk a model's rows.
import { Change } from "../../build/generated/boundary.js";
import { wasm } from "./instance.js";
import { Floats, Integers } from "./memory.js";
import type { ResidentModel } from "./model.js";
import type { Course, Payoff, Sweep } from "./types.js";
import { charge } from "./work.js";

export function allocateSweep({ entries, states }: ResidentModel): Sweep {
  return { kernel: new Floats(entries), lower: new Floats(states), upper: new Floats(states) };
}

/** Writes the payoff as one number per entry. */
export function payoffGradient(model: ResidentModel, { weights, values, extra }: Payoff, result: Floats): void {
  wasm.payoffGradient(model.pointer, weights.pointer, values.pointer, extra?.pointer, result.pointer);
  charge(50 + model.entries + 2 * model.pairs);
}

/** ⟨payoff, kernel⟩ */
export function payoffValue(model: ResidentModel, { weights, values, extra }: Payoff, kernel: Floats): number {
  charge(50 + model.entries / 2 + 4 * model.pairs);
  return wasm.payoffValue(model.pointer, weights.pointer, values.pointer, extra?.pointer, kernel.pointer);
}

/** Writes Q(s,a) under a kernel, given the values of the next states, for the pairs [first, end). */
export function actionValues(
  model: ResidentModel,
  kernel: Floats,
  values: Floats,
  result: Floats,
  first = 0,
  end = model.pairs,
): void {
  const { pairStart } = model.layout;
  wasm.actionValues(model.pointer, first, end, kernel.pointer, values.pointer, result.pointer);
  charge(50 + pairStart[end] - pairStart[first] + 4 * (end - first));
}

/** result(s, a) = max(0, byState(s))·byPair(s, a) */
export function scaleByState(model: ResidentModel, byState: Floats, byPair: Floats, result: Floats): void {
  wasm.scaleByState(model.pointer, byState.pointer, byPair.pointer, result.pointer);
}

/** Projects each state's part of `policy` onto the simplex, in place. `ones` has `model.mostActions` ones. */
export function projectPolicy(model: ResidentModel, policy: Floats, ones: Floats): void {
  wasm.projectPolicy(model.pointer, policy.pointer, ones.pointer);
  charge(50 + 20 * model.states + 4 * model.pairs);
}

/** The played rows of a kernel, as changes from another. */
export interface Changes {
  /** By played entry: whether it is unchanged, zero, or the next of `numbers`. */
  readonly codes: Uint8Array;
  readonly numbers: Float64Array;
}

/** Copies a kernel out of linear memory in a fraction of its size. It destroys `kernel`. */
export function takeChanges(model: ResidentModel, policy: Floats, fallback: Floats, kernel: Floats): Changes {
  const { pairStart } = model.layout;
  const shares = policy.view;
  let played = 0;
  for (let pair = 0; pair < shares.length; pair++)
    if (shares[pair] > 0) played += pairStart[pair + 1] - pairStart[pair];
  const codes = new Integers(Math.ceil(played / 4));
  const count = wasm.packChanges(model.pointer, policy.pointer, fallback.pointer, kernel.pointer, codes.pointer);
  return { codes: codes.bytes(played), numbers: kernel.view.slice(0, count) };
}

/** The kernel that `takeChanges` took, given the same policy and fallback. */
export function applyChanges(
  pairStart: Int32Array,
  policy: Float64Array,
  fallback: Float64Array,
  changes: Changes,
): Float64Array {
  const kernel = fallback.slice();
  for (let pair = 0, played = 0, listed = 0; pair < policy.length; pair++) {
    if (!(policy[pair] > 0)) continue;
    for (let entry = pairStart[pair]; entry < pairStart[pair + 1]; entry++) {
      const code = changes.codes[played++];
      if (code !== Change.same) kernel[entry] = code === Change.zero ? 0 : changes.numbers[listed++];
    }
  }
  return kernel;
}

/** Writes c_π + γP_π·values. */
export function policyUpdate(
  model: ResidentModel,
  policy: Floats,
  kernel: Floats,
  values: Floats,
  result: Floats,
): void {
  wasm.policyUpdate(model.pointer, policy.pointer, kernel.pointer, values.pointer, result.pointer);
  charge(50 + model.entries + 4 * model.pairs);
}

/** Adds the discounted inflow γ·Σ weights(pair)·kernel(s′|pair) to result(s′). */
export function addInflow(model: ResidentModel, weights: Floats, kernel: Floats, result: Floats): void {
  wasm.addInflow(model.pointer, weights.pointer, kernel.pointer, result.pointer);
  charge(50 + model.entries + 4 * model.pairs);
}

/** Sweeps all states. */
export function sweepAll({ rectangle, improves, values, policy, sweep }: Course): void {
  if (improves) rectangle.improve(values, policy, sweep);
  else rectangle.respond(values, policy, sweep);
}

/**
 * Evens out the ties of the last sweep, in its kernel and in the policy that is returned. That is a copy in `scratch`,
 * unless the policy is fixed. See assembly/mdp/ties.ts.
 */
export function shareTies(model: ResidentModel, course: Course, tolerance: number, scratch: Floats): Floats {
  const { rectangle, improves, values, policy, sweep } = course;
  const chooses = improves || rectangle.picksPolicy === true;
  const shares = chooses ? scratch.copy(policy) : policy;
  wasm.shareTies(
    model.pointer,
    values.pointer,
    sweep.lower.pointer,
    tolerance,
    chooses,
    rectangle.fallback?.pointer,
    shares.pointer,
    sweep.kernel.pointer,
  );
  charge(20 + 4 * model.states + model.pairs / 2);
  return shares;
}
