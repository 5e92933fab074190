// The linear oracle of a region, with its short cuts, and the saddle point of a minimum of linear functions.
import { copy, dot, fill } from "../linalg/vector";
import { Floats } from "../memory";
import { EPSILON, Region, restrict } from "./region";
import { beginSolve, runSolve, scaledNorm, setSize, solveOracle, startAtAnchor, takeMember } from "./solve";

/** A stored answer serves a unit direction this near to its own. The bound is raised to cover the difference. */
const SAME_DIRECTION: f64 = 1e-12;

/** Four slots for each of the 2·parameters axis directions, and 61 more, so that a small region has few collisions. */
function answerSlots(parameters: i32): i32 {
  return 8 * parameters + 61;
}

export function answersLength(parameters: i32): i32 {
  return answerSlots(parameters) * (2 * parameters + 1);
}

/**
 * Writes a member that maximises direction·x, and returns an upper bound on that maximum. Many states ask in
 * the same direction, so `answers` keeps hashed slots of [direction, member, bound].
 */
export function maximizeOverRegion(region: Region, direction: Floats, member: Floats): f64 {
  const size = region.parameters;
  const norm = scaledNorm(region, direction);
  region.work += 30 + 8 * size;
  if (norm === 0 || (region.curves === 0 && region.ownRows === 2 * size)) {
    let rounding: f64 = 0;
    for (let index = 0; index < size; index++) {
      const slope = direction[index];
      member[index] = slope === 0 ? region.anchor[index] : slope > 0 ? region.most[index] : region.least[index];
      rounding += abs(slope * member[index]);
    }
    return dot(direction, member, size) + EPSILON * size * rounding;
  }
  let hash: u32 = 0;
  for (let index = 0; index < size; index++) {
    hash = (rotl(hash, 7) ^ reinterpret<u32>(f32((direction[index] * region.scale[index]) / norm + 3))) * 0x9e3779b1;
  }
  const slot = region.answers.from(i32(hash % u32(answerSlots(size))) * (2 * size + 1));
  let distance: f64 = 0;
  let slack: f64 = 0;
  for (let index = 0; index < size; index++) {
    const difference = abs(direction[index] / norm - slot[index]) + EPSILON * abs(slot[index]);
    distance += difference * region.scale[index];
    slack += difference * max(-region.least[index], region.most[index]);
  }
  if (!(distance < SAME_DIRECTION)) {
    for (let index = 0; index < size; index++) slot[index] = direction[index] / norm;
    slot[2 * size] = solveOracle(region, slot, slot.from(size));
    slack = 0;
  }
  copy(member, slot.from(size), size);
  return norm * (slot[2 * size] + slack);
}

/** The coefficients of the rows that `solveSaddle` adds for `count` functions. */
export function saddleRowsLength(parameters: i32, count: i32): i32 {
  return count * (parameters + 1);
}

/**
 * Maximises the least of `count` linear functions, each stored as its slopes and then its constant, by
 * maximising one more variable that lies below them all. `weights` receives their multipliers.
 */
export function solveSaddle(region: Region, functions: Floats, count: i32, member: Floats, weights: Floats): void {
  const size = region.parameters;
  let spread: f64 = 0;
  let level: f64 = Infinity;
  for (let index = 0; index < count; index++) {
    const slopes = functions.from(index * (size + 1));
    spread = max(spread, scaledNorm(region, slopes));
    level = min(level, slopes[size] + dot(slopes, region.anchor, size));
  }
  fill(region.gradient, 0, size);
  for (let index = 0; index < count; index++) {
    const slopes = functions.from(index * (size + 1));
    const row = region.ownRows + index;
    let place = region.rowStart[row];
    for (let column = 0; column <= size; column++) {
      if (column < size && slopes[column] === 0) continue;
      region.column[place] = column;
      region.coefficient[place++] = column < size ? slopes[column] / spread : -1;
      region.gradient[column] += slopes[column] / (spread * count);
    }
    region.rowStart[row + 1] = place;
    region.offset[row] = (slopes[size] - level) / spread;
  }
  region.variables = size + 1;
  region.rows = region.ownRows + count;
  restrict(region, region.least, region.most);
  beginSolve(region, region.anchor);
  region.slope[size] = region.scale[size] = 1;
  region.point[size] = 0;
  setSize(region, 1);
  startAtAnchor(region, region.gradient);
  const converged = runSolve(region, region.curves);
  fill(weights, 0, count);
  for (let index = 0; index < region.activeCount; index++) {
    if (region.active[index] >= region.ownRows) weights[region.active[index] - region.ownRows] = region.price[index];
  }
  takeMember(region, converged, member);
  region.variables = size;
  region.rows = region.ownRows;
}
