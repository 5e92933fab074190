// A policy's value around a centre c, for Δ = ξ − c in a box. docs/affine-bounds.md derives it:
//   V(ξ) = V(c) + g·Δ + Δᵀ·Q(ξ)·Δ,  Q(ξ) = Σ_s d_ξ(s)·B_s,  B_s[i, j] = γ·(Dᵢ·Uⱼ)(s),  Uⱼ = ∂V/∂ξⱼ at c.
// Tables of systems hold one array by state for V or d, and then one for each of their derivatives.
import { dot, fill } from "../linalg/vector";
import { terminalUpdate } from "../mdp/criterion";
import { Floats } from "../memory";
import { Directions, pairPayoff } from "../region/directions";
import { addScaled } from "../region/quadratic";
import { EPSILON } from "../region/region";

/** The Neumann series is used only below this ratio. Nearer to 1 its sum is large and loses digits. */
const MOST_CONTRACTION: f64 = 0.99;

@unmanaged
export class Expansion {
  /** V(ξ) ≤ constant + slope·Δ + Δᵀ·middle·Δ + Σ spread·Δ² on the box. */
  constant: f64;
  readonly directions: Directions;
  readonly policy: Floats;
  readonly initial: Floats;
  /** The kernel at the centre. */
  readonly kernel: Floats;
  readonly rightSides: Floats;
  readonly values: Floats;
  readonly occupancies: Floats;
  readonly scratch: Floats;
  readonly lower: Floats;
  readonly upper: Floats;
  readonly center: Floats;
  /** The largest |Δ| in the box. */
  readonly reach: Floats;
  readonly slope: Floats;
  readonly spread: Floats;
  /** By parameter, how much of the bound's slack is due to its width. */
  readonly blame: Floats;
  /** The same for the box's rectangular hull: what it gains because the states disagree. */
  readonly hullBlame: Floats;
  /** Room for one number per parameter. */
  readonly spare: Floats;
  readonly middle: Floats;
  /** Square matrices: one state's B_s, and the range of B_s over the states. */
  readonly local: Floats;
  readonly least: Floats;
  readonly most: Floats;
  /** By entry of those matrices, its derivative in each parameter. */
  readonly third: Floats;
}

/** Writes each state's expected cost under `kernel` as the first right side. */
export function expansionCosts(expansion: Expansion): void {
  const model = expansion.directions.model;
  for (let state = 0; state < model.states; state++) {
    let sum: f64 = 0;
    for (let pair = model.stateStart[state]; pair < model.stateStart[state + 1]; pair++) {
      const share = expansion.policy[pair];
      if (share === 0) continue;
      const start = model.pairStart[pair];
      sum += share * model.pairCost[pair];
      if (!model.entryCost.present) continue;
      sum += share * dot(expansion.kernel.from(start), model.entryCost.from(start), model.pairStart[pair + 1] - start);
    }
    expansion.rightSides[state] = sum;
  }
}

/** Writes the right sides for the derivatives: first Dᵢ(c + γV) for those of V, then γ·Dᵢᵀd for those of d. */
export function derivativeRightSides(expansion: Expansion, transposed: bool): void {
  const directions = expansion.directions;
  const model = directions.model;
  const states = model.states;
  const sides = expansion.rightSides.from(states);
  for (let index = 0; transposed && index < directions.parameters; index++) {
    const side = sides.from(index * states);
    let gain = -0.5 * abs(dot(side, expansion.occupancies, states));
    for (let state = 0; state < states; state++) gain += abs(side[state] * expansion.occupancies[state]);
    expansion.hullBlame[index] = gain * expansion.reach[index];
  }
  fill(sides, 0, directions.parameters * states);
  for (let state = 0; state < states; state++) {
    for (let pair = model.stateStart[state]; pair < model.stateStart[state + 1]; pair++) {
      const share = expansion.policy[pair];
      if (share === 0) continue;
      for (let shift = directions.shiftStart[pair]; shift < directions.shiftStart[pair + 1]; shift++) {
        const entry = directions.entry[shift];
        const next = model.next[entry];
        const side = sides.from(directions.parameter[shift] * states);
        const weight = share * directions.weight[shift];
        if (transposed) side[next] += weight * model.discount * expansion.occupancies[state];
        else {
          const cost = model.entryCost.present ? model.entryCost[entry] : 0;
          side[state] += weight * (cost + model.discount * (expansion.values[next] - expansion.values[state]));
        }
      }
    }
  }
}

