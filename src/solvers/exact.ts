import type { Task } from "../criterion/criterion.js";
import type { Floats } from "../wasm/memory.js";
import type { Answer, Workspace } from "./workspace.js";

/** With no tolerance given, exact methods go on to six digits in every state, or else eight in the value. */
const DEFAULT_STATE_AIM = 5e-7;
const DEFAULT_AIM = 1e-8;
/** The result's own solve moves the value a little, so the aim lies inside the tolerance. */
const AIM_SHARE = 0.9;
/** One more iteration and the result's two solves must fit in the time. They take about this many iterations. */
const CLOSING_ITERATIONS = 2.5;

/** Policy or value iteration on a rectangular set, by its own operator or by `rectangle`. */
export function iterateExactly(
  { set, run, bellman }: Workspace,
  policy: Floats,
  task: Task,
  rectangle = set.hull,
): Answer {
  let lastSweep = run.seconds;
  bellman.run(rectangle, policy, {
    task,
    aim: AIM_SHARE * (run.settings.tolerance ?? DEFAULT_AIM),
    stateAim: run.settings.tolerance === undefined ? DEFAULT_STATE_AIM : 0,
    valueIteration: run.settings.method === "value-iteration",
    limit: run.over,
    onSweep: (lower, upper) => {
      run.reserve(CLOSING_ITERATIONS * (run.seconds - lastSweep));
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
