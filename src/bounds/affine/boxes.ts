// Branch and bound on the box of parameters. docs/affine-bounds.md has the bounds and their proofs.
import { Floats } from "../../wasm/memory.js";
import { workDone } from "../../wasm/work.js";
import type { Incumbent, Pausing } from "../prover.js";
import type { Bounded } from "../queue.js";
import { BranchAndBound } from "../tree.js";
import { type BoxedSet, Expansion } from "./expansion.js";

/** See `TreeLimits`. */
const STEP_WORK = 5e5;
const BOX_WORK = 1000;
/** The most work for one sweep of the hull, beyond which its bound is not used. */
const LONGEST_SWEEP = 1e8;
/** The most numbers that the queue may hold. */
const QUEUE_NUMBERS = 4e6;
/** What a box takes in memory beside its corners, in numbers. */
const BOX_OVERHEAD = 12;
/** The linear solves may add this share of the box's gap, or of the value if that is less. */
const SOLVE_SHARE = 1e-3;
/** The hull's bound is kept up only while its gap is below this share of the quadratic bound's. */
const HULL_LEAD = 0.3;
/** Splitting cannot help once the slack that it would remove is below this share of the rounding. */
const ROUNDING_SHARE = 0.1;
/** A box that narrowing has left with less than this share of its slack is bounded again without a split. */
const NARROWED = 0.4;

interface Box extends Bounded {
  /** The lower corner, then the upper. */
  readonly corners: number[];
  /** Whether the hull's bound is still worth computing. */
  readonly hull: boolean;
  /** See `Expansion.mixing`. */
  readonly mixing: number;
}

export class BoxProver extends BranchAndBound<Box> {
  private readonly expansion: Expansion;
  private readonly member: Floats;

  constructor(
    private readonly set: BoxedSet,
    incumbent: Incumbent,
    capacity = QUEUE_NUMBERS / (2 * set.region.size + BOX_OVERHEAD),
  ) {
    super(incumbent, { capacity, stepWork: STEP_WORK, partWork: BOX_WORK });
    this.expansion = new Expansion(set, incumbent.policy);
    this.member = new Floats(set.region.size);
  }

  protected *root(): Pausing<Box> {
    const { region, model } = this.set;
    let oracleWork = 0;
    for (const tightening = region.tighten(); ; yield) {
      const start = workDone();
      if (tightening.next().done) break;
      oracleWork += (workDone() - start) / (2 * region.size);
    }
    // A sweep of the hull cannot pause, and may call the oracle in every state.
    const hull = oracleWork * model.states < LONGEST_SWEEP;
    return { corners: [...region.lower.view, ...region.upper.view], bound: Infinity, hull, mixing: Infinity };
  }

  private close({ bound }: Box): Box[] {
    this.settle(bound);
    return [];
  }

  /** The quadratic bound around the current centre. Promising members go to the search. */
  private *expand(box: Box, accuracy: number, isMember: boolean): Pausing<number> {
    const { expansion, incumbent, member } = this;
    let cutoff = -Infinity;
    const bound = yield* expansion.quadraticBound(accuracy, () => {
      if (isMember && expansion.value > incumbent.cutoff) incumbent.offer(member.copy(expansion.center));
      cutoff = this.cutoff;
      return cutoff;
    });
    // What was cut from the box is at most the cutoff.
    box.bound = Math.min(box.bound, bound);
    this.settle(Math.min(box.bound, cutoff));
    if (bound > cutoff && expansion.best.view[member.length] > incumbent.value) {
      this.set.region.project(expansion.best, member);
      incumbent.offer(member);
    }
    return bound;
  }

  /** Bounds a box, and returns the parts of it that are still open. */
  protected *examine(box: Box): Pausing<Box[]> {
    const { expansion, incumbent } = this;
    const { size } = this.set.region;
    const accuracy = SOLVE_SHARE * Math.min(Math.abs(incumbent.value), box.bound - incumbent.value);
    expansion.box.view.set(box.corners);
    expansion.mixing = box.mixing;
    const centered = expansion.centerBox();
    if (centered === "empty") return [];
    const quadratic = yield* this.expand(box, accuracy, centered === "member");
    let blame = expansion.blame.view.slice();
    // Around the worst member itself the quadratic bound is exact, if it is concave.
    const holds = (value: number, index: number): boolean =>
      value >= expansion.box.view[index] && value <= expansion.box.view[size + index];
    if (box.bound > this.cutoff && incumbent.point.view.every(holds)) {
      expansion.center.copy(incumbent.point);
      yield* this.expand(box, accuracy, false);
    }
    let { hull } = box;
    if (hull && box.bound > this.cutoff) {
      const rectangular = yield* expansion.hullBound(accuracy);
      // The hull costs more than the quadratic bound and gains less from a split, so it must lead by far.
      hull = rectangular - incumbent.value < HULL_LEAD * (quadratic - incumbent.value);
      if (hull) blame = expansion.hullBlame.view.slice();
      box.bound = Math.min(box.bound, rectangular);
    }
    const { bound } = box;
    if (bound <= this.cutoff || sum(blame) <= ROUNDING_SHARE * expansion.rounding) return this.close(box);

    const { mixing } = expansion;
    const corners = Array.from(expansion.box.view);
    const width = (of: number[], index: number): number => of[size + index] - of[index];
    const left = blame.map((slack, index) => slack * (width(corners, index) / width(box.corners, index)) ** 2 || 0);
    if (sum(left) < NARROWED * sum(blame) && sum(left) > 0) return [{ corners, bound, hull, mixing }];
    const axis = left.indexOf(Math.max(...left));
    const middle = (corners[axis] + corners[size + axis]) / 2;
    if (!(middle > corners[axis] && middle < corners[size + axis])) return this.close(box);
    return [axis, size + axis].map((face) => ({
      corners: corners.map((value, index) => (index === face ? middle : value)),
      bound,
      hull,
      mixing,
    }));
  }
}

function sum(values: Float64Array): number {
  return values.reduce((total, value) => total + value, 0);
}
