// A box l ≤ d ≤ u on the occupancy of all states, over the kernels of an ellipsoid. A pass bounds each state's ends,
// given the box. Until the box is narrow, that is a guess u, and the truth is d ≤ κ·u for some least κ ≥ 1. Each bound
// grows with κ at a known rate, so at the state where κ is attained it caps κ. docs/ball-bounds.md has the proof.
import type { Ellipsoid } from "../../wasm/ellipsoid.js";
import type { Evaluator } from "../../wasm/evaluator.js";
import { Floats } from "../../wasm/memory.js";
import type { Pausing } from "../prover.js";
import type { PlayedGraph } from "./graph.js";
import { UNDERFLOW } from "./reach-ledger.js";
import { Reaches } from "./reaches.js";

/** The first guess of u − d̄: shares of the state's own occupancy, and of the mean. */
const FIRST_GUESS = { own: 0.5, mean: 0.1 };
/** A guess lies this much further out than an estimate, which leaves out distant rows, or than a bound. */
const ESTIMATE_MARGIN = 1.45;
const BOUND_MARGIN = 1.15;
/** Rounds of estimates go on while one raises some u by this factor. */
const ESTIMATES_SETTLED = 1.25;
const MOST_ESTIMATES = 6;
/** Where most estimates reach the whole model, a pass costs little more and proves something. */
const MOST_WHOLE_ESTIMATES = 4;
/** A guess that proves to be within this factor is no better than the proven box. */
const CONFIRMED = 1.03;
/** No guess or tolerance is below this share of the mean, since rare states need no relative accuracy. */
const FLOOR = 0.01;
/** Covers the rounding of κ. */
const SCALE_ROUNDING = 1e-8;
const HORIZON_ROUNDING = 1e-12;
/** Passes go on while one leaves at most this share of the gap, and this often while the box is still a guess. */
const STALL = 0.92;
const MOST_GUESSES = 5;

export class OccupancyBox {
  /** Proven: l(s) at 2s and u(s) at 2s + 1. */
  readonly ends: Floats;
  private readonly reaches: Reaches;
  private readonly blocks: readonly number[][];
  /** All states that are not terminal. */
  private readonly states: readonly number[];
  /** By state: the guess of u − d̄, while there is one. */
  private guess: Float64Array | undefined;
  private passes = 0;

  /** No member's occupancy is further than `shift` from the one in `evaluator`, which is then for this box alone. */
  constructor(evaluator: Evaluator, policy: Floats, graph: PlayedGraph, shift: number, linear: boolean) {
    const { model } = evaluator;
    this.reaches = new Reaches(evaluator, policy, graph, linear);
    this.blocks = graph.blocks(this.reaches.lanes);
    this.states = this.blocks.flat();
    this.ends = new Floats(2 * model.states);
    // The first box: ρ ≤ d ≤ ρ + the later steps.
    const later = model.criterion.laterSteps * (1 + HORIZON_ROUNDING);
    const [ends, visits] = [this.ends.view, evaluator.occupancy.view];
    model.initial.view.forEach((start, state) => {
      ends[2 * state] = Math.max(start, visits[state] - shift);
      ends[2 * state + 1] = Math.min(start + later, Math.max(start, visits[state]) + shift);
    });
  }

  /** Whether to go on, given the gaps after the last pass and before it. */
  deservesPass(gap: number, before: number): boolean {
    return gap < STALL * before || (this.guess !== undefined && this.passes < MOST_GUESSES);
  }

  /** Later passes are over this ellipsoid, whose size is `scale` times the last one's. */
  enclose(reference: Floats, ellipsoid: Ellipsoid, scale: number): void {
    this.reaches.enclose(reference, ellipsoid, scale);
  }

