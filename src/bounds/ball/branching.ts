// Branch and bound on the occupancy, for a ball that the whole model shares. A node is a box on d. Its bound is that
// of assembly/bounds/occupancy-dual.ts, whose error is second order in the box's width. The same bound, aimed at one
// d(s) over the kernels that beat the incumbent, shrinks the box; that tightens the bound, which shrinks the box again.
// Where this stalls, the state that adds most to the error is split.
import type { Evaluator } from "../../wasm/evaluator.js";
import { Floats } from "../../wasm/memory.js";
import { OccupancyDual } from "../../wasm/occupancy-dual.js";
import type { ResidentRows } from "../../wasm/row-set.js";
import { scaleByState } from "../../wasm/rows.js";
import type { Payoff } from "../../wasm/types.js";
import type { Incumbent, Pausing } from "../prover.js";
import type { Bounded } from "../queue.js";
import { BranchAndBound } from "../tree.js";

/** The dual's dense matrices have this many rows at most. */
const MOST_STATES = 300;
export const hasShortDenseSteps = ({ states }: { states: number }): boolean => states <= MOST_STATES;
/** A round of shrinking must leave at most this share of a node's gap, or the node is split. */
const STALL = 0.75;
/** A round shrinks the states that together add this share of the error. */
const COVERAGE = 0.95;
/** The boxes of all open nodes hold at most this many numbers. */
const STORAGE = 2e7;
/** λ starts at gain/budget and must be positive, so the gain counts as at least this share of the values, and this. */
const LEAST_RELATIVE_GAIN = 1e-9;
const LEAST_GAIN = 1e-100;
/** The evaluations for a node's bound, and for one end of its box. There are many ends, so each gets fewer. */
const BOUND_EVALUATIONS = 100;
const SHRINK_EVALUATIONS = 30;
/** A state at an end of its range counts as this far inside, so that its chord's error is not 0. */
const LEAST_MIX = 0.02;
const MOST_MIX = 0.98;
/** The share of the gap that is put down to the states by their width alone. */
const HIDDEN_ERROR = 0.05;
/** The multipliers for an end start where the gap is worth this share of the width. */
const GAP_WORTH = 0.25;

/** See `TreeLimits.partWork`. */
const NODE_WORK = 5000;
/** A long round shows its progress after this many states. */
const STATES_PER_BOUND = 12;

interface Node extends Bounded {
  readonly box: Float64Array;
  /** (W, λ, 1) of the bound. */
  readonly multipliers: Float64Array;
  /** By state: its part of the bound's error, and where the relaxation puts d(s). */
  errors: Float64Array;
  visits: Float64Array;
}

export class OccupancyBranching extends BranchAndBound<Node> {
  private readonly dual: OccupancyDual;
  private readonly states: number;
  private readonly multipliers: Floats;
  /** The multipliers that last served each end of the box; μ = 0 until then. */
  private readonly warmStarts: Floats[];
  private readonly payoff: Payoff;
  private readonly byState: Floats;
  private readonly member: Floats;

  constructor(
    private readonly rows: ResidentRows,
    incumbent: Incumbent,
    private readonly evaluator: Evaluator,
    /** It holds the occupancy of all kernels that matter. */
    private readonly firstBox: Float64Array,
  ) {
    const { states, pairs, entries, entryCost } = rows.model;
    super(incumbent, { capacity: STORAGE / (5 * states), stepWork: 0, partWork: NODE_WORK });
    this.states = states;
    this.dual = new OccupancyDual(rows, incumbent.policy, "dense");
    this.multipliers = new Floats(this.dual.size);
    this.warmStarts = Array.from({ length: 2 * states }, () => Floats.zeros(this.dual.size));
    this.payoff = { weights: new Floats(pairs), values: this.multipliers.part(0, states), extra: entryCost };
    this.byState = new Floats(states);
    this.member = new Floats(entries);
  }

  protected *examine(node: Node): Pausing<Node[]> {
    const gap = node.bound - this.cutoff;
    for (const [rank, state] of this.worstStates(node).entries()) {
      if ((rank + 1) % STATES_PER_BOUND === 0 && node.bound > -Infinity) this.bound(node);
      for (const end of [2 * state + 1, 2 * state]) {
        if (node.bound > -Infinity) this.shrink(node, end);
        yield;
      }
    }
    if (node.bound > -Infinity) this.bound(node);
    return node.bound - this.cutoff <= STALL * gap ? [node] : this.split(node);
  }

