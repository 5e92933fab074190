// `evaluate` on a non-rectangular set at discount 1, where every member ends but the hull can take too long to bound,
// as in a wide likelihood ball. The search runs at a discount near 1. The member that it finds is then evaluated
// without discount, which bounds one side, and the hull bounds the other.
import { withKernel } from "../model/kernel.js";
import { isTerminal } from "../model/lookup.js";
import type { Mdp, PolicyInput } from "../model/types.js";
import type { Uncertainty } from "../sets/types.js";
import type { Ask } from "../solvers/ask.js";
import type { Replies } from "../solvers/replies.js";
import type { Run } from "../solvers/run.js";
import type { Result } from "../solvers/types.js";
import { Arena } from "./arena.js";
import { CALL_TIME } from "./candidates.js";
import { missedEnds } from "./duration.js";
import { graphOf, reversed } from "./graph.js";
import { Probe, supportOf } from "./support.js";

const SEARCH = { discount: 0.999, method: "frank-wolfe", maxIterations: 20 } as const;

/** Whether the graph shows that this policy ends under every member of the hull. */
export function surelyEnds(replies: Replies, shares: Float64Array): boolean {
  const { model, shared, set } = replies;
  const { layout } = model;
  const support = supportOf(replies, new Probe(set));
  const sources = reversed(graphOf(layout, support.possible, shares));
  const live = [...Array(model.states).keys()].filter((state) => !isTerminal(layout, state));
  const arena = new Arena({ layout, sources, support, shared, policySide: 0, shares }, 1);
  return !missedEnds(model, shares) && arena.trap(live, true).length === 0;
}

export function evaluateSlowEnding(ask: Ask, mdp: Mdp, set: Uncertainty, policy: PolicyInput, run: Run): Result {
  const { discount, ...search } = SEARCH;
  const { kernel, law, events } = ask({ ...mdp, discount }, set, { ...run.innerOptions(CALL_TIME), ...search }, [
    policy,
  ]);
  const member = ask(withKernel(mdp, kernel), undefined, run.innerOptions(CALL_TIME), [policy]);
  const hull = ask(mdp, { ...set, scope: "state" } as Uncertainty, run.innerOptions(CALL_TIME), [policy]);
  const natureRaises = (mdp.objective === "cost") !== (run.settings.nature === "cooperative");
  const bounds = {
    lower: (natureRaises ? member : hull).bounds.lower,
    upper: (natureRaises ? hull : member).bounds.upper,
  };
  const { value, stateValues } = member;
  run.over();
  const status = run.status(bounds.upper - bounds.lower <= run.tolerance * Math.abs(value));
  return {
    ...hull,
    value,
    stateValues,
    bounds,
    status,
    kernel,
    method: run.settings.method,
    ...(law && { law, events }),
  };
}
