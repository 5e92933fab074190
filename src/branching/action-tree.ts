// Branch and bound on the actions. A part is a box of policies. It is split by one action: played or barred, or, where
// policies may randomise, with more or less than the middle share. The shared tree maximises, so it sees negated costs.
import type { Pausing } from "../bounds/prover.js";
import { BranchAndBound } from "../bounds/tree.js";
import { Floats } from "../wasm/memory.js";
import { charge, workDone } from "../wasm/work.js";
import { Descent } from "./descent.js";
import { type Members, Panel } from "./panel.js";
import { Relaxation } from "./relaxation.js";

const LIMITS = { capacity: 3e5, stepWork: 1e6, partWork: 5000 };
/** A part is closed within this share of the allowed gap, and its linear problem is solved to the second. */
const GAP_SHARES = { cutoff: 0.3, minimax: 0.02 };
/** The share of the work for descents from policies that set no record. */
const DESCENT_SHARE = 0.15;

/** The search that keeps the best policy. */
export interface Keeper {
  /** The best policy, and its value as far as that is known. */
  readonly policy: Floats;
  readonly value: number;
  allowedGap(value: number): number;
  /** Takes a policy with its risk under the members. True if it has changed the members so that they refute that. */
  offer(policy: Floats, value: number): boolean;
  /** Takes each step of a descent, if that is cheap. */
  onGain?(policy: Floats, value: number): void;
}

/** Its parent's box, with the new bounds in `changes` as a pair, its lower bound and its upper bound. */
interface Box {
  readonly parent?: Box;
  readonly changes: readonly number[];
}

interface Part extends Box {
  bound: number;
}

/** What trees on one list of members share. It holds all their memory. */
export class Branching {
  readonly panel: Panel;
  readonly relaxation: Relaxation;
  readonly descent: Descent;
  readonly candidate: Floats;

  constructor(
    members: Members,
    readonly keeper: Keeper,
    readonly deterministic: boolean,
  ) {
    this.panel = new Panel(members);
    this.relaxation = new Relaxation(this.panel, deterministic);
    this.descent = new Descent(
      this.panel,
      deterministic,
      (value) => keeper.allowedGap(value),
      (policy, value) => keeper.onGain?.(policy, value),
    );
    this.candidate = new Floats(this.panel.box.size);
  }
}

/** A policy whose risk is at least this needs no attention. */
function cutoffOf(keeper: Keeper): number {
  return keeper.value - GAP_SHARES.cutoff * keeper.allowedGap(keeper.value);
}

export class ActionTree extends BranchAndBound<Part, { readonly cutoff: number }> {
  /** The box in hand, as it was before any narrowing. */
  private readonly loaded: Record<"lower" | "upper", Float64Array>;
  private work = 0;
  private descentWork = 0;

  constructor(private readonly branching: Branching) {
    const incumbent = {
      get cutoff(): number {
        return -cutoffOf(branching.keeper);
      },
    };
    super(incumbent, LIMITS);
    const { size } = branching.panel.box;
    this.loaded = { lower: new Float64Array(size), upper: new Float64Array(size) };
  }

  /** At most the risk of every policy. */
  get lower(): number {
    return -this.upper;
  }

  protected *root(): Pausing<Part> {
    yield;
    return { bound: Infinity, changes: [] };
  }

  protected *examine(part: Part): Pausing<Part[]> {
    const { panel, relaxation, candidate, keeper, deterministic } = this.branching;
    const before = workDone();
    panel.members.admit?.();
    this.load(part);
    const tolerance = GAP_SHARES.minimax * keeper.allowedGap(keeper.value);
    const { cutoff } = this;
    const bound = -(yield* relaxation.bound(-cutoff, tolerance));
    if (bound < part.bound) part.bound = bound;
    // A bound that met the first cutoff has left no linear function to narrow by, even if the cutoff has since moved.
    if (part.bound <= Math.max(cutoff, this.cutoff)) return [part];

    candidate.copy(panel.minimax.policy);
    const value = yield* panel.judge(deterministic ? panel.round(candidate) : candidate);
    const promising = value < keeper.value;
    const pair = relaxation.choosePair(candidate);
    const parts = pair < 0 ? [] : this.split(part, pair);
    const refuted = keeper.offer(candidate, value);
    this.work += workDone() - before;
    if (promising || this.descentWork < DESCENT_SHARE * this.work) yield* this.descend(candidate);
    if (!part.parent && part.bound > this.cutoff) yield* this.descend(candidate.copy(keeper.policy));
    if (pair >= 0) return parts;
    // All members agree on the box's best policy, so only a new member can raise the bound.
    if (refuted) return [{ bound: part.bound, parent: part, changes: [] }];
    this.settle(part.bound);
    return [];
  }

  private *descend(policy: Floats): Pausing<void> {
    const { panel, descent, keeper } = this.branching;
    const before = workDone();
    panel.members.admit?.();
    keeper.offer(policy, yield* descent.descend(policy));
    this.descentWork += workDone() - before;
  }

  private load(part: Part): void {
    const { box } = this.branching.panel;
    const [lower, upper] = [box.open().lower.view, box.upper.view];
    for (let link: Box | undefined = part; link; link = link.parent) {
      const { changes } = link;
      for (let place = 0; place < changes.length; place += 3) {
        const pair = changes[place];
        lower[pair] = Math.max(lower[pair], changes[place + 1]);
        upper[pair] = Math.min(upper[pair], changes[place + 2]);
      }
      charge(50 + 2 * changes.length);
    }
    box.trim();
    this.loaded.lower.set(lower);
    this.loaded.upper.set(upper);
  }

  /** Narrows the box, and halves it at `pair` unless the narrowing has done that. */
  private split(part: Part, pair: number): Part[] {
    const { panel, relaxation, deterministic } = this.branching;
    const { loaded, cutoff } = this;
    const survives = relaxation.narrow(-cutoff);
    const [lower, upper] = [panel.box.lower.view, panel.box.upper.view];
    const changes: number[] = [];
    for (let each = 0; each < lower.length; each++) {
      if (lower[each] !== loaded.lower[each] || upper[each] !== loaded.upper[each])
        changes.push(each, lower[each], upper[each]);
    }
    if (!survives || changes.length > 0) this.settle(cutoff);
    if (!survives) return [];
    const { bound } = part;
    const parent = { bound, parent: part, changes };
    if (2 * (upper[pair] - lower[pair]) < loaded.upper[pair] - loaded.lower[pair]) return [parent];
    const middle = (lower[pair] + upper[pair]) / 2;
    return [
      { bound, parent, changes: [pair, deterministic ? 1 : middle, 1] },
      { bound, parent, changes: [pair, 0, deterministic ? 0 : middle] },
    ];
  }
}