  /** The first box, with multipliers from the incumbent. */
  protected *root(): Pausing<Node> {
    const { states, evaluator, incumbent } = this;
    const { definition } = this.rows;
    const nominal = evaluator.evaluate(incumbent.policy, definition.center);
    evaluator.evaluate(incumbent.policy, incumbent.point);
    const multipliers = new Float64Array(this.dual.size).fill(1);
    multipliers.set(evaluator.values.view);
    const gain = Math.max(incumbent.value - nominal, LEAST_RELATIVE_GAIN * evaluator.values.magnitude(), LEAST_GAIN);
    multipliers[states] = gain / definition.budget;
    const node = {
      bound: Infinity,
      box: this.firstBox,
      multipliers,
      errors: new Float64Array(states),
      visits: new Float64Array(states),
    };
    yield;
    this.bound(node);
    return node;
  }

  /** Bounds a node's value, ranks its states, and offers the search the kernel that the relaxation points to. */
  private bound(node: Node): void {
    const { dual, multipliers, incumbent, states } = this;
    dual.box.view.set(node.box);
    multipliers.view.set(node.multipliers);
    dual.aimAtValue();
    node.bound = dual.minimize(multipliers, node.bound, this.cutoff, BOUND_EVALUATIONS);
    if (node.bound <= this.cutoff) return;
    dual.evaluate(multipliers);
    node.multipliers.set(multipliers.view);
    const [mixes, rates] = [dual.mixes.view, dual.rates.view];
    const widths = node.box.reduce(
      (sum, end, index) => sum + (index & 1 ? end - node.box[index - 1] : 0),
      Number.MIN_VALUE,
    );
    for (let state = 0; state < states; state++) {
      const width = node.box[2 * state + 1] - node.box[2 * state];
      const mix = Math.min(Math.max(mixes[state], LEAST_MIX), MOST_MIX);
      node.visits[state] = node.box[2 * state] + mixes[state] * width;
      const chord = mix * (1 - mix) * width * Math.max(0, rates[2 * state + 1] - rates[2 * state]);
      // At a kink of L1 this estimate can be 0 though the error is not, so each state gets a part of the gap by width.
      node.errors[state] = chord + HIDDEN_ERROR * (node.bound - this.cutoff) * (width / widths);
    }
    this.byState.view.set(node.visits);
    scaleByState(this.rows.model, this.byState, incumbent.policy, this.payoff.weights);
    this.rows.maximize(this.payoff, this.member);
    incumbent.offer(this.member);
  }

  private worstStates({ errors }: Node): number[] {
    const ranked = Array.from(errors.keys()).sort((left, right) => errors[right] - errors[left]);
    let left = COVERAGE * errors.reduce((sum, error) => sum + error);
    return ranked.filter((state) => {
      const wanted = left > 0;
      left -= errors[state];
      return wanted;
    });
  }

  /** Moves one end of a node's box inward. An empty box leaves the bound at −∞. */
  private shrink(node: Node, end: number): void {
    const { dual, multipliers, states } = this;
    const { box } = node;
    const sign = end & 1 ? 1 : -1;
    const gap = node.bound - this.cutoff;
    const width = box[end | 1] - box[end & ~1];
    if (!(gap > 0 && width > 0)) return;
    dual.box.view.set(box);
    // Only the kernels that beat the cutoff stay in the box.
    dual.aimAtOccupancy(end >> 1, sign, this.settle(this.cutoff));
    // The value's own multipliers, scaled so that the gap is worth part of the width, are always a valid start.
    multipliers.view.set(node.multipliers);
    multipliers.combine((GAP_WORTH * width) / gap, multipliers, 0, multipliers);
    const warm = this.warmStarts[end];
    if (warm.view[states + 1] === 0 || !(dual.evaluate(warm) < dual.evaluate(multipliers))) warm.copy(multipliers);
    const floor = sign * box[end ^ 1];
    const bound = dual.minimize(warm, sign * box[end], floor, SHRINK_EVALUATIONS);
    if (bound < floor) node.bound = -Infinity;
    else box[end] = sign * bound;
  }

  private split(node: Node): Node[] {
    const state = node.errors.indexOf(Math.max(...node.errors));
    const [low, high] = [node.box[2 * state], node.box[2 * state + 1]];
    // Halfway between the middle and where the relaxation puts d(s).
    const cut = 0.5 * node.visits[state] + 0.25 * (low + high);
    return [2 * state, 2 * state + 1].map((end) => {
      const child = structuredClone(node);
      child.box[end] = cut;
      this.bound(child);
      return child;
    });
  }
}
