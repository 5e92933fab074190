// The robust Bellman operators and the linear oracle of a row set.
import { copy } from "../linalg/vector";
import { terminalUpdate } from "../mdp/criterion";
import { expectation } from "../mdp/model";
import { actionValue, copyRow, expectedExtra } from "../mdp/values";
import { Floats, OptionalFloats } from "../memory";
import { pourRow } from "./box";
import { ROUNDING } from "./bracket";
import { shareL1, spendOnRow } from "./l1-budget";
import { saddleL1 } from "./l1-saddle";
import { RowSet, Scope, Shape, setPayoff, setUnsortedPayoff, weightOf } from "./row-set";
import { shareSmooth } from "./smooth";
import { saddleSmooth } from "./smooth-saddle";

/**
 * Maximises Σ weights·z·p − minimumPrice·distance over the pairs [first, last), which share one budget. Writes the
 * rows of positive weight, and sets `gain`, `distance` and `slack`. Returns the `guess` for a similar problem.
 */
export function solveGroup(set: RowSet, first: i32, last: i32, weights: Floats, minimumPrice: f64, guess: f64): f64 {
  if (set.smooth) return shareSmooth(set, first, last, weights, minimumPrice, guess);
  const model = set.model;
  const shares = set.shape === Shape.L1 && set.scope !== Scope.Pair;
  const price = shares ? shareL1(set, first, last, weights, minimumPrice, guess) : 0;
  let gain: f64 = 0;
  for (let pair = first; pair < last; pair++) {
    const weight = weightOf(weights, pair);
    if (!(weight > 0)) continue;
    if (set.shape === Shape.Point) copyRow(model, pair, set.center, set.kernel);
    else if (set.shape === Shape.Box) pourRow(set, pair);
    else if (!shares) spendOnRow(set, pair);
    const extra = set.extraScale * expectedExtra(model, pair, set.kernel, set.extra);
    gain += weight * (extra + model.discount * expectation(model, pair, set.kernel, set.values));
  }
  set.gain = gain;
  set.slack = 0;
  return price;
}

/** The best row of a pair with a budget of its own. Only the smooth distances search, and so touch `guesses`. */
function solvePair(set: RowSet, pair: i32, guesses: Floats): void {
  const unweighted = changetype<Floats>(0);
  if (set.smooth) guesses[pair] = solveGroup(set, pair, pair + 1, unweighted, 0, guesses[pair]);
  else solveGroup(set, pair, pair + 1, unweighted, 0, 0);
}

/** The adversary's best rows in one state. `guesses` has one number per pair. Sets `gain` and `slack`. */
function solveState(set: RowSet, state: i32, weights: Floats, guesses: Floats): void {
  const first = set.model.stateStart[state];
  const last = set.model.stateStart[state + 1];
  if (set.scope !== Scope.Pair && first < last) {
    // A state without a guess of its own borrows its neighbour's.
    const guess = guesses[first] > 0 || state === 0 ? guesses[first] : guesses[set.model.stateStart[state - 1]];
    guesses[first] = solveGroup(set, first, last, weights, 0, guess);
    return;
  }
  let gain: f64 = 0;
  let slack: f64 = 0;
  for (let pair = first; pair < last; pair++) {
    if (!(weights[pair] > 0)) continue;
    solvePair(set, pair, guesses);
    gain += weights[pair] * set.gain;
    slack += weights[pair] * set.slack;
  }
  set.gain = gain;
  set.slack = slack;
}

/** The value of the best reply in one state, with the model's costs times `costScale`. Sets `slack`. */
function respondInState(set: RowSet, state: i32, costScale: f64, policy: Floats, guesses: Floats): f64 {
  const model = set.model;
  solveState(set, state, policy, guesses);
  const first = model.stateStart[state];
  const last = model.stateStart[state + 1];
  let value = first === last ? terminalUpdate(model, set.values, state) : set.gain;
  for (let pair = first; pair < last; pair++) value += costScale * policy[pair] * model.pairCost[pair];
  return value;
}

/** The best reply to a policy in every state, with the model's costs times `costScale`. Scope "model" acts as "state". */
export function respondSweep(
  set: RowSet,
  values: Floats,
  costScale: f64,
  policy: Floats,
  guesses: Floats,
  kernel: Floats,
  lower: Floats,
  upper: Floats,
): void {
  const model = set.model;
  setPayoff(set, values, model.entryCost, costScale, kernel);
  for (let state = 0; state < model.states; state++) {
    const value = inline.always(respondInState(set, state, costScale, policy, guesses));
    lower[state] = value;
    upper[state] = value + set.slack;
  }
}

