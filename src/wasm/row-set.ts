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
  /** Nanoseconds per entry of one walk over a row, in a sweep and in a projection. */
  readonly work: { readonly sweep: number; readonly projection: number };
}

/** The centre alone. */
export const POINT: RowShape = { shape: "point", work: { sweep: 1, projection: 1 } };
export const BOX: RowShape = { shape: "box", work: { sweep: 6, projection: 2 } };

/** A saddle point spends this much more between its walks than a reply does. */
const SADDLE_WORK = 1.4;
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
    const { shape, divergence, confined, scope, budget, center, weights, lower, upper } = definition;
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
    this.account();
  }

  /** With `complete` it writes every row, so that no action is cheaper under the kernel than the saddle point. */
  improve(values: Floats, policy: Floats, { kernel, lower, upper }: Sweep, complete = false): void {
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
      complete,
      kernel.pointer,
      lower.pointer,
      upper.pointer,
    );
    this.account(SADDLE_WORK * this.definition.work.sweep);
  }

  update(state: number, improves: boolean, values: Floats, policy: Floats, { kernel, lower, upper }: Sweep): void {
    if (improves) this.hasFloors = false;
    wasm.updateState(
      this.pointer,
      state,
      improves,
      values.pointer,
      this.floors.pointer,
      policy.pointer,
      this.sweepGuesses.pointer,
      this.lifts.pointer,
      kernel.pointer,
      lower.pointer,
      upper.pointer,
    );
    charge(this.definition.work.sweep * wasm.takeVisits(this.pointer));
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
    this.account();
    return bound;
  }

  /** For scope "model", the multiplier of the budget in the last `maximize`. */
  get oraclePrice(): number {
    const [guess] = this.oracleGuesses.view;
    return this.definition.shape === "l1" ? guess : 1 / guess;
  }

  project(point: Floats, member: Floats): void {
    this.prepareGuesses();
    wasm.projectKernel(this.pointer, point.pointer, this.projectionGuesses.pointer, member.pointer);
    this.account(this.definition.work.projection);
  }

  /** Charges for a pass over the model, and for the walks over rows since the last call. */
  account(perVisit = this.definition.work.sweep): void {
    charge(100 + this.model.entries + 8 * this.model.pairs + perVisit * wasm.takeVisits(this.pointer));
  }

  /** Cleared on first use, since an exact solve never touches these pages. */
  private prepareGuesses(): void {
    if (this.hasOracleGuesses) return;
    this.oracleGuesses.fill(0);
    this.projectionGuesses.fill(0);
    this.hasOracleGuesses = true;
  }
}
