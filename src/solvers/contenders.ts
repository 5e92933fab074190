// The policies that `solve` keeps. The leader has the best worst case found, and so is the one to work on. The answer
// is the one with the best proven bound, since that is what a user can promise.
import { Floats } from "../wasm/memory.js";
import type { Workspace } from "./workspace.js";

/** A policy, the worst member found for it with its value, and a proven bound on its worst case. */
export interface Contender {
  readonly policy: Floats;
  readonly point: Floats;
  /** Infinite until the policy is set. */
  value: number;
  upper: number;
  /** Whether a proof has run to its end. */
  proved: boolean;
}

/** The leader, the answer, the one under proof and a challenger may all differ. */
const IMPROVED = 4;

export class Contenders {
  /** These two stay, so that the answer is never worse than either. */
  readonly plugIn: Contender;
  readonly hull: Contender;
  leader: Contender;
  /** The one that a proof is working on. */
  proving: Contender | undefined;
  private readonly improved: Contender[] = [];

  constructor(private readonly workspace: Workspace) {
    this.plugIn = this.create();
    this.hull = this.create();
    this.leader = this.plugIn;
    while (this.improved.length < IMPROVED) this.improved.push(this.create());
  }

  /** Those whose policy is set. */
  get all(): Contender[] {
    return [this.plugIn, this.hull, ...this.improved].filter(({ value }) => value < Infinity);
  }

  get answer(): Contender {
    return this.all.reduce((best, other) => (other.upper < best.upper ? other : best), this.leader);
  }

  /** A contender that is not in use, cleared. */
  spare(): Contender {
    const used = [this.leader, this.answer, this.proving];
    const [free] = this.improved.filter((contender) => !used.includes(contender));
    return Object.assign(free, { value: Infinity, upper: this.workspace.valueRange.upper, proved: false });
  }

  /** Call after values have changed. */
  chooseLeader(): void {
    for (const contender of this.all) if (contender.value < this.leader.value) this.leader = contender;
  }

  private create(): Contender {
    const { set, model, valueRange } = this.workspace;
    // A point is written before it is read, so one that is never used costs no memory.
    const [policy, point] = [Floats.zeros(model.pairs), new Floats(set.dimension)];
    return { policy, point, value: Infinity, upper: valueRange.upper, proved: false };
  }
}
