// How far the occupancy of each state can reach from the reference's, d̄, on either side. This drives the routines of
// assembly/bounds/excess.ts, one block of states at a time. An end is 2s for the lower side and 2s + 1 for the upper.
import { isTerminal } from "../../model/lookup.js";
import type { Ellipsoid } from "../../wasm/ellipsoid.js";
import type { Evaluator } from "../../wasm/evaluator.js";
import { ExcessBlock } from "../../wasm/excess.js";
import { Floats } from "../../wasm/memory.js";
import type { Pausing } from "../prover.js";
import type { PlayedGraph } from "./graph.js";
import { ReachLedger, UNDERFLOW } from "./reach-ledger.js";
import { WarmStarts } from "./warm-starts.js";

/** The share of a reach that the potential's residual may add, and the share of that for each frontier state. */
const BOUND_ACCURACY = { residual: 0.1, frontier: 0.002 };
/** An estimate is the more local the more a sweep of all blocks over the whole model would cost, up to this work. */
const ESTIMATE_RESIDUAL = 0.2;
const LOCAL_ESTIMATES = 5e8;
/** After this many sweeps over the whole model the chain mixes slowly, and the linear solver takes over. */
const SLOW_SWEEPS = 60;
const MOST_SWEEPS = 2000;
const SOLVE_ACCURACY = 1e-3;
/** Steps of value iteration end once they promise less than this share of each reach. */
const STEP_GAIN = 0.12;
const ROUGH_STEP_GAIN = 0.2;
const ESTIMATE_GAIN = 0.4;
/** A round is at most this many sweeps, and then the one that proves a bound. */
const SWEEPS_PER_ROUND = 16;
/** A sweep sees the residuals that it removes, so it may end with this much more of them than a bound may. */
const SWEEP_SLACK = 0.7;
const MOST_ROUNDS = 8;
const MOST_ESTIMATE_STEPS = 8;
/** They also end after this many rounds in a row that take less than this share off every reach. */
const IDLE_ROUNDS = 2;
const IDLE_GAIN = 0.01;
/** A round that left out distant gains and was not enough wastes what this many such rounds save. */
const NEAR_FAILURE = 2;
const STEEP_COST = 2;
/** A lower end gets steps of its own where the mirrored bound is this much looser than the upper one. */
const LOOSE_MIRROR = 1.25;

export class Reaches extends ReachLedger {
  readonly lanes: number;
  private stepGain = STEP_GAIN;
  /** Whether the potentials at the reference were not good enough for the last block that tried them. */
  private needsSteps = false;
  /** Sweeps that leave out distant gains are tried while they mostly suffice. */
  private nearBalance = 2 * NEAR_FAILURE;
  private readonly estimateAccuracy: typeof BOUND_ACCURACY;
  private readonly warmStarts: WarmStarts;
  private flowError = 0;
  private solvesExactly = false;
  private readonly rightSide: Floats;
  private readonly potential: Floats;

  constructor(
    private readonly evaluator: Evaluator,
    private readonly policy: Floats,
    graph: PlayedGraph,
    linear: boolean,
  ) {
    super(new ExcessBlock(evaluator.model, policy, graph.predecessors, graph, linear));
    const { states } = evaluator.model;
    const blocks = Math.ceil(states / this.block.lanes);
    const frontier = Math.min(1, (blocks * this.block.wholeSweepWork) / LOCAL_ESTIMATES);
    this.estimateAccuracy = { residual: ESTIMATE_RESIDUAL, frontier };
    this.warmStarts = new WarmStarts(this.block, blocks);
    this.lanes = this.block.lanes;
    this.rightSide = new Floats(states);
    this.potential = new Floats(states);
  }

