// The wrapper of assembly/bounds/potentials.ts and excess.ts: bounds on the occupancy of a block of states.
import {
  ExcessStruct,
  PackedRowsStruct,
  type Pointer,
  PotentialsStruct,
  Total,
} from "../../build/generated/boundary.js";
import { ChainMatrix } from "./chain-matrix.js";
import type { Ellipsoid } from "./ellipsoid.js";
import { wasm } from "./instance.js";
import { createStruct, Floats, Integers } from "./memory.js";
import type { ResidentModel } from "./model.js";
import { charge } from "./work.js";

/** Nanoseconds per unit of the routines' own count. */
const LANE_WORK = 0.1;

/** By state, the states from which a played entry leads to it. */
export interface Predecessors {
  readonly start: Int32Array;
  readonly states: Int32Array;
}

export class ExcessBlock {
  /** The most targets of one block. */
  readonly lanes: number = wasm.blockLanes();
  /** At the reference: the occupancy, and the discounted time until the end from each state. */
  readonly visits: Floats;
  readonly times: Floats;
  /** l(s) at 2s and u(s) at 2s + 1, with l ≤ visits ≤ u. */
  readonly box: Floats;
  /** By lane: Λ. */
  readonly prices: Floats;
  /** The potentials, in a form that only `resume` reads. */
  readonly table: Floats;
  /** About the work of one `measure` over the whole model. */
  readonly wholeSweepWork: number;
  private readonly matrix: ChainMatrix;
  private readonly targets: Integers;
  private readonly tolerances: Floats;
  private readonly totals: Floats;
  private readonly block: Pointer<"Potentials">;
  private readonly rows: Pointer<"PackedRows">;
  private readonly pointer: Pointer<"Excess">;

  /** `played` counts the rows and entries that the policy plays. */
  constructor(
    model: ResidentModel,
    private readonly policy: Floats,
    predecessors: Predecessors,
    played: { readonly rows: number; readonly entries: number },
    /** Whether the rows are those of an L1 ball. */
    readonly linear: boolean,
  ) {
    const { states } = model;
    const table = (): Floats => Floats.zeros(wasm.laneTableLength(states));
    const filled = (value: number): Integers => Integers.from(new Int32Array(states).fill(value));
    this.wholeSweepWork = 7 * played.entries + 20 * played.rows + 50 * states;
    this.table = table();
    this.visits = new Floats(states);
    this.times = Floats.zeros(states);
    this.box = new Floats(2 * states);
    this.prices = new Floats(this.lanes);
    this.matrix = new ChainMatrix(model);
    this.targets = new Integers(this.lanes);
    this.tolerances = new Floats(this.lanes);
    this.totals = new Floats(wasm.totalsLength());
    this.block = createStruct(PotentialsStruct, {
      model,
      chain: this.matrix,
      initial: model.initial,
      horizon: model.criterion.horizon,
      visits: this.visits,
      times: this.times,
      box: this.box,
      predecessorStart: Integers.from(predecessors.start),
      predecessors: Integers.from(predecessors.states),
      targets: this.targets,
      tolerances: this.tolerances,
      table: this.table,
      marks: filled(0),
      laneOf: filled(-1),
      listed: new Integers(states),
    });
    this.rows = createStruct(PackedRowsStruct, {
      model,
      rows: new Floats(wasm.packedRowsLength(played.rows, played.entries)),
      start: new Integers(states + 1),
      roundings: new Floats(states),
    });
    this.pointer = createStruct(ExcessStruct, {
      block: { pointer: this.block },
      rows: { pointer: this.rows },
      saved: table(),
      prices: this.prices,
      totals: this.totals,
      linear: Number(linear),
    });
  }

  /** Takes the reference kernel and the ellipsoid around it. It overwrites `times`. */
  enclose(reference: Floats, { compliance, retained, skews }: Ellipsoid): void {
    this.matrix.assemble(this.policy, reference, this.times);
    wasm.packRows(
      this.rows,
      this.policy.pointer,
      reference.pointer,
      compliance.pointer,
      retained.pointer,
      skews.pointer,
    );
    charge(5 * this.matrix.model.entries);
  }

  /**
   * Starts a block with all potentials 0. A tolerance is the error that a lane's potential may add to its bound, and
   * each state that the potentials leave out may take `frontierShare` of it.
   */
  begin(targets: readonly number[], tolerances: readonly number[], frontierShare: number): void {
    this.targets.view.set(targets);
    this.tolerances.view.set(tolerances);
    wasm.beginBlock(this.block, targets.length, frontierShare);
    charge(3000);
  }

  /** Takes up a copy of an earlier `table` of this block, which was whole. */
  resume(table: Floats): void {
    wasm.makeWhole(this.block);
    this.table.copy(table);
    charge(table.length);
  }

  /** Whether the potentials have spread over the whole model. */
  get whole(): boolean {
    return wasm.isWhole(this.block) === 1;
  }

  /** One sweep at the reference. Returns the largest cost of a lane's changes, in units of its tolerance. */
  sweep(backward: boolean): number {
    const change = wasm.sweepPotentials(this.block, backward);
    this.account();
    return change;
  }

  /** Sets a lane's potential, in a block that is whole. */
  setLane(lane: number, potential: Floats): void {
    wasm.setLane(this.block, lane, potential.pointer);
    charge(2 * potential.length);
  }

  /** Keeps the potentials, until `negate` brings back their negation. */
  save(): void {
    wasm.savePotentials(this.pointer);
  }

  negate(): void {
    wasm.negatePotentials(this.pointer);
  }

  /** Computes the totals of the present potentials, for the upper ends of the box or, with −1, the lower. */
  measure(sign: number): void {
    wasm.measureExcess(this.pointer, sign);
    this.account();
  }

  /** One of the sums of the last `measure`. */
  total(name: keyof typeof Total, lane: number): number {
    return this.totals.view[Total[name] * this.lanes + lane];
  }

  /** A sweep that improves the potentials. Its totals are only estimates. */
  improve(sign: number, backward: boolean, nearOnly = false): void {
    wasm.improvePotentials(this.pointer, sign, backward, nearOnly);
    this.account();
  }

  private account(): void {
    charge(500 + LANE_WORK * wasm.takePotentialWork(this.block));
  }
}
