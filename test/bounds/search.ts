// A plain search for bad kernels in a shared ball, which shares no code with the package, and problems to try it on.
// A problem's rows are { state, action, share, next, center, cost, weight }, with one weight per entry.
import { createMdp } from "../../src/index.js";
import { TERMS } from "../support/naive.js";
import { pick, randomDistribution, range } from "../support/random.js";

const total = (values) => values.reduce((sum, value) => sum + value, 0);

/** The x in [low, high] where a rising function crosses 0, from the side where it is not above 0. */
function root(rising, low, high, rounds) {
  for (let round = 0; round < rounds; round++) {
    const middle = (low + high) / 2;
    if (rising(middle) > 0) high = middle;
    else low = middle;
  }
  return low;
}

export function distance({ kind, rows }, kernel) {
  const term = (row, p, entry) => (row.weight[entry] > 0 ? row.weight[entry] * TERMS[kind](p, row.center[entry]) : 0);
  return total(rows.map((row, index) => total(kernel[index].map((p, entry) => term(row, p, entry)))));
}

/** The row that maximises z·p − distance, for z ≤ 0. */
function tilt(kind, { center, weight }, z) {
  const best = z.indexOf(Math.max(...z));
  const onBest = (p) => p.map((value, entry) => value + (entry === best ? 1 - total(p) : 0));
  if (weight[0] === 0) return onBest(z.map(() => 0));
  if (kind === "l1") {
    const taker = z.reduce((top, value, entry) => (value - weight[entry] > z[top] - weight[top] ? entry : top), 0);
    const p = center.map((value, entry) => (z[entry] + weight[entry] < z[taker] - weight[taker] ? 0 : value));
    return p.map((value, entry) => value + (entry === taker ? 1 - total(p) : 0));
  }
  if (kind === "kl") {
    const top = Math.max(...z.filter((_, entry) => center[entry] > 0));
    const odds = center.map((value, entry) => (value > 0 ? value * Math.exp((z[entry] - top) / weight[0]) : 0));
    return odds.map((value) => value / total(odds));
  }
  const at =
    kind === "l2"
      ? (x) => center.map((value, entry) => Math.max(0, value + (z[entry] + x) / (2 * weight[entry])))
      : (x) => center.map((value, entry) => (value > 0 ? value / (-x - z[entry] / weight[0]) : 0));
  const [low, high] = kind === "l2" ? [-1e-9, 2 * weight[best]] : [-1, 0];
  return onBest(at(root((x) => total(at(x)) - 1, low, high, 36)));
}

/** Nearly the member that maximises Σ gains·p. It ends on a blend with the centre that is within the budget. */
export function oracle(problem, gains) {
  const { kind, rows, budget } = problem;
  const shifted = gains.map((row) => row.map((gain) => gain - Math.max(...row)));
  const scale = Math.max(...shifted.map((row) => -Math.min(...row))) || 1;
  const at = (x) =>
    rows.map((row, index) =>
      tilt(
        kind,
        row,
        shifted[index].map((gain) => (gain * Math.exp(x)) / scale),
      ),
    );
  const low = root((x) => distance(problem, at(x)) - budget, -8, 14, 14);
  const [inside, outside] = [at(low), at(low + 22 / 2 ** 14)];
  const share = root((x) => distance(problem, blend(inside, outside, x)) - budget, 0, 1, 12);
  return blend(inside, outside, share);
}

export const blend = (from, to, share) =>
  from.map((row, index) => row.map((p, entry) => p + share * (to[index][entry] - p)));

/** Values and occupancy by plain iteration. `costs` are by row and entry. */
export function solveChain({ rows, states, discount, initial }, kernel, costs) {
  let [values, visits] = [new Float64Array(states), new Float64Array(states)];
  for (let left = 1; left > 1e-13; left *= discount) {
    const [nextValues, nextVisits] = [new Float64Array(states), Float64Array.from(initial)];
    rows.forEach(({ state, share, next }, index) => {
      for (let entry = 0; entry < next.length; entry++) {
        const flow = share * kernel[index][entry];
        nextValues[state] += flow * (costs[index][entry] + discount * values[next[entry]]);
        nextVisits[next[entry]] += flow * discount * visits[state];
      }
    });
    [values, visits] = [nextValues, nextVisits];
  }
  return { values, visits, value: total(initial.map((start, state) => start * values[state])) };
}

/** The gradient in the kernel, at these values and this occupancy. */
export const gainsAt = ({ rows, discount }, { values, visits }, costs) =>
  rows.map(({ state, share, next }, index) =>
    next.map((to, entry) => visits[state] * share * (costs[index][entry] + discount * values[to])),
  );

