// Strategy iteration for the total cost. Sweeps in place find a good start. Then the inner side finds its best reply
// before each step of the outer side (Hoffman and Karp). The outer side is the one that gains nothing from a cycle,
// since a side that does can be held at a false fixed point by a tie. Switches that gain in one step never close a
// cycle, so each side also looks for a trap in the graph. docs/undiscounted.md has the reasons.

import { cooperate } from "../solvers/cooperative-operator.js";
import { Crawl } from "../solvers/crawl.js";
import { copyRows } from "../solvers/kernel-rows.js";
import { TIE } from "../solvers/replies.js";
import { Wave } from "../solvers/wave.js";
import type { Side } from "../wasm/game.js";
import type { Floats } from "../wasm/memory.js";
import { workDone } from "../wasm/work.js";
import { atStart, STALL, Strategies } from "./strategies.js";

/** The opening has at most this many rounds, each of sweeps for as much work as the last evaluation took. */
const OPENING_ROUNDS = 16;
/** The first round's work, in sweeps. */
const FIRST_SWEEPS = 24;
/** Of this many sweeps, one lets the policy choose. The others read only the rows that it plays. */
const SWEEPS_PER_CHOICE = 4;
/** A value is tiny if the noise of iteration is above this share of it. */
const TINY = 1e-10;
/** Rounding could make the strategies cycle, so there is a limit. */
const MOST_EVALUATIONS = 2000;

export class StrategyIteration extends Strategies {
  private readonly crawl = new Crawl();
  private readonly wave = new Wave(this.replies.model, this.analysis.infinite);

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
      this.leapIfCrawling(policySide);
    }
    // Sweeps under one kernel cannot find a mixture. Newton's method on the saddle points mostly does.
    for (let round = 0; mixes && round < OPENING_ROUNDS && this.stalls === 0 && !run.over(); round++) {
      this.takeSaddlePolicy();
      this.leapIfCrawling(policySide);
    }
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
    while (this.evaluations < MOST_EVALUATIONS && !this.run.over() && steps.some((step) => step()))
      this.leapIfCrawling(policySide);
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

  /** Where the values move along a path one state at a time, both sides take their choices from a wave. */
  private leapIfCrawling(policySide: Side): void {
    if (this.stalls > 0 || !this.crawl.observe(this.stride) || this.run.over()) return;
    const { replies, values, trial } = this;
    const rectangle = policySide > 0 ? cooperate(replies) : replies.set.hull;
    const course = replies.sweepFinite(rectangle, policySide < 0, values, trial.copy(this.policy));
    this.wave.run(course, this.chain.noise, this.run.over);
    const { stateStart } = replies.model.layout;
    // The wave saw a large number in place of infinity, so it may have picked a pair that is barred.
    const [shares, costs] = [trial.view, replies.game.pairCost.view];
    const playsBarred = (state: number): boolean => {
      let pair = stateStart[state];
      while (pair < stateStart[state + 1] && (shares[pair] === 0 || Number.isFinite(costs[pair]))) pair++;
      return pair < stateStart[state + 1];
    };
    for (const state of this.analysis.live) {
      if (course.values.view[state] === values.view[state]) continue;
      values.view[state] = course.values.view[state];
      if (policySide && !playsBarred(state)) this.copyState(state, trial);
    }
    this.moveNature(replies.shared && policySide <= 0);
    this.evaluate();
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
}
