// Algorithm 2 of Li, Kuhn and Sutter: step toward the member that maximises the linearised value,
// until the gap G = ⟨∇V, member − point⟩ is at most ε.
import type { Climb } from "./climb.js";

const ITERATIONS = 1000;
/** The theorem's steps are tiny, so it needs many. */
const THEOREM_ITERATIONS = 100_000;

export const frankWolfe: Climb = (landscape, point, { maxIterations, stepRule, stationarity }, watch) => {
  const { trial, target, workspace } = landscape;
  const { discount } = workspace.model;
  const theorem = stepRule === "theorem";
  let value = landscape.valueAt(point);
  landscape.converged = false;
  for (let iteration = 0; iteration < (maxIterations ?? (theorem ? THEOREM_ITERATIONS : ITERATIONS)); iteration++) {
    const { resolution } = landscape;
    const gap = landscape.linearGain(landscape.payoff(), point);
    // By default ε is far below the tolerance; the theorem's steps cannot get that far.
    landscape.converged = gap <= Math.max(stationarity ?? (theorem ? 1e10 : 1e4) * resolution, resolution);
    if (landscape.converged) break;

    let step = 1;
    if (theorem) {
      // α = G·(1−γ)³/(4γ²), for costs scaled to [0, 1].
      const { lower, upper } = workspace.costRange;
      step = Math.min(1, (gap * (1 - discount) ** 3) / (4 * discount ** 2 * (upper - lower)));
    }
    let reached = landscape.valueAt(trial.combine(1 - step, point, step, target));
    while (!theorem && step * gap > resolution && reached - value < 0.3 * step * gap - resolution) {
      // Backtrack to the peak of the parabola with this slope and this value.
      step *= Math.max(0.05, (0.5 * step * gap) / (step * gap - (reached - value)));
      reached = landscape.valueAt(trial.combine(1 - step, point, step, target));
    }
    point.copy(trial);
    value = reached;
    landscape.converged = !theorem && step * gap <= resolution;
    if (watch(value) || landscape.converged) break;
  }
  return value;
};
