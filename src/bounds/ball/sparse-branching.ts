// Branch and bound on the occupancy at any size. A node is a box on d with the bound of relaxation.ts, and the state
// that adds most to that bound's error is split. That pays where a few states hold the error, as around
// one costly trap. Where the error is spread over many, it gives up.
import type { Floats } from "../../wasm/memory.js";
import type { Incumbent, Pausing } from "../prover.js";
import type { Bounded } from "../queue.js";
import { BranchAndBound } from "../tree.js";
import type { Relaxation } from "./relaxation.js";

/** The boxes and multipliers of all open nodes hold at most this many numbers. */
const STORAGE = 1e7;
const LIMITS = { stepWork: 0, partWork: 5000 };
/** It gives up once doubling the nodes, from this many, leaves over this share of the gap. */
const FIRST_NODES = 8;
const STALL = 0.95;

interface Node extends Bounded {
  readonly box: Float64Array;
  multipliers: Float64Array;
  /** The state to split, and where. */
  state: number;
  cut: number;
}

export class SparseBranching extends BranchAndBound<Node> {
  private examined = 0;
  private nextReview = FIRST_NODES;
  private reviewedGap = Infinity;

  /** `box` holds the occupancy of all kernels that matter, and is overwritten. `relaxation` has been run on it. */
  constructor(
    incumbent: Incumbent,
    private readonly relaxation: Relaxation,
    private readonly box: Floats,
  ) {
    super(incumbent, { ...LIMITS, capacity: STORAGE / (box.length + relaxation.multipliers.length) });
  }

  protected root(): Pausing<Node> {
    return this.bound(this.box.view.slice(), this.relaxation.multipliers.view.slice(), Infinity);
  }

  protected *examine({ bound, box, multipliers, state, cut }: Node): Pausing<Node[]> {
    if (this.stalls(bound - this.cutoff)) {
      this.settle(bound);
      return [];
    }
    const children: Node[] = [];
    for (const end of [2 * state, 2 * state + 1])
      children.push(yield* this.bound(box.with(end, cut), multipliers, bound));
    return children;
  }

  private stalls(gap: number): boolean {
    if (++this.examined < this.nextReview) return false;
    const before = this.reviewedGap;
    this.nextReview *= 2;
    this.reviewedGap = gap;
    return !(gap < STALL * before);
  }

  /** The node of a box, from its parent's multipliers and bound. */
  private *bound(box: Float64Array, multipliers: Float64Array, known: number): Pausing<Node> {
    const { relaxation } = this;
    const node = { bound: known, box, multipliers, state: 0, cut: 0 };
    relaxation.multipliers.view.set(multipliers);
    this.box.view.set(box);
    const bound = yield* relaxation.minimize(this.box, this.cutoff, () => {});
    node.multipliers = relaxation.multipliers.view.slice();
    if (bound < known) node.bound = bound;
    const { errors, visits } = relaxation;
    node.state = errors.reduce((worst, error, state) => (error > errors[worst] ? state : worst), 0);
    const [low, high] = [box[2 * node.state], box[2 * node.state + 1]];
    // Halfway between the middle and where the relaxation puts d(s).
    node.cut = 0.5 * Math.min(Math.max(visits.view[node.state], low), high) + 0.25 * (low + high);
    return node;
  }
}
