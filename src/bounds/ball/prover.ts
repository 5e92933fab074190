// The proof for a ball that the whole model shares. docs/ball-bounds.md derives its stages:
//   1. the variation bound, which takes a few sweeps;
//   2. a box on the occupancy of all states, narrowed pass by pass, and the bound on the value that it gives;
//   3. for a likelihood ball with strong self-loops, the same on a model without them;
//   4. branch and bound on the box, with dense steps where those are short.
import type { Distance } from "../../sets/kinds/kind.js";
import type { RowSet } from "../../sets/row-set.js";
import { limitSteps } from "../../total/duration.js";
import { Evaluator } from "../../wasm/evaluator.js";
import type { Floats } from "../../wasm/memory.js";
import { hasMemory } from "../../wasm/memory.js";
import { workDone } from "../../wasm/work.js";
import type { Incumbent, Pausing, Prover } from "../prover.js";
import { hasShortDenseSteps, OccupancyBranching } from "./branching.js";
import { Narrowing, narrowingBytes } from "./narrowing.js";
import { SparseBranching } from "./sparse-branching.js";
import { findLoops, type Loop, unloop } from "./unloop.js";
import { variationBound } from "./variation.js";

const STEP_WORK = 5e5;
/** Where strong self-loops can add this share to the occupancy, the model without them goes first. */
const LOOPED_SHARE = 0.01;
/** That model has twice the states, and its narrowing comes on top of the first. */
const UNLOOPED_MEMORY = 3;
/** The roundings in one of its steps, relative to the values. */
const UNLOOP_ROUNDING = 32 * Number.EPSILON;

class BallProver implements Prover {
  upper = Infinity;
  hurrying = true;
  private readonly task = this.run();

  constructor(
    private readonly set: RowSet,
    private readonly distance: Distance,
    private readonly incumbent: Incumbent,
  ) {}

  step(): boolean {
    const end = workDone() + STEP_WORK;
    do if (this.task.next().done) return false;
    while (this.hurrying && workDone() < end);
    return true;
  }

  private get open(): boolean {
    return this.upper > this.incumbent.cutoff;
  }

  private readonly record = (bound: number): void => {
    if (bound < this.upper) this.upper = bound;
  };

  /** Each stage allocates as it starts, so a proof that ends early takes no more memory than it used. */
  private *run(): Pausing<void> {
    const { set, incumbent } = this;
    const evaluator = new Evaluator(set.model);
    const variation = variationBound(set.hull, this.distance, incumbent.policy, evaluator);
    this.record(variation.upper);
    yield;
    if (!this.open || !hasMemory(narrowingBytes(set.model))) return;
    const loops = this.distance.likelihood ? findLoops(set, incumbent.policy.view) : new Map<number, Loop>();
    const visits = evaluator.occupancy.view;
    const added = [...loops].reduce((sum, [state, { stretch }]) => sum + (stretch - 1) * visits[state], 0);
    const early = added > LOOPED_SHARE * visits.reduce((sum, own) => sum + own);
    if (early) yield* this.narrowWithoutLoops(loops);
    if (!this.open) return;
    const narrowing = new Narrowing(set.hull, this.distance, incumbent, evaluator, variation);
    yield* narrowing.run(this.record);
    if (!early && loops.size > 0 && this.open) yield* this.narrowWithoutLoops(loops);
    this.hurrying = false;
    if (this.open) yield* this.branch(narrowing, evaluator);
  }

  private *narrowWithoutLoops(loops: Map<number, Loop>): Pausing<void> {
    const { incumbent } = this;
    const { model } = this.set;
    if (!hasMemory(UNLOOPED_MEMORY * narrowingBytes(model))) return;
    const { set, policy } = unloop(this.set, incumbent.policy.view, loops);
    let rounding = model.criterion.total(UNLOOP_ROUNDING * model.criterion.total(model.costSize(incumbent.policy)));
    if (model.criterion.discount === 1) {
      // Without its loops the process ends far sooner, and the values have a range of their own.
      if (limitSteps(set.model, set.hull, policy)) return;
      const { lower, upper } = set.model.criterion.valueRange();
      rounding = set.model.criterion.total(UNLOOP_ROUNDING * (upper - lower));
    }
    const evaluator = new Evaluator(set.model);
    const variation = variationBound(set.hull, this.distance, policy, evaluator);
    const narrowing = new Narrowing(
      set.hull,
      this.distance,
      standIn(incumbent, policy, () => set.start),
      evaluator,
      variation,
    );
    yield* narrowing.run((bound) => this.record(bound + rounding));
  }

  private *branch({ ends, level, relaxation }: Narrowing, evaluator: Evaluator): Pausing<void> {
    const { set, incumbent } = this;
    const branching = hasShortDenseSteps(set.model)
      ? new OccupancyBranching(set.hull, incumbent, evaluator, ends.view.slice())
      : new SparseBranching(incumbent, relaxation, ends);
    for (let more = true; more; yield) {
      more = branching.step();
      this.record(Math.max(branching.upper, level));
    }
  }
}

/** The incumbent as a larger set sees it, whose members are of no use to the search. */
export function standIn(incumbent: Incumbent, policy: Floats, point: () => Floats): Incumbent {
  return {
    policy,
    get point(): Floats {
      return point();
    },
    get value(): number {
      return incumbent.value;
    },
    get cutoff(): number {
      return incumbent.cutoff;
    },
    offer: (): void => {},
  };
}

export function createBallProver(set: RowSet, incumbent: Incumbent): Prover | undefined {
  return set.rectangular || !set.distance ? undefined : new BallProver(set, set.distance, incumbent);
}
