// The total cost at discount 1, on a rectangular set: graph analysis, strategy iteration, and a proof of each bound.
import { copyRows } from "../solvers/kernel-rows.js";
import type { Replies } from "../solvers/replies.js";
import type { Findings } from "../solvers/result.js";
import type { Run } from "../solvers/run.js";
import type { Side } from "../wasm/game.js";
import { Analysis } from "./analysis.js";
import { StrategyIteration } from "./iteration.js";
import { Proof } from "./proof.js";
import { atStart } from "./strategies.js";

/** Where costs of both signs cancel, bounds this close, as a share of the largest value or cost, count as met. */
const NARROWEST = 1e-8;

/** The policy minimises or maximises, as `side` says, or is given. */
export function findTotal(replies: Replies, run: Run, side: Side, given?: Float64Array): Findings {
  const { model, shared, game } = replies;
  const only = given ?? (model.mostActions > 1 ? undefined : new Float64Array(model.pairs).fill(1));
  const policySide = only ? 0 : side;
  const analysis = new Analysis(replies, policySide, only);
  const { miss, range, live } = analysis;
  const settled = atStart(model, analysis.values);
  let { lower, upper } = settled ? { lower: settled, upper: settled } : range;
  const strategies: StrategyIteration = new StrategyIteration(replies, analysis, run, () => {
    run.report(atStart(model, strategies.values.view), lower, upper, true);
    run.countIteration();
  });
  const { policy, kernel, values } = strategies;
  const proof = new Proof(replies, analysis, strategies, run);
  const outer = policySide >= 0 ? 0 : miss < 0 || (miss === 0 && range.lower >= 0) ? 1 : -1;

  strategies.open();
  strategies.iterate(outer, policySide);
  // Where the policy may mix, each side's own half of the saddle point gives its bound.
  const spoiler = shared && outer < 0 ? strategies.saddleKernel() : kernel;
  if (!settled) lower = proof.lower(spoiler, outer ? undefined : policy);
  if (shared && outer > 0) {
    strategies.takeSaddlePolicy();
    strategies.iterate(0, 0);
  }
  if (!settled) upper = proof.upper(policySide > 0 ? undefined : policy);
  const found = values.view.slice();
  run.report(atStart(model, found), lower, upper, true);

  if (shared && policySide > 0) {
    // Each row was found with its state's whole budget, so those that are not played give way to a member's.
    replies.respond(values, policy);
    for (let pair = 0; pair < model.pairs; pair++)
      if (!policy.view[pair]) copyRows(model, pair, pair + 1, game.kernel, kernel);
  }
  const costs = model.criterion.costRange();
  const largest = live.reduce((most, state) => Math.max(most, Math.abs(found[state])), costs.upper - costs.lower);
  const narrowest = range.lower < 0 && range.upper > 0 ? NARROWEST * largest : 0;
  const nominalValue = atStart(model, strategies.valuesUnder(model.nominal));
  return { policy, kernel, values: found, value: atStart(model, found), lower, upper, nominalValue, narrowest };
}