  /** Call before the first pass. Guesses u from the rows near each state, which proves nothing and costs little. */
  *estimate(): Pausing<void> {
    const { reaches } = this;
    const mean = this.mean((state) => reaches.visits.view[state]);
    const guess = reaches.visits.view.map((own) => FIRST_GUESS.own * own + FIRST_GUESS.mean * mean);
    this.guess = guess;
    for (const state of this.states) reaches.expect(state, guess[state]);
    this.assumeAll();
    for (let round = 0, growth = Infinity; round < MOST_ESTIMATES && growth > ESTIMATES_SETTLED; round++) {
      const floor = FLOOR * this.mean((state) => guess[state]);
      let whole = 0;
      growth = 1;
      for (const targets of this.blocks) {
        const before = targets.map((state) => reaches.assumedMost(state));
        yield* reaches.estimate(targets, floor, (state, reach) => {
          guess[state] = (reaches.whole ? BOUND_MARGIN : ESTIMATE_MARGIN) * reach + floor;
          this.assume(state);
        });
        growth = Math.max(growth, ...targets.map((state, lane) => reaches.assumedMost(state) / before[lane]));
        whole += Number(reaches.whole);
      }
      if (round + 1 >= MOST_WHOLE_ESTIMATES && 2 * whole > this.blocks.length) return;
    }
  }

  /** By state, how much its ends matter to the bounds of the states whose own `errors` are given. */
  influence(errors: ArrayLike<number>): Float64Array {
    return this.reaches.upstream(errors);
  }

  /** Narrows the box. Once there is no guess, it leaves out the blocks with no state that is `wanted`. */
  *pass(wanted: (state: number) => boolean): Pausing<void> {
    const { reaches, guess } = this;
    const floor = FLOOR * this.mean((state) => reaches.expected(state));
    this.assumeAll();
    for (const targets of this.blocks) {
      if (!guess && !targets.some(wanted)) continue;
      yield* reaches.bound(targets, floor, this.passes === 0);
      for (const state of guess ? [] : targets) {
        this.narrow(state, 1);
        this.assume(state);
      }
    }
    this.passes++;
    if (guess) this.confirm(guess);
  }

  private mean(amount: (state: number) => number): number {
    return this.states.reduce((sum, state) => sum + amount(state), 0) / this.states.length;
  }

  private assumeAll(): void {
    for (let state = 0; 2 * state < this.ends.length; state++) this.assume(state);
  }

  /** Sets the ends that the bounds take for granted. */
  private assume(state: number): void {
    const ends = this.ends.view;
    const guessed = this.reaches.visits.view[state] + (this.guess?.[state] ?? Infinity);
    this.reaches.assume(state, ends[2 * state], Math.min(ends[2 * state + 1], guessed));
  }

  /** Applies a state's bounds, given that d ≤ scale·u for the assumed u. */
  private narrow(state: number, scale: number): void {
    const { reaches } = this;
    const ends = this.ends.view;
    const visits = reaches.visits.view[state];
    const [least, most] = [visits - reaches.at(2 * state, scale), visits + reaches.at(2 * state + 1, scale)];
    if (least > ends[2 * state]) ends[2 * state] = least;
    if (most < ends[2 * state + 1]) ends[2 * state + 1] = most;
  }

  /** Finds the κ with d ≤ κ·guess, narrows the box by it, and guesses again. */
  private confirm(guess: Float64Array): void {
    const { reaches, states } = this;
    const [ends, visits] = [this.ends.view, reaches.visits.view];
    let scale = 1;
    for (const state of states) {
      const [end, most] = [2 * state + 1, reaches.assumedMost(state)];
      // If κ is attained here, then κ·u ≤ d̄ + reach + (κ − 1)·growth.
      const room = most - reaches.growth(end);
      const own = room > 0 ? 1 + (visits[state] + reaches.at(end, 1) - most) / room : Infinity;
      scale = Math.max(scale, Math.min(Number.isNaN(own) ? Infinity : own, ends[end] / most));
    }
    scale *= 1 + SCALE_ROUNDING;
    const reachOf = (state: number): number => Math.min(reaches.at(2 * state + 1, 1), ends[2 * state + 1]);
    const floor = FLOOR * this.mean(reachOf) + UNDERFLOW;
    for (const state of states) {
      const [reach, most] = [reachOf(state), reaches.assumedMost(state)];
      // A bound beyond the guess would have been larger yet with a guess that held it.
      guess[state] = BOUND_MARGIN * reach * Math.sqrt(Math.max(1, (visits[state] + reach) / most)) + floor;
      if (scale * most < ends[2 * state + 1]) ends[2 * state + 1] = scale * most;
      this.narrow(state, scale);
    }
    if (scale < CONFIRMED) this.guess = undefined;
    reaches.guessing = this.guess !== undefined;
  }
}
