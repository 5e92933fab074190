// The wrapper of assembly/region/directions.ts and hull.ts: the map P^ξ = base + Σ ξᵢ·Dᵢ, and its rectangular hull.
import { DirectionsStruct, type Pointer } from "../../build/generated/boundary.js";
import { wasm } from "./instance.js";
import { createStruct, Floats, Integers } from "./memory.js";
import type { ResidentModel } from "./model.js";
import { RangeRectangle } from "./range-rectangle.js";
import type { RegionSolver } from "./region.js";
import type { Payoff, Sweep } from "./types.js";
import { charge } from "./work.js";

/** A shift is one parameter's weight on one entry. They are ordered by entry. */
export interface Shifts {
  readonly parameters: number;
  /** By entry, where its shifts start. */
  readonly shiftStart: Int32Array;
  readonly entry: ArrayLike<number>;
  readonly parameter: ArrayLike<number>;
  readonly weight: ArrayLike<number>;
}

export class ResidentDirections {
  readonly pointer: Pointer<"Directions">;
  /** The cost of one pass over the kernel and the directions. The methods leave it to their caller to charge. */
  readonly passCost: number;

  constructor(
    readonly model: ResidentModel,
    base: Float64Array,
    shifts: Shifts,
  ) {
    this.passCost = 50 + model.entries + 2 * shifts.entry.length;
    this.pointer = createStruct(DirectionsStruct, {
      model,
      parameters: shifts.parameters,
      base: Floats.from(base),
      shiftStart: Integers.from(model.layout.pairStart.map((entry) => shifts.shiftStart[entry])),
      entry: Integers.from(shifts.entry),
      parameter: Integers.from(shifts.parameter),
      weight: Floats.from(shifts.weight),
    });
  }

  /** Writes the rows of the pairs [start, end) at `point`, with entries below `floor` raised to it. */
  shiftRows(start: number, end: number, point: Floats, floor: number, kernel: Floats): void {
    wasm.shiftRows(this.pointer, start, end, point.pointer, floor, kernel.pointer);
  }

  /** Writes the gradient of a payoff over the pairs [start, end). */
  pullBack({ weights, values, extra }: Payoff, start: number, end: number, gradient: Floats): void {
    wasm.pullBackPairs(this.pointer, start, end, weights.pointer, values.pointer, extra?.pointer, gradient.pointer);
  }

  /** A payoff's value at ξ = 0. */
  basePayoff({ weights, values, extra }: Payoff): number {
    return wasm.basePayoff(this.pointer, weights.pointer, values.pointer, extra?.pointer);
  }
}

/** The set in which each state, or each pair, picks its own ξ. A sweep writes every row, so there is no fallback. */
export class AffineHull extends RangeRectangle {
  private readonly workspace: Floats;
  private readonly sweepWork: number;

  constructor(
    private readonly directions: ResidentDirections,
    private readonly region: RegionSolver,
    private readonly byPair: boolean,
  ) {
    const { model, passCost } = directions;
    super(model.states);
    this.workspace = new Floats(wasm.hullWorkspaceLength(region.size, model.mostActions));
    this.sweepWork = 2 * passCost + model.pairs * (20 + region.size);
  }

  protected sweep(start: number, stop: number, improves: boolean, values: Floats, policy: Floats, sweep: Sweep): void {
    const { directions, region } = this;
    wasm.sweepAffineHull(
      region.pointer,
      directions.pointer,
      this.byPair,
      start,
      stop,
      improves,
      values.pointer,
      policy.pointer,
      sweep.kernel.pointer,
      sweep.lower.pointer,
      sweep.upper.pointer,
      this.workspace.pointer,
    );
    charge((this.sweepWork * (stop - start)) / directions.model.states);
    region.account();
  }
}
