// Models in which value must travel far, and the same models under other numbers for their actions and states.
import type { Mdp, ModelInput, Transition } from "../src/index.js";
import { uniformGenerator } from "../src/learn/random.js";

type Listed = Omit<ModelInput, "transitions"> & { readonly transitions: readonly Transition[] };

/** A step left is sure and earns 0.01. A step right works with chance 0.9, and earns 100 at the far end. */
export function chain(states: number, discount: number): Listed {
  const transitions = Array.from({ length: states }, (_, state): Transition[] => {
    const [left, right] = [Math.max(0, state - 1), Math.min(states - 1, state + 1)];
    const ahead = { state, action: 1, reward: state === right ? 100 : 0 };
    return [
      { state, action: 0, next: left, probability: 1, reward: 0.01 },
      { ...ahead, next: left, probability: 0.1 },
      { ...ahead, next: right, probability: 0.9 },
    ];
  });
  return { discount, transitions: transitions.flat() };
}

/** Drifting down is sure, and earns a little at the mouth. Swimming up mostly stays put, and earns 1 at the source. */
export function riverSwim(states: number, discount: number): ModelInput {
  const transitions = Array.from({ length: states }, (_, state): Transition[] => {
    const [down, up] = [Math.max(0, state - 1), Math.min(states - 1, state + 1)];
    const swim = { state, action: 1, reward: Number(state === up) };
    return [
      { state, action: 0, next: down, probability: 1, reward: state === down ? 0.005 : 0 },
      { ...swim, next: down, probability: 0.1 },
      { ...swim, next: state, probability: 0.55 },
      { ...swim, next: up, probability: 0.35 },
    ];
  });
  return { discount, transitions: transitions.flat() };
}

/**
 * A square with a wall along every fourth row, open at alternate ends. A step costs 1, and goes each other way with
 * chance 0.05. The last cell ends the process.
 */
export function maze(size: number, discount: number): Listed {
  const isOpen = (row: number, column: number): boolean =>
    Math.min(row, column) >= 0 &&
    Math.max(row, column) < size &&
    (row % 4 !== 2 || column === (row % 8 === 2 ? size - 1 : 0));
  const cells = Array.from({ length: size * size }, (_, cell) => cell).filter((cell) =>
    isOpen(Math.floor(cell / size), cell % size),
  );
  const stateOf = new Map(cells.map((cell, state) => [cell, state]));
  const transitions = cells.slice(0, -1).flatMap((cell, state) => {
    const [row, column] = [Math.floor(cell / size), cell % size];
    const reached = [-1, 1]
      .flatMap((step) => [
        [row + step, column],
        [row, column + step],
      ])
      .map(([down, across]) => (isOpen(down, across) ? (stateOf.get(down * size + across) ?? state) : state));
    return reached.flatMap((_, action) =>
      reached.map((next, way) => ({ state, action, next, probability: way === action ? 0.85 : 0.05, cost: 1 })),
    );
  });
  return { discount, transitions };
}

/** Without discounting. The left end is near and pays nothing. The right end pays 10,000, but steps toward it cost more. */
export function twoExits(states: number): ModelInput {
  const transitions = Array.from({ length: states }, (_, state): Transition[] => {
    const left = state > 0 ? state - 1 : states;
    const ahead = { state, action: 1, reward: state === states - 1 ? 10_000 : -0.02 };
    return [
      { state, action: 0, next: left, probability: 1, reward: -0.01 },
      { ...ahead, next: left, probability: 0.1 },
      { ...ahead, next: state + 1, probability: 0.9 },
    ];
  });
  return { discount: 1, transitions: transitions.flat() };
}

/** Without discounting: the chance of crossing `maze`, where each step is fatal with chance 0.001. */
export function riskyMaze(size: number): ModelInput {
  const steps = maze(size, 1).transitions;
  const goal = Number(steps[steps.length - 1].state) + 1;
  const transitions = steps.flatMap(({ state, action, next, probability }) => [
    { state, action, next, probability: 0.999 * probability, reward: Number(next === goal) },
    { state, action, next: goal + 1, probability: 0.001 * probability, reward: 0 },
  ]);
  return { discount: 1, transitions };
}

function shuffled(count: number, uniform: () => number): number[] {
  const order = Array.from({ length: count }, (_, index) => index);
  for (let last = count - 1; last > 0; last--) {
    const other = Math.floor(uniform() * (last + 1));
    [order[last], order[other]] = [order[other], order[last]];
  }
  return order;
}

/** The new number of each state, and of each of a state's actions. */
type Relabelling = (
  states: number,
  uniform: () => number,
) => { state?: (state: number) => number; actions?: (state: number, count: number) => number[] };

const descending = (count: number): number[] => Array.from({ length: count }, (_, index) => count - 1 - index);
const ascending = (count: number): number[] => descending(count).reverse();

export const RELABELLINGS = {
  "as given": () => ({}),
  "actions reversed": () => ({ actions: (_, count) => descending(count) }),
  "actions reversed in odd states": () => ({ actions: (state, count) => (state % 2 ? descending : ascending)(count) }),
  "actions shuffled": (_, uniform) => ({ actions: (_, count) => shuffled(count, uniform) }),
  "states reversed": (states) => ({ state: (state) => states - 1 - state }),
  "both shuffled": (states, uniform) => {
    const order = shuffled(states, uniform);
    return { state: (state) => order[state], actions: (_, count) => shuffled(count, uniform) };
  },
} satisfies Record<string, Relabelling>;

/** The transitions of `mdp` under new numbers, with costs to minimise. The start must be uniform. */
export function relabel({ layout, discount, horizon }: Mdp, relabelling: Relabelling, seed = 1): ModelInput {
  const { stateStart, pairStart, next, probability, pairCost, entryCost } = layout;
  const states = stateStart.length - 1;
  const { state: renumber = (state) => state, actions } = relabelling(states, uniformGenerator(seed));
  const transitions: Transition[] = [];
  for (let state = 0, pair = 0; state < states; state++) {
    const count = stateStart[state + 1] - pair;
    for (const action of actions?.(state, count) ?? ascending(count)) {
      for (let entry = pairStart[pair]; entry < pairStart[pair + 1]; entry++) {
        const cost = pairCost[pair] + (entryCost?.[entry] ?? 0);
        transitions.push({
          state: renumber(state),
          action,
          next: renumber(next[entry]),
          probability: probability[entry],
          cost,
        });
      }
      pair++;
    }
  }
  return { discount, horizon, transitions };
}
