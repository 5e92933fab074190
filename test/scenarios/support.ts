// Random lists of scenarios, and their values by plain iteration and exhaustive search.
import { createMdp } from "../../src/index.js";
import { randomDistribution, range } from "../support/random.js";

/** With `ends`, one more state is terminal, and every row may lead there. */
export function randomList(
  random,
  { states = 3, actions = 2, count = 4, ends = false, objective = "cost", ...question } = {},
) {
  const size = states + Number(ends);
  const kernels = range(count, () =>
    range(states * actions).flatMap((pair) => {
      const row = randomDistribution(random, states, 0.4);
      const leaves = ends ? 0.05 + 0.4 * random() : 0;
      return [...row.map((chance) => chance * (1 - leaves)), leaves].flatMap((probability, next) => {
        const place = { state: Math.floor(pair / actions), action: pair % actions, next };
        return probability > 0 ? [{ ...place, probability, [objective]: Math.round(12 * random()) / 2 }] : [];
      });
    }),
  );
  const initial = randomDistribution(random, size, 0.3);
  const model = {
    discount: 0.9,
    ...question,
    initial,
    states: range(size, (state) => `s${state}`),
    transitions: kernels[0],
  };
  return { model, mdp: createMdp(model), kernels, states, actions, sign: objective === "cost" ? 1 : -1 };
}

/** By state and action, the expected cost of one step and what follows. */
export function actionCosts({ model, states, actions, sign }, kernel, values) {
  const costs = range(states, () => range(actions, () => 0));
  for (const { state, action, next, probability, cost, reward } of kernel)
    costs[state][action] += probability * (sign * (cost ?? reward) + model.discount * values[next]);
  return costs;
}

/** Applies `update` to all states that have actions, for the horizon or until nothing changes. Returns a cost. */
export function iterate({ model, states, sign }, update) {
  const ends = model.terminalCosts ?? model.terminalRewards;
  let values = model.initial.map((_, state) => sign * (ends?.[state] ?? 0));
  for (let step = (model.horizon ?? 3000) - 1; step >= 0; step--) {
    const updated = [...update(values, step), ...values.slice(states)];
    const settled =
      model.horizon === undefined && updated.every((value, state) => Math.abs(value - values[state]) < 1e-12);
    values = updated;
    if (settled) break;
  }
  return dot(model.initial, values);
}

export const dot = (left, right) => left.reduce((sum, value, index) => sum + value * right[index], 0);

/** `policy` gives the shares by state and action at a step. */
export const costsOf = (list, policy) =>
  list.kernels.map((kernel) =>
    iterate(list, (values, step) =>
      actionCosts(list, kernel, values).map((costs, state) => dot(costs, policy(step)[state])),
    ),
  );

/** The CVaR by its definition as a minimum over the threshold. With `side` −1, the mean of the best. */
export function naiveRisk(costs, { cvar = 1, probabilities = costs.map(() => 1 / costs.length) }, side = 1) {
  const signed = costs.map((cost) => side * cost);
  if (cvar === 1) return side * Math.max(...signed.filter((_, index) => probabilities[index] > 0));
  const excess = (threshold) =>
    dot(
      probabilities,
      signed.map((cost) => Math.max(0, cost - threshold)),
    );
  return side * Math.min(...signed.map((threshold) => threshold + excess(threshold) / (1 - cvar)));
}

/** Every deterministic policy, as a function of the step. */
export function allPolicies({ states, actions, model }) {
  const steps = model.horizon ?? 1;
  return range(actions ** (states * steps), (code) => {
    const choice = (decision) => Math.floor(code / actions ** decision) % actions;
    const table = range(steps, (step) =>
      range(states, (state) => range(actions, (action) => Number(action === choice(step * states + state)))),
    );
    return (step) => table[step % steps];
  });
}
