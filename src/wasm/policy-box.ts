// The wrappers of assembly/policies: boxes of policies, and the game of linear functions over one.
import {
  MinimaxStruct,
  type Pointer,
  PolicyBoxStruct,
  RiskStruct,
  TableauStruct,
} from "../../build/generated/boundary.js";
import { wasm } from "./instance.js";
import { createStruct, Floats, Integers, requireMemory } from "./memory.js";
import type { ResidentModel } from "./model.js";
import { charge } from "./work.js";

/** The sweeps of `raiseVisits`. Each about halves the error of a chain that mixes well. */
const VISIT_SWEEPS = 10;

/** `count` arrays of one length, back to back. */
export class Runs {
  readonly all: Floats;
  readonly each: readonly Floats[];

  constructor(count: number, length: number, all = Floats.zeros(count * length)) {
    this.all = all;
    this.each = Array.from({ length: count }, (_, index) => all.part(index * length, length));
  }
}

/** The extreme mean of a list, over weights that sum to 1 and stay below `caps`. With `side` −1 they minimise. */
export class Risk {
  readonly pointer: Pointer<"Risk">;
  readonly count: number;
  readonly caps: Floats;

  constructor(
    caps: ArrayLike<number>,
    readonly side: 1 | -1 = 1,
  ) {
    this.count = caps.length;
    this.caps = Floats.from(caps);
    const order = Integers.from(Array.from(caps, (_, member) => member));
    this.pointer = createStruct(RiskStruct, { side, count: this.count, caps: this.caps, order });
  }

  weigh(values: Floats, weights: Floats): number {
    charge(50 + 15 * this.count);
    return wasm.weighMembers(this.pointer, values.pointer, weights.pointer);
  }

  /** A bound on the rounding of a sum with these weights. */
  rounding(values: Floats, weights: Floats): number {
    const [terms, shares] = [values.view, weights.view];
    let [used, size] = [0, 0];
    for (let member = 0; member < this.count; member++) {
      if (!(shares[member] > 0)) continue;
      used++;
      size += shares[member] * Math.abs(terms[member]);
    }
    return 2 * Number.EPSILON * used * size;
  }
}

/** lower ≤ π ≤ upper. A decision is a state, or a state at one step, and owns the pairs from its `start`. */
export class PolicyBox {
  readonly pointer: Pointer<"PolicyBox">;
  readonly decisions: number;
  readonly size: number;
  readonly lower: Floats;
  readonly upper: Floats;
  /** The policy that the last `pour` found. */
  readonly best: Floats;

  constructor(readonly start: Int32Array) {
    this.decisions = start.length - 1;
    this.size = start[this.decisions];
    this.lower = Floats.zeros(this.size);
    this.upper = new Floats(this.size).fill(1);
    this.best = new Floats(this.size);
    const { decisions, lower, upper, best } = this;
    this.pointer = createStruct(PolicyBoxStruct, { decisions, start: Integers.from(start), lower, upper, best });
  }

  /** Makes it the box of all policies. */
  open(): this {
    this.lower.fill(0);
    this.upper.fill(1);
    return this;
  }

  /** Minimises slopes·π in the decisions [first, last), and writes each minimum to `least`. */
  pour(slopes: Floats, least?: Floats, first = 0, last = this.decisions): Floats {
    wasm.pourPolicy(this.pointer, first, last, slopes.pointer, least?.pointer);
    charge(50 + 5 * (this.start[last] - this.start[first]));
    return this.best;
  }

  /** Turns action values into their excess over each decision's least, and writes slopes = (visits + floor)·excess. */
  cut(excess: Floats, visits: Floats, slopes: Floats, floor = 0): void {
    wasm.writeCut(this.pointer, excess.pointer, visits.pointer, floor, slopes.pointer);
    charge(50 + 7 * this.size);
  }

  /** Moves each bound in to what the others allow. */
  trim(): void {
    wasm.trimBox(this.pointer);
    charge(50 + 4 * this.size);
  }

