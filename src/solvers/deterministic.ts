// Deterministic policies where a state's actions share nature's choice. One action gets all of that choice, so such a
// policy has the same worst case as under scope "pair", and there the optimum is deterministic anyway.
import type { Mdp } from "../model/types.js";
import type { Uncertainty } from "../sets/types.js";
import type { Ask } from "./ask.js";
import { Clock } from "./clock.js";
import { checkSearchOptions } from "./options.js";
import type { Options, Result } from "./types.js";

/** The first of the two calls gets this share of a time limit. */
const SOLVE_TIME = 0.7;

/** Nothing, unless the call asks for a deterministic policy against a set of scope "state". */
export function solveByPairs(
  ask: Ask,
  mdp: Mdp,
  set: Uncertainty | null | undefined,
  options: Options,
): Result | undefined {
  if (options?.deterministic !== true || !set || (set as { scope?: unknown }).scope !== "state") return undefined;
  const { nature, tolerance, method } = options;
  // A helping nature makes every optimum deterministic.
  if (nature === "cooperative") return undefined;
  checkSearchOptions(options);
  const clock = new Clock(options);
  const byPair = { ...set, scope: "pair" } as Uncertainty;
  const solved = ask(mdp, byPair, { ...options, ...clock.allot(SOLVE_TIME) });
  // That kernel's unplayed rows need not fit the state's choice, so a member comes from an evaluation.
  const result = ask(mdp, set, { method, tolerance, ...clock.allot(1) }, [solved.policyByStep ?? solved.policy]);
  const { value } = result;
  const bounds = { lower: Math.min(solved.bounds.lower, value), upper: Math.max(solved.bounds.upper, value) };
  const status = solved.status === "optimal" ? result.status : solved.status;
  const { policy, policyByStep, iterations } = solved;
  return Object.assign(result, { bounds, status, policy, iterations, ...(policyByStep && { policyByStep }) });
}
