// An upper bound from the linear oracle alone. For any W, with r_s(P) = c_π(s) + γ·P_π(·|s)·W − W(s),
//   V(P) = ρ·W + Σ_s d_P(s)·r_s(P).
// Given a range for each d(s), and the oracle's range for each r_s, every term lies below a chord that is linear in P.
// So one more oracle call bounds V, and the same argument with the indicator of t as the cost narrows d(t).
// Kernels whose chords sum to less than the best value found are cut off, which narrows all the ranges again.
// When that stalls, the range of one d(s) is split. A terminal state counts as a self-loop, so that Σ d is the horizon.
// At discount 1 it has an empty row, and Σ d lies between 1 and the horizon.
import type { ResidentCustomSet } from "../sets/custom/custom-set.js";
import type { Maximum, Oracles } from "../sets/custom/oracles.js";
import { added, dot } from "../sets/vectors.js";
import { Chain } from "../wasm/chain.js";
import { Floats } from "../wasm/memory.js";
import type { ResidentModel } from "../wasm/model.js";
import type { Incumbent, Pausing, Prover } from "./prover.js";
import type { Bounded } from "./queue.js";
import { BranchAndBound } from "./tree.js";

/** Each node holds a plane over all entries, so few are kept. Its oracle calls charge all of its work. */
const LIMITS = { capacity: 2000, stepWork: 1e6, partWork: 0 };
/** The most work for one round over the states. */
const ROUND_WORK = 2e10;
/** A round must leave at most this share of a node's gap, or the node is split. */
const STALL = 0.8;
/** A chord that is loose by less than this share of the bound is exact but for rounding. */
const LEAST_LOOSENESS = 1e-12;
/** The search for μ ends after this many oracle calls, or within this share of the range that is in question. */
const MOST_PRICINGS = 12;
const PRICING_GAP = 0.1;

/** The linear function slope·P + offset, with its maximum over the kernels that still matter. */
interface Plane extends Maximum {
  readonly slope: Float64Array;
  readonly offset: number;
}

/** The members with least ≤ d ≤ most. None of them has a value above `bound`, or above `cut` at that member. */
interface Node extends Bounded {
  readonly least: Float64Array;
  readonly most: Float64Array;
  cut?: Plane;
}

/** base + Σ_s d(s)·r_s, where r_s = constant(s) + slope·P over the entries of s, and low ≤ r ≤ high. */
interface Expansion {
  readonly base: number;
  readonly slope: Float64Array;
  readonly constant: Float64Array;
  readonly low: Float64Array;
  readonly high: Float64Array;
  readonly rounding: number;
}

const negated = (vector: Float64Array): Float64Array => vector.map((value) => -value);

function opposite({ base, slope, constant, low, high, rounding }: Expansion): Expansion {
  return {
    base: -base,
    slope: negated(slope),
    constant: negated(constant),
    low: negated(high),
    high: negated(low),
    rounding,
  };
}

class ChordProver extends BranchAndBound<Node> {
  private readonly horizon: number;
  /** The first entry of each state. */
  private readonly entryStart: Int32Array;
  private readonly chain: Chain;
  private readonly kernel: Floats;
  private readonly rightSide: Floats;
  private readonly solution: Floats;

  constructor(
    private readonly model: ResidentModel,
    private readonly oracles: Oracles,
    incumbent: Incumbent,
  ) {
    super(incumbent, LIMITS);
    const { criterion, layout } = model;
    this.horizon = criterion.horizon;
    this.entryStart = layout.stateStart.map((pair) => layout.pairStart[pair]);
    this.chain = new Chain(model);
    this.kernel = new Floats(model.entries);
    this.rightSide = new Floats(model.states);
    this.solution = new Floats(model.states);
  }

  protected *root(): Pausing<Node> {
    const { criterion, mdp } = this.model;
    const most = mdp.initial.map((start) => start + criterion.discount * this.horizon);
    return { least: mdp.initial.slice(), most, bound: Infinity };
  }

  /** Members that do not beat the best value found are cut off. */
  private get level(): number {
    return this.settle(this.incumbent.value);
  }

