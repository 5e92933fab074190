// Algorithm 2 of Li, Kuhn and Sutter: step toward the member that maximises the linearised value,
// until the gap G = ⟨∇V, member − point⟩ is at most ε.
import { type Climb, SUFFICIENT_GAIN } from "./climb.js";

const ITERATIONS = 1000;
/** The theorem's steps are tiny, so it needs many. */
const THEOREM_ITERATIONS = 100_000;
/** The default ε, in units of the resolution. It is far below the tolerance; the theorem's steps cannot get that far. */
const STATIONARITY = 1e4;
const THEOREM_STATIONARITY = 1e10;
/** Backtracking keeps at least this share of a step, in case the parabola is a poor model. */
const SHORTEST_BACKTRACK = 0.05;

export const frankWolfe: Climb = (landscape, point, { maxIterations, stepRule, stationarity }, watch) => {
  const { trial, target, workspace } = landscape;
  const { criterion } = workspace.model;
  const theorem = stepRule === "theorem";
  let value = landscape.valueAt(point);
  landscape.converged = false;
  for (let iteration = 0; iteration < (maxIterations ?? (theorem ? THEOREM_ITERATIONS : ITERATIONS)); iteration++) {
    const { resolution } = landscape;
    const gap = landscape.linearGain(landscape.payoff(), point);
    landscape.converged =
      gap <= Math.max(stationarity ?? (theorem ? THEOREM_STATIONARITY : STATIONARITY) * resolution, resolution);
    if (landscape.converged) break;

    let step = 1;
    if (theorem) {
      // α = G·(1−γ)³/(4γ²), for costs scaled to [0, 1].
      const { lower, upper } = criterion.costRange();
      step = Math.min(1, (gap * criterion.perStep(1) ** 3) / (4 * criterion.discount ** 2 * (upper - lower)));
    }
    let reached = landscape.valueAt(trial.combine(1 - step, point, step, target));
    while (!theorem && step * gap > resolution && reached - value < SUFFICIENT_GAIN * step * gap - resolution) {
      // Backtrack to the peak of the parabola with this slope and this value.
      step *= Math.max(SHORTEST_BACKTRACK, (0.5 * step * gap) / (step * gap - (reached - value)));
      reached = landscape.valueAt(trial.combine(1 - step, point, step, target));
    }
    point.copy(trial);
    value = reached;
    landscape.converged = !theorem && step * gap <= resolution;
    if (watch(value) || landscape.converged) break;
  }
  return value;
};
