import type { ChainMatrix, Preconditioner } from "./chain-matrix.js";
import { wasm } from "./instance.js";
import type { Floats } from "./memory.js";
import { charge } from "./work.js";

/** Of one operation of the sparse LU, in units of work. */
const OPERATION_COST = 12;
/** A build can be interrupted between calls of this many rows. */
const ROWS_PER_CALL = 1024;
/** The first and the finest threshold. A lower one gives larger factors, which need fewer iterations. */
const FIRST_THRESHOLD = 0.04;
const FINEST_THRESHOLD = 0.002;
/** The threshold grows by this factor while the factors do not fit, and shrinks by this one when they are too rough. */
const COARSENING = 1.5;
const REFINEMENT = 2;

/** An LU of the matrix as it was at the last `build`: exact where a dense one would fit, and else approximate. */
export class ChainFactors implements Preconditioner {
  applyCost = 0;
  built = false;
  private lastCost = 0;
  /** Entries below this share of their row are rounded. */
  private threshold = FIRST_THRESHOLD;
  /** The threshold below which the factors were found not to fit. */
  private leastThreshold = FINEST_THRESHOLD;

  /** `scratch` has `factorScratchLength` numbers. Outside `build`, only the first `states` are used. */
  constructor(
    private readonly matrix: ChainMatrix,
    private readonly scratch: Floats,
    private readonly interrupted: () => boolean,
  ) {}

  /** Of the last `build`, or a guess, in units of work. */
  get buildCost(): number {
    const { dense, states, entries } = this.matrix;
    return this.lastCost || (dense ? states ** 3 / 32 : 150 * Math.min(entries, 20 * states));
  }

  /** False if it was interrupted. */
  build(): boolean {
    const { pointer, states, dense } = this.matrix;
    if (dense) {
      this.lastCost = wasm.factorChain(pointer, dense.pointer);
      this.applyCost = states ** 2 / 4;
      this.built = true;
      charge(this.lastCost);
      return true;
    }
    while (!this.buildSparse()) {
      if (this.interrupted()) return false;
      this.threshold *= COARSENING;
      this.leastThreshold = this.threshold;
    }
    return true;
  }

  /** Builds closer factors, if they fit. False if it was interrupted. */
  refine(): boolean {
    if (this.threshold <= this.leastThreshold) return true;
    this.threshold = Math.max(this.leastThreshold, this.threshold / REFINEMENT);
    return this.build();
  }

  apply(vector: Floats, result: Floats, transposed: boolean): void {
    const { pointer, states, dense } = this.matrix;
    if (dense) wasm.solveDense(dense.pointer, states, vector.pointer, result.pointer, transposed);
    else wasm.solveSparse(pointer, vector.pointer, result.pointer, this.scratch.pointer, transposed);
    charge(this.applyCost);
  }

  private buildSparse(): boolean {
    const { pointer, states } = this.matrix;
    this.built = false;
    wasm.orderChain(pointer);
    let operations = 0;
    for (let first = 0; first < states; first += ROWS_PER_CALL) {
      const end = Math.min(states, first + ROWS_PER_CALL);
      const more = wasm.factorSparse(pointer, first, end, this.threshold, this.scratch.pointer);
      if (more === Infinity || this.interrupted()) return false;
      charge(OPERATION_COST * more);
      operations += more;
    }
    this.built = true;
    this.lastCost = OPERATION_COST * operations;
    this.applyCost = 8 * states + 1.5 * wasm.factorEntries(pointer);
    return true;
  }
}
