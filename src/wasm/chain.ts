// The linear systems of an induced chain, M = I − γP_π. A small model gets a dense LU at each update.
// A larger one first iterates, with no factors or with those of an earlier update, for about as long as
// factoring would take; then it factors, and remembers what failed.
import { ChainFactors } from "./chain-factors.js";
import { ChainIteration, type System } from "./chain-iteration.js";
import { ChainMatrix, type Preconditioner } from "./chain-matrix.js";
import { wasm } from "./instance.js";
import { Floats } from "./memory.js";
import type { ResidentModel } from "./model.js";
import { charge, workDone } from "./work.js";

/** Up to this many states a dense LU at every update is cheaper than iterating. */
const LARGEST_DIRECT = 64;
/** The most turns that a failed method is skipped, since the matrix may change in its favour. */
const LONGEST_PAUSE = 15;
/** The work between two polls for an interruption: about two milliseconds. */
const POLL_WORK = 2e6;
/** The steps allowed with fresh factors, doubled at each failure. The safeguard then gets this share as many. */
const FIRST_STEPS = 256;
const RELAX_SHARE = 0.25;
/** If new factors cost less than this many steps, iterating without them is not tried. */
const FEWEST_STEPS = 12;

interface Method {
  update(policy: Floats, kernel: Floats): void;
  solve(rightSide: Floats, solution: Floats, tolerance: number, transposed: boolean): void;
}

class DirectMethod implements Method {
  private readonly factors: Floats;

  constructor(private readonly model: ResidentModel) {
    this.factors = new Floats(wasm.denseLength(model.states));
  }

  update(policy: Floats, kernel: Floats): void {
    const { pointer, entries } = this.model;
    charge(entries / 2 + wasm.factorModel(pointer, policy.pointer, kernel.pointer, this.factors.pointer));
  }

  solve(rightSide: Floats, solution: Floats, _tolerance: number, transposed: boolean): void {
    const { states } = this.model;
    wasm.solveDense(this.factors.pointer, states, rightSide.pointer, solution.pointer, transposed);
    charge(30 + (states * states) / 4);
  }
}

/** Spaces out the retries of something that failed: it skips 1, 3, 7, … turns. */
class Backoff {
  private pause = 0;
  private waiting = 0;

  due(): boolean {
    return this.waiting-- <= 0;
  }

  record(success: boolean): boolean {
    this.pause = success ? 0 : Math.min(LONGEST_PAUSE, 2 * this.pause + 1);
    this.waiting = this.pause;
    return success;
  }
}

class AdaptiveMethod implements Method {
  private readonly matrix: ChainMatrix;
  private readonly iteration: ChainIteration;
  private readonly factors: ChainFactors;
  private readonly plainAttempts = new Backoff();
  private readonly staleAttempts = new Backoff();
  /** Whether the factors are those of the present matrix. */
  private fresh = false;
  /** The work of iterating since the last update. */
  private spent = 0;
  /** The work of the last solve with fresh approximate factors. */
  private factoredSolveCost = 0;
  private stopped = false;
  private nextPoll = 0;

  constructor(model: ResidentModel, interrupt: () => boolean | undefined) {
    const interrupted = (): boolean => {
      if (!this.stopped && workDone() >= this.nextPoll) {
        this.stopped = interrupt() === true;
        this.nextPoll = workDone() + POLL_WORK;
      }
      return this.stopped;
    };
    this.matrix = new ChainMatrix(model);
    this.iteration = new ChainIteration(this.matrix, interrupted);
    this.factors = new ChainFactors(this.matrix, this.iteration.scratch, interrupted);
  }

  update(policy: Floats, kernel: Floats): void {
    this.matrix.assemble(policy, kernel, this.iteration.scratch);
    this.fresh = false;
    this.spent = 0;
  }

  solve(rightSide: Floats, solution: Floats, tolerance: number, transposed: boolean): void {
    const { matrix, iteration, factors } = this;
    const system = { rightSide, solution, tolerance, transposed };
    this.stopped = false;
    this.nextPoll = workDone() + POLL_WORK;
    if (!this.fresh) {
      if (this.attempt(system, matrix, this.plainAttempts)) return;
      if (factors.built && this.attempt(system, factors, this.staleAttempts)) return;
      this.fresh = factors.build();
    }
    if (matrix.dense) {
      factors.apply(rightSide, solution, transposed);
      return;
    }
    const start = workDone();
    for (let steps = FIRST_STEPS; this.fresh; steps *= 2) {
      if (iteration.accelerate(system, factors, steps) || iteration.relax(system, steps * RELAX_SHARE)) break;
      this.fresh = factors.refine();
    }
    this.factoredSolveCost = workDone() - start;
  }

  /** Tries to do without new factors. */
  private attempt(system: System, preconditioner: Preconditioner, attempts: Backoff): boolean {
    const { matrix, iteration, factors } = this;
    // Exact factors make all later solves of this matrix cheap. Approximate ones still need their iterations.
    const budget = factors.buildCost + (matrix.dense ? -this.spent : this.factoredSolveCost);
    const steps = budget / iteration.stepCost(preconditioner);
    if (steps < FEWEST_STEPS || !attempts.due()) return false;
    const start = workDone();
    const success = iteration.accelerate(system, preconditioner, steps);
    this.spent += workDone() - start;
    return attempts.record(success);
  }
}

/** Solves Mx = b for values and Mᵀx = b for occupancies. The answer is always finite. */
export class Chain {
  /** Polled every few milliseconds of a long solve, which returns its best iterate once this is true. */
  interrupt: (() => boolean) | undefined;
  private readonly method: Method;

  constructor(model: ResidentModel) {
    const direct = model.states <= LARGEST_DIRECT;
    this.method = direct ? new DirectMethod(model) : new AdaptiveMethod(model, () => this.interrupt?.());
  }

  /** Copies what it needs. Rows of pairs that the policy never plays are not read. */
  update(policy: Floats, kernel: Floats): void {
    this.method.update(policy, kernel);
  }

  /** Improves `solution`, a separate array, until ‖b − Mx‖∞ ≤ tolerance, or as far as rounding allows. */
  solve(rightSide: Floats, solution: Floats, tolerance: number): void {
    this.method.solve(rightSide, solution, tolerance, false);
  }

  /** Improves `solution`, a separate array, until ‖b − Mᵀx‖₁ ≤ tolerance, or as far as rounding allows. */
  solveTransposed(rightSide: Floats, solution: Floats, tolerance: number): void {
    this.method.solve(rightSide, solution, tolerance, true);
  }
}
