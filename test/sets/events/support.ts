// Random models with events, and a plain search over their laws that shares no code with the solver.
import { naiveValue, sum, TERMS } from "../../support/naive.js";
import { pick, randomDistribution, range } from "../../support/random.js";

export const LAW_KINDS = ["l1", "l2", "linf", "kl", "burg"];

/** With `mixed`, some pairs ignore the event, some events leave a choice to chance, and the last state is terminal. */
export function randomEventModel(random, { states = 4, events = 3, discount = 0.9, unseen = 0.2, mixed = false } = {}) {
  const anyState = () => Math.floor(random() * states);
  const rowsOf = (state, action) => {
    const base = 5 * random();
    const row = (event, probability) => ({
      state,
      action,
      event,
      next: anyState(),
      cost: base + random(),
      probability,
    });
    if (mixed && state > 0 && random() < 0.2) return [row(null, 0.25), row(null, 0.75)];
    return range(events).flatMap((event) =>
      mixed && random() < 0.2 ? [row(event, 0.5), row(event, 0.5)] : [row(event, 1)],
    );
  };
  return {
    discount,
    states: range(states, String),
    transitions: range(mixed ? states - 1 : states).flatMap((state) => [...rowsOf(state, 0), ...rowsOf(state, 1)]),
    events: { probabilities: randomDistribution(random, events, unseen) },
    initial: randomDistribution(random, states, 0.2),
  };
}

export const randomShape = (random, seed) => ({
  states: pick(random, [3, 5, 8]),
  events: pick(random, [2, 3, 4]),
  discount: pick(random, [0.5, 0.9, 0.99]),
  mixed: seed % 2 === 1,
});

export const randomEventPolicy = (random, { states }) => states.map(() => randomDistribution(random, 2, 0.4));

export function valueUnder(model, policy, law) {
  const transitions = model.states.map(() => range(2, () => model.states.map(() => 0)));
  const costs = model.states.map(() => [0, 0]);
  for (const { state, action, event, next, cost, probability = 1 } of model.transitions) {
    const chance = probability * (event === null ? 1 : law[event]);
    transitions[state][action][next] += chance;
    costs[state][action] += chance * cost;
  }
  return naiveValue({ ...model, transitions, costs }, policy);
}

export function isMember({ kind, radius }, center, law, slack = 0) {
  if (law.some((share) => share < 0) || Math.abs(sum(law) - 1) > 1e-12) return false;
  if (kind === "linf") return law.every((share, event) => Math.abs(share - center[event]) <= radius + slack);
  return (
    sum(law.map((share, event) => TERMS[kind](share, center[event]))) <= (kind === "l2" ? radius ** 2 : radius) + slack
  );
}

/** The last member on the segment from the centre to a law. */
export function towards(ball, center, law) {
  const at = (step) => center.map((share, event) => (1 - step) * share + step * law[event]);
  if (isMember(ball, center, law)) return law;
  let low = 0;
  for (let step = 0.5; step > 1e-9; step /= 2) if (isMember(ball, center, at(low + step))) low += step;
  return at(low);
}

/** The largest score that random walks from many starts find in the ball. */
export function searchLaws(random, ball, center, score, starts = 8) {
  const open = center.map((share) => ball.kind !== "kl" || share > 0);
  const scaled = (odds) => (sum(odds) > 0 ? odds.map((odd) => odd / sum(odds)) : center);
  const shake = (law, size) =>
    scaled(law.map((share, event) => (open[event] ? Math.max(0, share + size * (random() - 0.5)) : 0)));
  let best = score(center);
  for (let start = 0; start < starts; start++) {
    let law = towards(ball, center, shake(center, 10));
    let value = score(law);
    for (let size = 1; size > 1e-5; size *= 0.93) {
      const trial = towards(ball, center, shake(law, size));
      const reached = score(trial);
      if (reached > value) [law, value] = [trial, reached];
    }
    best = Math.max(best, value);
  }
  return best;
}
