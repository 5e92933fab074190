// Slow, plain twins of the routines, on dense arrays.
import { KINDS as TABLE } from "../../src/sets/kinds/table.js";
import { pick, randomDistribution, range } from "./random.js";

export const sum = (values) => values.reduce((total, value) => total + value, 0);

export const dot = (left, right) => sum(left.map((value, index) => value * right[index]));

export const mapEntries = (table, make) =>
  table.map((rows, state) => rows.map((row, action) => row.map((value, next) => make(value, state, action, next))));

/** The columns of a kernel or a gradient, in the shape of `model.transitions`. */
export function toDense(model, columns, field = "probability") {
  const dense = mapEntries(model.transitions, () => 0);
  columns[field].forEach((value, index) => {
    dense[columns.state[index]][columns.action[index]][columns.next[index]] = value;
  });
  return dense;
}

function amount(model, state, action, next) {
  const byState = (model.costs ?? model.rewards)[state];
  return byState[action]?.[next] ?? byState[action] ?? byState;
}

/** State values by Gauss-Jordan elimination. */
export function naiveValues(model, policy, kernel = model.transitions) {
  const size = kernel.length;
  const rows = range(size, (state) => {
    const row = range(size + 1, (next) => Number(next === state));
    kernel[state].forEach((probabilities, action) => {
      probabilities.forEach((probability, next) => {
        row[next] -= model.discount * policy[state][action] * probability;
        row[size] += policy[state][action] * probability * amount(model, state, action, next);
      });
    });
    return row;
  });
  for (let pivot = 0; pivot < size; pivot++) {
    for (let row = 0; row < size; row++) {
      const factor = row === pivot ? 0 : rows[row][pivot] / rows[pivot][pivot];
      for (let column = pivot; column <= size; column++) rows[row][column] -= factor * rows[pivot][column];
    }
  }
  return rows.map((row, state) => row[size] / row[state]);
}

export function naiveValue(model, policy, kernel = model.transitions) {
  const values = naiveValues(model, policy, kernel);
  return model.initial ? dot(model.initial, values) : sum(values) / values.length;
}

export const TERMS = {
  l1: (p, center) => Math.abs(p - center),
  l2: (p, center) => (p - center) ** 2,
  kl: (p, center) => (p > 0 ? p * Math.log(p / center) : 0) - p + center,
  burg: (p, center) => (center > 0 ? center * Math.log(center / p) : 0) + p - center,
};

/** A set as groups of rows that share a budget. Each entry has a range, and a cost in distance. */
export function naiveSet(model, set) {
  const entries = mapEntries(model.transitions, (center, state, action, next) => {
    const weight = set.weights?.[state][action][next] ?? set.weights?.[state][action] ?? 1;
    const open = center > 0 || (set.support === "full" && !(TABLE[set.kind].confined && weight > 0));
    let [lower, upper] = [0, 1];
    if (set.kind === "linf") [lower, upper] = [Math.max(0, center - set.radius), Math.min(1, center + set.radius)];
    if (set.kind === "interval") [lower, upper] = [set.lower[state][action][next], set.upper[state][action][next]];
    const distance = (p) => (TERMS[set.kind] && weight > 0 && open ? weight * TERMS[set.kind](p, center) : 0);
    return { at: (table) => table[state][action][next], lower, upper: open ? upper : 0, distance };
  });
  const groups = { pair: entries.flat().map((row) => [row]), state: entries, model: [entries.flat()] };
  return {
    groups: groups[set.scope ?? "pair"],
    budget: set.kind === "l2" ? Math.min(set.radius ** 2, 1e300) : (set.radius ?? 0),
  };
}

/** How far a dense kernel is outside the set; about 0 for a member. */
export function violation({ groups, budget }, kernel) {
  let worst = 0;
  for (const rows of groups) {
    let distance = 0;
    for (const row of rows) {
      worst = Math.max(worst, Math.abs(sum(row.map((entry) => entry.at(kernel))) - 1));
      for (const entry of row) {
        worst = Math.max(worst, entry.lower - entry.at(kernel), entry.at(kernel) - entry.upper);
        distance += entry.distance(entry.at(kernel));
      }
    }
    worst = Math.max(worst, (distance - budget) / (1 + budget));
  }
  return worst;
}

/** The least value of a convex function on an interval, by golden sections. */
function minimum(convex, from, to, rounds) {
  const ratio = (Math.sqrt(5) - 1) / 2;
  let [low, high] = [from, to];
  let [left, right] = [high - ratio * (high - low), low + ratio * (high - low)];
  let [leftValue, rightValue] = [convex(left), convex(right)];
  for (let round = 0; round < rounds && high > low; round++) {
    if (leftValue < rightValue) {
      [high, right, rightValue] = [right, left, leftValue];
      left = high - ratio * (high - low);
      leftValue = convex(left);
    } else {
      [low, left, leftValue] = [left, right, rightValue];
      right = low + ratio * (high - low);
      rightValue = convex(right);
    }
  }
  return Math.min(leftValue, rightValue);
}

/** max Σ gain(entry, p) over the set, for a concave gain of size about 1, by duality and three nested searches. */
export function naiveMaximum({ groups, budget }, gain) {
  const entryBest = (entry, price, shift) =>
    -minimum((p) => price * entry.distance(p) + shift * p - gain(entry, p), entry.lower, entry.upper, 36);
  const rowBest = (row, price) => {
    const reach = 6 + 4 * price;
    return minimum((shift) => shift + sum(row.map((entry) => entryBest(entry, price, shift))), -reach, reach, 36);
  };
  const groupBest = (rows, price) => price * budget + sum(rows.map((row) => rowBest(row, price)));
  return sum(groups.map((rows) => minimum((logPrice) => groupBest(rows, Math.exp(logPrice)), -24, 4, 32)));
}

export const DISTANCES = Object.keys(TERMS);
export const KINDS = [...DISTANCES.toSpliced(2, 0, "linf"), "interval"];

/** A random set around a dense model. Half have weights, some of them 0. */
export function randomSet(random, model, { kind = pick(random, KINDS), radius = 0.03 + 0.4 * random(), ...rest } = {}) {
  const common = {
    scope: pick(random, ["pair", "state", "model"]),
    support: pick(random, ["nominal", "full"]),
    ...rest,
  };
  if (kind === "interval") {
    // Centred on another kernel, so that the model's need not be a member.
    const inside = model.transitions.map((rows) =>
      rows.map((row) => {
        const other = randomDistribution(random, row.length).map((value, next) => (row[next] > 0 ? value : 0));
        return other.map((value) => value / sum(other));
      }),
    );
    const lower = mapEntries(inside, (value) => Math.max(0, value - radius * random()));
    return { kind, ...common, lower, upper: mapEntries(inside, (value) => Math.min(1, value + radius * random())) };
  }
  if (kind === "linf" || random() < 0.5) return { kind, radius, ...common };
  const weight = () => pick(random, [0, 1, 1, 2, 0.2 + 3 * random(), 0.2 + 3 * random()]);
  const byEntry = kind === "l1" || kind === "l2";
  const weights = byEntry ? mapEntries(model.transitions, weight) : model.transitions.map((rows) => rows.map(weight));
  return { kind, radius, weights, ...common };
}
