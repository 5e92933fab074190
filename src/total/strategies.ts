// Strategy iteration for the total cost. Sweeps in place find a good start. Then the inner side finds its best reply
// before each step of the outer side (Hoffman and Karp). The outer side is the one that gains nothing from a cycle,
// since a side that does can be held at a false fixed point by a tie. Switches that gain in one step never close a
// cycle, so each side also looks for a trap in the graph. docs/undiscounted.md has the reasons.
import { copyRows, DUST, type Replies, TIE } from "../solvers/replies.js";
import type { Run } from "../solvers/run.js";
import type { Side } from "../wasm/game.js";
import { Floats } from "../wasm/memory.js";
import type { ResidentModel } from "../wasm/model.js";
import { workDone } from "../wasm/work.js";
import type { Analysis } from "./analysis.js";
import { ChainValues } from "./chain-values.js";

/** The opening has at most this many rounds, each of sweeps for as much work as the last evaluation took. */
const OPENING_ROUNDS = 16;
/** The first round's work, in sweeps. */
const FIRST_SWEEPS = 24;
/** Of this many sweeps, one lets the policy choose. The others read only the rows that it plays. */
const SWEEPS_PER_CHOICE = 4;
/** After this many evaluations in a row that move no value by this share and this multiple of the noise, only rounding is left. */
const STALL = { rounds: 4, share: 1e-13, noises: 1000 };
/** A value is tiny if the noise of iteration is above this share of it. */
const TINY = 1e-10;
/** Rounding could make the strategies cycle, so there is a limit. */
const MOST_EVALUATIONS = 2000;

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
  private readonly last: { readonly policy: Floats; readonly kernel: Floats };
  private switched: number[] = [];
  private readonly byPair: Floats;
  readonly zeros: Floats;
  private readonly trial: Floats;
  private stalls = 0;
  private evaluations = 0;

  constructor(
    private readonly replies: Replies,
    private readonly analysis: Analysis,
    private readonly run: Run,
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

  /** Rounds of sweeps, in which both sides move at once, and linear solves. */
  open(): void {
    const { replies, analysis, policy, values, run } = this;
    const { game } = replies;
    const { policySide } = analysis.board;
    const mixes = replies.shared && policySide < 0;
    let work = FIRST_SWEEPS * game.sweepWork;
    // From 0, sweeps would take a free cycle for an end. From the values of a strategy that ends, they cannot.
    if (analysis.ender) this.evaluate();
    for (let round = 0; round < OPENING_ROUNDS; round++) {
      const kernel = game.box ? undefined : this.kernel;
      const end = workDone() + work;
      for (let sweep = 0, moving = true; moving && workDone() < end && !run.over(); sweep++) {
        const chooses = sweep % SWEEPS_PER_CHOICE === 0;
        if (chooses) analysis.walk.restart();
        moving = game.relax(analysis.walk, values, policy, chooses ? policySide : 0, kernel) || !chooses;
      }
      this.moveNature(replies.shared && policySide <= 0);
      const before = workDone();
      this.evaluate();
      work = workDone() - before;
      if (this.stalls > 0 || run.over() || mixes) break;
    }
    // Sweeps under one kernel cannot find a mixture. Newton's method on the saddle points mostly does.
    for (let round = 0; mixes && round < OPENING_ROUNDS && this.stalls === 0 && !run.over(); round++)
      this.takeSaddlePolicy();
    if (Math.abs(atStart(replies.model, values.view)) * TINY >= this.chain.noise) return;
    this.chain.insist();
    this.evaluate();
  }

  /** Iterates until neither side can gain. With `outer` 0, all who choose maximise, or the policy stays as it is. */
  iterate(outer: Side, policySide: Side): void {
    const { shared } = this.replies;
    const policyStep = (): boolean => this.step(policySide, () => this.movePolicy(policySide));
    const natureStep = (): boolean =>
      this.step(1, () => this.moveNature(policySide === 0 || (shared && policySide < 0)));
    const outerStep = (): boolean =>
      shared ? this.step(outer, () => this.moveToSaddle(outer)) : outer > 0 ? natureStep() : policyStep();
    const steps =
      outer > 0
        ? [policyStep, () => this.trap(-1, undefined, this.kernel)]
        : policySide > 0
          ? [natureStep, policyStep, () => this.trap(1)]
          : [natureStep, () => this.trap(1, this.policy)];
    if (outer) steps.push(outerStep, () => this.trap(outer));
    this.stalls = 0;
    while (this.evaluations < MOST_EVALUATIONS && !this.run.over() && steps.some((step) => step()));
  }

  /** Takes the saddle point's policy, where a state's pairs share nature's choice. */
  takeSaddlePolicy(): void {
    this.findSaddle();
    for (const state of this.analysis.live) this.copyState(state, this.trial, this.replies.game.kernel);
    this.evaluate();
  }

  /** The kernel, with the saddle point's rows wherever the policy could gain against its own. */
  saddleKernel(): Floats {
    const { replies, values, last } = this;
    const { model, game } = replies;
    const { stateStart } = model.layout;
    last.kernel.copy(this.kernel);
    this.findSaddle();
    game.pairValues(values, this.kernel, this.byPair);
    for (const state of this.analysis.live) {
      const [first, end] = [stateStart[state], stateStart[state + 1]];
      const [own, saddle] = [this.byPair, replies.attained].map(({ view }) => Math.min(...view.subarray(first, end)));
      if (saddle > own + TIE * Math.abs(own)) copyRows(model, first, end, game.kernel, last.kernel);
    }
    return last.kernel;
  }

  /** Writes the saddle point's policy to `trial`, and its rows to those of `replies`. */
  private findSaddle(): void {
    this.replies.saddle(this.values, this.trial.copy(this.policy));
    this.analysis.closeEdges(this.replies.game.kernel);
  }

  /** Makes a move and evaluates it. False if the chain stays as it was. */
  private step(side: Side, move: () => void): boolean {
    if (this.stalls >= STALL.rounds) return false;
    this.last.policy.copy(this.policy);
    this.last.kernel.copy(this.kernel);
    this.switched = [];
    move();
    return this.switched.length > 0 && this.evaluate(side);
  }

  private trap(side: Side, policy?: Floats, kernel?: Floats): boolean {
    const { analysis } = this;
    // Where the graph is the chain's own, its evaluation has seen every trap.
    if (policy && analysis.board.support.rigid) return false;
    const trap = analysis.findTrap(side, this.values.view, policy, kernel);
    if (!trap) return false;
    const rows = side > 0 ? analysis.witness(trap.arena, trap.board) : undefined;
    this.trial.view.set(trap.arena.policy);
    for (const state of trap.states)
      this.copyState(state, trap.board.policySide === side ? this.trial : undefined, rows);
    this.evaluate();
    return this.stalls < STALL.rounds;
  }

  private movePolicy(side: Side): void {
    const { replies, policy } = this;
    replies.game.pairValues(this.values, this.kernel, replies.attained);
    replies.choose(policy, side, this.chain.noise, (state) => this.switched.push(state));
  }

  /** Nature takes each row that gains. `toPolicy` restricts it to the rows played, for which it may pool its budget. */
  private moveNature(toPolicy: boolean): void {
    const { replies, policy, values, kernel } = this;
    const { game, model } = replies;
    const { stateStart } = model.layout;
    const weights = toPolicy ? policy : undefined;
    replies.respond(values, weights);
    if (!game.box) this.analysis.closeEdges(game.kernel);
    game.pairValues(values, kernel, this.byPair, weights);
    const [shares, old, sizes] = [policy.view, this.byPair.view, game.sizes.view];
    const [attained, bounds] = [replies.attained.view, replies.bounds.view];
    const pooled = toPolicy && replies.shared;
    for (const state of this.analysis.live) {
      let total = 0;
      for (let pair = stateStart[state]; pair < stateStart[state + 1]; pair++) {
        if (toPolicy && !shares[pair]) continue;
        const doubt = Math.max(TIE * sizes[pair], bounds[pair] - attained[pair]) + this.chain.noise;
        const gain = attained[pair] - old[pair] - doubt;
        if (!pooled && !(gain > 0)) continue;
        if (!pooled) copyRows(model, pair, pair + 1, game.kernel, kernel);
        if (shares[pair]) total += shares[pair] * gain;
      }
      if (!(total > 0)) continue;
      this.switched.push(state);
      if (pooled) this.copyState(state, undefined, game.kernel);
    }
  }

  /** A side takes its half of the saddle point wherever that gains against every answer. */
  private moveToSaddle(side: Side): void {
    const { replies, trial } = this;
    const { stateStart } = replies.model.layout;
    this.findSaddle();
    const [shares, values, sizes] = [trial.view, this.values.view, replies.game.sizes.view];
    const [attained, bounds] = [replies.attained.view, replies.bounds.view];
    for (const state of this.analysis.live) {
      let [least, most, size] = [Infinity, 0, 0];
      for (let pair = stateStart[state]; pair < stateStart[state + 1]; pair++) {
        least = Math.min(least, attained[pair]);
        if (!shares[pair]) continue;
        most += shares[pair] * bounds[pair];
        size += shares[pair] * sizes[pair];
      }
      if (!((side > 0 ? least - values[state] : values[state] - most) > TIE * size + this.chain.noise)) continue;
      this.copyState(state, trial, replies.game.kernel);
      this.switched.push(state);
    }
  }

  private copyState(state: number, policy?: Floats, kernel?: Floats): void {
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
  private evaluate(mover?: Side): boolean {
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
    const moved = live.some(
      (state) =>
        Math.abs(this.values.view[state] - before[state]) >
        STALL.share * Math.abs(before[state]) + STALL.noises * chain.noise,
    );
    this.stalls = moved ? 0 : this.stalls + 1;
    this.evaluations++;
    this.onEvaluation();
    return !mover || this.switched.length > 0;
  }
}
