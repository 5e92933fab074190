// The least risk of linear functions over a box of policies: min over π of max over λ of Σ λₖ·(offsetₖ + slopesₖ·π).
// The weights answer a mixture of the box's corners, and the best corner under those weights joins the mixture.
import { combine, copy, dot, fill } from "../linalg/vector";
import { Floats } from "../memory";
import { weighMembers } from "../scenarios/risk";
import { addPayoffs, openGame, readWeights, rowShare, Tableau } from "../scenarios/tableau";
import { PolicyBox, pourPolicy } from "./box";

@unmanaged
export class Minimax {
  readonly box: PolicyBox;
  readonly game: Tableau;
  /** By member: a number, and a run of one number per pair. */
  readonly offsets: Floats;
  readonly slopes: Floats;
  /** The most corners, and room for them. */
  readonly capacity: i32;
  readonly corners: Floats;
  /** The answer: both sides' choices, and the slopes under the weights. */
  readonly weights: Floats;
  readonly policy: Floats;
  readonly mixed: Floats;
  /** Scratch, by member. */
  readonly trial: Floats;
  readonly payoffs: Floats;
}

function sizeOf(problem: Minimax): i32 {
  return problem.box.start[problem.box.decisions];
}

/** The least value over the box under these weights. The box keeps the corner that attains it. */
function answerWeights(problem: Minimax, weights: Floats): f64 {
  const size = sizeOf(problem);
  let sum: f64 = 0;
  fill(problem.mixed, 0, size);
  for (let member = 0; member < problem.game.risk.count; member++) {
    if (!(weights[member] > 0)) continue;
    sum += weights[member] * problem.offsets[member];
    combine(problem.mixed, 1, problem.mixed, weights[member], problem.slopes.from(member * size), size);
    problem.game.work += 10 + size / 2;
  }
  problem.game.work += 100 + 6 * size;
  return sum + pourPolicy(problem.box, 0, problem.box.decisions, problem.mixed, changetype<Floats>(0));
}

function writePayoffs(problem: Minimax, policy: Floats): Floats {
  const size = sizeOf(problem);
  const count = problem.game.risk.count;
  for (let member = 0; member < count; member++) {
    problem.payoffs[member] = problem.offsets[member] + dot(problem.slopes.from(member * size), policy, size);
  }
  problem.game.work += f64(count) * (25 + size / 2);
  return problem.payoffs;
}

/** The risk of the linear functions at a policy. */
export function linearRisk(problem: Minimax, policy: Floats): f64 {
  return weighMembers(problem.game.risk, writePayoffs(problem, policy), problem.trial);
}

function mixCorners(problem: Minimax): void {
  const game = problem.game;
  const count = game.risk.count;
  const size = sizeOf(problem);
  let total: f64 = 0;
  for (let column = 0; column < count; column++) total += rowShare(game, column);
  if (!(total > 0 && isFinite(total))) return;
  fill(problem.policy, 0, size);
  for (let column = 0; column < count; column++) {
    const share = rowShare(game, column) / total;
    if (!(share > 0)) continue;
    const corner = problem.corners.from((game.resting[column] - count) * size);
    combine(problem.policy, 1, problem.policy, share, corner, size);
  }
}

/**
 * Returns the least value under the `weights` that it leaves, which bounds the answer from below. Where the weights
 * minimise too, it only answers those of the offsets.
 */
export function solveMinimax(problem: Minimax, tolerance: f64): f64 {
  const game = problem.game;
  const size = sizeOf(problem);
  weighMembers(game.risk, problem.offsets, problem.weights);
  let best = answerWeights(problem, problem.weights);
  copy(problem.policy, problem.box.best, size);
  if (game.risk.side < 0) return best;
  for (let row = 0; row < problem.capacity; row++) {
    copy(problem.corners.from(row * size), problem.box.best, size);
    const payoffs = writePayoffs(problem, problem.box.best);
    if (row === 0) openGame(game, payoffs);
    else if (!addPayoffs(game, payoffs)) break;
    if (game.levels[0] - best <= tolerance) break;
    readWeights(game, problem.trial);
    const lower = answerWeights(problem, problem.trial);
    if (!(lower > best)) continue;
    best = lower;
    copy(problem.weights, problem.trial, game.risk.count);
    if (game.levels[0] - best <= tolerance) break;
  }
  mixCorners(problem);
  return answerWeights(problem, problem.weights);
}

/** By pair, the linear risk if its decision alone switches to it from the deterministic `policy`. */
export function rateSwitches(problem: Minimax, policy: Floats, result: Floats): void {
  const box = problem.box;
  const risk = problem.game.risk;
  const size = sizeOf(problem);
  const values = writePayoffs(problem, policy);
  for (let decision = 0; decision < box.decisions; decision++) {
    const last = box.start[decision + 1];
    let played = box.start[decision];
    while (played < last - 1 && !(policy[played] > 0)) played++;
    for (let pair = box.start[decision]; pair < last; pair++) {
      for (let member = 0; member < risk.count; member++) {
        const slopes = problem.slopes.from(member * size);
        problem.trial[member] = values[member] + (slopes[pair] - slopes[played]);
      }
      result[pair] = weighMembers(risk, problem.trial, problem.weights);
    }
  }
  problem.game.work += f64(size) * (30 + 15 * risk.count);
}

/** The operations since the last call. */
export function takeMinimaxWork(problem: Minimax): f64 {
  const work = problem.game.work;
  problem.game.work = 0;
  return work;
}
