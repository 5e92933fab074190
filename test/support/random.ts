/** A seeded uniform generator on [0, 1). */
export function seeded(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) >>> 0;
  return () => {
    state = (state + 0x6d2b79f5) >>> 0;
    let word = Math.imul(state ^ (state >>> 15), state | 1);
    word ^= word + Math.imul(word ^ (word >>> 7), word | 61);
    return ((word ^ (word >>> 14)) >>> 0) / 2 ** 32;
  };
}

export const range = (count, make = (index) => index) => Array.from({ length: count }, (_, index) => make(index));

export const pick = (random, choices) => choices[Math.floor(random() * choices.length)];

/** A distribution in which about a share `zeros` of the entries is 0. */
export function randomDistribution(random, length, zeros = 0) {
  const row = range(length, () => (random() < zeros ? 0 : 0.02 + random()));
  if (row.every((value) => value === 0)) row[Math.floor(random() * length)] = 1;
  const sum = row.reduce((total, value) => total + value);
  return row.map((value) => value / sum);
}

/** The input of a dense random model. `depth` is that of its costs; with `ties` they are small integers. */
export function randomModel(
  random,
  { states = 4, actions = 2, zeros = 0.3, depth = 2, discount = 0.9, objective = "costs", ties = false } = {},
) {
  const cost = () => (ties ? Math.floor(3 * random()) : 6 * random() - 1);
  const byAction = () => range(actions, () => (depth === 2 ? cost() : range(states, cost)));
  return {
    discount,
    transitions: range(states, () => range(actions, () => randomDistribution(random, states, zeros))),
    [objective]: range(states, () => (depth === 1 ? cost() : byAction())),
    initial: randomDistribution(random, states, 0.2),
  };
}

export const randomPolicy = (random, { transitions }, zeros = 0.2) =>
  transitions.map((rows) => randomDistribution(random, rows.length, zeros));
