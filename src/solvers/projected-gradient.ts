// The projected gradient ascent of Wang, Ho and Petrik: point ← Proj(point + η·∇V).
// Without a given η, it doubles after a step that gains and falls after one that does not.
import { type Climb, SUFFICIENT_GAIN } from "./climb.js";

const ITERATIONS = 1000;
/** Beyond this multiple of its first size a step is the linear oracle's, and only costs the projection digits. */
const LARGEST_GROWTH = 1e5;
/** A step shrinks faster than it grows, so that it does not alternate between two sizes. */
const GROWTH = 2;
const SHRINKAGE = 4;
/** The default gain at which to end, in units of the resolution. */
const STATIONARITY = 100;

export const projectedGradient: Climb = (landscape, point, { maxIterations, stepSize, stationarity }, watch) => {
  const { set, trial, target, gradient } = landscape;
  let value = landscape.valueAt(point);
  const firstStep = stepSize ?? landscape.measure(landscape.payoff()).stepSize;
  let step = firstStep;
  set.pullBack(landscape.payoff(), gradient);
  landscape.converged = false;
  for (let iteration = 0; iteration < (maxIterations ?? ITERATIONS); iteration++) {
    const { resolution } = landscape;
    set.project(target.combine(1, point, step, gradient), trial);
    const gain = landscape.valueAt(trial) - value;
    // The first-order gain of a projected step is at least |move|²/η, which, unlike ⟨∇V, move⟩, cannot cancel.
    target.combine(1, trial, -1, point);
    const promised = step > 0 ? target.dot(target) / step : 0;
    const accepted = stepSize !== undefined ? gain >= -resolution : gain >= SUFFICIENT_GAIN * promised - resolution;
    if (accepted) {
      point.copy(trial);
      value += gain;
      set.pullBack(landscape.payoff(), gradient);
      landscape.converged = gain <= Math.max(stationarity ?? STATIONARITY * resolution, resolution);
      if (stepSize === undefined) step = Math.min(GROWTH * step, LARGEST_GROWTH * firstStep);
    } else step /= SHRINKAGE;
    if (watch(value) || landscape.converged) break;
  }
  return value;
};
