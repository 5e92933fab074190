// The Bellman operators of an affine set's rectangular hull, in which each state, or each pair, picks its own ξ.
// An action's cost is linear in ξ: `functions` holds its slopes and then its constant.
import { copy, dot, fill } from "../linalg/vector";
import { terminalUpdate } from "../mdp/criterion";
import { Floats } from "../memory";
import { addPairGradient, Directions, pairPayoff, shiftRows } from "./directions";
import { maximizeOverRegion, solveSaddle } from "./oracle";
import { addScaled } from "./quadratic";
import { Region } from "./region";

/** A new policy must win by this share of the state's value, so that rounding alone never changes it. */
const TIE: f64 = 1e-14;

/** The adversary's reply to a mixture of the functions: writes it and returns a bound on the mixture's maximum. */
function reply(region: Region, functions: Floats, count: i32, weights: Floats, mixture: Floats, member: Floats): f64 {
  const size = region.parameters;
  fill(mixture, 0, size + 1);
  for (let index = 0; index < count; index++) {
    if (weights[index] !== 0) addScaled(mixture, weights[index], functions.from(index * (size + 1)), size + 1);
  }
  return mixture[size] + maximizeOverRegion(region, mixture, member);
}

function valueAt(line: Floats, member: Floats, size: i32): f64 {
  return line[size] + dot(line, member, size);
}

/** The function that is least at `member`. */
function cheapest(functions: Floats, count: i32, member: Floats, size: i32): i32 {
  let best = 0;
  let least: f64 = Infinity;
  for (let index = 0; index < count; index++) {
    const value = valueAt(functions.from(index * (size + 1)), member, size);
    if (value < least) best = index;
    least = min(least, value);
  }
  return best;
}

/** Writes a pair's cost as a function of ξ. Without `sloped` it writes only the constant. */
function writeFunction(directions: Directions, pair: i32, values: Floats, sloped: bool, line: Floats): void {
  const model = directions.model;
  const size = directions.parameters;
  fill(line, 0, size);
  line[size] = model.pairCost[pair] + pairPayoff(model, pair, directions.base, values, model.entryCost);
  if (sloped) addPairGradient(directions, pair, 1, values, model.entryCost, line);
}

/** The bounds on the update of the state at hand. */
let low: f64 = 0;
let high: f64 = 0;

/** Plays the action with the least of `bounds`, if that beats the policy by more than `tie`. */
function improveAction(bounds: Floats, count: i32, tie: f64, shares: Floats): void {
  let best = 0;
  for (let action = 1; action < count; action++) if (bounds[action] < bounds[best]) best = action;
  if (!(bounds[best] < high - tie)) return;
  fill(shares, 0, count);
  shares[best] = 1;
  high = bounds[best];
}

/** Scales `weights` to sum to 1. False if they are all 0. */
function normalize(weights: Floats, count: i32): bool {
  let total: f64 = 0;
  for (let action = 0; action < count; action++) total += weights[action];
  for (let action = 0; action < count; action++) weights[action] /= total;
  return total > 0;
}

/**
 * Improves one state's `shares`, to which `member` is the reply, until no action is cheaper at `member`. It tries
 * the best action against that reply, and only then the full saddle problem.
 */
function improveMixture(
  region: Region,
  functions: Floats,
  count: i32,
  tie: f64,
  shares: Floats,
  mixture: Floats,
  member: Floats,
): void {
  const size = region.parameters;
  const trial = functions.from(count * (size + 1));
  for (let attempt = 0; ; attempt++) {
    const best = cheapest(functions, count, member, size);
    const attained = low;
    low = valueAt(functions.from(best * (size + 1)), member, size);
    if (attempt === 2 || low >= attained - tie) return;
    fill(trial, 0, count);
    trial[best] = 1;
    if (attempt === 1) solveSaddle(region, functions, count, member, trial);
    // The saddle point's member is kept: a reply to its policy may be another, against which some action is cheap.
    const answer = attempt === 1 ? trial.from(count) : member;
    const bound = normalize(trial, count) ? reply(region, functions, count, trial, mixture, answer) : Infinity;
    if (bound < high - tie) {
      copy(shares, trial, count);
      high = bound;
    }
    low = bound < high + tie ? valueAt(mixture, member, size) : Infinity;
  }
}

/** A member, a mixture, each action's function and share, and a second member. */
export function hullWorkspaceLength(parameters: i32, mostActions: i32): i32 {
  return (mostActions + 3) * (parameters + 2);
}

/**
 * A sweep over the states [firstState, lastState), which writes all their rows of `kernel`. With `improving` it seeks
 * each state's saddle point and updates `policy`.
 */
export function sweepAffineHull(
  region: Region,
  directions: Directions,
  byPair: bool,
  firstState: i32,
  lastState: i32,
  improving: bool,
  values: Floats,
  policy: Floats,
  kernel: Floats,
  lower: Floats,
  upper: Floats,
  workspace: Floats,
): void {
  const model = directions.model;
  const size = region.parameters;
  const member = workspace;
  const mixture = workspace.from(size);
  const functions = mixture.from(size + 1);
  for (let state = firstState; state < lastState; state++) {
    const start = model.stateStart[state];
    const count = model.stateStart[state + 1] - start;
    if (count === 0) {
      lower[state] = upper[state] = terminalUpdate(model, values, state);
      continue;
    }
    const shares = policy.from(start);
    // Before the first improvement there is no policy.
    if (dot(shares, shares, count) === 0) shares[0] = 1;
    const trial = functions.from(count * (size + 1));
    low = improving ? Infinity : 0;
    high = 0;
    for (let action = 0; action < count; action++) {
      const pair = start + action;
      const line = functions.from(action * (size + 1));
      writeFunction(directions, pair, values, improving || shares[action] > 0, line);
      if (!byPair) continue;
      trial[action] = line[size] + maximizeOverRegion(region, line, member);
      shiftRows(directions, pair, pair + 1, member, 0, kernel);
      const value = valueAt(line, member, size);
      low = improving ? min(low, value) : low + shares[action] * value;
      high += shares[action] * trial[action];
    }
    const tie = TIE * abs(values[state]);
    if (!byPair) {
      high = reply(region, functions, count, shares, mixture, member);
      low = valueAt(mixture, member, size);
      if (improving) improveMixture(region, functions, count, tie, shares, mixture, member);
      shiftRows(directions, start, start + count, member, 0, kernel);
    } else if (improving) improveAction(trial, count, tie, shares);
    lower[state] = low;
    upper[state] = high;
  }
}
