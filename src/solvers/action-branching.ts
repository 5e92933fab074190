// The action tree on a convex set. Its members are the actor's pool of worst kernels: no policy is better against the
// set than against some of its members. Each box of policies gets the members that suit it, so the tree can pass the
// max-min bound, which one member must give for all policies at once.
import { ActionTree, Branching, type Keeper } from "../branching/action-tree.js";
import { Stationary } from "../branching/process.js";
import { Floats } from "../wasm/memory.js";
import { Risk } from "../wasm/risk.js";
import { charge } from "../wasm/work.js";
import type { Landscape } from "./climb.js";
import type { Contenders } from "./contenders.js";
import type { Exchange } from "./exchange.js";
import type { MaxMin } from "./max-min.js";
import type { Limit } from "./run.js";

/** Shares of the allowed gap: that a policy must gain under the pool to be attacked, and that undoes the tree's cuts. */
const MARGINS = { attack: 0.1, rise: 0.04 };

export class ActionBranching implements Keeper {
  private readonly branching: Branching;
  private tree: ActionTree | undefined;
  private finished = false;
  /** The least value that the tree has cut against. */
  private least = Infinity;

  /** `challenge` attacks a policy, pools its worst kernel, and returns its value there. */
  constructor(
    private readonly landscape: Landscape,
    private readonly contenders: Contenders,
    private readonly exchange: Exchange,
    private readonly maxMin: MaxMin,
    private readonly challenge: (policy: Floats) => number,
    private readonly onStep: () => void,
  ) {
    const { set, workspace } = landscape;
    const risk = new Risk(new Float64Array(exchange.pool.length));
    // The pool may change while the tree pauses, but all parts of a member's bound must come from one kernel.
    const points = exchange.pool.map(() => new Floats(set.dimension));
    const select = (member: number): Floats => set.kernelAt(points[member]);
    const admit = (): void => {
      for (let member = 0; member < exchange.size; member++) points[member].copy(exchange.pool[member]);
      risk.caps.view.fill(1, 0, exchange.size);
      charge(exchange.size * (20 + set.dimension / 2));
    };
    const members = { process: new Stationary(workspace.evaluator), risk, select, admit };
    this.branching = new Branching(members, this, workspace.run.settings.deterministic === true);
  }

  get policy(): Floats {
    return this.contenders.leader.policy;
  }

  get value(): number {
    return this.contenders.leader.value;
  }

  allowedGap(value: number): number {
    return this.landscape.workspace.run.allowedGap(value);
  }

  /** A proof may show that the leader was worse than believed. Then the tree has cut too much, and starts again. */
  private get outdated(): boolean {
    return this.value > this.least + MARGINS.rise * this.allowedGap(this.value);
  }

  get hasWork(): boolean {
    return !this.finished || this.outdated;
  }

  offer(policy: Floats, value: number): boolean {
    const { weights } = this.branching.panel.minimax;
    const margin = MARGINS.attack * this.allowedGap(this.value);
    for (let member = 0; member < weights.length; member++) if (weights.view[member] > 0) this.exchange.keep(member);
    if (!(value < this.value - margin)) return false;
    const refuted = this.challenge(policy) > value + margin;
    this.least = Math.min(this.least, this.value);
    return refuted;
  }

  advance(limit: Limit): void {
    if (!this.tree || this.outdated) {
      this.exchange.add(this.maxMin.point);
      this.tree = new ActionTree(this.branching);
      [this.finished, this.least] = [false, Infinity];
    }
    while (!this.finished && !limit()) {
      this.least = Math.min(this.least, this.value);
      this.finished = !this.tree.step();
      this.maxMin.lower = Math.max(this.maxMin.lower, this.tree.lower);
      this.onStep();
    }
  }
}