  /** Later bounds are over this ellipsoid, whose size is `scale` times the last one's. */
  enclose(reference: Floats, ellipsoid: Ellipsoid, scale: number): void {
    const { evaluator, block, policy, prices, rightSide } = this;
    const { layout } = evaluator.model;
    evaluator.evaluate(policy, reference);
    this.flowError = evaluator.flowError(policy, reference);
    block.visits.view.set(evaluator.occupancy.view.map((visits) => Math.max(0, visits)));
    block.enclose(reference, ellipsoid);
    rightSide.view.set(rightSide.view.map((_, state) => Number(!isTerminal(layout, state))));
    evaluator.chain.solve(rightSide, block.times.fill(0), SOLVE_ACCURACY);
    for (let end = 0; end < prices.length; end++) prices[end] *= scale;
    this.warmStarts.clear();
  }

  /** Whether the last block's potentials spread over the whole model. */
  get whole(): boolean {
    return this.block.whole;
  }

  /** Spreads amounts by state back over the states that lead there, in proportion to the assumed flow. */
  upstream(amounts: ArrayLike<number>): Float64Array {
    const { rightSide, potential } = this;
    rightSide.view.set(rightSide.view.map((_, state) => amounts[state] / this.assumedMost(state)));
    this.evaluator.chain.solve(rightSide, potential.fill(0), SOLVE_ACCURACY ** 2 * rightSide.magnitude());
    return potential.view.map((amount, state) => amount * this.assumedMost(state));
  }

  /** Passes estimates of the targets' upper reaches to `found`, which may change what is assumed. */
  *estimate(targets: readonly number[], floor: number, found: (state: number, reach: number) => void): Pausing<void> {
    const { block } = this;
    this.begin(targets, floor, this.estimateAccuracy);
    if (!this.warmStarts.resume(2 * targets[0] + 1)) yield* this.findPotentials(targets);
    for (let step = 0, open = true; open && step < MOST_ESTIMATE_STEPS; step++) {
      this.setPrices(targets, 1);
      block.improve(1, step % 2 === 0);
      open = false;
      for (const [lane, state] of targets.entries()) {
        const [price, factor] = [block.prices.view[lane], this.reprice(2 * state + 1, lane)];
        const inner = block.total("charge", lane) - block.total("frontier", lane);
        const reach = Math.max(2 * price * factor, price * factor + block.total("gain", lane) / factor);
        const before = this.assumedMost(state);
        found(state, reach);
        const change = Math.abs(this.assumedMost(state) - before) + Math.abs(1 - factor) * price;
        open ||= inner + change > ESTIMATE_GAIN * (reach + floor);
      }
      yield;
    }
    this.warmStarts.keep(2 * targets[0] + 1);
  }

  /** Bounds both ends of the targets. Reaches below `floor` need no relative accuracy. A `rough` bound comes sooner. */
  *bound(targets: readonly number[], floor: number, rough: boolean): Pausing<void> {
    const { block, bounds, prices, warmStarts } = this;
    for (const state of targets) bounds.fill(Infinity, 2 * state, 2 * state + 2);
    const [lowEnd, highEnd] = [2 * targets[0], 2 * targets[0] + 1];
    this.stepGain = rough ? ROUGH_STEP_GAIN : STEP_GAIN;
    this.begin(targets, floor, BOUND_ACCURACY);
    const resumed = this.needsSteps && warmStarts.resume(highEnd);
    const stepFirst = resumed || (rough && this.needsSteps);
    if (!resumed && (!stepFirst || this.solvesExactly || !this.nearOnly)) yield* this.findPotentials(targets);
    if (!rough) block.save();
    yield* this.descend(targets, 1, floor, stepFirst);
    warmStarts.keep(highEnd);
    if (rough) return;
    block.negate();
    // The lower end matters little where it is near 0 anyway.
    const loose = (state: number): boolean =>
      bounds[2 * state] > LOOSE_MIRROR * bounds[2 * state + 1] + floor &&
      bounds[2 * state + 1] < this.visits.view[state];
    if (!targets.some(loose)) return;
    for (const state of targets) prices[2 * state] ||= prices[2 * state + 1];
    warmStarts.resume(lowEnd);
    // The mirror has given the lower ends what these potentials can without steps.
    yield* this.descend(targets, 0, floor, true);
    warmStarts.keep(lowEnd);
  }

