// Chains that are hard for one linear solver or another. Each is a list of rows of [next, probability].
import { range } from "../support/random.js";

const MOVES = [
  [1, 0],
  [0, 1],
  [-1, 0],
  [0, -1],
];

/** A walk on a grid that takes the move `choose(x, y)` with probability 1 − slip, and else a random one. */
function grid(side, slip, choose) {
  const clamp = (coordinate) => Math.min(side - 1, Math.max(0, coordinate));
  return range(side * side, (state) => {
    const [x, y] = [state % side, Math.floor(state / side)];
    const chosen = choose(x, y);
    return MOVES.map(([right, down], move) => [
      clamp(x + right) + side * clamp(y + down),
      slip / 4 + (move === chosen ? 1 - slip : 0),
    ]);
  });
}

const queue = (states, up) =>
  range(states, (state) => [
    [Math.min(states - 1, state + 1), up(state)],
    [Math.max(0, state - 1), 1 - up(state)],
  ]);

function randomRow(random, length, target) {
  const weights = range(length, () => -Math.log(1 - random()));
  const sum = weights.reduce((total, weight) => total + weight);
  return weights.map((weight) => [target(), weight / sum]);
}

const sideOf = (states) => Math.ceil(Math.sqrt(states));
const below = (random, count) => Math.floor(random() * count);

function vortex(side, slip) {
  return grid(side, slip, (x, y) => {
    const [across, down] = [x - side / 2 + 0.5, y - side / 2 + 0.25];
    return Math.abs(across) > Math.abs(down) ? (across > 0 ? 1 : 3) : down > 0 ? 2 : 0;
  });
}

export const CHAINS = {
  random: (states, random) => range(states, () => randomRow(random, 10, () => below(random, states))),
  thin: (states, random) => range(states, () => randomRow(random, 2, () => below(random, states))),
  terminal: (states, random) => CHAINS.random(states, random).map((row, state) => (state % 500 === 1 ? [] : row)),
  clusters: (states, random) =>
    range(states, (state) => [
      ...randomRow(random, 5, () => Math.min(states - 1, state - (state % 200) + below(random, 200))).map(
        ([next, probability]) => [next, 0.999 * probability],
      ),
      [below(random, states), 0.001],
    ]),
  deterministic: (states, random) => range(states, () => [[below(random, states), 1]]),
  cycle: (states) => range(states, (state) => [[(state + 1) % states, 1]]),
  queue: (states) => queue(states, () => 0.49),
  wells: (states) => queue(states, (state) => (state % 40 < 20 ? 0.6 : 0.4)),
  renewal: (states) =>
    range(states, (state) => [
      [Math.min(states - 1, state + 1), 0.999],
      [0, 0.001],
    ]),
  band: (states, random) =>
    range(states, (state) => randomRow(random, 12, () => (state + states * 20 + below(random, 30) - 12) % states)),
  restart: (states) =>
    queue(states, () => 0.6).map((row, state) =>
      state === states - 1 ? range(states, (next) => [next, 1 / states]) : row,
    ),
  // Every state of the second half leads into two long cycles, which makes long rows of L.
  feeders: (states) => {
    const quarter = states >> 2;
    return range(states, (state) => {
      if (state < 2 * quarter) return [[state - (state % quarter) + ((state + 1) % quarter), 1]];
      return [
        [0, 0.3],
        [quarter, 0.3],
        [Math.min(states - 1, state + 1), 0.4],
      ];
    });
  },
  diffusion: (states) => grid(sideOf(states), 1, () => 0),
  drift: (states) => grid(sideOf(states), 0.9, () => 0),
  goal: (states) => grid(sideOf(states), 0.2, (x, y) => (x < y ? 0 : 1)),
  traps: (states, random) => grid(sideOf(states), 0.2, () => below(random, 4)),
  rough: (states, random) => grid(sideOf(states), 0.7, () => below(random, 4)),
  vortex: (states) => vortex(sideOf(states), 0.2),
  eddy: (states) => vortex(sideOf(states), 0.8),
  torus: (states) => {
    const side = Math.ceil(Math.cbrt(states));
    return range(side ** 3, (state) =>
      [1, side, side * side].flatMap((step) => [
        [(state + step) % side ** 3, 0.2],
        [(state + side ** 3 - step) % side ** 3, 0.4 / 3],
      ]),
    );
  },
};

/** The same chain with its states renumbered at random. */
export function shuffled(rows, random) {
  const label = range(rows.length);
  for (let index = label.length - 1; index > 0; index--) {
    const other = below(random, index + 1);
    [label[index], label[other]] = [label[other], label[index]];
  }
  const result = [];
  for (const [state, row] of rows.entries())
    result[label[state]] = row.map(([next, probability]) => [label[next], probability]);
  return result;
}

/** The input of a model with one action. */
export const modelOf = (rows, discount) => ({
  discount,
  states: range(rows.length, String),
  transitions: rows.flatMap((row, state) =>
    row.map(([next, probability]) => ({ state, action: 0, next, probability, cost: 0 })),
  ),
});
