// Iterative solves of Mx = b or Mᵀx = b. Norms are those in which γP or γPᵀ contracts: ‖·‖∞ or ‖·‖₁.
import type { ChainMatrix, Preconditioner } from "./chain-matrix.js";
import { wasm } from "./instance.js";
import { Floats } from "./memory.js";
import { charge } from "./work.js";

/** A true residual within this many roundings of the solution is as small as it can be computed. */
const TRUE_ROUNDINGS = 4;
/** A run that does not shrink the true residual by this factor has met rounding. */
const RESTART_GAIN = 2;
/** Keeps the target above 0, and the reciprocal of a residual above it finite. */
const LEAST_TARGET = 1e-300;
/** BiCGSTAB is erratic, so its pace is judged over a window: a few steps, and this part of those allowed. */
const SHORTEST_WINDOW = 6;
const WINDOWS = 10;
/** The updated residual drifts from the true one, so it must fall to this share of the target. */
const TARGET_SHARE = 0.9;
/** A run that is always nearly done is still given up at this multiple of its steps. */
const MOST_OVERRUN = 2;

/** One call's system. `solution` always holds the best iterate. */
export interface System {
  readonly rightSide: Floats;
  readonly solution: Floats;
  readonly tolerance: number;
  readonly transposed: boolean;
}

/** A residual that grows by more than this has lost too many digits to be trusted. */
const GROWTH_LIMIT = 1e6;

export class ChainIteration {
  /** Two vectors of the iteration, which the factors borrow between solves. The first is always free for them. */
  readonly scratch: Floats;
  private readonly trial: Floats;
  private readonly residual: Floats;
  private readonly shadow: Floats;
  private readonly direction: Floats;
  private readonly directionImage: Floats;
  private readonly step: Floats;
  private readonly residualImage: Floats;

  constructor(
    private readonly matrix: ChainMatrix,
    private readonly interrupted: () => boolean,
  ) {
    const { states } = matrix;
    this.scratch = new Floats(Math.max(2 * states, wasm.factorScratchLength(states)));
    this.trial = this.scratch.part(states, states);
    this.residual = new Floats(states);
    this.shadow = new Floats(states);
    this.direction = new Floats(states);
    this.directionImage = new Floats(states);
    this.step = new Floats(states);
    // A preconditioner has finished with its scratch before the product is taken.
    this.residualImage = this.scratch.part(0, states);
  }

  /** Of one step of `accelerate`, in units of work. */
  stepCost(preconditioner: Preconditioner): number {
    return this.vectorCost + this.matrix.productCost + preconditioner.applyCost;
  }

  /**
   * BiCGSTAB, restarted from the true residual until that is small enough or only rounding is left.
   * False if it broke down, or was at some point not on course to finish within `steps` more.
   */
  accelerate(system: System, preconditioner: Preconditioner, steps: number): boolean {
    for (let last = Infinity; ; ) {
      const norm = this.measure(system);
      if (norm <= this.target(system, TRUE_ROUNDINGS) || !(norm < last / RESTART_GAIN)) return true;
      if (!this.biconjugate(system, preconditioner, norm, steps)) return this.interrupted();
      last = norm;
    }
  }

  /**
   * The safeguard x ← b + γPx, each step of which shrinks the residual by γ or better.
   * True if no more is to be done: where the residual shrinks by much less than that, it is rounding.
   */
  relax(system: System, steps: number): boolean {
    const start = this.measure(system);
    let norm = start;
    for (let step = 0; step < steps; step++) {
      if (norm <= this.target(system, TRUE_ROUNDINGS) || this.interrupted()) return true;
      system.solution.combine(1, system.solution, 1, this.residual);
      norm = this.measure(system);
    }
    return !(norm < (start * (1 + this.matrix.model.criterion.discount ** steps)) / 2);
  }

  private get vectorCost(): number {
    return 150 + 2 * this.matrix.states;
  }

  private norm(vector: Floats, { transposed }: System): number {
    return wasm.contractionNorm(vector.pointer, vector.length, transposed);
  }

  /** The tolerance, or `units` roundings of the solution. */
  private target(system: System, units: number): number {
    return Math.max(system.tolerance, units * Number.EPSILON * this.norm(system.solution, system), LEAST_TARGET);
  }

  /** Computes the true residual and returns its norm. */
  private measure(system: System): number {
    this.matrix.multiply(system.solution, this.residual, system.transposed);
    return this.norm(this.residual.combine(1, system.rightSide, -1, this.residual), system);
  }

  /** One run of BiCGSTAB, on the residual scaled to norm 1 so that no inner product overflows. */
  private biconjugate(system: System, preconditioner: Preconditioner, scale: number, steps: number): boolean {
    const { matrix, trial, residual, shadow, direction, directionImage, step, residualImage } = this;
    const { solution, transposed } = system;
    const window = SHORTEST_WINDOW + Math.floor(steps / WINDOWS);
    trial.copy(solution);
    direction.copy(shadow.copy(residual.combine(1 / scale, residual, 0, residual)));
    let overlap = shadow.dot(residual);
    let alpha = 0;
    let best = 1;
    let earlier = best;
    let target = this.target(system, 1) / scale;
    for (let count = 0; ; count++) {
      // Even steps follow the direction, and odd ones minimise along the residual.
      const odd = count % 2 === 1;
      const image = odd ? residualImage : directionImage;
      preconditioner.apply(odd ? residual : direction, step, transposed);
      matrix.multiply(step, image, transposed);
      charge(this.vectorCost);
      const length = odd ? image.dot(residual) / image.dot(image) : overlap / shadow.dot(image);
      trial.combine(1, trial, length * scale, step);
      const norm = this.norm(residual.combine(1, residual, -length, image), system);
      if (!(norm < GROWTH_LIMIT)) return false;
      if (norm < best) {
        best = norm;
        solution.copy(trial);
        if (odd) target = this.target(system, 1) / scale;
        if (norm <= TARGET_SHARE * target) return true;
      }
      if (this.interrupted()) return false;
      if (count % window === window - 1) {
        // The steps still needed, at the pace of the last window.
        const needed = (window * Math.log(best / target)) / Math.log(earlier / best);
        if (!(needed < steps) || count > MOST_OVERRUN * steps) return false;
        earlier = best;
      }
      if (odd) {
        const next = shadow.dot(residual);
        const beta = (next / overlap) * (alpha / length);
        direction.combine(beta, direction, -beta * length, directionImage).combine(1, direction, 1, residual);
        overlap = next;
      } else alpha = length;
    }
  }
}
