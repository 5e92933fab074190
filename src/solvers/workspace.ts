import type { KernelSet } from "../sets/kernel-set.js";
import { Evaluator } from "../wasm/evaluator.js";
import type { Floats } from "../wasm/memory.js";
import type { ResidentModel } from "../wasm/model.js";
import { Random } from "../wasm/random.js";
import { Bellman } from "./bellman.js";
import { costRange, type Limit, type Run } from "./run.js";
import type { Bounds } from "./types.js";

/** What a method hands back. Costs are minimised. */
export interface Answer extends Bounds {
  readonly policy: Floats;
  readonly kernel: Floats;
  /** If given, the rows that the policy does not play come from here. */
  readonly fallback?: Floats;
}

/** What all parts of one call share. */
export class Workspace {
  readonly model: ResidentModel;
  readonly evaluator: Evaluator;
  readonly bellman: Bellman;
  readonly random: Random;
  private costs: Bounds | undefined;

  constructor(
    readonly set: KernelSet,
    readonly run: Run,
  ) {
    this.model = set.model;
    this.evaluator = new Evaluator(set.model);
    this.bellman = new Bellman(this.evaluator);
    this.random = new Random(run.settings.seed ?? 0);
  }

  get costRange(): Bounds {
    this.costs ??= costRange(this.model);
    return this.costs;
  }

  /** The bounds that hold for every policy and kernel. */
  get valueRange(): Bounds {
    const { lower, upper } = this.costRange;
    const horizon = 1 / (1 - this.model.discount);
    const rounding = 8 * Number.EPSILON * Math.max(-lower, upper);
    return { lower: (lower - rounding) * horizon, upper: (upper + rounding) * horizon };
  }

  /** Evaluates a policy under the nominal kernel, and sets the time of `count` such solves aside for the end. */
  reserveSolves(policy: Floats, count: number): number {
    const { run } = this;
    const before = run.seconds;
    const value = this.evaluator.evaluate(policy, this.model.nominal);
    run.reserve(count * (run.seconds - before));
    return value;
  }

  /** The policy's worst case over the set's rectangular hull, from above. */
  hullBound(policy: Floats, limit: Limit): number {
    // Unless the hull is the set itself, its bound is loose, and a few digits of it are enough.
    const aim = this.set.rectangular ? 0.1 * this.run.tolerance : 1e-4;
    this.bellman.run(this.set.hull, policy, { improve: false, aim, limit });
    return Math.min(this.bellman.upper, this.valueRange.upper);
  }
}
