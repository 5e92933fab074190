// The wrapper of assembly/scenarios: the sweeps over a list of scenarios, and each scenario as a model of its own.

import { type Pointer, ScenarioListStruct } from "../../build/generated/boundary.js";
import { wasm } from "./instance.js";
import { createStruct, Floats, Integers } from "./memory.js";
import { Minimax } from "./minimax.js";
import { ResidentModel } from "./model.js";
import { PolicyBox } from "./policy-box.js";
import { RangeRectangle } from "./range-rectangle.js";
import { Risk } from "./risk.js";
import type { Payoff, Sweep } from "./types.js";
import { charge } from "./work.js";

/** The most actions that one state's game mixes. */
const MOST_MIXED = 256;
/** Engines optimise a routine only between calls. */
const STATES_PER_CALL = 64;

/** One scenario's rows, by pair, as entries of the shared layout. */
export interface SparseKernel {
  readonly start: Int32Array;
  readonly entry: Int32Array;
  readonly probability: Float64Array;
}

export class ResidentScenarios extends RangeRectangle {
  readonly pointer: Pointer<"ScenarioList">;
  readonly fallback: Floats | undefined;
  /** The scenarios' probabilities, back to back. */
  readonly probability: Floats;
  private readonly minimax: Minimax;
  private readonly sweepWork: number;

  /** A sweep blends the scenarios with weights up to `caps`, anew in each pair or each state. */
  constructor(
    readonly model: ResidentModel,
    readonly kernels: readonly SparseKernel[],
    caps: Float64Array,
    byPair: boolean,
  ) {
    super(model.states);
    const { pairs, mostActions } = model;
    const total = kernels.reduce((sum, { entry }) => sum + entry.length, 0);
    const [rowStart, entry] = [new Integers(kernels.length * pairs + 1), new Integers(total)];
    this.probability = new Floats(total);
    let offset = 0;
    kernels.forEach((kernel, scenario) => {
      const starts = rowStart.view;
      for (let pair = 0; pair <= pairs; pair++) starts[scenario * pairs + pair] = offset + kernel.start[pair];
      entry.view.set(kernel.entry, offset);
      this.probability.view.set(kernel.probability, offset);
      offset += kernel.entry.length;
    });
    const actions = new PolicyBox(Int32Array.of(0, mostActions));
    this.minimax = new Minimax(actions, new Risk(caps), Math.min(MOST_MIXED, mostActions + 1));
    const { probability, minimax } = this;
    this.pointer = createStruct(ScenarioListStruct, {
      model,
      rowStart,
      entry,
      probability,
      byPair: Number(byPair),
      minimax,
    });
    this.fallback = byPair ? model.nominal : undefined;
    this.sweepWork = 100 + 3 * total + 20 * rowStart.length + model.entries;
  }

  protected sweep(
    start: number,
    end: number,
    improves: boolean,
    values: Floats,
    policy: Floats,
    { kernel, lower, upper }: Sweep,
  ): void {
    for (let first = start; first < end; first += STATES_PER_CALL) {
      const last = Math.min(end, first + STATES_PER_CALL);
      wasm.sweepScenarios(
        this.pointer,
        first,
        last,
        improves,
        values.pointer,
        policy.pointer,
        kernel.pointer,
        lower.pointer,
        upper.pointer,
      );
    }
    charge((this.sweepWork * (end - start)) / this.model.states);
    this.minimax.account();
  }

  /** Writes the blend of most payoff, where each run of pairs in `groupStart` has weights of its own. Returns the payoff. */
  maximize({ weights, values, extra }: Payoff, groupStart: ArrayLike<number>, member: Floats): number {
    let sum = 0;
    for (let group = 1; group < groupStart.length; group++) {
      const [first, last] = [groupStart[group - 1], groupStart[group]];
      sum += wasm.replyScenarios(
        this.pointer,
        first,
        last,
        weights.pointer,
        values.pointer,
        extra?.pointer,
        member.pointer,
      );
    }
    charge(this.sweepWork);
    return sum;
  }

  /** Writes one scenario on the shared layout. */
  write(scenario: number, kernel: Floats): Floats {
    const { entry, probability } = this.kernels[scenario];
    const { view } = kernel.fill(0);
    for (let place = 0; place < entry.length; place++) view[entry[place]] += probability[place];
    return kernel;
  }
}

/** A model that shows one scenario at a time, with only that scenario's transitions. It takes the costs as they are now. */
export class ScenarioView {
  readonly model: ResidentModel;
  private readonly next: Integers;
  private readonly costs: Floats;

  constructor(private readonly list: ResidentScenarios) {
    const { model: shared, kernels } = list;
    const { pairs, layout } = shared;
    // Its own rows only tell the linear solvers how much room the longest ones need.
    const pairStart = new Int32Array(pairs + 1);
    for (const { start } of kernels) {
      for (let pair = 1; pair <= pairs; pair++)
        pairStart[pair] = Math.max(pairStart[pair], start[pair] - start[pair - 1]);
    }
    for (let pair = 0; pair < pairs; pair++) pairStart[pair + 1] += pairStart[pair];
    const [next, probability] = [new Int32Array(pairStart[pairs]), new Float64Array(pairStart[pairs])];
    const { stateStart, pairAction } = layout;
    const room = {
      stateStart,
      pairAction,
      pairStart,
      next,
      probability,
      pairCost: new Float64Array(pairs),
      entryCost: undefined,
    };
    this.model = new ResidentModel(shared.mdp, room);
    this.model.revise({ ...room, next: next.slice() }, shared.criterion.horizon);
    this.next = new Integers(list.probability.length);
    this.costs = new Floats(kernels.length * pairs);
    for (let scenario = 0; scenario < kernels.length; scenario++)
      wasm.detachScenario(list.pointer, scenario, this.next.pointer, this.costs.pointer, this.model.pairCost.pointer);
  }

  /** Returns the kernel that goes with `model` from now on. */
  show(scenario: number): Floats {
    wasm.showScenario(this.list.pointer, scenario, this.next.pointer, this.costs.pointer, this.model.pointer);
    return this.list.probability;
  }
}
