// A matrix game against the weights of a `Risk`: max v, with v ≤ λ·payoffsⱼ for every row j so far. The dual simplex
// method takes in one row at a time. Its callers check both sides' answers, so no bound relies on it.
import { combine } from "../linalg/vector";
import { Floats, Integers } from "../memory";
import { mendWeights, Risk, weighMembers } from "./risk";

/** A pivot, and a violation, below this share of its natural size is rounding. */
const PIVOT_NOISE: f64 = 1e-11;
const VIOLATION_NOISE: f64 = 1e-14;
/** It ends a cycle. */
const PIVOTS_PER_LINE = 20;

/** Variable k < count is λₖ, and variable count + j is the slack of row j. Line 0 is that of v. */
@unmanaged
export class Tableau {
  readonly risk: Risk;
  /** By line, its basic variable's slope in each column's variable. There is one line more than there are rows. */
  readonly cells: Floats;
  readonly basic: Integers;
  readonly levels: Floats;
  /** By column: its variable, and the bound at which that rests. */
  readonly resting: Integers;
  readonly rests: Floats;
  lines: i32;
  /** The largest distance of a payoff from the value. */
  spread: f64;
  /** Operations so far. */
  work: f64;
}

function capOf(game: Tableau, variable: i32): f64 {
  return variable < game.risk.count ? game.risk.caps[variable] : Infinity;
}

function unitOf(game: Tableau, variable: i32): f64 {
  return variable < game.risk.count ? 1 : game.spread;
}

export function openGame(game: Tableau, payoffs: Floats): void {
  const count = game.risk.count;
  game.levels[0] = weighMembers(game.risk, payoffs, game.rests);
  const marginal = game.risk.marginal;
  game.spread = 0;
  for (let column = 0; column < count; column++) {
    const slack = column === marginal;
    game.resting[column] = slack ? count : column;
    game.cells[column] = slack ? -1 : payoffs[column] - payoffs[marginal];
    game.cells[count + column] = slack ? 0 : -1;
    if (game.risk.caps[column] > 0) game.spread = max(game.spread, abs(payoffs[column] - payoffs[marginal]));
  }
  game.basic[1] = marginal;
  game.levels[1] = game.rests[marginal];
  game.rests[marginal] = 0;
  game.lines = 2;
}

/** The line that is furthest outside its bounds, or 0. */
function worstLine(game: Tableau): i32 {
  let worst = 0;
  let most: f64 = 0;
  for (let line = 1; line < game.lines; line++) {
    const variable = game.basic[line];
    const violation = max(-game.levels[line], game.levels[line] - capOf(game, variable)) / unitOf(game, variable);
    if (!(violation > max(most, VIOLATION_NOISE))) continue;
    worst = line;
    most = violation;
  }
  return worst;
}

/** The column that moves a line in the direction `sign` at the least loss of v, or −1. */
function cheapestColumn(game: Tableau, line: i32, sign: f64): i32 {
  const count = game.risk.count;
  const noise = PIVOT_NOISE * unitOf(game, game.basic[line]);
  let cheapest = -1;
  let least: f64 = Infinity;
  let strongest: f64 = 0;
  for (let column = 0; column < count; column++) {
    const variable = game.resting[column];
    const effect = (game.rests[column] > 0 ? -sign : sign) * game.cells[line * count + column];
    const strength = effect * unitOf(game, variable);
    if (!(strength > noise && capOf(game, variable) > 0)) continue;
    const price = abs(game.cells[column]) / effect;
    if (!(price < least || (price === least && strength > strongest))) continue;
    cheapest = column;
    least = price;
    strongest = strength;
  }
  game.work += 4 * count;
  return cheapest;
}

/** Swaps a line's variable, which has reached `bound`, with a column's. */
function exchange(game: Tableau, line: i32, column: i32, bound: f64): void {
  const count = game.risk.count;
  const source = game.cells.from(line * count);
  const inverse = 1 / source[column];
  combine(source, -inverse, source, 0, source, count);
  source[column] = inverse;
  for (let other = 0; other < game.lines; other++) {
    if (other === line) continue;
    const target = game.cells.from(other * count);
    const slope = target[column];
    target[column] = 0;
    combine(target, 1, target, slope, source, count);
  }
  const entering = game.resting[column];
  game.resting[column] = game.basic[line];
  game.basic[line] = entering;
  game.levels[line] = game.rests[column];
  game.rests[column] = bound;
  game.work += game.lines * (count + 20);
}

/** Brings a line to its bound. Columns that reach their own other bound first only change sides. */
function repair(game: Tableau, line: i32): bool {
  const count = game.risk.count;
  const sign: f64 = game.levels[line] < 0 ? 1 : -1;
  const bound = sign > 0 ? 0 : capOf(game, game.basic[line]);
  for (let flips = 0; flips <= count; flips++) {
    const column = cheapestColumn(game, line, sign);
    if (column < 0) break;
    const needed = (bound - game.levels[line]) / game.cells[line * count + column];
    const room = capOf(game, game.resting[column]);
    const suffices = abs(needed) <= room * (1 + PIVOT_NOISE);
    const step = suffices ? needed : copysign(room, needed);
    for (let other = 0; other < game.lines; other++) game.levels[other] += step * game.cells[other * count + column];
    game.rests[column] += step;
    if (!suffices) continue;
    exchange(game, line, column, bound);
    return true;
  }
  return false;
}

/** Takes in a row and solves the game again. False if that changed nothing. */
export function addPayoffs(game: Tableau, payoffs: Floats): bool {
  const count = game.risk.count;
  const line = game.lines++;
  const target = game.cells.from(line * count);
  const value = game.levels[0];
  let level: f64 = 0;
  for (let column = 0; column < count; column++) {
    const variable = game.resting[column];
    const excess = variable < count ? payoffs[variable] - value : 0;
    target[column] = excess - game.cells[column];
    level += excess * game.rests[column];
    if (game.risk.caps[column] > 0) game.spread = max(game.spread, abs(payoffs[column] - value));
  }
  for (let other = 1; other < line; other++) {
    if (game.basic[other] >= count) continue;
    const excess = payoffs[game.basic[other]] - value;
    combine(target, 1, target, excess, game.cells.from(other * count), count);
    level += excess * game.levels[other];
  }
  game.basic[line] = count + line - 1;
  game.levels[line] = level;
  let pivots = 0;
  for (; pivots < PIVOTS_PER_LINE * line; pivots++) {
    const worst = worstLine(game);
    if (worst === 0 || !repair(game, worst)) break;
  }
  return pivots > 0;
}

export function readWeights(game: Tableau, weights: Floats): void {
  const count = game.risk.count;
  for (let column = 0; column < count; column++) {
    if (game.resting[column] < count) weights[game.resting[column]] = game.rests[column];
  }
  for (let line = 1; line < game.lines; line++) {
    if (game.basic[line] < count) weights[game.basic[line]] = game.levels[line];
  }
  mendWeights(game.risk, weights);
}

/** The weight of a column's row in the other side's mixture, or 0 if the column is that of a λ. */
export function rowShare(game: Tableau, column: i32): f64 {
  return game.resting[column] >= game.risk.count && -game.cells[column] > VIOLATION_NOISE ? -game.cells[column] : 0;
}
