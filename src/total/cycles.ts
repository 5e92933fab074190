// The signs of the costs that can recur without end: those in an end component, where some strategies stay for good.
import { RobustMdpError } from "../errors.js";
import { isTerminal, nameSome } from "../model/lookup.js";
import type { Layout, Mdp } from "../model/types.js";
import type { Side } from "../wasm/game.js";
import { Arena, type Board } from "./arena.js";
import { components, graphOf } from "./graph.js";

/** Calls `visit` for each step that can occur and has a cost. */
export function forEachCost(
  { stateStart, pairStart, next, pairCost, entryCost }: Layout,
  possible: ArrayLike<number>,
  shares: ArrayLike<number> | undefined,
  visit: (state: number, next: number, cost: number) => void,
): void {
  for (let state = 0, pair = 0; state < stateStart.length - 1; state++) {
    for (; pair < stateStart[state + 1]; pair++) {
      if (shares && !shares[pair]) continue;
      for (let entry = pairStart[pair]; entry < pairStart[pair + 1]; entry++) {
        const cost = pairCost[pair] + (entryCost ? entryCost[entry] : 0);
        if (cost !== 0 && possible[entry] > 0) visit(state, next[entry], cost);
      }
    }
  }
}

/** The pairs of the end components, and by state a number that tells its component. */
function endComponents(board: Board, live: readonly number[]): [shares: Uint8Array, component: Int32Array] {
  const { layout, support, policySide } = board;
  const { stateStart, pairStart, next } = layout;
  const shares = Uint8Array.from(layout.pairCost, (_, pair) => Number(!board.shares || board.shares[pair] > 0));
  const marks = new Int8Array(next.length);
  const arena = new Arena({ ...board, shares, policySide: policySide && 1 }, 1);
  for (let states = live; ; ) {
    const kept = new Set(arena.trap(states, true));
    for (const state of states) if (!kept.has(state)) shares.fill(0, stateStart[state], stateStart[state + 1]);
    states = [...kept];
    const { end } = components(graphOf(layout, support.possible, shares));
    let dropped = false;
    for (const state of states) {
      for (let pair = stateStart[state]; pair < stateStart[state + 1]; pair++) {
        let leaves = false;
        for (let entry = pairStart[pair]; shares[pair] && entry < pairStart[pair + 1]; entry++) {
          marks[entry] = -Number(support.possible[entry] > 0 && end[next[entry]] !== end[state]);
          leaves ||= marks[entry] < 0;
        }
        if (!leaves || support.canEmpty(pair, pair + 1, marks)) continue;
        // A given policy plays all of its pairs or none.
        shares.fill(0, policySide ? pair : stateStart[state], policySide ? pair + 1 : stateStart[state + 1]);
        dropped = true;
      }
    }
    if (!dropped) return [shares, end];
    states = states.filter((state) => shares.subarray(stateStart[state], stateStart[state + 1]).includes(1));
  }
}

/**
 * The sign that never ending can have: that of `miss` or of the costs on cycles, or 0 if all cycles are free.
 * Where signs conflict, the total has no value, and the error names a cycle.
 */
export function endlessSign(mdp: Mdp, board: Board, live: readonly number[], miss: number): Side {
  const { layout, support } = board;
  // For each sign, a state that has such a step.
  const found = new Map<number, number>();
  const signs = (): number[] => [...new Set([...found.keys(), Math.sign(miss)])].filter(Boolean);
  forEachCost(layout, support.possible, board.shares, (state, next, cost) => {
    if (!isTerminal(layout, next)) found.set(Math.sign(cost), state);
  });
  if (signs().length > 1) {
    const [shares, component] = endComponents(board, live);
    found.clear();
    forEachCost(layout, support.possible, shares, (state, next, cost) => {
      if (component[next] === component[state]) found.set(Math.sign(cost), state);
    });
    if (signs().length > 1) {
      const culprits = [...found].filter(([sign]) => sign !== Math.sign(miss)).map(([, state]) => component[state]);
      const cycles = [...new Set(culprits)].map((id) =>
        nameSome(mdp.states.filter((_, state) => component[state] === id)),
      );
      const cause = miss ? "gain without limit before it goes to the goal" : `meet ${mdp.objective}s of both signs`;
      throw new RobustMdpError(
        "invalid-model",
        `The total is undefined: the process can cycle through ${cycles.join(", or through ")}, and ${cause}. Use a discount below 1, or a horizon.`,
      );
    }
  }
  return (signs()[0] ?? 0) as Side;
}
