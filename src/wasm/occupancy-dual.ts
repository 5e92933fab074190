// The wrapper of assembly/bounds/occupancy-dual.ts and its minimiser.
import { OccupancyDualStruct, type Pointer } from "../../build/generated/boundary.js";
import { wasm } from "./instance.js";
import { createStruct, Floats } from "./memory.js";
import type { ResidentRows } from "./row-set.js";
import { charge } from "./work.js";

/** A call cannot be interrupted, so it gets about this much work, but enough evaluations to make progress. */
const FEWEST_EVALUATIONS = 12;
const CALL_WORK = 6e7;

export class OccupancyDual {
  /** The occupancy's box: l(s) at 2s and u(s) at 2s + 1. */
  readonly box: Floats;
  /** After `minimize`: each state's place between l and u in the relaxation. */
  readonly mixes: Floats;
  /** After `evaluate`, by end: h_s, its derivative, and the distance that its best rows use. */
  readonly heights: Floats;
  readonly rates: Floats;
  /** The number of multipliers (W, λ, μ). */
  readonly size: number;
  readonly distances: Floats;
  /** After `evaluate`: the best rows at the upper ends. */
  readonly kernel: Floats;
  private readonly pointer: Pointer<"OccupancyDual">;
  private readonly evaluationWork: number;

  /** Only a dense one has `minimize`, and the matrices that it needs. */
  constructor(
    private readonly rows: ResidentRows,
    policy: Floats,
    minimizer: "sparse" | "dense",
  ) {
    const dense = minimizer === "dense";
    const { model } = rows;
    const { states } = model;
    const size = wasm.multiplierCount(states);
    this.size = size;
    this.box = new Floats(2 * states);
    this.mixes = new Floats(states + 1);
    this.heights = new Floats(2 * states);
    this.rates = new Floats(2 * states);
    this.distances = new Floats(2 * states);
    this.kernel = new Floats(model.entries);
    this.pointer = createStruct(OccupancyDualStruct, {
      set: rows,
      policy,
      initial: model.initial,
      box: this.box,
      size,
      costSize: model.costSize(policy),
      heights: this.heights,
      distances: this.distances,
      rates: this.rates,
      gradients: dense ? new Floats(2 * states * size) : undefined,
      kernel: this.kernel,
      scratch: dense ? new Floats(wasm.dualScratchLength(size)) : undefined,
    });
    this.evaluationWork = 700 + 3 * model.entries + 60 * states + (dense ? size * size * (12 + size / 6) : 0);
  }

  /** Aims at the value itself. */
  aimAtValue(): void {
    wasm.chooseDualTarget(this.pointer, -1, 0, 0);
  }

  /** Aims at sign·d(state), over the kernels whose value is at least `cutoff`. */
  aimAtOccupancy(state: number, sign: number, cutoff: number): void {
    wasm.chooseDualTarget(this.pointer, state, sign, cutoff);
  }

  /** The bound at the multipliers (W, λ, μ). */
  evaluate(multipliers: Floats): number {
    const bound = wasm.evaluateDual(this.pointer, multipliers.pointer);
    charge(this.evaluationWork);
    this.rows.account();
    return bound;
  }

  /** Improves the multipliers, and returns the least of `known` and the bounds met. It ends early below `floor`. */
  minimize(multipliers: Floats, known: number, floor: number, evaluations: number): number {
    const { mixes } = this;
    // The next call starts where this one ends.
    const affordable = Math.min(evaluations, Math.max(FEWEST_EVALUATIONS, Math.round(CALL_WORK / this.evaluationWork)));
    const bound = wasm.minimizeDual(this.pointer, multipliers.pointer, known, floor, affordable, mixes.pointer);
    charge(this.evaluationWork * mixes.view[mixes.length - 1]);
    this.rows.account();
    return bound;
  }
}