/** The best action when each has its own budget. `floors` holds lower bounds on the robust action values. */
function chooseAction(set: RowSet, first: i32, last: i32, floors: Floats, policy: Floats, guesses: Floats): void {
  const model = set.model;
  // The last choice goes first, so that it wins ties and its value rules most others out.
  let opening = first;
  for (let pair = first + 1; pair < last; pair++) {
    const tied = policy[pair] === policy[opening];
    if (tied ? floors[pair] < floors[opening] : policy[pair] > policy[opening]) opening = pair;
  }
  let best = opening;
  let upper: f64 = Infinity;
  let lower: f64 = Infinity;
  for (let step = first; step < last; step++) {
    const pair = step === first ? opening : step === opening ? first : step;
    policy[pair] = 0;
    if (floors[pair] >= upper) continue;
    if (step > first) {
      floors[pair] = max(floors[pair], actionValue(model, pair, set.center, set.values));
      if (floors[pair] >= upper) continue;
    }
    solvePair(set, pair, guesses);
    const value = model.pairCost[pair] + set.gain;
    floors[pair] = value;
    lower = min(lower, value);
    if (value + set.slack >= upper) continue;
    upper = value + set.slack;
    best = pair;
  }
  policy[best] = 1;
  set.gain = lower;
  set.slack = upper - lower;
}

/** The saddle point of a state that has actions. Sets `gain` and `slack`. */
function improveState(set: RowSet, state: i32, floors: Floats, policy: Floats, guesses: Floats, lifts: Floats): void {
  const first = set.model.stateStart[state];
  const last = set.model.stateStart[state + 1];
  if (set.scope === Scope.Pair || last - first === 1) chooseAction(set, first, last, floors, policy, guesses);
  else if (set.shape === Shape.L1) saddleL1(set, first, last, floors, policy);
  else lifts[state] = saddleSmooth(set, first, last, floors, policy, guesses, lifts[state]);
}

/** Lower bounds on the action values when all state values are 0. */
export function resetFloors(set: RowSet, floors: Floats): void {
  const model = set.model;
  for (let pair = 0; pair < model.pairs; pair++) {
    floors[pair] = model.pairCost[pair] + expectedExtra(model, pair, set.center, model.entryCost);
  }
}

/**
 * The saddle point of every state. No action value has fallen by more than `drop` since `floors` was last used.
 * `guesses` has one number per pair and `lifts` one per state. With `complete` it writes every row.
 */
export function improveSweep(
  set: RowSet,
  values: Floats,
  floors: Floats,
  drop: f64,
  policy: Floats,
  guesses: Floats,
  lifts: Floats,
  complete: bool,
  kernel: Floats,
  lower: Floats,
  upper: Floats,
): void {
  const model = set.model;
  setPayoff(set, values, model.entryCost, 1, kernel);
  set.complete = complete;
  if (complete) copy(kernel, set.center, model.pairStart[model.pairs]);
  for (let state = 0; state < model.states; state++) {
    const first = model.stateStart[state];
    const last = model.stateStart[state + 1];
    // The last term outweighs the rounding of this subtraction, which would otherwise add up over the sweeps.
    for (let pair = first; pair < last; pair++) floors[pair] -= drop === 0 ? 0 : drop + ROUNDING * abs(floors[pair]);
    if (first === last) {
      set.gain = terminalUpdate(model, values, state);
      set.slack = 0;
    } else inline.always(improveState(set, state, floors, policy, guesses, lifts));
    lower[state] = set.gain;
    upper[state] = set.gain + set.slack;
  }
}

/** One state of `improveSweep`, or else of `respondSweep`. It overwrites the state's `floors`. */
export function updateState(
  set: RowSet,
  state: i32,
  improves: bool,
  values: Floats,
  floors: Floats,
  policy: Floats,
  guesses: Floats,
  lifts: Floats,
  kernel: Floats,
  lower: Floats,
  upper: Floats,
): void {
  const model = set.model;
  setUnsortedPayoff(set, values, model.entryCost, 1, kernel);
  set.complete = false;
  if (improves) {
    for (let pair = model.stateStart[state], last = model.stateStart[state + 1]; pair < last; pair++) {
      floors[pair] = actionValue(model, pair, set.center, values);
    }
    improveState(set, state, floors, policy, guesses, lifts);
  }
  lower[state] = improves ? set.gain : respondInState(set, state, 1, policy, guesses);
  upper[state] = lower[state] + set.slack;
}

/** The linear oracle. Writes the rows of positive weight, and returns an upper bound on the maximum. */
export function maximizePayoff(
  set: RowSet,
  weights: Floats,
  values: Floats,
  extra: OptionalFloats,
  guesses: Floats,
  kernel: Floats,
): f64 {
  setPayoff(set, values, extra, 1, kernel);
  if (set.scope === Scope.Model) {
    guesses[0] = solveGroup(set, 0, set.model.pairs, weights, 0, guesses[0]);
    return set.gain + set.slack;
  }
  let sum: f64 = 0;
  for (let state = 0; state < set.model.states; state++) {
    solveState(set, state, weights, guesses);
    sum += set.gain + set.slack;
  }
  return sum;
}