  protected *examine(node: Node): Pausing<Node[]> {
    const { incumbent, model } = this;
    const before = node.bound - this.level;
    this.kernel.view.set(node.cut?.member ?? incumbent.point.view);
    this.chain.update(incumbent.policy, this.kernel);
    const costs = this.stepCosts();
    for (let state = 0; state < model.states && node.bound > this.level; state++) {
      const indicator = new Float64Array(model.states);
      indicator[state] = 1;
      const expansion = yield* this.expand(node, indicator, indicator, undefined);
      node.most[state] = Math.min(node.most[state], (yield* this.bound(node, expansion)).bound);
      node.least[state] = Math.max(node.least[state], -(yield* this.bound(node, opposite(expansion))).bound);
      if (node.least[state] > node.most[state]) node.bound = -Infinity;
    }
    if (node.bound <= this.level) return [];
    const expansion = yield* this.expand(node, ...costs, model.layout.entryCost);
    const cut = yield* this.bound(node, expansion);
    node.bound = Math.min(node.bound, cut.bound);
    node.cut = cut;
    this.kernel.view.set(cut.member);
    incumbent.offer(this.kernel);
    return node.bound - this.level > STALL * before ? this.split(node, expansion) : [node];
  }

  /** Halves the range of d(s) for the state whose chord is loosest. If none is loose, the node is settled. */
  private split(node: Node, { low, high }: Expansion): Node[] {
    const { least, most } = node;
    const looseness = most.map((top, state) => (top - least[state]) * (high[state] - low[state]));
    const state = looseness.indexOf(Math.max(...looseness));
    if (!(looseness[state] > LEAST_LOOSENESS * Math.abs(node.bound))) {
      this.settle(node.bound);
      return [];
    }
    const other = { ...node, least: least.slice(), most: most.slice() };
    other.least[state] = (least[state] + most[state]) / 2;
    most[state] = other.least[state];
    return [node, other];
  }

  /** By state, the expected cost of one step under `kernel`, and the part of it that no kernel changes. */
  private stepCosts(): [whole: Float64Array, fixed: Float64Array] {
    const { stateStart, pairStart, pairCost, entryCost } = this.model.layout;
    const policy = this.incumbent.policy.view;
    const whole = new Float64Array(this.model.states);
    const fixed = whole.map((_, state) => {
      let sum = 0;
      for (let pair = stateStart[state]; pair < stateStart[state + 1]; pair++) {
        const row = [pairStart[pair], pairStart[pair + 1]];
        sum += policy[pair] * pairCost[pair];
        if (entryCost)
          whole[state] += policy[pair] * dot(entryCost.subarray(...row), this.kernel.view.subarray(...row));
      }
      return sum;
    });
    return [added(whole, 1, fixed), fixed];
  }

  /** Expands the value of a cost about its state values W under the chain's kernel. */
  private *expand(
    node: Node,
    whole: Float64Array,
    fixed: Float64Array,
    entryCost: Float64Array | undefined,
  ): Pausing<Expansion> {
    const { model, entryStart, horizon } = this;
    const { pairStart, next } = model.layout;
    this.rightSide.view.set(whole.map((cost, state) => model.criterion.stay(state) * cost));
    this.chain.solve(this.rightSide, this.solution.fill(0), 0);
    const values = this.solution.view.slice();
    const policy = this.incumbent.policy.view;
    const slope = new Float64Array(model.entries);
    let size = this.solution.magnitude();
    for (let pair = 0; pair < model.pairs; pair++) {
      for (let entry = pairStart[pair]; entry < pairStart[pair + 1]; entry++) {
        slope[entry] =
          policy[pair] * (model.criterion.discount * values[next[entry]] + (entryCost ? entryCost[entry] : 0));
        size = Math.max(size, Math.abs(slope[entry]));
      }
    }
    const constant = fixed.map((cost, state) => cost - values[state] * (1 / model.criterion.stay(state)));
    const [low, high] = [constant.slice(), constant.slice()];
    for (let state = 0; state < model.states; state++) {
      const direction = new Float64Array(model.entries);
      direction.set(slope.subarray(entryStart[state], entryStart[state + 1]), entryStart[state]);
      high[state] += (yield* this.maximize(node, direction)).bound;
      low[state] -= (yield* this.maximize(node, negated(direction))).bound;
    }
    const rounding = 8 * Number.EPSILON * (model.widestState + model.states) * size * horizon;
    return { base: dot(model.mdp.initial, values), slope, constant, low, high, rounding };
  }

