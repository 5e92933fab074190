// A finite horizon: exact on a rectangular set, and by a search with the hull's bound on any other.
import { readPolicy, roundPolicy } from "../model/policy.js";
import type { Mdp, PolicyInput, StepPolicy } from "../model/types.js";
import type { Replies } from "../solvers/replies.js";
import { present } from "../solvers/result.js";
import type { Run } from "../solvers/run.js";
import type { Result } from "../solvers/types.js";
import { isRecord } from "../validation.js";
import type { Side } from "../wasm/game.js";
import { Induction } from "./induction.js";
import { readPlan, type Schedule } from "./plan.js";
import { KernelSearch } from "./search.js";

/** Where costs cancel, bounds this close, as a share of the largest value or cost, count as met. */
const NARROWEST = 1e-9;

/** The models whose rows hold at the steps 0, 1, … They have no terminal values, since induction adds those. */
export function periodsOf(mdp: Mdp): Mdp[] {
  const { periods = [{}] } = mdp;
  return periods.map((period) => ({ ...mdp, ...period, endCosts: undefined }));
}

/** A checked policy for each step. */
export function readSchedule(mdp: Mdp, policy: PolicyInput | StepPolicy): Schedule {
  if (isRecord(policy)) return readPlan(mdp, policy);
  const byPeriod = periodsOf(mdp).map((period) => readPolicy(period, policy as PolicyInput));
  return (step, _, shares) => shares.set(byPeriod[Math.min(step, byPeriod.length - 1)]);
}

export function answerHorizon(
  mdp: Mdp,
  periods: readonly Replies[],
  run: Run,
  side: Side,
  schedule?: Schedule,
): Result {
  const [first] = periods;
  const { model, set } = first;
  const induction = new Induction(mdp, periods);
  const [{ policy }] = induction.stages;
  const onStep = (step: number): void => {
    if (step + 1 < (mdp.horizon ?? 0)) run.report(0, -Infinity, Infinity);
    run.countIteration();
  };
  const { plan, ...found } = set.rectangular
    ? { ...induction.run({ side, schedule, onStep, nominal: true, limit: run.over }), kernel: first.game.kernel }
    : new KernelSearch(induction, first, run).find(side, schedule);
  // Step 0 may never have been reached.
  if (schedule && mdp.horizon) schedule(0, model.mdp, policy.view);
  else if (policy.magnitude() === 0) policy.view.set(readPolicy(model.mdp, "uniform"));
  if (run.settings.deterministic) roundPolicy(model.layout, policy.view);
  run.report(found.value, found.lower, found.upper, true);
  const costs = model.criterion.costRange();
  const largest = Math.max(costs.upper - costs.lower, induction.values.magnitude());
  const narrowest =
    NARROWEST * (mdp.endCosts?.reduce((most, cost) => Math.max(most, Math.abs(cost)), largest) ?? largest);
  const result = present(set, run, {
    ...found,
    policy,
    values: induction.values.view,
    narrowest,
    endCosts: mdp.endCosts,
  });
  return Object.assign(result, { policyByStep: plan });
}
