import { Floats } from "../wasm/memory.js";
import { type Climb, Landscape } from "./climb.js";
import { frankWolfe } from "./frank-wolfe.js";
import { langevin } from "./langevin.js";
import { projectedGradient } from "./projected-gradient.js";
import type { CriticMethod } from "./types.js";
import type { Answer, Workspace } from "./workspace.js";

/** Frank-Wolfe that has not converged in its first steps is zigzagging, which projected steps do not. */
const POLISH_STEPS = { first: 25, further: 50, projected: 200 };
/** The hull's share of a time limit. The climb is what was asked for, so it gets the rest. */
const HULL_TIME = 0.3;
/** Up to this many iterations each is reported, so that a report can draw the whole climb. */
const FULLY_REPORTED = 1000;

export const CRITICS: Record<CriticMethod, Climb> = {
  "frank-wolfe": frankWolfe,
  langevin,
  "projected-gradient": projectedGradient,
};

/** Frank-Wolfe, which is fastest on curved boundaries; then projected steps, where it zigzags toward a face. */
export const polish: Climb = (landscape, point, { stationarity }, watch) => {
  const value = frankWolfe(landscape, point, { maxIterations: POLISH_STEPS.first, stationarity }, watch);
  if (landscape.converged || watch(value)) return value;
  if (!landscape.projectsCheaply)
    return frankWolfe(landscape, point, { maxIterations: POLISH_STEPS.further, stationarity }, watch);
  return projectedGradient(landscape, point, { maxIterations: POLISH_STEPS.projected }, watch);
};

/** `evaluate` by one of the paper's critics alone, with the hull's bound. */
export function evaluateLocally(workspace: Workspace, policy: Floats): Answer {
  const { set, run } = workspace;
  const { critic } = run.settings;
  const landscape = new Landscape(workspace, policy);
  const point = new Floats(set.dimension).copy(set.start);
  const upper = workspace.hullBound(policy, run.timeShare(HULL_TIME));
  let lower = -Infinity;
  CRITICS[critic.method](landscape, point, critic, (value) => {
    run.iterations++;
    if (run.settings.onProgress) lower = Math.max(lower, landscape.provenValue());
    run.report(value, lower, upper, run.iterations <= FULLY_REPORTED);
    return run.over();
  });
  if (!landscape.converged) run.stop();
  landscape.valueAt(point);
  return { policy, lower: landscape.provenValue(), upper, kernel: set.kernelAt(point), point };
}