/** Frank-Wolfe from a member. Returns the best value met, with its kernel and occupancy. */
export function climb(problem, start, costs, steps) {
  let best = { ...solveChain(problem, start, costs), kernel: start };
  for (let step = 0, length = 1; step < steps; step++) {
    const gains = gainsAt(problem, best, costs);
    const kernel = blend(best.kernel, oracle(problem, gains), length);
    const reached = { ...solveChain(problem, kernel, costs), kernel };
    if (reached.value > best.value) best = reached;
    else length /= 2;
  }
  return best;
}

/** The member that spends all on keeping the process within `trap`. */
export function trapStart(problem, trap) {
  const inside = (state) => Number(trap.includes(state));
  return oracle(
    problem,
    problem.rows.map(({ state, next }) => next.map((to) => inside(state) * inside(to))),
  );
}

/** The worst of several climbs: from the centre, from traps around the costliest states, and from random members. */
export function multistart(random, problem, starts) {
  const { rows } = problem;
  const costs = rows.map((row) => row.cost);
  const costly = rows.toSorted((left, right) => Math.max(...right.cost) - Math.max(...left.cost));
  const begin = (index) => {
    if (index === 0) return rows.map((row) => row.center);
    if (index % 3 === 0)
      return oracle(
        problem,
        rows.map(({ next }) => next.map(() => random() ** 8)),
      );
    const { state, next } = costly[Math.floor(index / 2)];
    return trapStart(problem, index % 3 === 1 ? [state] : [state, pick(random, next)]);
  };
  const climbs = range(starts, (index) => climb(problem, begin(index), costs, 6));
  return climbs.toSorted((left, right) => right.value - left.value);
}

export const FAMILIES = ["random", "ring", "sticky", "traps", "ending"];

/**
 * A sparse problem. "ring" mixes slowly, "sticky" has strong self-loops, "traps" has costly states that the budget can
 * close, and "ending" has terminal states. Some have weights as a log's, with free rows, and entries of centre 0.
 */
export function randomProblem(random, kind, family, states) {
  const terminal = family === "ending" ? 2 : 0;
  const mixed = random() < 0.4;
  const counts = kind === "burg" || random() < 0.3 ? pick(random, [4, 30, 300]) : 1;
  const free = random() < 0.3 ? 0.03 : 0;
  const rows = range(states - terminal).flatMap((state) => {
    const trap = family === "traps" && state % 17 === 0;
    const shares = mixed && random() < 0.5 ? randomDistribution(random, 2) : [1, 0];
    return shares.map((share, action) => {
      const far = () =>
        family === "ring" ? (state + states + Math.floor(5 * random()) - 2) % states : Math.floor(states * random());
      const loops = trap || (family === "sticky" && random() < 0.5);
      const targets = [
        ...range(3, far),
        ...(loops ? [state] : []),
        ...(terminal && random() < 0.4 ? [states - 1] : []),
      ];
      const next = [...new Set(targets)].sort((left, right) => left - right);
      const stay = loops ? (trap ? 0.6 : 0.93) : 0;
      const center = randomDistribution(random, next.length, 0.15).map(
        (p, entry) => (1 - stay) * p + stay * Number(next[entry] === state),
      );
      const own = random() < free ? 0 : counts * (counts > 1 ? 0.3 + random() : 1);
      const weight = next.map(() => own * (counts > 1 && (kind === "l1" || kind === "l2") ? 0.5 + random() : 1));
      const base = trap ? 6 : random();
      return { state, action, share, next, center, weight, cost: next.map(() => base + (state % 3 ? 0 : random())) };
    });
  });
  const radius = (counts > 1 ? 1.35 : 0.2) * pick(random, [0.2, 1, 1, 4]);
  const initial = random() < 0.3 ? range(states, (state) => Number(state === 1)) : range(states, () => 1 / states);
  const discount = pick(random, [0.8, 0.9, 0.95]);
  const table = (field, key) =>
    rows.flatMap((row) =>
      row.next.map((next, entry) => ({ state: row.state, action: row.action, next, [key]: row[field][entry] })),
    );
  // The model is even over each row's entries, so that all of them are possible. The set has the centre.
  const even = rows.flatMap((row) => row.next.map(() => 1 / row.next.length));
  const transitions = table("cost", "cost").map((entry, index) => ({ ...entry, probability: even[index] }));
  const mdp = createMdp({ discount, initial, transitions });
  const weights =
    kind === "l1" || kind === "l2"
      ? table("weight", "weight")
      : rows.map(({ state, action, weight }) => ({ state, action, weight: weight[0] }));
  const policy = range(states, (state) => range(2, (action) => rows[2 * state + action]?.share ?? 0));
  const set = { kind, radius, scope: "model", weights, center: table("center", "probability") };
  const budget = kind === "l2" ? radius ** 2 : radius;
  return { kind, states, discount, initial, budget, rows: rows.filter((row) => row.share > 0), mdp, policy, set };
}
