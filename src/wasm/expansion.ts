// The wrapper of assembly/bounds/expansion.ts and relaxation.ts: a policy's value around a centre, over one box.
import { Centering, ExpansionStruct, type Pointer } from "../../build/generated/boundary.js";
import type { ResidentDirections } from "./directions.js";
import { wasm } from "./instance.js";
import { createStruct, Floats } from "./memory.js";
import type { ResidentModel } from "./model.js";
import type { RegionSolver } from "./region.js";
import { charge } from "./work.js";

export interface ExpansionParts {
  readonly model: ResidentModel;
  readonly region: RegionSolver;
  readonly directions: ResidentDirections;
}

export class ResidentExpansion {
  /** The lower corner, then the upper. */
  readonly box: Floats;
  readonly center: Floats;
  /** By parameter, its part in the slack of the quadratic bound, and of the hull's. */
  readonly blame: Floats;
  readonly hullBlame: Floats;
  /** The maximiser of the quadratic bound, followed by an estimate of its value. */
  readonly best: Floats;
  protected readonly reach: Floats;
  protected readonly kernel: Floats;
  /** By state: first for V or d themselves, and then for their derivative in each parameter. */
  protected readonly rightSides: Floats[];
  protected readonly values: Floats[];
  protected readonly occupancies: Floats[];
  private readonly pointer: Pointer<"Expansion">;

  constructor(
    private readonly parts: ExpansionParts,
    policy: Floats,
  ) {
    const { model, region, directions } = parts;
    const { size } = region;
    const { states } = model;
    [this.rightSides, this.values, this.occupancies] = [0, 1, 2].map(() => {
      const table = Floats.zeros((size + 1) * states);
      return Array.from({ length: size + 1 }, (_, index) => table.part(index * states, states));
    });
    this.box = Floats.zeros(2 * size);
    this.center = Floats.zeros(size);
    this.reach = Floats.zeros(size);
    this.blame = Floats.zeros(size);
    this.hullBlame = Floats.zeros(size);
    this.best = new Floats(size + 1);
    this.kernel = new Floats(model.entries);
    this.pointer = createStruct(ExpansionStruct, {
      directions,
      policy,
      initial: model.initial,
      kernel: this.kernel,
      rightSides: this.rightSides[0],
      values: this.values[0],
      occupancies: this.occupancies[0],
      scratch: new Floats(states),
      lower: this.box,
      upper: this.box.part(size, size),
      center: this.center,
      reach: this.reach,
      slope: Floats.zeros(size),
      spread: Floats.zeros(size),
      blame: this.blame,
      hullBlame: this.hullBlame,
      spare: Floats.zeros(size),
      middle: new Floats(size ** 2),
      local: new Floats(size ** 2),
      least: new Floats(size ** 2),
      most: new Floats(size ** 2),
      third: new Floats(size ** 3),
    });
  }

  /** Picks the centre, and says what it is. It is "empty" if the box holds no member. */
  centerBox(): "empty" | "valid" | "member" {
    const found = wasm.centerBox(this.parts.region.pointer, this.pointer);
    return found === Centering.empty ? "empty" : found === Centering.member ? "member" : "valid";
  }

  /** Writes `reach`, and the kernel at the centre. */
  protected moveToCenter(): void {
    const { region, directions, model } = this.parts;
    wasm.measureReach(region.pointer, this.pointer);
    directions.shiftRows(0, model.pairs, this.center, -Infinity, this.kernel);
  }

  /** Writes each state's expected cost under `kernel` as the first right side. */
  protected writeCosts(): void {
    wasm.expansionCosts(this.pointer);
  }

  /** Writes the right sides for the derivatives of V, or with `transposed` for those of d. */
  protected writeDerivativeSides(transposed: boolean): void {
    wasm.derivativeRightSides(this.pointer, transposed);
  }

  /** ‖b − Mx‖∞, or ‖b − Mᵀx‖₁, with room for its own rounding. */
  protected residual(rightSide: Floats, solution: Floats, transposed: boolean): number {
    const { entries, states } = this.parts.model;
    charge(50 + 1.5 * entries + 4 * states);
    return wasm.expansionResidual(this.pointer, rightSide.pointer, solution.pointer, transposed);
  }

  /** Builds the quadratic bound from the solved systems, and returns the most that a row of γP moves. */
  protected enclose(valueError: number, occupancyError: number, mixing: number, centerMixing: number): number {
    return wasm.encloseValue(this.pointer, valueError, occupancyError, mixing, centerMixing);
  }

  /** `mixing`, lowered by what holds at the centre for rows that move by `motion`. */
  protected mixingOnBox(mixing: number, centerMixing: number, motion: number): number {
    return wasm.mixingOnBox(mixing, centerMixing, motion);
  }

  /** The quadratic's maximum over box ∩ region, from above. The box shrinks to what can exceed `cutoff`. */
  protected boundBox(cutoff: number): number {
    const { region, directions, model } = this.parts;
    const { size } = region;
    const bound = wasm.boundBox(region.pointer, this.pointer, cutoff, this.best.pointer);
    charge(1000 + directions.passCost * (3 + size / 2) + model.states * size ** 2 * (4 + size / 6) + size ** 3);
    region.account();
    return Number.isNaN(bound) ? Infinity : bound;
  }
}
