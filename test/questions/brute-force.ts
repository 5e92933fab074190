// Tiny models with free cycles and edges that nature can delete, and their values by trying all strategies.
import { createMdp } from "../../src/index.js";
import { pick, range } from "../support/random.js";

const permutations = (items) =>
  items.length < 2
    ? [items]
    : items.flatMap((item, place) => permutations(items.toSpliced(place, 1)).map((rest) => [item, ...rest]));

const product = (lists) =>
  lists.reduce((all, list) => all.flatMap((head) => list.map((item) => [...head, item])), [[]]);

/** The distinct corners of a row's set, in eighths: one for each order of preference among its entries. */
function corners(row, kind, radius) {
  const found = permutations(range(row.length)).map((order) => {
    const shares = row.map((entry) => (kind === "l1" ? entry.share : entry.lower));
    let left = kind === "l1" ? radius / 2 : 8 - shares.reduce((sum, share) => sum + share);
    for (const index of kind === "l1" ? order.slice(1).reverse() : order) {
      const moved = Math.min(left, kind === "l1" ? shares[index] : row[index].upper - row[index].lower);
      shares[index] += kind === "l1" ? -moved : moved;
      if (kind === "l1") shares[order[0]] += moved;
      left -= moved;
    }
    return shares.map((share) => share / 8);
  });
  return [...new Map(found.map((shares) => [String(shares), shares])).values()];
}

export const QUESTIONS = ["chance", "until the goal", "total", "terminal values"];

/** The last state is the goal, and the one before it a dead end. `rows` is by state and action. */
export function randomProblem(random, question, live = 3, kind = pick(random, ["interval", "interval", "linf", "l1"])) {
  const states = live + 2;
  const objective = pick(random, ["cost", "reward"]);
  const radius = pick(random, [0, 2, 4, 8]);
  const makeRow = () => {
    const shares = pick(random, [[8], [4, 4], [6, 2], [1, 7], [2, 2, 4], [1, 2, 5]]);
    const targets = range(states)
      .map((state) => [random() + (state === live ? 0.4 : 0), state])
      .sort((left, right) => left[0] - right[0]);
    const pairCost = pick(random, [0, 0, 0, 1, 2]);
    return shares.map((share, index) => ({
      next: targets[index][1],
      share,
      lower: Math.max(0, share - (kind === "linf" ? radius : pick(random, [0, 1, 8, 8]))),
      upper: Math.min(8, share + (kind === "linf" ? radius : pick(random, [0, 1, 8, 8]))),
      amount: question === "chance" || question === "terminal values" ? 0 : random() < 0.15 ? 3 : pairCost,
    }));
  };
  const rows = range(live, () => range(pick(random, [1, 2, 2]), makeRow));
  const list = (fields) =>
    rows.flatMap((byAction, state) =>
      byAction.flatMap((row, action) => row.map((entry) => ({ state, action, next: entry.next, ...fields(entry) }))),
    );
  const ends = range(states, (state) =>
    state === live + 1 && question !== "total" && question !== "until the goal" ? 1 : 0,
  );
  if (question === "terminal values") ends[live] = -2;
  const input = {
    discount: 1,
    states: range(states, String),
    actions: ["0", "1"],
    initial: range(states, (state) => Number(state === 0)),
    transitions: list(({ share, amount }) => ({
      probability: share / 8,
      ...(question !== "chance" && { [objective]: amount }),
    })),
    ...((question === "chance" || question === "until the goal") && { goal: [live + 1] }),
    ...(question === "chance" && { minimize: objective === "cost" }),
    ...(question === "terminal values" && { [objective === "cost" ? "terminalCosts" : "terminalRewards"]: ends }),
  };
  const set =
    kind === "interval"
      ? {
          kind,
          lower: list(({ lower }) => ({ probability: lower / 8 })),
          upper: list(({ upper }) => ({ probability: upper / 8 })),
        }
      : { kind, radius: radius / 8 };
  const choices = rows.map((byAction) => byAction.map((row) => corners(row, kind, radius)));
  return {
    input,
    mdp: createMdp(input),
    set,
    rows,
    choices,
    ends,
    objective,
    miss: question === "until the goal" ? Infinity : 0,
  };
}