  /** Drops policies with slopes·π above `limit`. False if that is all of them. */
  narrow(slopes: Floats, limit: number, deterministic: boolean): boolean {
    charge(50 + 15 * this.size);
    return wasm.narrowBox(this.pointer, slopes.pointer, limit, deterministic) > 0;
  }

  /** See `addRegrets` in assembly/policies/box.ts. */
  addRegrets(
    policy: Floats,
    excess: Floats,
    visits: Floats,
    weight: number,
    [regrets, wishes]: readonly Floats[],
  ): void {
    wasm.addRegrets(
      this.pointer,
      policy.pointer,
      excess.pointer,
      visits.pointer,
      weight,
      regrets.pointer,
      wishes.pointer,
    );
    charge(50 + 5 * this.size);
  }

  static visitScratch({ states }: ResidentModel): Floats {
    return new Floats(wasm.visitScratchLength(states));
  }

  /** Raises `visits` to bounds that hold for every policy of the box, state by state. */
  raiseVisits(model: ResidentModel, kernel: Floats, scratch: Floats, visits: Floats): void {
    const { pointer, initial, criterion, states, entries, pairs } = model;
    const later = criterion.fewestSteps - 1;
    wasm.raiseVisits(
      pointer,
      kernel.pointer,
      this.pointer,
      VISIT_SWEEPS,
      later,
      scratch.pointer,
      visits.pointer,
      initial.pointer,
    );
    const rows = this.upper.dot(this.upper) / pairs;
    charge(VISIT_SWEEPS * Math.max(rows, states / pairs) * (entries + 2 * pairs) * (6 + states / 2));
  }
}

/** min over the box of the risk of the linear functions offsetₖ + slopesₖ·π. */
export class Minimax {
  readonly pointer: Pointer<"Minimax">;
  readonly offsets: Floats;
  readonly slopes: Runs;
  /** The answer: both sides' choices, and the slopes under the weights. */
  readonly weights: Floats;
  readonly policy: Floats;
  readonly mixed: Floats;

  /** The policy mixes at most `capacity` corners of the box. */
  constructor(
    readonly box: PolicyBox,
    readonly risk: Risk,
    capacity: number,
  ) {
    const { count } = risk;
    const { size } = box;
    requireMemory(8 * (count + capacity) * size, () => `A search over ${count} models and ${size} choices`);
    this.offsets = Floats.zeros(count);
    this.slopes = new Runs(count, size);
    this.weights = new Floats(count);
    this.policy = new Floats(size);
    this.mixed = new Floats(size);
    const lines = capacity + 1;
    const game = createStruct(TableauStruct, {
      risk,
      cells: new Floats(lines * count),
      basic: new Integers(lines),
      levels: new Floats(lines),
      resting: new Integers(count),
      rests: new Floats(count),
    });
    this.pointer = createStruct(MinimaxStruct, {
      box,
      game: { pointer: game },
      offsets: this.offsets,
      slopes: this.slopes.all,
      capacity,
      corners: new Floats(capacity * size),
      weights: this.weights,
      policy: this.policy,
      mixed: this.mixed,
      trial: new Floats(count),
      payoffs: new Floats(count),
    });
  }

  /** The least value under the `weights` that it leaves. Where they maximise, that bounds the answer from below. */
  solve(tolerance: number): number {
    const lower = wasm.solveMinimax(this.pointer, tolerance);
    this.account();
    return lower;
  }

  riskAt(policy: Floats): number {
    const risk = wasm.linearRisk(this.pointer, policy.pointer);
    this.account();
    return risk;
  }

  /** By pair, the risk if its decision alone switches to it. */
  rateSwitches(policy: Floats, result: Floats): void {
    wasm.rateSwitches(this.pointer, policy.pointer, result.pointer);
    this.account();
  }

  account(): void {
    charge(100 + wasm.takeMinimaxWork(this.pointer));
  }
}
