// What the graph alone settles: the states of infinite value, the pairs that lead there, and strategies that end.
import { missCost } from "../criterion/question.js";
import { isTerminal } from "../model/lookup.js";
import { DUST, sweepDust } from "../solvers/kernel-rows.js";
import type { Replies } from "../solvers/replies.js";
import { type Side, Walk } from "../wasm/game.js";
import { Floats } from "../wasm/memory.js";
import { Arena, type Board } from "./arena.js";
import { endlessSign, forEachCost } from "./cycles.js";
import { type Components, components, distances, type Graph, graphOf, reversed, sortByDistance } from "./graph.js";
import { EMPTYING, fixedSupport, Probe, supportOf } from "./support.js";

export class Analysis {
  readonly board: Board;
  /** The cost of never ending, if all steps are free: 0 or infinite. */
  readonly miss: number;
  /** The side that an infinite value would hurt, or 0 if there can be none. */
  readonly ender: Side;
  /** The states of finite value that have actions, and those of infinite value. */
  readonly live: number[] = [];
  readonly infinite: number[];
  /** 0 for the other states. */
  readonly values: Float64Array;
  /** Bounds on all finite values. */
  readonly range = { lower: 0, upper: 0 };
  /** The ender's strategy, which ends whatever the other side does. Where the value is infinite, one that attains it. */
  readonly policy: Float64Array;
  readonly kernel: Floats;
  readonly walk: Walk;
  /** If the only cycles are self-loops, an order that suits every chain of the set. */
  readonly layers: Components | undefined;
  /** The live states that lie on a cycle. */
  private readonly cyclic: number[];
  private readonly probe: Probe;
  /** By pair, whether it is not barred. */
  private readonly allowed: Uint8Array;

  /** A `policy` has no choice. */
  constructor(
    private readonly replies: Replies,
    policySide: Side,
    policy?: Float64Array,
  ) {
    const { model, game, shared } = replies;
    const { mdp, layout } = model;
    this.probe = new Probe(replies.set);
    const support = supportOf(replies, this.probe);
    const graph = graphOf(layout, support.possible, policy);
    const sources = reversed(graph);
    const board = { layout, sources, support, shared, policySide, shares: policy };
    const miss = model.sign * missCost(mdp);
    const terminals: number[] = [];
    for (let state = 0; state < model.states; state++) (isTerminal(layout, state) ? terminals : this.live).push(state);
    const targets = miss ? Array.from(mdp.goal ?? []) : terminals;
    const paying = this.measureRange(board);
    const ender = -endlessSign(mdp, board, this.live, miss) as Side;
    const arena = new Arena(board, ender);
    const won = ender ? arena.win(targets, this.live, !miss) : undefined;
    this.board = board;
    this.miss = miss;
    this.ender = ender;
    this.values = won
      ? new Float64Array(won).map((wins) => (wins ? 0 : -ender * Infinity))
      : new Float64Array(model.states);
    this.infinite = ender ? this.live.filter((state) => this.values[state]) : [];
    if (this.infinite.length > 0) this.live = this.live.filter((state) => !this.values[state]);
    this.policy = policy ?? arena.policy;
    for (const state of ender || policy ? [] : this.live) this.policy[layout.stateStart[state]] = 1;
    const spoils = won?.includes(0);
    this.kernel = new Floats(model.entries).copy(ender > 0 || spoils ? this.witness(arena, board) : game.kernel);

    this.allowed = new Uint8Array(model.pairs).fill(1);
    for (let state = 0, pair = 0; spoils && state < model.states; state++) {
      for (; pair < layout.stateStart[state + 1]; pair++) {
        if (!this.values[state] && (policySide !== ender || arena.isSafe(pair))) continue;
        this.allowed[pair] = 0;
        game.pairCost.view[pair] = -ender * Infinity;
      }
    }

    // Sweeps take the components from the last, and each by its distance from where the value comes from.
    const parts = components(graph);
    if (!parts.acyclic) sortByDistance(parts, distances(sources, miss || paying.length === 0 ? targets : paying));
    this.layers = parts.acyclic ? parts : undefined;
    [this.walk, this.cyclic] = this.plan(graph, parts, sources);
  }

  private plan({ start, target }: Graph, { order, end }: Components, sources: Graph): [walk: Walk, cyclic: number[]] {
    const cyclic: number[] = [];
    const kept = new Int32Array(this.live.length);
    let count = 0;
    for (const state of order) {
      if (this.values[state] || start[state] === start[state + 1]) continue;
      kept[count++] = state;
      let edge = start[state];
      while (edge < start[state + 1] && end[target[edge]] !== end[state]) edge++;
      if (edge < start[state + 1]) cyclic.push(state);
    }
    return [
      new Walk(kept.subarray(0, count), sources.start, sources.target),
      cyclic.sort((left, right) => left - right),
    ];
  }

  /** Returns the terminal states that it costs to enter. Any other step may recur, so its cost bounds nothing. */
  private measureRange({ layout, support, shares }: Board): number[] {
    const { range } = this;
    const paying = new Set<number>();
    forEachCost(layout, support.possible, shares, (_, next, cost) => {
      const ends = isTerminal(layout, next);
      if (ends) paying.add(next);
      range.lower = Math.min(range.lower, ends ? cost : cost * Infinity);
      range.upper = Math.max(range.upper, ends ? cost : cost * Infinity);
    });
    return [...paying];
  }

  /** A member with the rows that an arena's marks ask for. Valid until the next one. */
  witness({ marks, policy }: Arena, { shared, policySide }: Board): Floats {
    const { probe } = this;
    const direction = probe.direction.view;
    for (let entry = 0; entry < marks.length; entry++) direction[entry] = marks[entry] < 0 ? -EMPTYING : marks[entry];
    probe.weights.fill(1);
    // Where the policy helps, the whole of a state's budget goes to the pair that it picks.
    if (shared && policySide > 0) probe.weights.view.set(policy);
    const kernel = probe.maximize();
    sweepDust(this.replies.model, kernel.view, (entry) => marks[entry] < 0);
    return kernel;
  }

  /** A search that deletes an edge leaves dust on it, through which a cycle would still be left. This empties it. */
  closeEdges(kernel: Floats): void {
    const { layout, support } = this.board;
    const { stateStart, pairStart } = layout;
    const marks = new Int8Array(kernel.view.map((mass) => -Number(mass > 0 && mass <= DUST)));
    for (const state of marks.includes(-1) ? this.live : []) {
      const [first, last] = [stateStart[state], stateStart[state + 1]];
      const own = marks.subarray(pairStart[first], pairStart[last]);
      if (own.includes(-1) && !support.canEmpty(first, last, marks)) own.fill(0);
    }
    sweepDust(this.replies.model, kernel.view, (entry) => marks[entry] < 0);
  }

  /**
   * The states in which `side` can stay for good, and would gain by it if `values` were right. The other side keeps
   * `policy` or `kernel`, if that is given.
   */
  findTrap(
    side: Side,
    values: Float64Array,
    policy?: Floats,
    kernel?: Floats,
  ): { states: number[]; arena: Arena; board: Board } | undefined {
    const candidates = this.cyclic.filter((state) => side * values[state] < side * this.miss);
    if (candidates.length === 0) return undefined;
    const board = {
      ...this.board,
      ...(policy ? { policySide: 0 as const, shares: policy.view } : { shares: this.allowed }),
      ...(kernel && { support: fixedSupport(kernel.view), shared: false }),
    };
    const arena = new Arena(board, side);
    const states = arena.trap(candidates, this.miss !== 0);
    return states.length > 0 ? { states, arena, board } : undefined;
  }
}