/** By state, the total of a chain whose rows are lists of `{ next, chance, amount }`. No amount is negative. */
function chainValues(chain, { ends, miss }) {
  const live = chain.length;
  const reached = ends.map((_, state) => {
    const found = new Set([state]);
    for (const from of found) for (const { next } of chain[from] ?? []) found.add(next);
    return [...found];
  });
  const closed = ends.map(
    (_, state) => state < live && reached[state].every((other) => reached[other].includes(state)),
  );
  const endless = (state) =>
    miss ? closed[state] || state === live : closed[state] && chain[state].some(({ amount }) => amount > 0);
  const infinite = reached.map((list) => list.some(endless));
  const matrix = ends.map((end, state) => {
    const equation = [...ends.map((_, other) => Number(other === state)), state < live ? 0 : end];
    for (const { next, chance, amount } of closed[state] || infinite[state] ? [] : (chain[state] ?? [])) {
      equation[next] -= chance;
      equation[ends.length] += chance * amount;
    }
    return equation;
  });
  for (const pivot of matrix.keys()) {
    matrix[pivot] = matrix[pivot].map((value, _, row) => value / row[pivot]);
    for (const [other, row] of matrix.entries()) {
      if (other !== pivot) matrix[other] = row.map((value, column) => value - row[pivot] * matrix[pivot][column]);
    }
  }
  return matrix.map((row, state) => (infinite[state] ? Infinity : row.at(-1)));
}

const extreme = (pickOne, vectors) =>
  vectors.reduce((best, values) => best.map((value, state) => pickOne(value, values[state])));
const sides = ({ objective }, nature) => {
  const [policy, other] = objective === "cost" ? [Math.min, Math.max] : [Math.max, Math.min];
  return [policy, nature === "cooperative" ? policy : other];
};

/** By state, the value of a policy given by `[state][action]`, over all choices of corners. */
export function policyValues(problem, policy, nature) {
  const { rows, choices } = problem;
  const byState = rows.map((byAction, state) =>
    product(
      byAction.map((row, action) =>
        policy[state][action] > 0
          ? choices[state][action].map((shares) =>
              row.map((entry, index) => ({ ...entry, chance: policy[state][action] * shares[index] })),
            )
          : [[]],
      ),
    ).map((parts) => parts.flat().filter(({ chance }) => chance > 0)),
  );
  return extreme(
    sides(problem, nature)[1],
    product(byState).map((chain) => chainValues(chain, problem)),
  );
}

/** By state, the best of those over all policies that do not randomise. */
export function bestValues(problem, nature) {
  const policies = product(problem.rows.map((byAction) => byAction.map((_, action) => [1 - action, action])));
  return extreme(
    sides(problem, nature)[0],
    policies.map((policy) => policyValues(problem, policy, nature)),
  );
}

/** Backward induction over the corners. `policyAt` gives the policy of a step, if there is one. */
export function stepValues(problem, nature, { horizon, discount, ends = problem.ends }, policyAt) {
  const [best, reply] = sides(problem, nature);
  let values = ends;
  for (let step = horizon - 1; step >= 0; step--) {
    const [later, policy] = [values, policyAt?.(step)];
    values = ends.map((end, state) => {
      const byAction = problem.rows[state]?.map((row, action) =>
        reply(
          ...problem.choices[state][action].map((shares) =>
            row.reduce((sum, { next, amount }, index) => sum + shares[index] * (amount + discount * later[next]), 0),
          ),
        ),
      );
      if (!byAction) return end;
      return policy
        ? byAction.reduce((sum, value, action) => sum + policy[state][action] * value, 0)
        : best(...byAction);
    });
  }
  return values;
}
