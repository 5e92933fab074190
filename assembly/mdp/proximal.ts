// The actor's step against several kernels at once:
//   min over π of  max_k [ vₖ + gₖ·(π − π⁰) ] + Σ_s |π_s − π⁰_s|² / (2·step_s).
// Its dual mixes the kernels with weights α on a simplex; for a given α the best π is one projection.
import { combine, copy, dot } from "../linalg/vector";
import { Floats } from "../memory";
import { projectPolicy } from "../sets/simplex";
import { Model } from "./model";

/** The quadratic model is only a guide, so its maximum gets this many exchanges per kernel. */
const EXCHANGES_PER_KERNEL = 20;
/** The step ends at this relative duality gap, or after this many rounds. The actor needs no exact step. */
const DUALITY_GAP: f64 = 1e-3;
const MOST_ROUNDS = 12;
/** An exchange must gain this share of the dual value. */
const LEAST_GAIN: f64 = 1e-9;
/** The line search gives up at this length, and until then shrinks by this factor. */
const SHORTEST_STEP: f64 = 1e-7;
const BACKTRACK: f64 = 0.25;

@unmanaged
export class Proximal {
  readonly model: Model;
  /** gₖ, one run of `model.pairs` numbers per kernel, and vₖ. */
  readonly gradients: Floats;
  readonly values: Floats;
  /** α, which is also the warm start. */
  readonly mix: Floats;
  readonly steps: Floats;
  readonly ones: Floats;
  /** One number per pair. */
  readonly move: Floats;
  readonly scratch: Floats;
}

/** Four vectors and a square matrix, by kernel. */
export function proximalScratchLength(count: i32): i32 {
  return count * (count + 4);
}

/** Writes the best policy for a mix and each kernel's linearised value there, and returns the dual value. */
function respond(problem: Proximal, count: i32, mix: Floats, origin: Floats, policy: Floats, levels: Floats): f64 {
  const model = problem.model;
  const pairs = model.pairs;
  const move = problem.move;
  combine(move, mix[0], problem.gradients, 0, origin, pairs);
  for (let k = 1; k < count; k++)
    if (mix[k] > 0) combine(move, 1, move, mix[k], problem.gradients.from(k * pairs), pairs);
  for (let state = 0; state < model.states; state++) {
    for (let pair = model.stateStart[state]; pair < model.stateStart[state + 1]; pair++) {
      policy[pair] = origin[pair] - problem.steps[state] * move[pair];
    }
  }
  projectPolicy(model, policy, problem.ones);
  let dual: f64 = 0;
  for (let state = 0; state < model.states; state++) {
    for (let pair = model.stateStart[state]; pair < model.stateStart[state + 1]; pair++) {
      move[pair] = policy[pair] - origin[pair];
      dual += (move[pair] * move[pair]) / (2 * problem.steps[state]);
    }
  }
  for (let k = 0; k < count; k++) levels[k] = problem.values[k] + dot(problem.gradients.from(k * pairs), move, pairs);
  return dual + dot(mix, levels, count);
}

/** The dual's curvature while the policy keeps its support: the Gram matrix of the gradients on that face. */
function curvature(problem: Proximal, count: i32, policy: Floats, gram: Floats, means: Floats): void {
  const model = problem.model;
  const gradients = problem.gradients;
  for (let cell = 0; cell < count * count; cell++) gram[cell] = 0;
  for (let state = 0; state < model.states; state++) {
    const first = model.stateStart[state];
    const last = model.stateStart[state + 1];
    let played = 0;
    for (let pair = first; pair < last; pair++) played += i32(policy[pair] > 0);
    if (played < 2) continue;
    for (let k = 0; k < count; k++) {
      means[k] = 0;
      for (let pair = first; pair < last; pair++)
        if (policy[pair] > 0) means[k] += gradients[k * model.pairs + pair] / played;
    }
    for (let pair = first; pair < last; pair++) {
      if (!(policy[pair] > 0)) continue;
      for (let k = 0; k < count; k++) {
        const scaled = problem.steps[state] * (gradients[k * model.pairs + pair] - means[k]);
        for (let l = 0; l < count; l++) gram[k * count + l] += scaled * (gradients[l * model.pairs + pair] - means[l]);
      }
    }
  }
}

/** Maximises the quadratic model of the dual over the simplex, by moving weight between two kernels at a time. */
function exchangeWeights(count: i32, gram: Floats, levels: Floats, mix: Floats, tolerance: f64): void {
  for (let round = 0; round < EXCHANGES_PER_KERNEL * count; round++) {
    let taker = 0;
    for (let k = 1; k < count; k++) if (levels[k] > levels[taker]) taker = k;
    let giver = -1;
    let amount: f64 = 0;
    let bestGain = tolerance;
    for (let k = 0; k < count; k++) {
      const slope = levels[taker] - levels[k];
      if (!(mix[k] > 0 && slope > 0)) continue;
      const bend = max(0, gram[taker * count + taker] + gram[k * count + k] - 2 * gram[taker * count + k]);
      const shift = min(mix[k], slope / bend);
      const gain = shift * (slope - 0.5 * shift * bend);
      if (gain <= bestGain) continue;
      bestGain = gain;
      giver = k;
      amount = shift;
    }
    if (giver < 0) return;
    mix[taker] += amount;
    mix[giver] -= amount;
    combine(levels, 1, levels, -amount, gram.from(taker * count), count);
    combine(levels, 1, levels, amount, gram.from(giver * count), count);
  }
}

/** Writes the new policy, and returns the largest linearised value there. No `values` entry is above 0. */
export function proximalStep(problem: Proximal, count: i32, origin: Floats, policy: Floats): f64 {
  const mix = problem.mix;
  const levels = problem.scratch;
  const goal = levels.from(count);
  const trial = goal.from(count);
  const spare = trial.from(count);
  const gram = spare.from(count);
  let dual = respond(problem, count, mix, origin, policy, levels);
  let highest: f64 = 0;
  for (let round = 0; ; round++) {
    highest = levels[0];
    for (let k = 1; k < count; k++) highest = max(highest, levels[k]);
    if (highest - dot(mix, levels, count) <= DUALITY_GAP * abs(dual) || round >= MOST_ROUNDS) break;
    curvature(problem, count, policy, gram, spare);
    copy(goal, mix, count);
    exchangeWeights(count, gram, levels, goal, LEAST_GAIN * abs(dual));
    let reached: f64 = -Infinity;
    for (let length: f64 = 1; !(reached > dual) && length > SHORTEST_STEP; length *= BACKTRACK) {
      combine(trial, 1 - length, mix, length, goal, count);
      reached = respond(problem, count, trial, origin, policy, levels);
    }
    if (!(reached > dual)) round = MOST_ROUNDS;
    dual = reached;
    copy(mix, trial, count);
  }
  return highest;
}