  private get nearOnly(): boolean {
    return this.nearBalance > 0;
  }

  private begin(targets: readonly number[], floor: number, accuracy: typeof BOUND_ACCURACY): void {
    const tolerances = targets.map((state) => accuracy.residual * (this.expected(state) + floor) + UNDERFLOW);
    this.block.begin(targets, tolerances, accuracy.frontier);
  }

  /** The potentials at the reference. */
  private *findPotentials(targets: readonly number[]): Pausing<void> {
    const { block, rightSide, potential } = this;
    for (let sweeps = 0, wholeSweeps = 0; !(this.solvesExactly && block.whole); sweeps++) {
      if (!(block.sweep(sweeps % 2 === 1) > 1) || sweeps === MOST_SWEEPS) return;
      if (block.whole && ++wholeSweeps === SLOW_SWEEPS) this.solvesExactly = true;
      yield;
    }
    for (const [lane, target] of targets.entries()) {
      rightSide.fill(0).view[target] = 1;
      this.evaluator.chain.solve(rightSide, potential.fill(0), SOLVE_ACCURACY / potential.length);
      block.setLane(lane, potential);
      yield;
    }
  }

  /** About what further sweeps could take off a lane's reach. Half of the charge is the price of a wide box. */
  private promise(end: number, lane: number, floor: number): { readonly open: boolean; readonly reach: number } {
    const { block } = this;
    const [price, charge] = [block.prices.view[lane], block.total("charge", lane)];
    const reach = price + block.total("gain", lane) + charge + this.flowError * block.total("peak", lane) + UNDERFLOW;
    const factor = this.reprice(end, lane);
    const capped = factor > 1 && this.prices[end] > this.highestPrice(end);
    const gain = charge / 2 + (capped ? 0 : price * (1 - factor) ** 2);
    // A lower end that stays below 0 cannot gain.
    const hopeless = end % 2 === 0 && reach - 2 * gain > this.visits.view[end >> 1];
    return { open: !hopeless && gain > this.stepGain * (reach + floor), reach };
  }

  /** Improves the potentials and the prices for one side of the box, and keeps each target's best bounds. */
  private *descend(targets: readonly number[], side: number, floor: number, stepFirst: boolean): Pausing<void> {
    const { block, bounds } = this;
    const sign = side ? 1 : -1;
    for (let round = 0, idle = 0, open = true; open && idle < IDLE_ROUNDS && round < MOST_ROUNDS; round++) {
      const nearOnly = this.nearOnly && round === Number(!stepFirst);
      for (let sweep = 0; open && sweep < SWEEPS_PER_ROUND && (round > 0 || stepFirst); sweep++) {
        this.setPrices(targets, side);
        block.improve(sign, sweep % 2 === 0, nearOnly);
        open =
          targets.filter(
            (state, lane) => this.promise(2 * state + side, lane, SWEEP_SLACK * (floor + this.expected(state))).open,
          ).length > 0;
        yield;
      }
      this.setPrices(targets, side);
      block.measure(sign);
      open = false;
      idle++;
      for (const [lane, state] of targets.entries()) {
        const end = 2 * state + side;
        const price = block.prices.view[lane];
        const { reach, open: promising } = this.promise(end, lane, floor);
        const before = this.cost(end, bounds[end], this.growths[end]);
        this.keep(end, reach, price + block.total("growth", lane));
        const mirror = price + block.total("mirror", lane) + this.flowError * block.total("peak", lane) + UNDERFLOW;
        this.keep(end ^ 1, mirror, price + block.total("mirrorGrowth", lane));
        if (this.cost(end, bounds[end], this.growths[end]) < (1 - IDLE_GAIN) * before - IDLE_GAIN * floor) idle = 0;
        open ||= promising || this.cost(end, 1, this.growths[end]) > STEEP_COST;
      }
      if (round === 0 && !stepFirst) this.needsSteps = open;
      if (nearOnly) this.nearBalance += open ? -NEAR_FAILURE : 1;
      yield;
    }
  }
}
