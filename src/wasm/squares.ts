// The wrapper of assembly/bounds/squares.ts: a quadratic form as a sum of squares.
import { type Pointer, SquaresStruct } from "../../build/generated/boundary.js";
import { wasm } from "./instance.js";
import { createStruct, Floats } from "./memory.js";
import { charge } from "./work.js";

/** The work of one split: for each entry of the matrix, and for each of size³. */
const WORK = { square: 100, cube: 3 };

export class ResidentSquares {
  /** The symmetric matrix, by rows. `split` destroys it. */
  readonly matrix: Floats;
  /** The metric's lower triangular Cholesky factor, and the inverse of that. */
  readonly factor: Floats;
  readonly inverse: Floats;
  readonly weights: Floats;
  readonly forms: Floats;
  private readonly pointer: Pointer<"Squares">;

  constructor(readonly size: number) {
    const [matrix, factor, inverse, forms, whitened, vectors] = [0, 1, 2, 3, 4, 5].map(() => Floats.zeros(size ** 2));
    const weights = new Floats(size);
    this.matrix = matrix;
    this.factor = factor;
    this.inverse = inverse;
    this.weights = weights;
    this.forms = forms;
    this.pointer = createStruct(SquaresStruct, { size, matrix, factor, inverse, weights, forms, whitened, vectors });
  }

  /** Writes `weights` and `forms`, and returns the sum of the sizes of the entries that they leave over. */
  split(): number {
    charge(this.size ** 2 * (WORK.square + WORK.cube * this.size));
    return wasm.splitIntoSquares(this.pointer);
  }
}
