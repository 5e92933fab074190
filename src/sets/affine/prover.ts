// Best-first branch and bound on the box of parameters. docs/affine-bounds.md has the bounds and their proofs.
import { Floats } from "../../wasm/memory.js";
import { charge, workDone } from "../../wasm/work.js";
import type { Incumbent, Prover } from "../kernel-set.js";
import { type AffineParts, Expansion, type Task } from "./expansion.js";

const STEP_WORK = 5e5;
const LONGEST_SWEEP = 1e8;
/** The most numbers that the queue may hold. */
const QUEUE_NUMBERS = 4e6;

interface Box {
  /** The lower corner, then the upper. */
  readonly corners: number[];
  readonly bound: number;
  /** Whether the hull's bound is still worth computing. */
  readonly hull: boolean;
  /** See `Expansion.mixing`. */
  readonly mixing: number;
}

/** A binary heap with the largest bound on top. */
class Queue {
  readonly boxes: Box[] = [];

  push(box: Box): void {
    const { boxes } = this;
    let place = boxes.length;
    for (; place > 0 && boxes[(place - 1) >> 1].bound < box.bound; place = (place - 1) >> 1)
      boxes[place] = boxes[(place - 1) >> 1];
    boxes[place] = box;
  }

  removeTop(): void {
    const { boxes } = this;
    const last = boxes.pop();
    if (!last || boxes.length === 0) return;
    let place = 0;
    for (let child = 1; child < boxes.length; place = child, child = 2 * child + 1) {
      if (boxes[child + 1]?.bound > boxes[child].bound) child++;
      if (boxes[child].bound <= last.bound) break;
      boxes[place] = boxes[child];
    }
    boxes[place] = last;
  }

  /** Forgets the lower half, and returns the largest bound in it. */
  halve(): number {
    return this.boxes.sort((left, right) => right.bound - left.bound).splice(this.boxes.length >> 1)[0].bound;
  }
}

export class BranchAndBound implements Prover {
  /** A bound on all that has been closed or cut off. */
  private settled = -Infinity;
  /** A bound on the box that is being examined. */
  private current = Infinity;
  private readonly queue = new Queue();
  private readonly expansion: Expansion;
  private readonly member: Floats;
  private readonly task = this.run();

  constructor(
    private readonly set: AffineParts,
    private readonly incumbent: Incumbent,
    private readonly capacity = QUEUE_NUMBERS / (2 * set.region.size + 12),
  ) {
    this.expansion = new Expansion(set, incumbent.policy);
    this.member = new Floats(set.region.size);
  }

  get upper(): number {
    return Math.max(this.settled, this.current, this.queue.boxes[0]?.bound ?? -Infinity);
  }

  step(): boolean {
    for (const end = workDone() + STEP_WORK; workDone() < end; ) if (this.task.next().done) return false;
    return true;
  }

  private readonly cutoff = (): number => Math.max(this.incumbent.cutoff, this.settled);

  private *run(): Task<void> {
    const { queue } = this;
    const { region, model } = this.set;
    let oracleWork = 0;
    for (const tightening = region.tighten(); ; yield) {
      const start = workDone();
      if (tightening.next().done) break;
      oracleWork += (workDone() - start) / (2 * region.size);
    }
    // A sweep of the hull cannot pause, and may call the oracle in every state.
    const hull = oracleWork * model.states < LONGEST_SWEEP;
    queue.push({
      corners: [...region.lower.view, ...region.upper.view],
      bound: Infinity,
      hull,
      mixing: Infinity,
    });
    while (queue.boxes[0]?.bound > this.cutoff()) {
      const [box] = queue.boxes;
      this.current = box.bound;
      queue.removeTop();
      for (const part of yield* this.examine(box)) queue.push(part);
      this.current = -Infinity;
      if (queue.boxes.length > this.capacity) this.settle(queue.halve());
      charge(1000);
      yield;
    }
  }

  private settle(bound: number): Box[] {
    this.settled = Math.max(this.settled, bound);
    return [];
  }

  /** The quadratic bound around the current centre. Promising members go to the search. */
  private *expand(accuracy: number, isMember: boolean): Task<number> {
    const { expansion, incumbent, member } = this;
    let cutoff = -Infinity;
    const bound = yield* expansion.quadraticBound(accuracy, () => {
      if (isMember && expansion.value > incumbent.cutoff) incumbent.offer(member.copy(expansion.center));
      cutoff = this.cutoff();
      return cutoff;
    });
    // What was cut from the box is at most the cutoff.
    this.current = Math.min(this.current, bound);
    this.settle(Math.min(this.current, cutoff));
    if (bound > cutoff && expansion.best.view[member.length] > incumbent.value) {
      this.set.region.project(expansion.best, member);
      incumbent.offer(member);
    }
    return bound;
  }

  /** Bounds a box, and returns the parts of it that are still open. */
  private *examine(box: Box): Task<Box[]> {
    const { expansion, incumbent } = this;
    const { size } = this.set.region;
    const accuracy = 1e-3 * Math.min(Math.abs(incumbent.value), box.bound - incumbent.value);
    expansion.box.view.set(box.corners);
    expansion.mixing = box.mixing;
    const centered = expansion.centerBox();
    if (centered === 0) return [];
    const quadratic = yield* this.expand(accuracy, centered === 2);
    let blame = expansion.blame.view.slice();
    // Around the worst member itself the quadratic bound is exact, if it is concave.
    const holds = (value: number, index: number): boolean =>
      value >= expansion.box.view[index] && value <= expansion.box.view[size + index];
    if (this.current > this.cutoff() && incumbent.point.view.every(holds)) {
      expansion.center.copy(incumbent.point);
      yield* this.expand(accuracy, false);
    }
    let { hull } = box;
    if (hull && this.current > this.cutoff()) {
      const rectangular = yield* expansion.hullBound(accuracy);
      // The hull costs more than the quadratic bound and gains less from a split, so it must lead by far.
      hull = rectangular - incumbent.value < 0.3 * (quadratic - incumbent.value);
      if (hull) blame = expansion.hullBlame.view.slice();
      this.current = Math.min(this.current, rectangular);
    }
    const bound = this.current;
    if (bound <= this.cutoff() || sum(blame) <= 0.1 * expansion.rounding) return this.settle(bound);

    const { mixing } = expansion;
    const corners = Array.from(expansion.box.view);
    const width = (of: number[], index: number): number => of[size + index] - of[index];
    const left = blame.map((slack, index) => slack * (width(corners, index) / width(box.corners, index)) ** 2 || 0);
    if (sum(left) < 0.4 * sum(blame) && sum(left) > 0) return [{ corners, bound, hull, mixing }];
    const axis = left.indexOf(Math.max(...left));
    const middle = (corners[axis] + corners[size + axis]) / 2;
    if (!(middle > corners[axis] && middle < corners[size + axis])) return this.settle(bound);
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
