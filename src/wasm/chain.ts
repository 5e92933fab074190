import { wasm } from "./instance.js";
import { Floats, Integers } from "./memory.js";
import type { ResidentModel } from "./model.js";
import { charge } from "./work.js";

/** The linear systems of M = I − γP_π. */
export class Chain {
  /** Polled during a long iterative solve, which returns its best iterate once this is true. */
  interrupt: (() => boolean) | undefined;
  private readonly matrix: [start: number, column: number, value: number];
  private readonly factors: Floats | undefined;
  private readonly scratch: Floats;

  constructor(private readonly model: ResidentModel) {
    const { states, entries } = model;
    this.matrix = [new Integers(states + 1).pointer, new Integers(entries).pointer, new Floats(entries).pointer];
    this.factors = states <= 500 ? new Floats(states * states) : undefined;
    this.scratch = new Floats(states);
  }

  /** Copies what it needs. Rows of pairs that the policy never plays are not read. */
  update(policy: Floats, kernel: Floats): void {
    const { model, matrix, factors } = this;
    wasm.assembleChain(model.pointer, policy.pointer, kernel.pointer, ...matrix);
    if (factors) wasm.factorChain(model.states, ...matrix, factors.pointer);
    charge(100 + model.entries + (factors ? model.states ** 3 / 20 : 0));
  }

  /** Improves `solution` until ‖b − Mx‖∞ ≤ tolerance, or as far as rounding allows. */
  solve(rightSide: Floats, solution: Floats, tolerance: number): void {
    this.run(rightSide, solution, tolerance, 0);
  }

  /** Improves `solution` until ‖b − Mᵀx‖₁ ≤ tolerance, or as far as rounding allows. */
  solveTransposed(rightSide: Floats, solution: Floats, tolerance: number): void {
    this.run(rightSide, solution, tolerance, 1);
  }

  private run(rightSide: Floats, solution: Floats, tolerance: number, transposed: number): void {
    const { model, matrix, factors, scratch } = this;
    if (factors) {
      wasm.substituteChain(model.states, factors.pointer, solution.copy(rightSide).pointer, transposed);
      charge(100 + model.states ** 2 / 2);
      return;
    }
    for (let last = Infinity; !this.interrupt?.(); ) {
      const residual = wasm.stepChain(
        model.states,
        ...matrix,
        rightSide.pointer,
        solution.pointer,
        scratch.pointer,
        transposed,
      );
      charge(model.entries);
      if (!(residual > tolerance && residual < last)) return;
      last = residual;
      solution.copy(scratch);
    }
  }
}
