import { readFileSync } from "node:fs";
import { createMdp } from "../../src/index.js";
import { randomDistribution, range } from "../support/random.js";

export const input = (name) => readFileSync(new URL(`../reference/outcomes/${name}`, import.meta.url), "utf8");

/** Columns as a list of rows. */
export const rowsOf = (columns) =>
  Array.from(columns.state, (_, row) =>
    Object.fromEntries(Object.keys(columns).map((key) => [key, columns[key][row]])),
  );

/** The input of a model with `length` outcomes a row, in no order, which often share a next state. */
export function randomOutcomes(random, { states = 3, length = 4, reach = 2, key = "cost", terminal = 0 } = {}) {
  const transitions = range(2 * (states - terminal)).flatMap((pair) => {
    const targets = range(reach, () => Math.floor(random() * states));
    return randomDistribution(random, length).map((probability) => {
      const next = targets[Math.floor(random() * reach)];
      return { state: pair >> 1, action: pair & 1, next, probability, [key]: 6 * random() - 1 };
    });
  });
  return { discount: 0.81, transitions, initial: randomDistribution(random, states) };
}

/** The same process with no repeated next state: each outcome passes through a state of its own, at discount √γ. */
export function unfold({ discount, transitions, initial }) {
  const key = "cost" in transitions[0] ? "cost" : "reward";
  const stop = (row) => initial.length + row;
  return createMdp({
    discount: Math.sqrt(discount),
    initial: [...initial, ...transitions.map(() => 0)],
    transitions: transitions.flatMap((outcome, row) => [
      { ...outcome, next: stop(row) },
      { state: stop(row), action: 0, next: outcome.next, probability: 1, [key]: 0 },
    ]),
  });
}

export const LOST_SALES = {
  discount: 0.9,
  transitions: ["left", "empty"].flatMap((state) => [
    { state, action: "stock", next: "left", probability: 0.4, cost: 0 },
    { state, action: "stock", next: "empty", probability: 0.1, cost: 10 },
    { state, action: "stock", next: "empty", probability: 0.5, cost: 0 },
  ]),
};

export const normal = (random) => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());

/** Noises of mean 0 and standard deviation 1. */
export const NOISES = {
  normal,
  exponential: (random) => -Math.log(1 - random()) - 1,
  lognormal: (random) => (Math.exp(normal(random)) - Math.exp(0.5)) / Math.sqrt(Math.E * (Math.E - 1)),
};
