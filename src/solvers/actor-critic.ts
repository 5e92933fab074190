// Algorithm 3 of Li, Kuhn and Sutter, from the uniform policy, with a warm-started critic:
//   π ← Proj(π − η·∇V(π, the critic's kernel)),  returning the best policy.
// The paper adds the gradient, but costs are minimised. Without a given η the steps adapt, as in exchange.ts.
import { readPolicy } from "../model/policy.js";
import { Floats } from "../wasm/memory.js";
import { projectPolicy } from "../wasm/rows.js";
import { Landscape } from "./climb.js";
import { CRITICS } from "./critics.js";
import { type Descent, Exchange } from "./exchange.js";
import { MaxMin } from "./max-min.js";
import type { Answer, Workspace } from "./workspace.js";

const ITERATIONS = 100;
/** The last critic and the two bounds come after the descent. They get the rest of the time, and this many solves. */
const DESCENT_TIME = 0.97;
const CLOSING_SOLVES = 12;

/** Leaves the best policy in `best`, and returns the critic's member for it. */
function descendWithFixedSteps(
  landscape: Landscape,
  maxMin: MaxMin,
  best: Floats,
  stepSize: number,
  descent: Descent,
): Floats {
  const { set, workspace } = landscape;
  const { model } = set;
  const policy = new Floats(model.pairs).copy(best);
  const gradient = new Floats(model.pairs);
  const ones = new Floats(model.mostActions).fill(1);
  const [point, bestPoint, average] = [0, 1, 2].map(() => new Floats(set.dimension).copy(set.start));
  let bestValue = Infinity;
  landscape.policy = policy;
  for (let iteration = 1; iteration <= descent.iterations; iteration++) {
    const value = descent.critic(point);
    if (value < bestValue) {
      bestValue = value;
      best.copy(policy);
      bestPoint.copy(point);
    }
    // Later kernels weigh more in the running average.
    average.combine((iteration - 1) / (iteration + 1), average, 2 / (iteration + 1), point);
    descent.onStep(bestValue);
    if (descent.limit()) break;
    landscape.valueAt(point);
    workspace.evaluator.advantageGradient(set.kernelAt(point), gradient);
    projectPolicy(model, policy.combine(1, policy, -stepSize, gradient), ones);
  }
  for (const member of [average, point]) maxMin.try(member, descent.limit);
  // A warm-started critic can lag behind the policy, so the best policy meets the later kernels too.
  landscape.policy = best;
  for (const member of [average, point])
    if (landscape.valueAt(member) > landscape.valueAt(bestPoint)) bestPoint.copy(member);
  return bestPoint;
}

export function actorCritic(workspace: Workspace): Answer {
  const { set, run, model } = workspace;
  const { critic, stepSize, maxIterations = ITERATIONS } = run.settings;
  const policy = Floats.from(readPolicy(model.mdp, "uniform"));
  const landscape = new Landscape(workspace, policy);
  const maxMin = new MaxMin(landscape);
  const limit = run.timeShare(DESCENT_TIME);
  workspace.reserveSolves(policy, CLOSING_SOLVES);
  maxMin.try(set.start, limit);
  const descent: Descent = {
    critic: (point) => CRITICS[critic.method](landscape, point, critic, limit),
    iterations: maxIterations,
    limit,
    onStep: (value) => {
      run.iterations++;
      run.report(value, maxMin.lower, workspace.valueRange.upper, true);
    },
  };
  const point = new Floats(set.dimension);
  if (stepSize === undefined) {
    const exchange = new Exchange(landscape, maxMin);
    exchange.descend(policy, descent);
    point.copy(exchange.worst(policy).point);
  } else point.copy(descendWithFixedSteps(landscape, maxMin, policy, stepSize, descent));
  if (limit()) run.stop();
  descent.critic(point);
  maxMin.try(point, run.over);
  const upper = workspace.hullBound(policy, run.over);
  return { policy, kernel: set.kernelAt(point), point, lower: maxMin.lower, upper };
}
