// The graph of the transitions that a policy plays, and its states in blocks of near neighbours.
import { isTerminal } from "../../model/lookup.js";
import type { Layout } from "../../model/types.js";
import type { Predecessors } from "../../wasm/excess.js";
import { charge } from "../../wasm/work.js";

/** A search for a block's states gives up after this many steps per state, and takes others in order. */
const SEARCH_STEPS = 40;

export class PlayedGraph {
  readonly predecessors: Predecessors;
  rows = 0;
  entries = 0;

  constructor(
    private readonly layout: Layout,
    policy: Float64Array,
  ) {
    const { stateStart, pairStart, next } = layout;
    const states = stateStart.length - 1;
    const lastSource = new Int32Array(states);
    const forEachEdge = (visit: (from: number, to: number) => void): void => {
      lastSource.fill(-1);
      for (let state = 0; state < states; state++) {
        for (let pair = stateStart[state]; pair < stateStart[state + 1]; pair++) {
          for (let entry = pairStart[pair]; policy[pair] > 0 && entry < pairStart[pair + 1]; entry++) {
            if (lastSource[next[entry]] !== state) visit(state, next[entry]);
            lastSource[next[entry]] = state;
          }
        }
      }
    };
    const start = new Int32Array(states + 1);
    forEachEdge((_, to) => start[to]++);
    for (let state = 1; state <= states; state++) start[state] += start[state - 1];
    const sources = new Int32Array(start[states]);
    forEachEdge((from, to) => {
      sources[--start[to]] = from;
    });
    this.predecessors = { start, states: sources };
    policy.forEach((share, pair) => {
      if (!(share > 0)) return;
      this.rows++;
      this.entries += pairStart[pair + 1] - pairStart[pair];
    });
    charge(15 * this.entries + 20 * policy.length);
  }

  /** The states that are not terminal, in blocks of `size` whose predecessors overlap, whatever their labels. */
  blocks(size: number): number[][] {
    const { start, states: sources } = this.predecessors;
    const states = start.length - 1;
    const taken = Uint8Array.from({ length: states }, (_, state) => Number(isTerminal(this.layout, state)));
    const blocks: number[][] = [];
    let block: number[] = [];
    const take = (state: number): void => {
      if (taken[state] || block.length === size) return;
      taken[state] = 1;
      block.push(state);
    };
    for (let seed = 0; seed < states; seed++) {
      const first = block.length;
      take(seed);
      for (let index = first; index < block.length && block.length < size; index++) {
        const end = Math.min(start[block[index] + 1], start[block[index]] + SEARCH_STEPS);
        for (let edge = start[block[index]]; edge < end; edge++) take(sources[edge]);
      }
      if (block.length < size) continue;
      blocks.push(block);
      block = [];
    }
    charge(100 * states);
    return block.length > 0 ? [...blocks, block] : blocks;
  }
}