  /** The best of a few sums of chords. Since Σ d is known, any constant may first be taken out of all the r_s. */
  private *bound(node: Node, { base, slope, constant, low, high, rounding }: Expansion): Pausing<Plane> {
    const { entryStart, horizon } = this;
    const { fewestSteps } = this.model.criterion;
    const shifted = (shift: number): number => shift * (shift < 0 ? fewestSteps : horizon);
    const term = (state: number, residual: number): number => residual * (residual > 0 ? node.most : node.least)[state];
    // The shift that is best if every r_s is at its top, as in the rectangular hull.
    const tops = high.map((shift) => high.reduce((sum, top, state) => sum + term(state, top - shift), shifted(shift)));
    const hullShift = high[tops.indexOf(Math.min(...tops))];
    const planes: Plane[] = [];
    for (const shift of [0, hullShift / 2, hullShift]) {
      const weighted = new Float64Array(slope.length);
      let offset = base + shifted(shift) + rounding;
      for (let state = 0; state < high.length; state++) {
        const top = high[state] - shift;
        const bottom = low[state] - shift;
        const share = bottom >= 0 ? 1 : top <= 0 ? 0 : top / (top - bottom);
        const weight = node.least[state] + share * (node.most[state] - node.least[state]);
        offset += term(state, top) + weight * (constant[state] - high[state]);
        for (let entry = entryStart[state]; entry < entryStart[state + 1]; entry++)
          weighted[entry] = weight * slope[entry];
      }
      const { member, bound } = yield* this.maximize(node, weighted);
      planes.push({ slope: weighted, offset, member, bound: bound + offset });
    }
    return planes.reduce((best, plane) => (plane.bound < best.bound ? plane : best));
  }

  /**
   * Maximises over the members that the node's cut leaves, h(P) ≥ 0. For any μ ≥ 0 the maximum is at most that of
   * direction·P + μ·h(P) over the set; μ comes from the best members so far on either side of the cut.
   */
  private *maximize({ cut }: Node, direction: Float64Array): Pausing<Maximum> {
    const { oracles } = this;
    let { member, bound } = oracles.maximize(direction);
    yield;
    if (!cut) return { member, bound };
    const level = cut.offset - this.level;
    const describe = (point: Float64Array): { point: Float64Array; gain: number; slack: number } => ({
      point,
      gain: dot(direction, point),
      slack: dot(cut.slope, point) + level,
    });
    let outside = describe(member);
    let inside = describe(cut.member);
    const anchor = inside.gain;
    for (let call = 0; call < MOST_PRICINGS && outside.slack < 0 && inside.slack > 0; call++) {
      const share = inside.slack / (inside.slack - outside.slack);
      member = added(inside.point, share, added(outside.point, -1, inside.point));
      const reached = inside.gain + share * (outside.gain - inside.gain);
      const price = (outside.gain - inside.gain) / (inside.slack - outside.slack);
      if (bound - reached <= PRICING_GAP * (bound - anchor) || !(price > 0 && price < Infinity)) break;
      const priced = oracles.maximize(added(direction, price, cut.slope));
      bound = Math.min(bound, priced.bound + price * level);
      const found = describe(priced.member);
      if (found.slack < 0) outside = found;
      else inside = found;
      yield;
    }
    return { member, bound };
  }
}

export function createChordProver({ model, oracles }: ResidentCustomSet, incumbent: Incumbent): Prover | undefined {
  return 2 * model.states ** 2 * oracles.cost > ROUND_WORK ? undefined : new ChordProver(model, oracles, incumbent);
}
