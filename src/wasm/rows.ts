// Thin wrappers of the kernels that walk a model's rows.
import type { Payoff } from "../sets/kernel-set.js";
import { wasm } from "./instance.js";
import type { Floats } from "./memory.js";
import type { ResidentModel } from "./model.js";
import { charge } from "./work.js";

/** Writes the payoff as one number per entry. */
export function payoffGradient(model: ResidentModel, { weights, values, extra }: Payoff, result: Floats): void {
  wasm.payoffGradient(model.pointer, weights.pointer, values.pointer, extra?.pointer ?? 0, result.pointer);
  charge(50 + model.entries + 2 * model.pairs);
}

/** ⟨payoff, kernel⟩ */
export function payoffValue(model: ResidentModel, { weights, values, extra }: Payoff, kernel: Floats): number {
  charge(50 + model.entries / 2 + 4 * model.pairs);
  return wasm.payoffValue(model.pointer, weights.pointer, values.pointer, extra?.pointer ?? 0, kernel.pointer);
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

/** A copy of the rows that the policy plays, end to end. It destroys `kernel`. */
export function takePlayedRows(model: ResidentModel, policy: Floats, kernel: Floats): Float64Array {
  const length = wasm.packPlayedRows(model.pointer, policy.pointer, kernel.pointer);
  return kernel.view.slice(0, length);
}
