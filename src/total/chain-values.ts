// The total cost of one policy under one kernel, which need not end. A closed class is worth `miss` if that is
// infinite, 0 if it is free, and else infinity with the sign of its costs.
import { Chain } from "../wasm/chain.js";
import { Floats } from "../wasm/memory.js";
import type { ResidentModel } from "../wasm/model.js";
import { workDone } from "../wasm/work.js";
import { narrowBand } from "./band.js";
import { eliminate } from "./elimination.js";
import { type Components, components, graphOf } from "./graph.js";

/** Elimination may take this many operations for each edge, and this many in any case or for a tiny value. */
const ELIMINATION = { perEdge: 40, least: 2e6, insisting: 1e8 };
/** An iterative solve ends after this much work for each edge, and this much in any case. */
const ITERATION = { perEdge: 2e4, least: 1e8 };
/** The error of an iterative solve, as a share of the largest value. */
const ITERATION_NOISE = 1e-14;

export class ChainValues {
  /** By state, whether it lies in a closed class of states that have actions. */
  readonly closed: Uint8Array;
  /** Those of the last solve, or infinity if it iterated. */
  operations = 0;
  /** How far a value of the last solve may be off, beyond a few of its own roundings. */
  noise = 0;
  private readonly known: Uint8Array;
  private graph!: ReturnType<typeof graphOf>;
  private parts!: Components;
  private readonly chain: Chain;
  private readonly policy: Floats;
  private readonly kernel: Floats;
  private readonly rightSide: Floats;
  private readonly solution: Floats;
  private assembled = false;
  private insisting = false;

  constructor(
    private readonly model: ResidentModel,
    private readonly miss: number,
    private readonly stop: () => boolean,
  ) {
    const { states } = model;
    this.closed = new Uint8Array(states);
    this.known = new Uint8Array(states);
    this.chain = new Chain(model);
    this.policy = new Floats(model.pairs);
    this.kernel = new Floats(model.entries);
    this.rightSide = new Floats(states);
    this.solution = new Floats(states);
  }

  /**
   * Takes a chain with these costs by state. Writes the values that its graph settles, and makes the others finite.
   * Terminal states, and those that are `settled`, keep their values. `parts` are its components, if known.
   */
  update(
    policy: Floats,
    kernel: Floats,
    costs: Float64Array,
    values: Float64Array,
    settled: readonly number[],
    parts?: Components,
  ): void {
    const { closed, known, miss } = this;
    const { layout } = this.model;
    const shares = this.policy.copy(policy).view;
    for (const state of settled) shares.fill(0, layout.stateStart[state], layout.stateStart[state + 1]);
    this.graph = graphOf(layout, this.kernel.copy(kernel).view, shares);
    this.parts = parts ?? components(this.graph);
    this.assembled = false;
    const { start, target } = this.graph;
    const { order, end } = this.parts;
    for (let first = 0, last = 0; first < order.length; first = last) {
      last = end[order[first]];
      let leaves = false;
      let cost = 0;
      let doom = 0;
      for (let place = first; place < last; place++) {
        const state = order[place];
        cost += costs[state];
        for (let edge = start[state]; edge < start[state + 1]; edge++) {
          if (end[target[edge]] === last) continue;
          leaves = true;
          if (!Number.isFinite(values[target[edge]])) doom = values[target[edge]];
        }
      }
      const idle = start[order[first]] === start[order[first] + 1];
      for (let place = first; place < last; place++) {
        const state = order[place];
        closed[state] = Number(!leaves && !idle);
        known[state] = Number(!leaves || doom !== 0);
        if (closed[state]) values[state] = miss || (cost && cost * Infinity);
        else if (!idle && (doom || !Number.isFinite(values[state]))) values[state] = doom;
      }
    }
  }

  /** Gives elimination another chance, with more work. Iteration is faster, but a tiny value drowns in its noise. */
  insist(): void {
    this.insisting = true;
    this.operations = 0;
    this.noise = 0;
  }

  /** Completes `values`, which also start an iteration. That may leave the share `leftover` of the costs as its residual. */
  solve(costs: Float64Array, values: Float64Array, leftover = 0): void {
    const { graph, known, policy, rightSide, solution, chain } = this;
    const edges = graph.target.length;
    const start = values.slice();
    // A chain that once filled in will again.
    if (this.operations < Infinity) {
      const least = (): number => (this.insisting && !this.stop() ? ELIMINATION.insisting : ELIMINATION.least);
      const budget = (progress: number): number => least() + ELIMINATION.perEdge * edges * progress;
      this.operations = eliminate(graph, narrowBand(graph, this.parts), known, costs, values, budget);
      if (this.operations < Infinity) return;
    }
    const { stateStart } = this.model.layout;
    const [shares, side, guess] = [policy.view, rightSide.view, solution.view];
    known.forEach((isKnown, state) => {
      if (isKnown) shares.fill(0, stateStart[state], stateStart[state + 1]);
      side[state] = isKnown ? 0 : costs[state];
      guess[state] = isKnown ? 0 : start[state];
    });
    if (!this.assembled) chain.update(policy, this.kernel);
    this.assembled = true;
    const end = workDone() + ITERATION.least + ITERATION.perEdge * edges;
    chain.interrupt = () => workDone() > end || this.stop();
    chain.solve(rightSide, solution, leftover * rightSide.magnitude());
    if (!leftover) this.noise = ITERATION_NOISE * solution.magnitude();
    solution.view.forEach((value, state) => {
      if (!known[state]) values[state] = value;
    });
  }
}
