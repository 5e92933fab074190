// One policy's value around a law c. With Δ = q − c and the occupancy d of q, up to `error`,
//   V(q) = value + Σₛ d(s)·Aₛ·Δ = value + gradient·Δ + Σₛ d(s)·ΔᵀBₛΔ,
// where Aₛ is each event's advantage in s, U = M⁻¹A is ∂V/∂q, and Bₛ[i, j] = γ·(Dᵢ·Uⱼ)(s).
import type { EventSet } from "../../sets/events/event-set.js";
import { dot, magnitude } from "../../sets/vectors.js";
import { Evaluator } from "../../wasm/evaluator.js";
import { Floats } from "../../wasm/memory.js";
import { charge } from "../../wasm/work.js";
import type { Pausing } from "../prover.js";

/** The residual of a derivative's solve, relative to its right-hand side. */
const ACCURACY = 1e-12;
/** ‖Δ‖₁ is at most this. */
const DIAMETER = 2;
/** The roundings in an entry of A or B, for each term of its sums. */
const ROUNDINGS = 4;

export class Expansion {
  value = 0;
  error = 0;
  readonly gradient: Float64Array;
  /** By state and event, with mean 0 under the centre. */
  readonly advantages: Float64Array[];
  readonly evaluator: Evaluator;
  /** The kernel at the centre. */
  readonly kernel: Floats;
  /** By event and state. */
  private readonly derivatives: Floats[];
  private readonly rightSide: Floats;
  /** By state, the pairs that the policy plays lie in [firstPlayed, endPlayed). */
  private readonly firstPlayed: Int32Array;
  private readonly endPlayed: Int32Array;

  constructor(
    readonly set: EventSet,
    readonly policy: Floats,
  ) {
    const { model, laws } = set;
    const { stateStart } = model.layout;
    this.evaluator = new Evaluator(model);
    this.kernel = new Floats(model.entries).copy(model.nominal);
    this.gradient = new Float64Array(laws.size);
    this.advantages = Array.from({ length: model.states }, () => new Float64Array(laws.size));
    this.derivatives = Array.from({ length: laws.size }, () => Floats.zeros(model.states));
    this.rightSide = new Floats(model.states);
    this.firstPlayed = stateStart.slice(0, -1);
    this.endPlayed = stateStart.slice(1);
    const shares = policy.view;
    for (let state = 0; state < model.states; state++) {
      while (this.firstPlayed[state] < this.endPlayed[state] && !(shares[this.firstPlayed[state]] > 0))
        this.firstPlayed[state]++;
      while (this.firstPlayed[state] < this.endPlayed[state] && !(shares[this.endPlayed[state] - 1] > 0))
        this.endPlayed[state]--;
    }
  }

  /** Writes a state's played rows under a law. */
  writeRows(state: number, law: Float64Array, kernel: Floats): void {
    this.set.rows.writeRows(this.firstPlayed[state], this.endPlayed[state], law, kernel, this.policy);
  }

  /** Writes γ·(Dₑ·values)(state) for each event e, up to a constant, and with the entries' costs if given. */
  readSlopes(state: number, values: Floats, slopes: Float64Array, extra?: Floats): Float64Array {
    const payoff = { weights: this.policy, values, extra };
    return this.set.rows.readSlopes(payoff, this.firstPlayed[state], this.endPlayed[state], slopes);
  }

  /** Writes column `event` of a state's B, up to a constant. */
  readCurvature(state: number, event: number, column: Float64Array): Float64Array {
    return this.readSlopes(state, this.derivatives[event], column);
  }

  /** γ·(P·values)(state) at the centre. A terminal state counts as a self-loop, except at discount 1. */
  future(state: number, values: Float64Array): number {
    const { layout, criterion } = this.set.model;
    const { pairStart, next } = layout;
    const [shares, kernel] = [this.policy.view, this.kernel.view];
    const [first, end] = [this.firstPlayed[state], this.endPlayed[state]];
    let sum = first === end && criterion.discount < 1 ? values[state] : 0;
    for (let pair = first; pair < end; pair++) {
      if (shares[pair] === 0) continue;
      let row = 0;
      for (let entry = pairStart[pair]; entry < pairStart[pair + 1]; entry++)
        row += kernel[entry] * values[next[entry]];
      sum += shares[pair] * row;
    }
    charge(30 + 2 * (pairStart[end] - pairStart[first]));
    return criterion.discount * sum;
  }

  /** What rounding can add to one step, whose terms have this size. */
  rounding(size: number): number {
    const { model, laws } = this.set;
    return ROUNDINGS * (model.longestRow + model.mostActions + laws.size) * Number.EPSILON * size;
  }

  /** Moves the centre to a law. */
  *expandAt(law: Float64Array): Pausing<void> {
    const { evaluator, advantages, rightSide, set } = this;
    const { model } = set;
    for (let state = 0; state < model.states; state++) this.writeRows(state, law, this.kernel);
    this.value = evaluator.evaluate(this.policy, this.kernel);
    let size = evaluator.values.magnitude() + (model.entryCost?.magnitude() ?? 0);
    advantages.forEach((row, state) => {
      centerOn(law, this.readSlopes(state, evaluator.values, row, model.entryCost));
    });
    let residual = 0;
    for (const [event, derivative] of this.derivatives.entries()) {
      rightSide.view.set(advantages.map((row) => row[event]));
      evaluator.chain.solve(rightSide, derivative, ACCURACY * rightSide.magnitude());
      const solution = derivative.view;
      for (let state = 0; state < model.states; state++)
        residual = Math.max(
          residual,
          Math.abs(advantages[state][event] + this.future(state, solution) - solution[state]),
        );
      this.gradient[event] = model.initial.dot(derivative);
      size = Math.max(size, magnitude(solution));
      yield;
    }
    const step = DIAMETER * (residual + DIAMETER * this.rounding(size));
    const sums = DIAMETER * model.states * Number.EPSILON * size;
    this.error = evaluator.valueError(this.policy, this.kernel) + model.criterion.total(step) + sums;
  }

  /** For each state, the first state with the same B: one whose events lead to the same next states. */
  findTwins(): Int32Array {
    const { model, rows } = this.set;
    const { pairStart, next } = model.layout;
    const { entry, event, weight } = rows.links;
    const shares = this.policy.view;
    const firsts = new Map<string, number>();
    return this.firstPlayed.map((first, state) => {
      const moves: number[] = [];
      for (let pair = first; pair < this.endPlayed[state]; pair++) {
        if (shares[pair] === 0) continue;
        for (let link = rows.linkStart[pairStart[pair]]; link < rows.linkStart[pairStart[pair + 1]]; link++)
          moves.push(event[link], next[entry[link]], shares[pair] * weight[link]);
      }
      charge(40 * moves.length);
      const key = moves.join();
      if (!firsts.has(key)) firsts.set(key, state);
      return firsts.get(key) ?? state;
    });
  }
}

/** Takes off the mean under `law`, which no Δ sees. */
function centerOn(law: Float64Array, slopes: Float64Array): void {
  const mean = dot(slopes, law);
  for (let event = 0; event < slopes.length; event++) slopes[event] -= mean;
}
