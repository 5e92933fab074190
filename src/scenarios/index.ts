// A list of scenarios of which one holds throughout. A policy's value under each is exact, and the objective is the
// risk of those values. No bound rests on a blend of scenarios, which is no member of the list.
import { missCost, spanOf } from "../criterion/question.js";
import { RobustMdpError } from "../errors.js";
import { PlanWriter, readPlan, type Schedule } from "../horizon/plan.js";
import { isTerminal } from "../model/lookup.js";
import { readPolicy, roundPolicy } from "../model/policy.js";
import type { Mdp } from "../model/types.js";
import type { ScenarioSet } from "../sets/scenarios/scenario-set.js";
import { present } from "../solvers/result.js";
import type { Run } from "../solvers/run.js";
import type { Result } from "../solvers/types.js";
import { ChainValues } from "../total/chain-values.js";
import { Floats } from "../wasm/memory.js";
import type { ResidentModel } from "../wasm/model.js";
import { policyUpdate } from "../wasm/rows.js";
import { processOf, Scenarios } from "./members.js";
import { ScenarioSearch } from "./search.js";

/** A policy by pair, and with a horizon by step and pair. */
function layOut({ horizon = 1 }: Mdp, { mdp, pairs }: ResidentModel, given: Float64Array | Schedule): Floats {
  if (typeof given !== "function") return Floats.from(given);
  const policy = new Floats(horizon * pairs);
  for (let step = 0; step < horizon; step++) given(step, mdp, policy.part(step * pairs, pairs).view);
  return policy;
}

function planOf(steps: number, { layout, pairs }: ResidentModel, policy: Floats): Result["policyByStep"] {
  const writer = new PlanWriter();
  for (let step = steps - 1; step >= 0; step--) writer.add(step, layout, policy.part(step * pairs, pairs).view);
  return writer.finish();
}

/** `evaluate` for a `given` policy, and `solve` without. At discount 1, the model must have a bound on its steps. */
export function answerScenarios(mdp: Mdp, set: ScenarioSet, run: Run, given?: Float64Array | Schedule): Result {
  const { model, labels } = set;
  const { horizon } = mdp;
  const scenarios = new Scenarios(mdp, set, run.settings.nature === "cooperative" ? -1 : 1);
  const { risk } = scenarios;
  const least = horizon === undefined ? model.criterion.valueRange().lower : -Infinity;
  const search = given ? undefined : new ScenarioSearch(scenarios, run, least);
  search?.solve();
  const policy = search?.policy ?? layOut(mdp, model, given as Float64Array | Schedule);

  const { values, stateValues, errors, narrowest } = scenarios.appraise(policy);
  if (!Number.isFinite(values.magnitude() + errors.magnitude()))
    throw new RobustMdpError("numerical-failure", "The values overflowed. Rescale the costs.");
  const [weights, moved] = [new Floats(risk.count), new Floats(risk.count)];
  const [lower, upper] = [-1, 1].map(
    (sign) => risk.weigh(moved.combine(1, values, sign, errors), weights) + sign * risk.rounding(moved, weights),
  );
  const value = risk.weigh(values, weights);
  const mixed = Floats.zeros(model.states);
  let worst = -1;
  weights.view.forEach((weight, scenario) => {
    if (weight > 0) mixed.combine(1, mixed, weight, stateValues.each[scenario]);
    if (weight > 0 && !(risk.side * (values.view[scenario] - values.view[worst]) <= 0)) worst = scenario;
  });
  if (!search) run.countIteration();
  const bounds = search ? { lower: search.lower, upper: search.upper } : { lower, upper };
  run.report(value, bounds.lower, bounds.upper, true);

  const kernel = set.hull.write(worst, new Floats(model.entries));
  const nominalValue = processOf(mdp, model).evaluate(policy, model.nominal);
  const first = horizon === 0 ? Floats.from(readPolicy(mdp, "uniform")) : policy.part(0, model.pairs);
  if (horizon === 0 && search) roundPolicy(model.layout, first.view);
  const endCosts = horizon === undefined ? undefined : mdp.endCosts;
  const findings = { ...bounds, policy: first, kernel, value, values: mixed.view, nominalValue, narrowest, endCosts };
  return Object.assign(present(set, run, findings), {
    ...(horizon !== undefined && { policyByStep: planOf(horizon, model, policy) }),
    scenarios: labels,
    scenarioValues: Array.from(values.view, (each) => run.signed(each + run.start.cost)),
    scenarioWeights: Array.from(weights.view),
  });
}

/** The totals of a policy that need not end, which may be infinite. */
function totalsOf({ model, hull }: ScenarioSet, policy: Floats): number[] {
  const { mdp, layout, states } = model;
  const miss = model.sign * missCost(mdp);
  const chain = new ChainValues(model, miss, () => false);
  const [kernel, costs, zeros] = [new Floats(model.entries), new Floats(states), Floats.zeros(states)];
  const ends = mdp.initial.map((_, state) => (isTerminal(layout, state) ? miss : 0));
  for (const state of mdp.goal ?? []) ends[state] = 0;
  return hull.kernels.map((_, scenario) => {
    const values = ends.slice();
    policyUpdate(model, policy, hull.write(scenario, kernel), zeros, costs);
    chain.update(policy, kernel, costs.view, values, []);
    chain.solve(costs.view, values);
    return mdp.initial.reduce((sum, chance, state) => (chance ? sum + chance * values[state] : sum), 0);
  });
}

/** Adds to the result of a rectangular scope what its policy is worth if each scenario holds throughout. */
export function addScenarioValues(mdp: Mdp, set: ScenarioSet, run: Run, result: Result): Result {
  if (mdp.periods || (result.policyByStep && result.status === "stopped")) return result;
  const { model } = set;
  const plan = result.policyByStep;
  const policy = layOut(mdp, model, plan ? readPlan(mdp, plan) : readPolicy(mdp, result.policy));
  const values = spanOf(mdp) === "total" ? totalsOf(set, policy) : new Scenarios(mdp, set).appraise(policy).values.view;
  const scenarioValues = Array.from(values, (value) => run.signed(value + run.start.cost));
  return Object.assign(result, { scenarios: set.labels, scenarioValues });
}
