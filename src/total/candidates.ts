// `solve` on a non-rectangular set at discount 1, where some policy need not end. The descent over all policies does
// not apply, so this evaluates a few that do end: the best under the centre, over the hull, and under each worst kernel.
// Against an adversary, the optimum under any one member bounds all policies. With a helper, the hull's optimum does.
import { RobustMdpError } from "../errors.js";
import { withKernel } from "../model/kernel.js";
import type { Mdp } from "../model/types.js";
import type { Uncertainty } from "../sets/types.js";
import type { Ask } from "../solvers/ask.js";
import type { Run } from "../solvers/run.js";
import type { Result } from "../solvers/types.js";

/** The centre's and the hull's are tried even after the default budget is spent. */
const FEWEST_POLICIES = 2;
const MOST_POLICIES = 5;
/** Each call gets this share of the time that is left. */
export const CALL_TIME = 0.4;

/** Nothing, if none of these policies is sure to end. */
export function solveByCandidates(
  ask: Ask,
  mdp: Mdp,
  set: Uncertainty,
  isCustom: boolean,
  run: Run,
): Result | undefined {
  const { nature, deterministic, onProgress } = run.settings;
  const helps = nature === "cooperative";
  // From here on, `sign` times a value is a cost.
  const sign = mdp.objective === "cost" ? 1 : -1;
  const [good, bad] = sign > 0 ? (["lower", "upper"] as const) : (["upper", "lower"] as const);
  // Under scope "pair" the optimum does not randomise.
  const scope = deterministic ? "pair" : "state";
  const hull = isCustom ? undefined : ask(mdp, { ...set, scope } as Uncertainty, run.innerOptions(CALL_TIME));
  const queue = [ask(mdp, undefined, run.innerOptions(CALL_TIME)), hull].flatMap((result) =>
    result ? [result.policy] : [],
  );
  const tried = new Set<string>();
  let optimum = helps && hull ? sign * hull.bounds[good] : -Infinity;
  let best: Result | undefined;
  for (const policy of queue) {
    if (tried.has(String(policy))) continue;
    tried.add(String(policy));
    let found: Result;
    try {
      found = ask(mdp, set, run.innerOptions(CALL_TIME), [policy]);
    } catch (error) {
      if (error instanceof RobustMdpError && error.code === "invalid-uncertainty") continue;
      throw error;
    }
    const reply = ask(withKernel(mdp, found.kernel), undefined, run.innerOptions(CALL_TIME));
    queue.push(reply.policy);
    if (!helps) optimum = Math.max(optimum, sign * reply.bounds[good]);
    if (!best || sign * found.value < sign * best.value) best = found;
    const { value } = best;
    const bounds = { ...best.bounds, [good]: sign * Math.min(optimum, sign * value) + 0 };
    const optimal = sign * (bounds[bad] - bounds[good]) <= run.tolerance * Math.abs(value);
    run.countIteration();
    if (onProgress?.({ iteration: run.iterations, seconds: run.seconds, value, bounds }) === false) run.stop();
    const over = optimal || run.over();
    Object.assign(best, { bounds, status: run.status(optimal), iterations: run.iterations });
    if (over || tried.size >= (run.spent() ? FEWEST_POLICIES : MOST_POLICIES)) break;
  }
  return best;
}
