// Algorithm 1 of Li, Kuhn and Sutter: point ← Proj(point + η·∇V + √(2η/β)·noise), returning the best iterate.
// A given η or β stays fixed, as in the paper. Otherwise the chain anneals: the noise starts as large as the set
// and fades while the step grows, so that the chain first explores and then settles.
import type { Climb } from "./climb.js";

const ITERATIONS = 100;
/** Over the run, the default noise falls and the default step grows by these factors. */
const COOLING = 1e-5;
const GROWTH = 100;
/** The default noise starts at the set's diameter: twice its reach. */
const FIRST_NOISE = 2;
/** From this point of the schedule the noise is too small to explain a loss. */
const COLD_PHASE = 0.3;

export const langevin: Climb = (landscape, best, parameters, watch) => {
  const { set, trial: point, target, gradient, workspace } = landscape;
  const { maxIterations = ITERATIONS, stepSize, inverseTemperature } = parameters;
  let bestValue = landscape.valueAt(best);
  const tuned = stepSize !== undefined && inverseTemperature !== undefined;
  const scale = tuned ? { reach: 0, stepSize } : landscape.measure(landscape.payoff());
  let damping = 1;
  let lastValue = bestValue;
  point.copy(best);
  for (let iteration = 0; iteration < maxIterations; iteration++) {
    // The first half explores; in the second the schedule runs its course.
    const phase = Math.max(0, (2 * iteration) / maxIterations - 1);
    const step = stepSize ?? damping * scale.stepSize * GROWTH ** phase;
    const deviation =
      inverseTemperature === undefined
        ? (FIRST_NOISE * scale.reach * COOLING ** phase) / Math.sqrt(set.dimension)
        : Math.sqrt((2 * step) / inverseTemperature);
    set.pullBack(landscape.payoff(), gradient);
    set.project(workspace.random.addNormals(target.combine(1, point, step, gradient), deviation), point);
    const value = landscape.valueAt(point);
    // A loss in the cold phase means that the step overshoots an interior peak.
    if (phase > COLD_PHASE && value < lastValue) damping /= 2;
    lastValue = value;
    if (value > bestValue) {
      bestValue = value;
      best.copy(point);
    }
    if (watch(bestValue)) break;
  }
  landscape.converged = true;
  return bestValue;
};
