// The wrapper of assembly/policies/box.ts.
import { type Pointer, PolicyBoxStruct } from "../../build/generated/boundary.js";
import { wasm } from "./instance.js";
import { createStruct, Floats, Integers } from "./memory.js";
import type { ResidentModel } from "./model.js";
import { charge } from "./work.js";

/** The sweeps of `raiseVisits`. Each about halves the error of a chain that mixes well. */
const VISIT_SWEEPS = 10;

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
