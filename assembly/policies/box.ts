// A box of policies: lower ≤ π ≤ upper in every pair. A decision is a state or, with a horizon, a state at one step.
import { combine, copy, dot, fill } from "../linalg/vector";
import { Model } from "../mdp/model";
import { Floats, Integers, OptionalFloats } from "../memory";

/** Probability that is left by rounding alone. */
const DUST: f64 = 4 * f64.EPSILON;

@unmanaged
export class PolicyBox {
  readonly decisions: i32;
  /** A decision owns a run of pairs. */
  readonly start: Integers;
  readonly lower: Floats;
  readonly upper: Floats;
  /** The policy that the last pouring found. */
  readonly best: Floats;
  /** The slope of the last pair to receive probability. */
  price: f64;
}

/** The least slopes·π of one decision: the cheapest pairs fill up first. */
function pour(box: PolicyBox, decision: i32, slopes: Floats): f64 {
  const first = box.start[decision];
  const last = box.start[decision + 1];
  const best = box.best;
  const upper = box.upper;
  let left: f64 = 1;
  let sum: f64 = 0;
  for (let pair = first; pair < last; pair++) {
    left -= best[pair] = box.lower[pair];
    if (best[pair] > 0) sum += best[pair] * slopes[pair];
  }
  box.price = NaN;
  while (left > DUST) {
    let cheapest = -1;
    for (let pair = first; pair < last; pair++) {
      if (best[pair] < upper[pair] && (cheapest < 0 || slopes[pair] < slopes[cheapest])) cheapest = pair;
    }
    if (cheapest < 0) break;
    const more = min(left, upper[cheapest] - best[cheapest]);
    best[cheapest] = more < left ? upper[cheapest] : best[cheapest] + more;
    left -= more;
    box.price = slopes[cheapest];
    sum += more * box.price;
  }
  return sum;
}

/** The least slopes·π over the decisions [first, last), and in `least` that of each. */
export function pourPolicy(box: PolicyBox, first: i32, last: i32, slopes: Floats, least: OptionalFloats): f64 {
  let sum: f64 = 0;
  for (let decision = first; decision < last; decision++) {
    const part = pour(box, decision, slopes);
    if (least.present) least[decision] = part;
    sum += part;
  }
  return sum;
}

/** Takes each decision's least off `excess`, and writes slopes = (visits + floor)·excess. */
export function writeCut(box: PolicyBox, excess: Floats, visits: Floats, floor: f64, slopes: Floats): void {
  for (let decision = 0; decision < box.decisions; decision++) {
    const least = pour(box, decision, excess);
    const scale = max(0, visits[decision] + floor);
    for (let pair = box.start[decision]; pair < box.start[decision + 1]; pair++) {
      excess[pair] -= least;
      slopes[pair] = scale * excess[pair];
    }
  }
}

/** Moves each bound in to what the others and the sum of 1 allow. */
export function trimBox(box: PolicyBox): void {
  for (let decision = 0; decision < box.decisions; decision++) {
    let free: f64 = 1;
    let surplus: f64 = -1;
    for (let pair = box.start[decision]; pair < box.start[decision + 1]; pair++) {
      free -= box.lower[pair];
      surplus += box.upper[pair];
    }
    for (let pair = box.start[decision]; pair < box.start[decision + 1]; pair++) {
      const lower = box.lower[pair];
      const upper = box.upper[pair];
      if (lower + free < upper - DUST) box.upper[pair] = lower + max(0, free);
      if (upper - surplus > lower + DUST) box.lower[pair] = min(box.upper[pair], upper - max(0, surplus));
    }
  }
}