/** ‖b − Mx‖∞, or ‖b − Mᵀx‖₁, with room for its own rounding. */
export function expansionResidual(expansion: Expansion, rightSide: Floats, solution: Floats, transposed: bool): f64 {
  const model = expansion.directions.model;
  const kernel = expansion.kernel;
  const residual = expansion.scratch;
  let longest = 0;
  for (let state = 0; state < model.states; state++) residual[state] = rightSide[state] - solution[state];
  for (let state = 0; state < model.states; state++) {
    const start = model.stateStart[state];
    const end = model.stateStart[state + 1];
    if (start === end) residual[state] += terminalUpdate(model, solution, state);
    longest = max(longest, model.pairStart[end] - model.pairStart[start]);
    for (let pair = start; pair < end; pair++) {
      const share = expansion.policy[pair];
      if (share === 0) continue;
      if (!transposed) {
        residual[state] += share * pairPayoff(model, pair, kernel, solution, changetype<Floats>(0));
        continue;
      }
      const flow = share * model.discount * solution[state];
      for (let entry = model.pairStart[pair], last = model.pairStart[pair + 1]; entry < last; entry++) {
        residual[model.next[entry]] += flow * kernel[entry];
      }
    }
  }
  const rounding = EPSILON * (4 + (transposed ? model.pairs : longest));
  let norm: f64 = 0;
  for (let state = 0; state < model.states; state++) {
    const size = abs(residual[state]) + rounding * (abs(solution[state]) + abs(rightSide[state]));
    norm = transposed ? norm + size : max(norm, size);
  }
  return norm;
}

/** Writes B_s to `local`, and returns the most that the state's row of γP moves on the box, in ℓ₁. */
function loadLocal(expansion: Expansion, state: i32): f64 {
  const directions = expansion.directions;
  const model = directions.model;
  const states = model.states;
  const size = directions.parameters;
  const reach = expansion.reach;
  const local = expansion.local;
  const derivatives = expansion.values.from(states);
  fill(local, 0, size * size);
  let motion: f64 = 0;
  for (let pair = model.stateStart[state]; pair < model.stateStart[state + 1]; pair++) {
    const share = model.discount * expansion.policy[pair];
    if (share === 0) continue;
    for (let shift = directions.shiftStart[pair]; shift < directions.shiftStart[pair + 1]; shift++) {
      const weight = share * directions.weight[shift];
      const next = model.next[directions.entry[shift]];
      const row = local.from(directions.parameter[shift] * size);
      motion += abs(weight) * reach[directions.parameter[shift]];
      for (let other = 0, place = 0; other < size; other++, place += states) {
        row[other] += weight * (derivatives[place + next] - derivatives[place + state]);
      }
    }
  }
  return motion;
}

/** Adds B_s, made symmetric, to Q at the centre, to Q's derivatives and to the range. `change` holds ∂d(s)/∂ξ. */
function addLocal(expansion: Expansion, state: i32, change: Floats): void {
  const size = expansion.directions.parameters;
  const middle = expansion.middle;
  const local = expansion.local;
  const least = expansion.least;
  const most = expansion.most;
  const third = expansion.third;
  for (let row = 0; row < size; row++) {
    for (let column = row; column < size; column++) {
      const place = row * size + column;
      const value = 0.5 * (local[place] + local[column * size + row]);
      least[place] = state === 0 ? value : min(least[place], value);
      most[place] = state === 0 ? value : max(most[place], value);
      if (value === 0) continue;
      middle[place] += expansion.occupancies[state] * value;
      addScaled(third.from(place * size), value, change, size);
    }
  }
}

