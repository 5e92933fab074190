// A cheap bound for a ball that a large model shares. With d⁰ and V⁰ at the centre, and weights w = d⁰·π,
//   V(P) − V(P⁰) = Σ w·(P − P⁰)·(c + γV⁰) + γ·Σ w·(P − P⁰)·(V_P − V⁰).
// The oracle bounds the first sum. The second is at most γ/2 · span(V_P − V⁰) · Σ w·‖P − P⁰‖₁, and one sweep in each
// direction bounds that span. Both sums shrink with the largest weight, so the bound tightens as the model grows.
import type { Distance } from "../../sets/kinds/kind.js";
import type { Evaluator } from "../../wasm/evaluator.js";
import { Floats, withMemory } from "../../wasm/memory.js";
import type { ResidentRows } from "../../wasm/row-set.js";
import { allocateSweep, payoffValue } from "../../wasm/rows.js";

/** Covers the rounding of the sums in `largestVariation`. */
const VARIATION_ROUNDING = 1e-9;

/** The most that Σ weights·‖P − P⁰‖₁ can be within the ball. */
function largestVariation({ model, definition }: ResidentRows, distance: Distance, weights: Float64Array): number {
  const { budget } = definition;
  const { pairStart } = model.layout;
  const given = definition.weights?.view;
  const linear = distance.shape === "l1";
  let free = 0;
  let total = 0;
  let shared = 0;
  for (let pair = 0; pair < model.pairs; pair++) {
    const length = pairStart[pair + 1] - pairStart[pair];
    if (length === 1 || weights[pair] === 0) continue;
    const row =
      distance.weights === "entry"
        ? given?.subarray(pairStart[pair], pairStart[pair + 1])
        : given?.subarray(pair, pair + 1);
    total += 2 * weights[pair];
    if (row?.includes(0)) free += 2 * weights[pair];
    else if (linear) shared = Math.max(shared, weights[pair] * distance.variation(row, length));
    else shared += weights[pair] ** 2 * distance.variation(row, length);
  }
  return Math.min(total, free + (linear ? budget * shared : Math.sqrt(budget * shared)));
}

export interface Variation {
  /** A bound on the policy's worst case. */
  readonly upper: number;
  /** No member moves any d(s) further than this from d⁰(s), which the evaluator is left holding. */
  readonly occupancyShift: number;
}

export function variationBound(
  rows: ResidentRows,
  distance: Distance,
  policy: Floats,
  evaluator: Evaluator,
): Variation {
  const { model } = rows;
  const { criterion, states } = model;
  const { center } = rows.definition;
  return withMemory(() => {
    const sweep = allocateSweep(model);
    const value = evaluator.evaluate(policy, center);
    const { values } = evaluator;
    const valueError = evaluator.valueError(policy, center);
    const flowError = evaluator.flowError(policy, center);
    const payoff = evaluator.kernelGradient(policy);
    const linear = rows.maximize(payoff, sweep.kernel) - payoffValue(model, payoff, center);

    rows.respond(values, policy, sweep);
    const rise = Math.max(0, sweep.upper.largestExcess(values));
    const negated = new Floats(states).combine(-1, values, 0, values);
    rows.respond(negated, policy, sweep, -1);
    const fall = Math.max(0, sweep.upper.largestExcess(negated));
    const rounding = evaluator.rounding(policy);
    const span = criterion.total(rise + fall) + 2 * rounding;
    const moved =
      0.5 * criterion.discount * largestVariation(rows, distance, payoff.weights.view) * (1 + VARIATION_ROUNDING);
    // The solves for V⁰ and d⁰ are inexact, and the two long sums of the linear term round.
    const sums = criterion.total(Number.EPSILON * model.pairs * (values.magnitude() + model.costSize(policy)));
    const errors = (1 + flowError) * valueError + flowError * span + sums + 2 * rounding;
    // Mᵀ(d − d⁰) = γ·Σ w·(P − P⁰), and no entry of M⁻¹ is above the horizon.
    return { upper: value + linear + moved * span + errors, occupancyShift: criterion.total(moved + flowError) };
  });
}
