// Best-first branch and bound. A prover says what a part of its set is, and how to bound and split one.
// The tree keeps the books: at every pause, each member is in an open part, the current one, or a settled one.
import { charge, workDone } from "../wasm/work.js";
import type { Incumbent, Pausing, Prover } from "./prover.js";
import { type Bounded, Queue } from "./queue.js";

export interface TreeLimits {
  /** The most open parts. Beyond it the lower half is settled, and so stays in the bound. */
  readonly capacity: number;
  /** A step ends at the first pause after this much work. */
  readonly stepWork: number;
  /** The work of handling one part, beside what its bounds charge. */
  readonly partWork: number;
}

export abstract class BranchAndBound<Part extends Bounded, Search extends Pick<Incumbent, "cutoff"> = Incumbent>
  implements Prover
{
  private readonly queue = new Queue<Part>();
  /** A bound on all that has been closed or cut off. */
  private settled = -Infinity;
  private current: Bounded | undefined = { bound: Infinity };
  private readonly task = this.run();

  constructor(
    protected readonly incumbent: Search,
    private readonly limits: TreeLimits,
  ) {}

  /** The whole set. */
  protected abstract root(): Pausing<Part>;

  /** Returns parts that hold all of `part` that it has not settled. It may lower `part.bound` as it goes. */
  protected abstract examine(part: Part): Pausing<Part[]>;

  get upper(): number {
    return Math.max(this.settled, this.current?.bound ?? -Infinity, this.queue.parts[0]?.bound ?? -Infinity);
  }

  step(): boolean {
    const end = workDone() + this.limits.stepWork;
    do if (this.task.next().done) return false;
    while (workDone() < end);
    return true;
  }

  /** A part that is at most this cannot lower the bound any more, or need not. */
  protected get cutoff(): number {
    return Math.max(this.incumbent.cutoff, this.settled);
  }

  /** Records that members with values up to `bound` are dropped, and returns `bound`. */
  protected settle(bound: number): number {
    this.settled = Math.max(this.settled, bound);
    return bound;
  }

  private *run(): Pausing<void> {
    const { queue, limits } = this;
    this.reopen([yield* this.root()]);
    while (queue.parts[0]?.bound > this.cutoff) {
      const [part] = queue.parts;
      this.current = part;
      queue.removeTop();
      this.reopen(yield* this.examine(part));
      if (queue.parts.length > limits.capacity) this.settle(queue.halve());
      charge(limits.partWork);
      yield;
    }
  }

  private reopen(parts: readonly Part[]): void {
    for (const part of parts) {
      if (part.bound > this.cutoff) this.queue.push(part);
      else this.settle(part.bound);
    }
    this.current = undefined;
  }
}
