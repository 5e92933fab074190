// A policy under the model's own kernel; `withKernel` gives the model another. Results keep the model's sign.
import { spanOf } from "../criterion/question.js";
import { requireMdp } from "../model/create.js";
import { byOutcome } from "../model/kernel.js";
import { signedCost } from "../model/outcomes.js";
import { byStateAndAction, readPolicy } from "../model/policy.js";
import { endCost, solverModel } from "../model/terminal.js";
import type { Kernel, Mdp, PolicyInput } from "../model/types.js";
import { ballLayout, check } from "../sets/fields.js";
import type { Support } from "../sets/types.js";
import { evaluate } from "../solvers/index.js";
import { Evaluator } from "../wasm/evaluator.js";
import { Floats, withMemory } from "../wasm/memory.js";
import { ResidentModel } from "../wasm/model.js";
import { payoffGradient, scaleByState } from "../wasm/rows.js";
import { requireStationary } from "./stationary.js";

/** One number per outcome, in the order of a `Kernel`. `linearOracle` accepts it. */
export interface KernelGradient extends Omit<Kernel, "probability"> {
  readonly weight: Float64Array;
}

function evaluated<Value>(
  mdp: Mdp,
  policy: PolicyInput,
  read: (evaluator: Evaluator, policy: Floats) => Value,
  support?: Support,
): Value {
  requireMdp(mdp);
  const byPair = readPolicy(mdp, policy);
  return withMemory(() => {
    const resident = Floats.from(byPair);
    requireStationary(mdp, resident);
    const solved = solverModel(mdp);
    const evaluator = new Evaluator(new ResidentModel(solved, ballLayout(solved, { support })));
    evaluator.evaluate(resident, evaluator.model.nominal);
    return read(evaluator, resident);
  });
}

function signed(mdp: Mdp, costs: Floats): Float64Array {
  return costs.view.map((cost) => (mdp.objective === "cost" ? cost : 0 - cost));
}

function actionValuesOf(evaluator: Evaluator): Floats {
  const result = new Floats(evaluator.model.pairs);
  evaluator.actionValues(evaluator.model.nominal, result);
  return result;
}

/** V(s): the value from each state. */
export function stateValues(mdp: Mdp, policy: PolicyInput): number[] {
  requireMdp(mdp);
  if (spanOf(mdp) !== "discounted") return evaluate(mdp, policy).stateValues;
  return evaluated(mdp, policy, ({ values }) =>
    Array.from(values.view, (cost, state) => signedCost(mdp, cost + endCost(mdp, state))),
  );
}

/** Q(s,a) by `[state][action]`; `NaN` for an action that a state lacks. */
export function actionValues(mdp: Mdp, policy: PolicyInput): number[][] {
  return evaluated(mdp, policy, (evaluator) =>
    byStateAndAction(mdp, signed(mdp, actionValuesOf(evaluator)), Number.NaN),
  );
}

/** d(s): the discounted number of visits to each state. Without terminal states it sums to 1/(1 − γ). */
export function occupancy(mdp: Mdp, policy: PolicyInput): number[] {
  return evaluated(mdp, policy, (evaluator) =>
    Array.from(evaluator.solveOccupancy().view, (visits) => Math.max(0, visits)),
  );
}

/** ∂V(ρ)/∂π(a|s) = d(s)·Q(s,a), by `[state][action]`; 0 for an action that a state lacks. */
export function policyGradient(mdp: Mdp, policy: PolicyInput): number[][] {
  return evaluated(mdp, policy, (evaluator) => {
    const gradient = actionValuesOf(evaluator);
    scaleByState(evaluator.model, evaluator.solveOccupancy(), gradient, gradient);
    return byStateAndAction(mdp, signed(mdp, gradient));
  });
}

/** ∂V(ρ)/∂P(s′|s,a) = d(s)·π(a|s)·(c(s,a,s′) + γV(s′)), on the model's outcomes or, with `"full"`, on all. */
export function kernelGradient(
  mdp: Mdp,
  policy: PolicyInput,
  options: { readonly support?: Support } = {},
): KernelGradient {
  check.record(options, "The options argument", ["support"]);
  const read = (evaluator: Evaluator, resident: Floats): KernelGradient => {
    const { model } = evaluator;
    const { pairStart, pairCost } = model.layout;
    const gradient = new Floats(model.entries);
    const payoff = evaluator.kernelGradient(resident);
    payoffGradient(model, payoff, gradient);
    const entries = gradient.view;
    payoff.weights.view.forEach((weight, pair) => {
      for (let entry = pairStart[pair]; entry < pairStart[pair + 1]; entry++) entries[entry] += weight * pairCost[pair];
    });
    const { probability: weight, ...keys } = byOutcome(mdp, model.layout, signed(mdp, gradient));
    return { ...keys, weight };
  };
  return evaluated(mdp, policy, read, options.support);
}
