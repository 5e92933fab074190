import type { Floats } from "../wasm/memory.js";
import type { Answer, Workspace } from "./workspace.js";

/** With no tolerance given, exact methods go on to six digits in every state, or else eight in the value. */
const DEFAULT_STATE_AIM = 5e-7;
const DEFAULT_AIM = 1e-8;

/** Policy or value iteration on a rectangular set: `evaluate`, or with `improve`, `solve`. */
export function iterateExactly({ set, run, bellman }: Workspace, policy: Floats, improve: boolean): Answer {
  let lastSweep = run.seconds;
  bellman.run(set.hull, policy, {
    improve,
    aim: 0.9 * (run.settings.tolerance ?? DEFAULT_AIM),
    stateAim: run.settings.tolerance === undefined ? DEFAULT_STATE_AIM : 0,
    valueIteration: run.settings.method === "value-iteration",
    limit: run.over,
    onSweep: (lower, upper) => {
      // One more iteration and the result's two solves must fit in the time.
      run.reserve(2.5 * (run.seconds - lastSweep));
      run.report((lower + upper) / 2, lower, upper, run.settings.method !== "value-iteration");
      run.countIteration();
      lastSweep = run.seconds;
    },
  });
  return {
    policy,
    kernel: bellman.sweep.kernel,
    fallback: set.hull.fallback,
    lower: bellman.lower,
    upper: bellman.upper,
  };
}
