// Where a structure ties few rows together, its likelihood region or ellipsoid nearly fills a ball of kernels,
// and the cost of the ball's prover does not depend on the number of parameters.
import { toKernel } from "../../model/kernel.js";
import { byStateAndAction } from "../../model/policy.js";
import type { ResidentAffineSet } from "../../sets/affine/affine-set.js";
import type { Constraints } from "../../sets/affine/constraints.js";
import { gramMatrix, rowValue, squareRoots } from "../../sets/affine/rows.js";
import { openBall } from "../../sets/ball.js";
import type { DivergenceBall, NormBall } from "../../sets/types.js";
import { limitSteps } from "../../total/duration.js";
import { charge } from "../../wasm/work.js";
import { createBallProver, standIn } from "../ball/prover.js";
import type { Incumbent, Prover } from "../prover.js";

/** With fewer parameters, branching on them is the better proof. */
const FEWEST_PARAMETERS = 8;
/** Building the ball cannot pause, so a larger structure goes without. */
const MOST_SHIFTS = 5000;
/** The weight of what no direction moves, which uses none of the radius. */
const FIXED = 1e10;
/** Covers the rounding of a logarithm in the radius. */
const LOG_ROUNDING = 1e-13;
/** A ball of more than this many times the region's radius gives too loose a bound to be worth its work. */
const MOST_WIDENING = 3;
/** The limits on fitting the weights. A rougher fit only gives a wider ball. */
const MOST_FIT_ROUNDS = 300;
const FIT_WORK = 3e7;
/** The fitted weights are scaled by the first of these at which the ball holds the ellipsoid. */
const FIT_SHARES = [1 - 1e-7, 0.9999, 0.99, 0.9, 0.7, 0.5];
/** A probability of the centre may be this far below 0 by rounding. */
const CENTER_ROUNDING = 1e-14;
/** Weights are kept within these, which balls accept. */
const LEAST_WEIGHT = 1e-12;
const MOST_WEIGHT = 1e20;

type Enclosure = [center: Float64Array, ball: NormBall | DivergenceBall];

/** Σ visits·KL(P̂ ‖ P^ξ) = ℓ(P̂) − ℓ(ξ) ≤ ℓ(P̂) − ℓ(center) + radius, for the observed frequencies P̂. */
function aroundLikelihood({ structure, likelihood }: Constraints): Enclosure | undefined {
  if (!likelihood) return undefined;
  const { mdp, layout, shiftStart } = structure;
  const { counts, center } = likelihood;
  const frequencies = layout.probability.slice();
  let { radius } = likelihood;
  const weights = layout.pairCost.map((_, pair) => {
    const [start, end] = layout.pairStart.subarray(pair);
    if (shiftStart[start] === shiftStart[end]) return FIXED;
    const visits = counts.subarray(start, end).reduce((sum, count) => sum + count);
    for (let entry = start; entry < end && visits > 0; entry++) {
      frequencies[entry] = counts[entry] / visits;
      if (counts[entry] > 0)
        radius +=
          counts[entry] * (Math.log(frequencies[entry] / rowValue(structure.row(entry), center)) + LOG_ROUNDING);
    }
    return usable(visits);
  });
  if (!(radius < MOST_WIDENING * likelihood.radius)) return undefined;
  return [frequencies, { kind: "burg", scope: "model", radius, weights: byStateAndAction(mdp, weights) }];
}

