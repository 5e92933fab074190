// A likelihood ball without its strong self-loops. A state that a log left only a few times can be made to hold the
// process ten times as long, so no box on its visits is narrow, though little else depends on them.
// Each step is split in two halves of discount √γ. In the first, such a state either holds the process for good, with
// chance p(1−γ)/(1−γp) for the self-loop p, or lets it go. In the second it picks where to. That keeps every value.
// The likelihood splits in the same way, so the new ball holds the old one. docs/ball-bounds.md has the proof.
import type { Criterion } from "../../criterion/criterion.js";
import type { Layout } from "../../model/types.js";
import { RowSet } from "../../sets/row-set.js";
import { Floats } from "../../wasm/memory.js";
import { ResidentModel } from "../../wasm/model.js";
import { charge } from "../../wasm/work.js";

/** A self-loop is strong if the ball can multiply the state's visits by this. */
const STRONG = 1.7;
const BISECTIONS = 40;
/** Covers the rounding of the new centre and weights. */
const ROUNDING = 1e-9;

/** A state with a strong self-loop. Its played rows count as one, with the entries of all of them. */
export interface Loop {
  /** The centre's chances of staying and of leaving. */
  readonly stays: number;
  readonly leaves: number;
  /** The most that the ball multiplies the state's visits by. */
  readonly stretch: number;
  /** The weight of that one row, and of the row of the first half. */
  readonly weight: number;
  readonly holdWeight: number;
}

/** KL between two coins, each given by the odds of its two sides. */
function coinDivergence(center: readonly number[], coin: readonly number[]): number {
  const [centerSum, coinSum] = [center[0] + center[1], coin[0] + coin[1]];
  const term = (side: number): number =>
    center[side] > 0 ? (center[side] / centerSum) * Math.log((center[side] * coinSum) / (coin[side] * centerSum)) : 0;
  return term(0) + term(1);
}

function measureLoop(
  criterion: Criterion,
  stays: number,
  leaves: number,
  weight: number,
  budget: number,
): Loop | undefined {
  const leak = (left: number): number => left + criterion.fading(1 - left);
  const distance = (left: number): number => weight * coinDivergence([stays, leaves], [1 - left, left]);
  if (leaves === 0) return { stays, leaves, stretch: 1, weight, holdWeight: criterion.fading(weight) };
  // No member leaves with a chance below `low`.
  let [low, high] = [0, leaves];
  for (let round = 0; round < BISECTIONS; round++) {
    const middle = (low + high) / 2;
    if (distance(middle) > budget) low = middle;
    else high = middle;
  }
  const stretch = leak(leaves) / leak(low);
  if (stretch < STRONG) return undefined;
  // The ratio of the two divergences falls as the loop grows, so it is least at `low`. Its limit at 0 is known.
  const held = coinDivergence([criterion.fading(stays), leaves], [criterion.fading(1 - low), low]);
  return { stays, leaves, stretch, weight, holdWeight: low > 0 ? distance(low) / held : weight * leak(leaves) };
}

/** The strong self-loops, by state. */
export function findLoops({ model, hull }: RowSet, policy: Float64Array): Map<number, Loop> {
  const { stateStart, pairStart, next, probability, pairCost, entryCost } = model.layout;
  const { weights, budget } = hull.definition;
  const loops = new Map<number, Loop>();
  for (let state = 0; state < model.states; state++) {
    const masses = [0, 0];
    const counts = [0, 0];
    // Σ w·KL(row) ≥ min(w/π)·Σ π·KL(row), which is that multiple of the one row's KL.
    let weight = Infinity;
    let free = true;
    for (let pair = stateStart[state]; pair < stateStart[state + 1]; pair++) {
      if (!(policy[pair] > 0)) continue;
      weight = Math.min(weight, (weights?.view[pair] ?? 1) / policy[pair]);
      for (let entry = pairStart[pair]; entry < pairStart[pair + 1]; entry++) {
        masses[Number(next[entry] !== state)] += policy[pair] * probability[entry];
        counts[Number(next[entry] !== state)]++;
        free &&= next[entry] !== state || pairCost[pair] + (entryCost?.[entry] ?? 0) === 0;
      }
    }
    // At discount 1 a free loop drops out, and one that costs has no equivalent.
    if (counts.includes(0) || (model.criterion.discount === 1 && !free)) continue;
    const loop = measureLoop(model.criterion, masses[0], masses[1], weight, budget);
    if (loop) loops.set(state, loop);
  }
  charge(5 * model.entries + 2000 * loops.size);
  return loops;
}

/** One entry of a row, whose odds need not sum to 1. */
interface Entry {
  readonly next: number;
  readonly odds: number;
  readonly cost: number;
}

