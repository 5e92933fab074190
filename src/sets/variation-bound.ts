// A cheap bound for a ball that a large model shares. With d⁰ and V⁰ at the centre, and weights w = d⁰·π,
//   V(P) − V(P⁰) = Σ w·(P − P⁰)·(c + γV⁰) + γ·Σ w·(P − P⁰)·(V_P − V⁰).
// The oracle bounds the first sum. The second is at most γ/2 · span(V_P − V⁰) · Σ w·‖P − P⁰‖₁, and one sweep in each
// direction bounds that span. Both sums shrink with the largest weight, so the bound tightens as the model grows.
import type { Evaluator } from "../wasm/evaluator.js";
import { Floats, withMemory } from "../wasm/memory.js";
import type { RowKernels } from "../wasm/row-kernels.js";
import { allocateSweep, payoffValue } from "../wasm/rows.js";

/** The most that Σ weights·‖P − P⁰‖₁ can be within the ball. */
function largestVariation({ model, definition }: RowKernels, weights: Float64Array): number {
  const { kind, budget } = definition;
  const { pairStart } = model.layout;
  const given = definition.weights?.view;
  let free = 0;
  let total = 0;
  let shared = 0;
  for (let pair = 0; pair < model.pairs; pair++) {
    const length = pairStart[pair + 1] - pairStart[pair];
    if (length === 1 || weights[pair] === 0) continue;
    const row =
      kind === "l1" || kind === "l2"
        ? given?.subarray(pairStart[pair], pairStart[pair + 1])
        : given?.subarray(pair, pair + 1);
    total += 2 * weights[pair];
    const least = row?.reduce((smallest, weight) => Math.min(smallest, weight)) ?? 1;
    if (least === 0) free += 2 * weights[pair];
    else if (kind === "l1") shared = Math.max(shared, weights[pair] / least);
    // ‖P − P⁰‖₁² ≤ C·distance: C = Σ 1/w by Cauchy-Schwarz for l2, where `row` holds 1/(2w), and 2/w by Pinsker.
    else
      shared +=
        weights[pair] ** 2 * (kind === "l2" ? (row?.reduce((sum, half) => sum + 2 * half, 0) ?? length) : 2 / least);
  }
  return Math.min(total, free + (kind === "l1" ? budget * shared : Math.sqrt(budget * shared)));
}

export interface Variation {
  /** A bound on the policy's worst case. */
  readonly upper: number;
  /** No member moves any d(s) further than this from d⁰(s), which the evaluator is left holding. */
  readonly occupancyShift: number;
}

export function variationBound(kernels: RowKernels, policy: Floats, evaluator: Evaluator): Variation {
  const { model } = kernels;
  const { discount, states } = model;
  const { center } = kernels.definition;
  return withMemory(() => {
    const sweep = allocateSweep(model);
    const value = evaluator.evaluate(policy, center);
    const { values } = evaluator;
    const valueError = evaluator.valueError(policy, center);
    const flowError = evaluator.flowError(policy, center);
    const payoff = evaluator.kernelGradient(policy);
    const linear = kernels.maximize(payoff, sweep.kernel) - payoffValue(model, payoff, center);

    kernels.respond(values, policy, sweep);
    const rise = Math.max(0, sweep.upper.largestExcess(values));
    const negated = new Floats(states).combine(-1, values, 0, values);
    kernels.respond(negated, policy, sweep, -1);
    const fall = Math.max(0, sweep.upper.largestExcess(negated));
    const rounding = evaluator.rounding(policy);
    const span = (rise + fall) / (1 - discount) + 2 * rounding;
    const moved = 0.5 * discount * largestVariation(kernels, payoff.weights.view) * (1 + 1e-9);
    // The solves for V⁰ and d⁰ are inexact, and the two long sums of the linear term round.
    const sums =
      (Number.EPSILON * model.pairs * (values.magnitude() + (model.entryCost?.magnitude() ?? 0))) / (1 - discount);
    const errors = (1 + flowError) * valueError + flowError * span + sums + 2 * rounding;
    // Mᵀ(d − d⁰) = γ·Σ w·(P − P⁰), and no entry of M⁻¹ is above 1/(1 − γ).
    return { upper: value + linear + moved * span + errors, occupancyShift: (moved + flowError) / (1 - discount) };
  });
}
