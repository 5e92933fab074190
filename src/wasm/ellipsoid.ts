// The wrapper of assembly/bounds/ellipsoid.ts and neighborhood.ts: an ellipsoid around the kernels that matter.
import { NeighborhoodStruct, type Pointer } from "../../build/generated/boundary.js";
import { wasm } from "./instance.js";
import { createStruct, Floats } from "./memory.js";
import type { ResidentRows } from "./row-set.js";
import { charge } from "./work.js";

export class Ellipsoid {
  /** By played entry: every kernel that matters has Σ (P − reference)²/compliance ≤ its loss, in the last unit. */
  readonly compliance: Floats;
  /** By played pair: they also have P ≥ retained·reference. */
  readonly retained: Floats;
  /** By played pair: 0, or the factor of a row's bend in Bernstein's form or in L1's. */
  readonly skews: Floats;
  private readonly ceilings: Floats;

  constructor(
    private readonly rows: ResidentRows,
    private readonly policy: Floats,
    protected readonly playedEntries: number,
  ) {
    const { entries, pairs } = rows.model;
    this.compliance = new Floats(entries);
    this.retained = new Floats(pairs);
    this.skews = new Floats(pairs);
    this.ceilings = new Floats(entries).fill(1);
  }

  /** Whether a row's gain is in proportion to its share of the budget. */
  get linear(): boolean {
    return this.rows.definition.shape === "l1";
  }

  /** Encloses the whole ball, around its centre. */
  encloseBall(bernstein?: { readonly variance: number; readonly skew: number }): void {
    const { center, budget } = this.rows.definition;
    const { rows, policy, compliance, skews } = this;
    if (this.linear) {
      this.retained.fill(0);
      wasm.encloseL1Rows(rows.pointer, policy.pointer, compliance.pointer, skews.pointer);
      return;
    }
    this.enclose(center, undefined, budget, budget);
    if (!bernstein) return;
    wasm.sharpenRows(
      rows.pointer,
      policy.pointer,
      bernstein.variance,
      bernstein.skew,
      compliance.pointer,
      skews.pointer,
    );
  }

  protected enclose(reference: Floats, slants: Floats | undefined, radius: number, unit: number): void {
    const { rows, policy, ceilings, compliance } = this;
    const pointers = [ceilings.pointer, compliance.pointer, this.retained.pointer] as const;
    wasm.encloseRows(rows.pointer, policy.pointer, reference.pointer, slants?.pointer, radius, unit, ...pointers);
    this.skews.fill(0);
    charge(110 * this.playedEntries);
  }
}

/** An ellipsoid that can move to a nearly stationary member, and shrink around it. */
export class NearEllipsoid extends Ellipsoid {
  /** By state, its part of the last `remainder`. */
  readonly errors: Floats;
  /** What the sum of the squares may be once the routines have cut the largest compliances. */
  private readonly cutRadius: number;
  private readonly slants: Floats;
  private readonly pointer: Pointer<"Neighborhood">;

  /** `near` is that member with its values and occupancy, and the box on the occupancy. They are read at each call. */
  constructor(
    rows: ResidentRows,
    policy: Floats,
    playedEntries: number,
    private readonly near: Record<"reference" | "values" | "visits" | "box", Floats>,
  ) {
    super(rows, policy, playedEntries);
    const { entries, states, pairs } = rows.model;
    this.errors = new Floats(states);
    this.cutRadius = wasm.cutRadius(pairs);
    this.slants = new Floats(entries);
    const { compliance, errors, slants } = this;
    const misses = new Floats(entries);
    this.pointer = createStruct(NeighborhoodStruct, { set: rows, policy, ...near, slants, misses, compliance, errors });
  }

  /** Defines the loss around the reference at the price λ, and returns the reference's distance from below. */
  splitGradient(price: number): number {
    charge(30 * this.playedEntries);
    return wasm.splitGradient(this.pointer, price);
  }

  /** Encloses the kernels whose loss is at most `radius`. No later call can widen an entry's range again. */
  encloseLoss(radius: number, unit: number): void {
    this.enclose(this.near.reference, this.slants, radius, unit);
  }

  /** The most that the second-order terms can gain if each unit of loss costs `price`. */
  remainder(price: number): number {
    charge(20 * this.playedEntries + 60 * this.errors.length);
    return wasm.remainder(this.pointer, price) + price * (this.cutRadius - 1);
  }
}
