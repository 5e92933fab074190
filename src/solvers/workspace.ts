import type { OpenSet } from "../sets/open.js";
import { Evaluator } from "../wasm/evaluator.js";
import type { Floats } from "../wasm/memory.js";
import type { ResidentModel } from "../wasm/model.js";
import { Random } from "../wasm/random.js";
import { Bellman } from "./bellman.js";
import type { Limit, Run } from "./run.js";
import type { Bounds } from "./types.js";

/** A hull that is the set itself gives the answer, and may use this share of the tolerance. */
const EXACT_HULL_SHARE = 0.1;
/** Any other hull's bound is loose, and a few digits of it are enough. */
const LOOSE_HULL_AIM = 1e-4;

/** What a method hands back. Costs are minimised. */
export interface Answer extends Bounds {
  readonly policy: Floats;
  readonly kernel: Floats;
  /** The set's point that has this kernel, where the method works on points. */
  readonly point?: Floats;
  /** If given, the rows that the policy does not play come from here. */
  readonly fallback?: Floats;
}

/** What all parts of one call share. */
export class Workspace {
  readonly model: ResidentModel;
  readonly evaluator: Evaluator;
  readonly bellman: Bellman;
  readonly random: Random;

  constructor(
    readonly set: OpenSet,
    readonly run: Run,
  ) {
    this.model = set.model;
    this.evaluator = new Evaluator(set.model);
    this.bellman = new Bellman(this.evaluator);
    this.random = new Random(run.settings.seed ?? 0);
  }

  /** The bounds that hold for every policy and kernel. */
  get valueRange(): Bounds {
    return this.model.criterion.valueRange();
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
    const aim = this.set.rectangular ? EXACT_HULL_SHARE * this.run.tolerance : LOOSE_HULL_AIM;
    this.bellman.run(this.set.hull, policy, { task: "evaluate", aim, limit });
    return Math.min(this.bellman.upper, this.valueRange.upper);
  }
}