interface Row {
  readonly share: number;
  readonly weight: number;
  readonly entries: readonly Entry[];
}

/** The played rows of a state. The odds of all their entries sum to 1. */
function playedRows({ model, hull }: RowSet, policy: Float64Array, state: number): Row[] {
  const { stateStart, pairStart, next, probability, pairCost, entryCost } = model.layout;
  const rows: Row[] = [];
  for (let pair = stateStart[state]; pair < stateStart[state + 1]; pair++) {
    if (!(policy[pair] > 0)) continue;
    const entries = Array.from(next.subarray(pairStart[pair], pairStart[pair + 1]), (target, index) => ({
      next: target,
      odds: policy[pair] * probability[pairStart[pair] + index],
      cost: pairCost[pair] + (entryCost?.[pairStart[pair] + index] ?? 0),
    }));
    rows.push({ share: policy[pair], weight: hull.definition.weights?.view[pair] ?? 1, entries });
  }
  return rows;
}

/** Odds that are all 0 are taken as even. Such a row has weight 0, so its centre does not matter. */
function toLayout(states: readonly (readonly Row[])[]): Layout {
  const rows = states.flat();
  const starts = (lengths: number[]): Int32Array => {
    const sums = Int32Array.from([0, ...lengths]);
    for (let index = 1; index < sums.length; index++) sums[index] += sums[index - 1];
    return sums;
  };
  const chances = rows.flatMap(({ entries }) => {
    const total = entries.reduce((sum, { odds }) => sum + odds, 0);
    return entries.map(({ odds }) => (total > 0 ? odds / total : 1 / entries.length));
  });
  const entries = rows.flatMap((row) => row.entries);
  charge(300 * entries.length);
  return {
    stateStart: starts(states.map(({ length }) => length)),
    pairAction: new Int32Array(rows.length),
    pairStart: starts(rows.map((row) => row.entries.length)),
    next: Int32Array.from(entries, ({ next }) => next),
    probability: Float64Array.from(chances),
    pairCost: new Float64Array(rows.length),
    entryCost: Float64Array.from(entries, ({ cost }) => cost),
  };
}

/** The enclosing ball and the policy on it. State s becomes 2s and 2s + 1; the end, and what leads there, follow. */
export function unloop(set: RowSet, policy: Float64Array, loops: Map<number, Loop>): { set: RowSet; policy: Floats } {
  const { model, hull } = set;
  const { criterion } = model;
  const half = Math.sqrt(criterion.discount);
  const end = 2 * model.states;
  const states: Row[][] = [];
  const endings: Row[][] = [[]];
  const onward = ({ next, odds, cost }: Entry): Entry => ({ next: 2 * next, odds, cost: cost / half });
  for (let state = 0; state < model.states; state++) {
    const rows = playedRows(set, policy, state);
    const loop = loops.get(state);
    const release = { next: 2 * state + 1, odds: loop?.leaves ?? 1, cost: 0 };
    const released = { share: 1, weight: 1, entries: [release] };
    if (!loop) {
      states.push(rows.length > 0 ? [released] : []);
      states.push(rows.map((row) => ({ ...row, entries: row.entries.map(onward) })));
      continue;
    }
    const entries = rows.flatMap((row) => row.entries);
    const own = entries.filter(({ next }) => next === state);
    const hold = { next: end, odds: criterion.fading(loop.stays), cost: criterion.forever(own[0].cost) };
    if (own.some(({ cost }) => cost !== own[0].cost)) {
      // A loop with several costs picks among them in a state of its own.
      Object.assign(hold, { next: end + endings.length, cost: 0 });
      const forGood = own.map(({ odds, cost }) => ({ next: end, odds, cost: criterion.forever(cost) / half }));
      endings.push([{ share: 1, weight: loop.weight * loop.stays, entries: forGood }]);
    }
    const others = entries.filter(({ next }) => next !== state).sort((left, right) => left.next - right.next);
    states.push([criterion.discount < 1 ? { share: 1, weight: loop.holdWeight, entries: [release, hold] } : released]);
    states.push([{ share: 1, weight: loop.weight * loop.leaves, entries: others.map(onward) }]);
  }

  const all = [...states, ...endings];
  const initial = Float64Array.from(all, (_, index) =>
    index % 2 === 0 && index < end ? model.mdp.initial[index / 2] : 0,
  );
  const halved = new ResidentModel({ ...model.mdp, discount: half, initial }, toLayout(all));
  const [shares, weights] = (["share", "weight"] as const).map((key) => Floats.from(all.flat().map((row) => row[key])));
  const budget = hull.definition.budget * (1 + ROUNDING);
  return {
    set: new RowSet(halved, { ...hull.definition, budget, center: halved.nominal, weights }, set.distance),
    policy: shares,
  };
}
