// A policy and a kernel for the total cost, and their values. An evaluation takes back the switches that would let the
// process stay for good at no gain.
import { copyRows, DUST } from "../solvers/kernel-rows.js";
import type { Replies } from "../solvers/replies.js";
import type { Run } from "../solvers/run.js";
import type { Side } from "../wasm/game.js";
import { Floats } from "../wasm/memory.js";
import type { ResidentModel } from "../wasm/model.js";
import type { Analysis } from "./analysis.js";
import { ChainValues } from "./chain-values.js";

/** After this many evaluations in a row that move no value by this share and this multiple of the noise, only rounding is left. */
export const STALL = { rounds: 4, share: 1e-13, noises: 1000 };

/** Σ initial·values, over the states in which the process can start. */
export function atStart({ mdp }: ResidentModel, values: Float64Array): number {
  let sum = 0;
  for (let state = 0; state < values.length; state++) if (mdp.initial[state]) sum += mdp.initial[state] * values[state];
  return sum;
}

export class Strategies {
  readonly policy: Floats;
  readonly kernel: Floats;
  /** Those of `policy` under `kernel`. */
  readonly values: Floats;
  readonly chain: ChainValues;
  /** By state, the expected cost of one step, and the size of its terms. */
  readonly costs: Float64Array;
  readonly costSizes: Float64Array;
  /** The strategies before the last step, and the states where that changed the chain. */
  protected readonly last: { readonly policy: Floats; readonly kernel: Floats };
  protected switched: number[] = [];
  protected readonly byPair: Floats;
  readonly zeros: Floats;
  protected readonly trial: Floats;
  protected stalls = 0;
  protected evaluations = 0;
  /** The most that the last evaluation moved a finite value. */
  protected stride = 0;

  constructor(
    protected readonly replies: Replies,
    protected readonly analysis: Analysis,
    protected readonly run: Run,
    private readonly onEvaluation: () => void,
  ) {
    const { model } = replies;
    this.policy = Floats.from(analysis.policy);
    this.kernel = new Floats(model.entries).copy(analysis.kernel);
    this.values = Floats.from(analysis.values);
    this.chain = new ChainValues(model, analysis.miss, run.over);
    this.costs = new Float64Array(model.states);
    this.costSizes = new Float64Array(model.states);
    this.last = { policy: new Floats(model.pairs), kernel: new Floats(model.entries) };
    this.byPair = new Floats(model.pairs);
    this.zeros = Floats.zeros(model.states);
    this.trial = new Floats(model.pairs);
  }

  protected copyState(state: number, policy?: Floats, kernel?: Floats): void {
    const { model } = this.replies;
    const [first, last] = [model.layout.stateStart[state], model.layout.stateStart[state + 1]];
    if (policy && this.analysis.board.policySide) {
      // A share that a search left by its inaccuracy would let a free cycle pay for ever.
      const shares = policy.view.slice(first, last).map((share) => (share > DUST ? share : 0));
      const sum = shares.reduce((total, share) => total + share);
      this.policy.view.set(
        shares.map((share) => share / sum),
        first,
      );
    }
    if (kernel) copyRows(model, first, last, kernel, this.kernel);
  }

  /** The policy's values under another kernel, in all states. It is the last use of this object. */
  valuesUnder(kernel: Floats): Float64Array {
    const { game, model } = this.replies;
    game.pairCost.view.set(model.layout.pairCost);
    this.settle(kernel, []);
    this.chain.solve(this.costs, this.values.view);
    return this.values.view;
  }

  /** Finds what the chain's graph settles. */
  private settle(kernel = this.kernel, settled = this.analysis.infinite): void {
    const { replies, policy, costs, costSizes } = this;
    const { stateStart } = replies.model.layout;
    replies.game.pairValues(this.zeros, kernel, this.byPair, policy);
    const [shares, byPair, sizes] = [policy.view, this.byPair.view, replies.game.sizes.view];
    for (let state = 0, pair = 0; state < costs.length; state++) {
      costs[state] = costSizes[state] = 0;
      for (; pair < stateStart[state + 1]; pair++) {
        if (!shares[pair]) continue;
        costs[state] += shares[pair] * byPair[pair];
        costSizes[state] += shares[pair] * sizes[pair];
      }
    }
    // The centre may lie outside the set, and have other edges.
    const { set, model } = replies;
    const fits = kernel === this.kernel || (set.family === "rows" && set.start === model.nominal);
    this.chain.update(policy, kernel, costs, this.values.view, settled, fits ? this.analysis.layers : undefined);
  }

  /** Evaluates the strategies after a step of `mover`. False if nothing is left of that step. */
  protected evaluate(mover?: Side): boolean {
    const { analysis, chain, last } = this;
    const { ender, live } = analysis;
    const before = this.values.view.slice();
    // A switch that closed a cycle, and gains nothing by that, owed its gain to rounding.
    for (this.settle(); mover; this.settle()) {
      const values = this.values.view;
      const isFalse = (state: number): boolean => chain.closed[state] > 0 && !(mover * values[state] === Infinity);
      const undone = this.switched.filter(isFalse);
      if (undone.length === 0) break;
      this.switched = this.switched.filter((state) => !isFalse(state));
      for (const state of undone) this.copyState(state, last.policy, last.kernel);
      values.set(before);
    }
    // Where the ender's strategy has let the value become infinite, it returns to the one that is sure to end.
    const doomed = live.filter((state) => !Number.isFinite(this.values.view[state] + this.costs[state]));
    if (doomed.length > 0) {
      this.trial.view.set(analysis.policy);
      const policy = analysis.board.policySide === ender ? this.trial : undefined;
      for (const state of doomed) this.copyState(state, policy, ender > 0 ? analysis.kernel : undefined);
      this.settle();
    }
    const values = this.values.view;
    chain.solve(this.costs, values);
    // An iterative solve may put a chance below 0.
    const { lower, upper } = analysis.range;
    const solved = this.values.view;
    for (const state of live)
      if (Number.isFinite(solved[state])) solved[state] = Math.min(upper, Math.max(lower, solved[state]));
    let moved = false;
    this.stride = 0;
    for (const state of live) {
      const change = Math.abs(solved[state] - before[state]);
      moved ||= change > STALL.share * Math.abs(before[state]) + STALL.noises * chain.noise;
      if (change < Infinity) this.stride = Math.max(this.stride, change);
    }
    this.stalls = moved ? 0 : this.stalls + 1;
    this.evaluations++;
    this.onEvaluation();
    return !mover || this.switched.length > 0;
  }
}