/** Drops policies with slopes·π above `limit`, and is false if that is all. With `whole`, shares are 0 or 1. */
export function narrowBox(box: PolicyBox, slopes: Floats, limit: f64, whole: bool): bool {
  const slack = limit - pourPolicy(box, 0, box.decisions, slopes, changetype<Floats>(0));
  if (slack < 0) return false;
  for (let decision = 0; decision < box.decisions; decision++) {
    pour(box, decision, slopes);
    for (let pair = box.start[decision]; pair < box.start[decision + 1]; pair++) {
      const loss = slopes[pair] - box.price;
      if (!(abs(loss) * (box.upper[pair] - box.lower[pair]) > slack)) continue;
      const reach = whole ? 0 : slack / loss;
      if (loss > 0) box.upper[pair] = box.lower[pair] + reach;
      else box.lower[pair] = box.upper[pair] + reach;
    }
  }
  trimBox(box);
  return true;
}

/** Adds what a member loses by `policy`: to `regrets` by decision, and to `wishes` by the pair that it would prefer. */
export function addRegrets(
  box: PolicyBox,
  policy: Floats,
  excess: Floats,
  visits: Floats,
  weight: f64,
  regrets: Floats,
  wishes: Floats,
): void {
  for (let decision = 0; decision < box.decisions; decision++) {
    const first = box.start[decision];
    const last = box.start[decision + 1];
    const played = dot(policy.from(first), excess.from(first), last - first);
    const scale = weight * max(0, visits[decision]);
    regrets[decision] += scale * played;
    for (let pair = first; pair < last; pair++) wishes[pair] += scale * max(0, played - excess[pair]);
  }
}

/** Two square tables, and a row between them. */
export function visitScratchLength(states: i32): i32 {
  return states * (2 * states + 1);
}

/** One state's row of the least visits to every state, one step further from the horizon than `table`. */
function updateVisits(model: Model, kernel: Floats, box: PolicyBox, state: i32, table: Floats, target: Floats): void {
  const states = model.states;
  const row = table.from(states * states);
  let free: f64 = 1;
  let open = false;
  const first = model.stateStart[state];
  const last = model.stateStart[state + 1];
  for (let pair = first; pair < last; pair++) free -= box.lower[pair];
  fill(target, 0, states);
  // The free share goes to one pair for each target, so the least row so far is kept in `target`, and the rest added later.
  for (let turn = 0; turn < 2; turn++) {
    for (let pair = first; pair < last; pair++) {
      if (!(turn === 0 ? box.upper[pair] > box.lower[pair] : box.lower[pair] > 0)) continue;
      const sum = turn === 0 && open ? row : target;
      const scale = model.discount * (turn === 0 ? max(0, free) : box.lower[pair]);
      if (sum === row) fill(row, 0, states);
      for (let entry = model.pairStart[pair], end = model.pairStart[pair + 1]; entry < end; entry++) {
        combine(sum, 1, sum, scale * kernel[entry], table.from(model.next[entry] * states), states);
      }
      for (let other = 0; sum === row && other < states; other++) target[other] = min(target[other], row[other]);
      open = true;
    }
  }
  if (first < last) target[state] += 1;
}

/**
 * Raises `visits` to lower bounds on each state's occupancy over the box, by value iteration for all targets at once.
 * At least `laterSteps` discounted steps follow the first.
 */
export function raiseVisits(
  model: Model,
  kernel: Floats,
  box: PolicyBox,
  sweeps: i32,
  laterSteps: f64,
  scratch: Floats,
  visits: Floats,
  initial: Floats,
): void {
  const states = model.states;
  const updated = scratch.from(states * (states + 1));
  fill(updated, 0, states * states);
  for (let sweep = 0; sweep < sweeps; sweep++) {
    copy(scratch, updated, states * states);
    for (let state = 0; state < states; state++) {
      updateVisits(model, kernel, box, state, scratch, updated.from(state * states));
    }
  }
  const rounding =
    f64.EPSILON * (1 + laterSteps) * sweeps * sweeps * (model.pairStart[model.pairs] - model.pairStart[0]);
  for (let target = 0; target < states; target++) {
    let sum: f64 = 0;
    let rise: f64 = Infinity;
    for (let state = 0, cell = target; state < states; state++, cell += states) {
      sum += initial[state] * updated[cell];
      rise = min(rise, updated[cell] - scratch[cell]);
    }
    visits[target] = max(visits[target], sum + laterSteps * rise - rounding);
  }
}
