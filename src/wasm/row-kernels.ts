// The wrapper of assembly/sets: balls, boxes and single kernels.
import type { Payoff, Rectangle, Sweep } from "../sets/kernel-set.js";
import type { Scope } from "../sets/types.js";
import { wasm } from "./instance.js";
import { allocateStruct, Floats, Integers } from "./memory.js";
import type { ResidentModel } from "./model.js";
import { charge } from "./work.js";

/** In the order of `Kind` in assembly/sets/row-set.ts, each with the work per entry of a sweep and a projection. */
const KINDS = {
  point: { sweep: 1, projection: 1 },
  box: { sweep: 12, projection: 30 },
  l1: { sweep: 10, projection: 150 },
  l2: { sweep: 20, projection: 40 },
  kl: { sweep: 25, projection: 900 },
  burg: { sweep: 50, projection: 200 },
} as const;
const SCOPES: readonly Scope[] = ["pair", "state", "model"];

/** The `RowSet` of assembly/sets/row-set.ts. */
export interface RowSetDefinition {
  readonly kind: keyof typeof KINDS;
  readonly scope: Scope;
  readonly budget: number;
  readonly center: Floats;
  readonly weights?: Floats;
  readonly lower?: Floats;
  readonly upper?: Floats;
}

export class RowKernels implements Rectangle {
  readonly pointer: number = allocateStruct();
  readonly fallback: Floats;
  /** The work of one sweep over all rows. */
  readonly sweepWork: number;
  // Multipliers carried from call to call, one array for each kind of call.
  private readonly sweepGuesses: Floats;
  private readonly oracleGuesses: Floats;
  private readonly projectionGuesses: Floats;
  private readonly lifts: Floats;
  private hasOracleGuesses = false;
  /** Lower bounds on the action values at `floorValues`, which let `improve` skip most actions. */
  private readonly floors: Floats;
  private readonly floorValues: Floats;
  private hasFloors = false;

  constructor(
    readonly model: ResidentModel,
    readonly definition: RowSetDefinition,
  ) {
    const { kind, scope, budget, center, weights, lower, upper } = definition;
    const { states, pairs, entries, longestRow } = model;
    const code = Object.keys(KINDS).indexOf(kind);
    const arrays = [center, weights, lower, upper].map((array) => array?.pointer ?? 0);
    const [centers, weighs, lowers, uppers] = arrays;
    wasm.describeRowSet(
      this.pointer,
      model.pointer,
      code,
      SCOPES.indexOf(scope),
      budget,
      centers,
      weighs,
      lowers,
      uppers,
    );

    const groupPairs = scope === "model" ? pairs : model.mostActions;
    const groupEntries = scope === "model" ? entries : model.widestState;
    // Each entry is emptied at most once, and with weights it may be the receiver once too.
    const pieces = kind === "l1" ? (weights ? 2 : 1) * groupEntries + groupPairs + 1 : 0;
    const queue = allocateStruct();
    wasm.describeQueue(queue, new Floats(longestRow + 1).pointer, new Integers(longestRow + 1).pointer);
    const sorts = (kind === "box" || (kind === "l1" && !weights)) && longestRow === states;
    wasm.describeRowScratch(
      this.pointer,
      new Floats(kind === "l1" ? longestRow : groupEntries).pointer,
      new Floats(longestRow).pointer,
      new Floats(longestRow).fill(0.5).pointer,
      queue,
      new Floats(4 * groupPairs).pointer,
      new Integers(4 * groupPairs).pointer,
      new Floats(pieces).pointer,
      new Floats(pieces).pointer,
      new Integers(pieces).pointer,
      sorts ? new Integers(states).pointer : 0,
    );
    this.fallback = center;
    this.sweepWork = KINDS[kind].sweep * (entries + 6 * pairs);
    // Only a search for a price needs guesses, and only a smooth saddle lifts; untouched pages cost no memory.
    const searches = code > 2 || scope !== "pair";
    this.sweepGuesses = searches ? Floats.zeros(pairs) : new Floats(pairs);
    this.oracleGuesses = new Floats(pairs);
    this.projectionGuesses = new Floats(pairs);
    this.lifts = searches ? Floats.zeros(states) : new Floats(states);
    this.floors = new Floats(pairs);
    this.floorValues = new Floats(states);
  }

  /** With `costScale` the model's costs are scaled, so that −1 and negated values give the best case. */
  respond(values: Floats, policy: Floats, { kernel, lower, upper }: Sweep, costScale = 1): void {
    const { pointer, sweepGuesses: guesses } = this;
    wasm.respondSweep(
      pointer,
      values.pointer,
      costScale,
      policy.pointer,
      guesses.pointer,
      kernel.pointer,
      lower.pointer,
      upper.pointer,
    );
    charge(this.sweepWork);
  }

  improve(values: Floats, policy: Floats, { kernel, lower, upper }: Sweep): void {
    const { floors, floorValues } = this;
    if (!this.hasFloors) {
      wasm.resetFloors(this.pointer, floors.pointer);
      floorValues.fill(0);
      this.hasFloors = true;
    }
    const drop = this.model.discount * floorValues.largestExcess(values);
    floorValues.copy(values);
    wasm.improveSweep(
      this.pointer,
      values.pointer,
      floors.pointer,
      drop + 4 * Number.EPSILON * Math.abs(drop),
      policy.pointer,
      this.sweepGuesses.pointer,
      this.lifts.pointer,
      kernel.pointer,
      lower.pointer,
      upper.pointer,
    );
    charge(this.sweepWork);
  }

  /** Call after the centre's numbers have changed. */
  recenter(): void {
    this.hasFloors = false;
  }

  maximize({ weights, values, extra }: Payoff, member: Floats): number {
    const { pointer, oracleGuesses: guesses } = this;
    this.prepareGuesses();
    const bound = wasm.maximizePayoff(
      pointer,
      weights.pointer,
      values.pointer,
      extra?.pointer ?? 0,
      guesses.pointer,
      member.pointer,
    );
    wasm.completeKernel(this.model.pointer, weights.pointer, this.fallback.pointer, member.pointer);
    charge(this.sweepWork);
    return bound;
  }

  project(point: Floats, member: Floats): void {
    this.prepareGuesses();
    wasm.projectKernel(this.pointer, point.pointer, this.projectionGuesses.pointer, member.pointer);
    charge(KINDS[this.definition.kind].projection * (this.model.entries + 3 * this.model.pairs));
  }

  /** Cleared on first use, since an exact solve never touches these pages. */
  private prepareGuesses(): void {
    if (this.hasOracleGuesses) return;
    this.oracleGuesses.fill(0);
    this.projectionGuesses.fill(0);
    this.hasOracleGuesses = true;
  }
}
