// The wrapper of the convex solver in assembly/region. region.ts there says how a region is stored.
import { type Pointer, RegionStruct } from "../../build/generated/boundary.js";
import { wasm } from "./instance.js";
import { createStruct, Floats, Integers } from "./memory.js";
import { charge } from "./work.js";

/** offset + Σ coefficients·ξ[columns], with ascending columns. */
export interface Row {
  readonly columns: number[];
  readonly coefficients: number[];
  offset: number;
}

export interface RegionDefinition {
  /** The terms of the curves, then two rows per parameter for the box, and then the other inequalities. */
  readonly rows: readonly Row[];
  /** By term: its count, or 0 for a square. */
  readonly counts: readonly number[];
  readonly curves: number;
  readonly lower: ArrayLike<number>;
  readonly upper: ArrayLike<number>;
  readonly scale: Float64Array;
  /** Where to look for a member first. */
  readonly guess: ArrayLike<number>;
  /** The most functions that a saddle point will involve. */
  readonly actions: number;
}

/** A row whose multiplier is below this share of the contradicted row's plays no part in the contradiction. */
const LEAST_BLAME = 1e-6;

export class RegionSolver {
  readonly pointer: Pointer<"Region">;
  readonly size: number;
  /** A box around the region. */
  readonly lower: Floats;
  readonly upper: Floats;
  /** A member, at the minimum of the last curve. */
  readonly anchor: Floats;
  private readonly direction: Floats;
  private readonly member: Floats;
  private readonly answers: Floats;
  private readonly savedBox: Floats[];
  private readonly active: Integers;
  private readonly prices: Floats;

  constructor({ rows, counts, curves, lower, upper, scale, guess, actions }: RegionDefinition) {
    const size = scale.length;
    const starts = [0];
    for (const row of rows) starts.push(starts[starts.length - 1] + row.columns.length);
    const rowStart = new Integers(rows.length + 1 + actions);
    const column = new Integers(starts[rows.length] + wasm.saddleRowsLength(size, actions));
    const coefficient = new Floats(column.length);
    const offset = new Floats(rowStart.length);
    rowStart.view.set(starts);
    column.view.set(rows.flatMap((row) => row.columns));
    coefficient.view.set(rows.flatMap((row) => row.coefficients));
    offset.view.set(rows.map((row) => row.offset));

    const length = wasm.regionVectorLength(size);
    const vector = (values?: ArrayLike<number>): Floats => {
      const whole = Floats.zeros(length);
      if (values) whole.view.set(values);
      return whole.part(0, size);
    };
    this.size = size;
    this.lower = vector(lower);
    this.upper = vector(upper);
    this.anchor = vector(guess);
    this.direction = new Floats(size);
    this.member = new Floats(size);
    this.answers = Floats.zeros(wasm.answersLength(size));
    this.savedBox = [new Floats(size), new Floats(size)];
    this.active = new Integers(length);
    this.prices = Floats.zeros(length);
    this.pointer = createStruct(RegionStruct, {
      parameters: size,
      terms: counts.length,
      ownRows: rows.length,
      rowStart,
      column,
      coefficient,
      offset,
      count: Floats.from(counts),
      curveTable: Floats.zeros(wasm.curveTableLength(curves)),
      least: this.lower,
      most: this.upper,
      lower: vector(),
      upper: vector(),
      scale: vector(scale),
      anchor: this.anchor,
      slope: vector(),
      origin: vector(),
      bend: new Floats(wasm.regionMatrixLength(size)),
      point: vector(),
      step: vector(),
      gradient: vector(),
      scratch: vector(),
      value: new Floats(rowStart.length),
      move: new Floats(counts.length),
      active: this.active,
      price: this.prices,
      table: Floats.zeros(wasm.regionTableLength(size)),
      answers: this.answers,
    });
  }

  /** The first call. Moves the anchor into the polyhedron, or returns the rows that contradict each other. */
  protected enterPolyhedron(scale: Float64Array): number[] | undefined {
    const conflicts = wasm.enterPolyhedron(this.pointer, Floats.from(scale.map((unit) => unit ** -2)).pointer);
    if (conflicts === 0) return undefined;
    const prices = this.prices.view;
    const rows = [...this.active.view.subarray(0, conflicts)];
    return rows.filter((_, index) => prices[index] > LEAST_BLAME * prices[conflicts - 1]);
  }

  /** Makes the terms [start, end) a constraint, and returns their least sum. `smallest` is their least count. */
  protected addCurve(start: number, end: number, limit: number, noise: number, smallest: number): number {
    return wasm.addCurve(this.pointer, start, end, limit, noise, smallest);
  }

  /** Charges for the solves since the last call. */
  account(): void {
    charge(wasm.takeRegionWork(this.pointer));
  }

  /** Writes the member nearest to `point`, in Σ weights·Δ² if they are given. */
  project(point: Floats, member: Floats, weights?: Floats): void {
    wasm.projectOntoRegion(this.pointer, point.pointer, weights?.pointer, member.pointer);
    this.account();
  }

  /** Writes a member that maximises direction·ξ, and returns an upper bound on that maximum. */
  maximize(direction: Floats, member: Floats): number {
    const bound = wasm.maximizeOverRegion(this.pointer, direction.pointer, member.pointer);
    this.account();
    return bound;
  }

  /** Runs `work` on the part of the region that lies in a box: its lower corner, then its upper. */
  within(box: Floats, work: () => void): void {
    const { lower, upper, savedBox, answers, size } = this;
    savedBox[0].copy(lower);
    savedBox[1].copy(upper);
    lower.copy(box);
    upper.copy(box.part(size, size));
    answers.fill(0);
    work();
    answers.fill(0);
    lower.copy(savedBox[0]);
    upper.copy(savedBox[1]);
    charge(answers.length / 2);
  }

  /** Shrinks the box to the least one around the region, pausing after each parameter. */
  *tighten(): Generator<void, void> {
    const { direction, member, lower, upper } = this;
    for (let index = 0; index < this.size; index++) {
      direction.fill(0).view[index] = 1;
      upper.view[index] = Math.min(
        upper.view[index],
        wasm.solveOracle(this.pointer, direction.pointer, member.pointer),
      );
      direction.view[index] = -1;
      lower.view[index] = Math.max(
        lower.view[index],
        -wasm.solveOracle(this.pointer, direction.pointer, member.pointer),
      );
      this.account();
      yield;
    }
  }
}
