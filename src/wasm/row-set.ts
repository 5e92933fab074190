// The wrapper of assembly/sets: balls, boxes and single kernels.
import { Divergence, type Pointer, QueueStruct, RowSetStruct, Scope, Shape } from "../../build/generated/boundary.js";
import { wasm } from "./instance.js";
import { createStruct, Floats, Integers } from "./memory.js";
import type { ResidentModel } from "./model.js";
import type { Payoff, Rectangle, Sweep } from "./types.js";
import { charge } from "./work.js";

/** The divergences that assembly/sets/divergences has. */
export type DivergenceName = keyof typeof Divergence;

/** How a row is constrained. */
export interface RowShape {
  readonly shape: keyof typeof Shape;
  readonly divergence?: DivergenceName;
  /** Whether a row of positive weight cannot leave the support of its centre. */
  readonly confined?: boolean;
  /** Per entry, of a sweep and of a projection. */
  readonly work: { readonly sweep: number; readonly projection: number };
}

/** The centre alone. */
export const POINT: RowShape = { shape: "point", work: { sweep: 1, projection: 1 } };
export const BOX: RowShape = { shape: "box", work: { sweep: 12, projection: 30 } };

/** Starting a row costs as much as this many entries. */
const ROW_WORK = { sweep: 6, projection: 3 };
/** Covers the rounding of the difference of two values. */
const DROP_ROUNDING = 4 * Number.EPSILON;

/** The `RowSet` of assembly/sets/row-set.ts. */
export interface RowSetDefinition extends RowShape {
  readonly scope: keyof typeof Scope;
  readonly budget: number;
  readonly center: Floats;
  readonly weights?: Floats;
  readonly lower?: Floats;
  readonly upper?: Floats;
}

export class ResidentRows implements Rectangle {
  readonly pointer: Pointer<"RowSet">;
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
    const { shape, divergence, confined, work, scope, budget, center, weights, lower, upper } = definition;
    const { states, pairs, entries, longestRow } = model;
    const groupPairs = scope === "model" ? pairs : model.mostActions;
    const groupEntries = scope === "model" ? entries : model.widestState;
    const pieces = shape === "l1" ? wasm.piecesLength(groupEntries, groupPairs, weights !== undefined) : 0;
    const sorts = (shape === "box" || (shape === "l1" && !weights)) && longestRow === states;
    const queueLength = wasm.queueLength(longestRow);
    const queue = createStruct(QueueStruct, { keys: new Floats(queueLength), items: new Integers(queueLength) });
    this.pointer = createStruct(RowSetStruct, {
      model,
      shape: Shape[shape],
      divergence: divergence ? Divergence[divergence] : -1,
      confined: Number(confined ?? false),
      scope: Scope[scope],
      budget,
      center,
      weights,
      lower,
      upper,
      order: sorts ? new Integers(states) : undefined,
      payoffs: new Floats(shape === "l1" ? longestRow : groupEntries),
      row: new Floats(longestRow),
      halves: new Floats(longestRow).fill(0.5),
      queue: { pointer: queue },
      byPair: new Floats(wasm.groupScratchLength(groupPairs)),
      marks: new Integers(wasm.groupScratchLength(groupPairs)),
      piecePrice: new Floats(pieces),
      pieceEnd: new Floats(pieces),
      pieceMove: new Integers(pieces),
    });
    this.fallback = center;
    this.sweepWork = work.sweep * (entries + ROW_WORK.sweep * pairs);
    // The other sets never read `sweepGuesses` or `lifts`. Left uncleared, their pages cost no memory.
    const searches = shape === "l2" || shape === "divergence" || scope !== "pair";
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
    const drop = this.model.criterion.discount * floorValues.largestExcess(values);
    floorValues.copy(values);
    wasm.improveSweep(
      this.pointer,
      values.pointer,
      floors.pointer,
      drop + DROP_ROUNDING * Math.abs(drop),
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
      extra?.pointer,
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
    charge(this.definition.work.projection * (this.model.entries + ROW_WORK.projection * this.model.pairs));
  }

  /** Cleared on first use, since an exact solve never touches these pages. */
  private prepareGuesses(): void {
    if (this.hasOracleGuesses) return;
    this.oracleGuesses.fill(0);
    this.projectionGuesses.fill(0);
    this.hasOracleGuesses = true;
  }
}
