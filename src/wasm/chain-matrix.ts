import { ChainStruct, type Pointer } from "../../build/generated/boundary.js";
import { wasm } from "./instance.js";
import { createStruct, Floats, Integers } from "./memory.js";
import type { ResidentModel } from "./model.js";
import { charge } from "./work.js";

/** Up to this many states a dense LU takes about half a megabyte, and is used however sparse the model. */
const LARGEST_ALWAYS_DENSE = 256;
/**
 * The sparse factors get this many entries per state, and a quarter of the model's. More room allows closer factors.
 */
const FACTOR_ROOM_PER_STATE = 24;

/** An approximate inverse of M, or of Mᵀ where `transposed` is set. */
export interface Preconditioner {
  /** Of one `apply`, in units of work. */
  readonly applyCost: number;
  apply(vector: Floats, result: Floats, transposed: boolean): void;
}

/** M = I − γP_π in compressed rows, with room for its factors. As a preconditioner it deflates the constant vector. */
export class ChainMatrix implements Preconditioner {
  readonly pointer: Pointer<"Chain">;
  readonly states: number;
  readonly applyCost: number;
  /** Room for a dense LU, where that is small or in proportion to the model. Else the factors are sparse. */
  readonly dense: Floats | undefined;
  /** The number of entries in the rows. */
  entries = 0;
  /** Of one `multiply`, in units of work. */
  productCost = 0;

  constructor(readonly model: ResidentModel) {
    const { states, entries, widestState } = model;
    const offset = wasm.chainRowsLength(states, entries, widestState);
    const dense = states <= LARGEST_ALWAYS_DENSE || states ** 2 <= 2 * entries ? wasm.denseLength(states) : 0;
    const sparse = dense ? 0 : FACTOR_ROOM_PER_STATE * states + (entries >> 2);
    const ascending = new Integers(states);
    for (let state = 0, { view } = ascending; state < states; state++) view[state] = state;
    this.pointer = createStruct(ChainStruct, {
      states,
      start: new Integers(states + 1),
      column: new Integers(offset + sparse),
      value: new Floats(offset + sparse),
      factorOffset: offset,
      capacity: offset + sparse,
      ascending,
      order: new Integers(states),
      rank: new Integers(states),
      factorStart: new Integers(wasm.factorStartLength(states)),
      inversePivot: new Floats(states),
    });
    this.states = states;
    this.applyCost = states / 2;
    this.dense = dense ? new Floats(dense) : undefined;
  }

  assemble(policy: Floats, kernel: Floats, scratch: Floats): void {
    const { model, states } = this;
    this.entries = wasm.assembleChain(this.pointer, model.pointer, policy.pointer, kernel.pointer, scratch.pointer);
    this.productCost = 2 * states + this.entries * (2 * this.entries > states ** 2 ? 0.3 : 0.7);
    charge(model.pairs + 2 * this.productCost);
  }

  multiply(vector: Floats, product: Floats, transposed: boolean): void {
    wasm.multiplyChain(this.pointer, vector.pointer, product.pointer, transposed);
    charge(this.productCost);
  }

  apply(vector: Floats, result: Floats): void {
    wasm.deflateChain(this.pointer, vector.pointer, result.pointer);
    charge(this.applyCost);
  }
}
