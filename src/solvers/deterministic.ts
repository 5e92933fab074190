// Deterministic policies where a state's actions share nature's choice. One action gets all of that choice, so such a
// policy has the same worst case as under scope "pair", and there the optimum is deterministic anyway.
import type { Mdp } from "../model/types.js";
import type { Uncertainty } from "../sets/types.js";
import type { Ask } from "./ask.js";
import { startClock } from "./run.js";
import type { Options, Result } from "./types.js";

/** The first of the two calls gets this share of a time limit, and the second at least the other share. */
const TIME_SHARES = { solve: 0.7, evaluate: 0.1 };

/** Nothing, unless the call asks for a deterministic policy against a set of scope "state". */
export function solveByPairs(
  ask: Ask,
  mdp: Mdp,
  set: Uncertainty | null | undefined,
  options: Options,
): Result | undefined {
  if (options?.deterministic !== true || !set || (set as { scope?: unknown }).scope !== "state") return undefined;
  const { nature, timeLimit, tolerance, method } = options;
  // A helping nature makes every optimum deterministic.
  if (nature === "cooperative") return undefined;
  const start = startClock(options) ?? 0;
  const limited = typeof timeLimit === "number" && timeLimit > 0;
  const byPair = { ...set, scope: "pair" } as Uncertainty;
  const solved = ask(mdp, byPair, { ...options, ...(limited && { timeLimit: TIME_SHARES.solve * timeLimit }) });
  // That kernel's unplayed rows need not fit the state's choice, so a member comes from an evaluation.
  const left = limited
    ? Math.max(TIME_SHARES.evaluate * timeLimit, timeLimit - (performance.now() - start) / 1000)
    : undefined;
  const result = ask(mdp, set, { method, tolerance, timeLimit: left }, [solved.policyByStep ?? solved.policy]);
  const { value } = result;
  const bounds = { lower: Math.min(solved.bounds.lower, value), upper: Math.max(solved.bounds.upper, value) };
  const status = solved.status === "optimal" ? result.status : solved.status;
  const { policy, policyByStep, iterations } = solved;
  return Object.assign(result, { bounds, status, policy, iterations, ...(policyByStep && { policyByStep }) });
}