/** Lowers `mixing` by the Neumann series around the centre, if that converges with room to spare. */
export function mixingOnBox(mixing: f64, centerMixing: f64, motion: f64): f64 {
  return centerMixing * motion < MOST_CONTRACTION ? min(mixing, centerMixing / (1 - centerMixing * motion)) : mixing;
}

/**
 * Q(ξ) lies within the range of B_s times the horizon, and near its own first-order expansion. This centres `middle`
 * in what both allow, and writes `spread` and `blame` from the width that is left.
 */
function encloseCurvature(expansion: Expansion, flow: f64, mixing: f64, occupancyError: f64): void {
  const states = expansion.directions.model.states;
  const horizon = expansion.directions.model.horizon;
  const size = expansion.directions.parameters;
  const reach = expansion.reach;
  const middle = expansion.middle;
  const least = expansion.least;
  const most = expansion.most;
  const third = expansion.third;
  // A remainder that sums to 0 meets half of the range. At discount 1 its sum is free, and the range holds 0.
  const share = expansion.directions.model.discount < 1 ? 0.5 : 1.0;
  fill(expansion.spread, 0, size);
  fill(expansion.blame, 0, size);
  for (let row = 0; row < size; row++) {
    for (let column = row; column < size; column++) {
      const place = row * size + column;
      const slopes = third.from(place * size);
      const largest = max(most[place], -least[place]);
      let radius = share * flow * mixing * (most[place] - least[place]) + 2 * occupancyError * horizon * largest;
      for (let index = 0; index < size; index++) radius += reach[index] * abs(slopes[index]);
      const low = max(middle[place] - radius, horizon * least[place]);
      const high = min(middle[place] + radius, horizon * most[place]);
      const half = 0.5 * abs(high - low) + EPSILON * (states + size) * horizon * largest;
      middle[place] = middle[column * size + row] = 0.5 * (low + high);
      // 2|ΔᵢΔⱼ| ≤ Δᵢ²·wⱼ/wᵢ + Δⱼ²·wᵢ/wⱼ
      expansion.spread[row] += (half * reach[column]) / reach[row];
      if (column > row) expansion.spread[column] += (half * reach[row]) / reach[column];
      const slack = half * reach[row] * reach[column];
      if (slack > 0)
        for (let index = 0; index < size; index++)
          expansion.blame[index] += (slack * reach[index] * abs(slopes[index])) / radius;
    }
  }
}

/**
 * Builds the quadratic bound from the solved systems. `valueError` and `occupancyError` are their residuals,
 * those of the derivatives weighted by `reach`. For Σf = 0, ‖fᵀM_ξ⁻¹‖₁/‖f‖₁ is at most `mixing` on the box and
 * `centerMixing` at the centre. Returns the most that a state's row of γP moves, in ℓ₁.
 */
export function encloseValue(
  expansion: Expansion,
  valueError: f64,
  occupancyError: f64,
  mixing: f64,
  centerMixing: f64,
): f64 {
  const model = expansion.directions.model;
  const states = model.states;
  const size = expansion.directions.parameters;
  const reach = expansion.reach;
  const changes = expansion.occupancies.from(states);
  fill(expansion.middle, 0, size * size);
  fill(expansion.third, 0, size * size * size);
  // Σ over states of a bound on the first-order change of d, times one on the change of the state's row.
  let flow: f64 = 0;
  let mostMotion: f64 = 0;
  for (let state = 0; state < states; state++) {
    const motion = loadLocal(expansion, state);
    mostMotion = max(mostMotion, motion);
    const change = expansion.spare;
    for (let index = 0; index < size; index++) {
      change[index] = changes[index * states + state];
      flow += motion * reach[index] * abs(change[index]);
    }
    addLocal(expansion, state, change);
  }
  encloseCurvature(expansion, flow, mixingOnBox(mixing, centerMixing, mostMotion), occupancyError);
  for (let index = 0; index < size; index++) {
    expansion.slope[index] = dot(expansion.initial, expansion.values.from((index + 1) * states), states);
  }
  expansion.constant = dot(expansion.initial, expansion.values, states) + model.horizon * valueError;
  return mostMotion;
}
