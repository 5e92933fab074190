import { Floats } from "../wasm/memory.js";
import { type Climb, Landscape } from "./climb.js";
import { frankWolfe } from "./frank-wolfe.js";
import { langevin } from "./langevin.js";
import { projectedGradient } from "./projected-gradient.js";
import type { CriticMethod } from "./types.js";
import type { Answer, Workspace } from "./workspace.js";

export const CRITICS: Record<CriticMethod, Climb> = {
  "frank-wolfe": frankWolfe,
  langevin,
  "projected-gradient": projectedGradient,
};

/** Frank-Wolfe, which is fastest on curved boundaries; then projected steps, where it zigzags toward a face. */
export const polish: Climb = (landscape, point, { stationarity }, watch) => {
  const value = frankWolfe(landscape, point, { maxIterations: 25, stationarity }, watch);
  if (landscape.converged || watch(value)) return value;
  if (!landscape.projectsCheaply) return frankWolfe(landscape, point, { maxIterations: 50, stationarity }, watch);
  return projectedGradient(landscape, point, { maxIterations: 200 }, watch);
};

/** `evaluate` by one of the paper's critics alone, with the hull's bound. */
export function evaluateLocally(workspace: Workspace, policy: Floats): Answer {
  const { set, run } = workspace;
  const { critic } = run.settings;
  const landscape = new Landscape(workspace, policy);
  const point = new Floats(set.dimension).copy(set.start);
  const upper = workspace.hullBound(policy, run.timeShare(0.3));
  let lower = -Infinity;
  CRITICS[critic.method](landscape, point, critic, (value) => {
    run.iterations++;
    if (run.settings.onProgress) lower = Math.max(lower, landscape.provenValue());
    run.report(value, lower, upper, run.iterations <= 1000);
    return run.over();
  });
  if (!landscape.converged) run.stopped = true;
  landscape.valueAt(point);
  return { policy, lower: landscape.provenValue(), upper, kernel: set.kernelAt(point) };
}