/** Σ w·(P^ξ − P^center)² ≤ radius², for weights by entry with Σ w·a·aᵀ ⪯ matrix, where a is the entry's slope. */
function aroundEllipsoid({ constraints, region }: ResidentAffineSet): Enclosure | undefined {
  const { structure, ellipsoid } = constraints;
  if (!ellipsoid) return undefined;
  const { layout, parameters } = structure;
  const { matrix, center, radius } = ellipsoid;
  const rows = [...new Set(structure.entry)].map((entry) => ({ ...structure.row(entry), entry, weight: 0 }));
  // Non-negative least squares by coordinate descent, relative to the diagonal.
  const rest = matrix.map((row) => row.slice());
  const roundWork = rows.reduce((sum, row) => sum + 10 * (3 + row.columns.length) ** 2, 0);
  for (let round = 0; round < Math.min(MOST_FIT_ROUNDS, FIT_WORK / roundWork); round++) {
    charge(roundWork);
    for (const row of rows) {
      const { columns, coefficients } = row;
      const scaled = columns.map((column, index) => coefficients[index] / matrix[column][column]);
      const slope = { columns, coefficients: scaled, offset: 0 };
      const gain = columns.reduce((sum, column, index) => sum + scaled[index] * rowValue(slope, rest[column]), 0);
      const norm = scaled.reduce((sum, value, index) => sum + value * coefficients[index], 0);
      const change = Math.max(-row.weight, gain / norm ** 2) || 0;
      row.weight += change;
      columns.forEach((first, index) => {
        for (let other = 0; other < columns.length; other++)
          rest[first][columns[other]] -= change * coefficients[index] * coefficients[other];
      });
    }
  }
  const fitted = gramMatrix(parameters, rows, (row) => row.weight);
  const surplus = (share: number): Float64Array[] =>
    matrix.map((row, first) => row.map((value, second) => value - share * fitted[first][second]));
  const share = FIT_SHARES.find((each) => squareRoots(surplus(each)));
  const reach = center.map((middle, index) =>
    Math.max(region.upper.view[index] - middle, middle - region.lower.view[index]),
  );
  const excess = mostNegative(surplus(share ?? 0), matrix, reach);
  const middle = layout.probability.slice();
  const weights = middle.map(() => FIXED);
  for (const row of rows) {
    middle[row.entry] = rowValue(row, center);
    weights[row.entry] = usable(((share ?? 0) * row.weight) / radius ** 2);
  }
  // A centre that rounding puts just below 0 comes nearer to every kernel when it is raised.
  if (!share || !(excess < radius ** 2) || middle.some((value) => value < -CENTER_ROUNDING)) return undefined;
  const { probability: weight, ...keys } = toKernel(layout, weights);
  return [
    middle.map((value) => Math.max(0, value)),
    { kind: "l2", scope: "model", radius: Math.sqrt(1 + excess / radius ** 2), weights: { ...keys, weight } },
  ];
}

/**
 * How far below 0 the form of `surplus` can be where |Δ| ≤ reach. `squareRoots` accepts a matrix that is slightly
 * indefinite, and along a long axis that counts. What its roots leave over bounds it, with the rounding of `whole`.
 */
export function mostNegative(surplus: Float64Array[], whole: Float64Array[], reach: Float64Array): number {
  const roots = squareRoots(surplus) ?? [];
  const rounding = (roots.length + 4) * Number.EPSILON;
  let sum = 0;
  surplus.forEach((row, first) => {
    row.forEach((value, second) => {
      const rest = roots.reduce((left, root) => left - root[first] * root[second], value);
      sum +=
        (Math.abs(rest) + rounding * Math.sqrt(whole[first][first] * whole[second][second])) *
        reach[first] *
        reach[second];
    });
  });
  charge(2 * roots.length * surplus.length ** 2);
  return sum;
}

/** A weight in the range that balls accept. Lowering one only widens the ball. */
function usable(weight: number): number {
  return weight > LEAST_WEIGHT ? Math.min(weight, MOST_WEIGHT) : 0;
}

/** The prover of a ball that holds the set and is not far larger, if there is one. */
export function createEnclosingProver(set: ResidentAffineSet, incumbent: Incumbent): Prover | undefined {
  const { constraints } = set;
  const { mdp, layout, parameters, entry } = constraints.structure;
  if (parameters < FEWEST_PARAMETERS || entry.length > MOST_SHIFTS) return undefined;
  const enclosure = aroundLikelihood(constraints) ?? aroundEllipsoid(set);
  if (!enclosure) return undefined;
  const ball = openBall({ ...mdp, layout: { ...layout, probability: enclosure[0] } }, enclosure[1]);
  // The ball takes the costs and next states that solvers see. At discount 1, all of its members must end too.
  const { pairCost, entryCost, next } = set.model.layout;
  ball.model.revise({ ...ball.model.layout, pairCost, entryCost, ...(next !== layout.next && { next }) });
  if (mdp.discount === 1 && limitSteps(ball.model, ball.hull, incumbent.policy)) return undefined;
  return createBallProver(
    ball,
    standIn(incumbent, incumbent.policy, () => set.kernelAt(incumbent.point)),
  );
}
