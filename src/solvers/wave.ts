// On a long path, policy iteration learns of a better choice one state per iteration: a state gains from it only once
// its neighbour has made it. A wave carries the gain along the whole path at once. It is a Gauss-Seidel sweep in the
// order of Dijkstra's algorithm: from the states that gain, against the edges, and the best value first.
// Its values are a guess from which to choose. No bound rests on them.
import { Queue } from "../bounds/queue.js";
import { isTerminal } from "../model/lookup.js";
import { type Graph, graphOf, reversed } from "../total/graph.js";
import type { ResidentModel } from "../wasm/model.js";
import type { Course } from "../wasm/types.js";
import { charge } from "../wasm/work.js";
import type { Limit } from "./run.js";

/** A state that does not gain is tried again when another successor has moved, up to this many times in all. */
const MOST_TRIES = 4;
/** A gain below this share of the value is rounding. */
const ROUNDING = 1e-13;
/** A state that stays behind with all but this chance has no way ahead. */
const LEAST_AHEAD = 1e-9;
const UPDATE_WORK = 200;
const UPDATES_PER_POLL = 256;

export class Wave {
  private sources: Graph | undefined;

  /** The `fixed` states keep their values, as the terminal ones do. */
  constructor(
    private readonly model: ResidentModel,
    private readonly fixed: readonly number[] = [],
  ) {}

  /** Follows a sweep. Moves each value at most once, by more than `floor`, in the direction of the largest residual. */
  run(course: Course, floor: number, limit: Limit): void {
    const { rectangle, improves, values, policy, sweep } = course;
    const { layout, states, entries } = this.model;
    this.sources ??= reversed(graphOf(layout, new Uint8Array(entries).fill(1)));
    const { start, target } = this.sources;
    /** By state, the height at which it waits in the queue, or infinity once it is settled. */
    const offers = new Float64Array(states).map((_, state) => (isTerminal(layout, state) ? Infinity : -Infinity));
    for (const state of this.fixed) {
      offers[state] = Infinity;
      sweep.lower.view[state] = sweep.upper.view[state] = values.view[state];
    }
    // A height is a value times `side`, so that the wave raises heights.
    const side = sweep.lower.largestExcess(values) > values.largestExcess(sweep.upper) ? 1 : -1;
    const updated = side > 0 ? sweep.lower : sweep.upper;
    const gains = (state: number): boolean =>
      side * (updated.view[state] - values.view[state]) > floor + ROUNDING * Math.abs(values.view[state]);
    const tries = new Uint8Array(states);
    const queue = new Queue<{ state: number; bound: number }>();
    const offer = (state: number, height: number): void => {
      if (!(height > offers[state]) || tries[state] === MOST_TRIES) return;
      offers[state] = height;
      queue.push({ state, bound: height });
    };
    for (let state = 0; state < states; state++) if (gains(state)) offer(state, side * updated.view[state]);
    charge(10 * states);

    for (let updates = 1; queue.parts.length > 0; ) {
      const [{ state, bound }] = queue.parts;
      queue.removeTop();
      if (bound !== offers[state]) continue;
      if (updates++ % UPDATES_PER_POLL === 0 && limit()) return;
      rectangle.update(state, improves, values, policy, sweep);
      charge(UPDATE_WORK);
      tries[state]++;
      offers[state] = -Infinity;
      if (!gains(state)) continue;
      const height = this.foresee(course, state, side, offers);
      values.view[state] = side * height;
      offers[state] = Infinity;
      for (let edge = start[state]; edge < start[state + 1]; edge++) offer(target[edge], height);
    }
  }

  /**
   * A state's height once the successors that are behind it, with the chance b, have moved too. Without that a wave
   * would fade by 1 − b at every state. They are taken to gain as much as this state, but on average not to pass it.
   */
  private foresee({ values, policy, sweep }: Course, state: number, side: number, offers: Float64Array): number {
    const { layout, criterion } = this.model;
    const { stateStart, pairStart, next } = layout;
    const [old, shares, kernel] = [values.view, policy.view, sweep.kernel.view];
    const height = side * (side > 0 ? sweep.lower : sweep.upper).view[state];
    let [chance, lag] = [0, 0];
    for (let pair = stateStart[state]; pair < stateStart[state + 1]; pair++) {
      for (let entry = pairStart[pair]; shares[pair] > 0 && entry < pairStart[pair + 1]; entry++) {
        const below = height - side * old[next[entry]];
        if (!(below > 0) || offers[next[entry]] === Infinity) continue;
        chance += shares[pair] * kernel[entry];
        lag += shares[pair] * kernel[entry] * below;
      }
    }
    if (chance > 1 - LEAST_AHEAD) return height;
    // The extra x solves x = γb·(x + d), where d is this state's gain or their mean lag, whichever is less.
    const gain = height - side * old[state];
    return height + (criterion.discount * Math.min(chance * gain, lag)) / (1 - criterion.discount * chance);
  }
}
