// The worst difference of two policies under one kernel, against a search that shares no code with it.
import { describe, expect, test } from "vitest";
import { garnet } from "../../src/examples/index.js";
import { confidenceSet, createMdp, evaluate, simulate, solve } from "../../src/index.js";
import { worstDifference } from "../../src/solvers/difference.js";
import { randomDistribution, range, seeded } from "../support/random.js";
import { seeds } from "../support/sweep.js";
import { blend, distance, FAMILIES, gainsAt, oracle, randomProblem, solveChain } from "./search.js";

/** The problem's rows under its policy and under another, which plays some of the same rows. */
function withBaseline(random, problem) {
  const baseline = problem.policy.map((row) => (row[1] > 0 && random() < 0.7 ? randomDistribution(random, 2) : row));
  const other = { ...problem, rows: problem.rows.map((row) => ({ ...row, share: baseline[row.state][row.action] })) };
  return { baseline, other };
}

function climbDifference(problem, other, start) {
  const costs = problem.rows.map((row) => row.cost);
  const at = (kernel) => {
    const [own, base] = [problem, other].map((side) => solveChain(side, kernel, costs));
    return { kernel, own, base, value: own.value - base.value };
  };
  let best = at(start);
  for (let step = 0, length = 1; step < 6; step++) {
    const [own, base] = [gainsAt(problem, best.own, costs), gainsAt(other, best.base, costs)];
    const gains = own.map((row, index) => row.map((gain, entry) => gain - base[index][entry]));
    const reached = at(blend(best.kernel, oracle(problem, gains), length));
    if (reached.value > best.value) best = reached;
    else length /= 2;
  }
  return best;
}

describe.each(["l1", "l2", "kl", "burg"])("%s", (kind) => {
  test("a multistart search contradicts no bound", () => {
    for (const seed of seeds(10, 1)) {
      const random = seeded(seed + 40 * kind.charCodeAt(1));
      const problems = range(12, () => randomProblem(random, kind, FAMILIES[seed % FAMILIES.length], 8 + 3 * seed));
      const problem = problems.find(({ policy }) => policy.some((row) => row[1] > 0));
      const { baseline, other } = withBaseline(random, problem);
      const scattered = () =>
        oracle(
          problem,
          problem.rows.map(({ next }) => next.map(() => random() ** 8)),
        );
      const starts = [problem.rows.map((row) => row.center), scattered(), scattered()];
      const climbs = starts.map((start) => climbDifference(problem, other, start));
      const result = worstDifference(problem.mdp, problem.policy, baseline, problem.set, { tolerance: 0.01 });
      for (const { value, kernel } of climbs) {
        expect(distance(problem, kernel)).toBeLessThanOrEqual(problem.budget * (1 + 1e-9));
        expect(result.bounds.upper, `seed ${seed}`).toBeGreaterThanOrEqual(value - 1e-9);
      }
      expect(result.bounds.lower).toBeLessThanOrEqual(result.value);
    }
  });
});

test("at discount 1 it is the limit of discounts near 1", () => {
  const problem = randomProblem(seeded(3), "burg", "ending", 12);
  const set = { ...problem.set, radius: 0.01, weights: undefined };
  const first = problem.policy.map(([share]) => [Number(share > 0), 0]);
  const [near, total] = [1 - 1e-8, 1].map((discount) =>
    worstDifference({ ...problem.mdp, discount }, first, "uniform", set, { tolerance: 0.05 }),
  );
  expect(total.value).toBeCloseTo(near.value, 4);
  expect(total.bounds.upper - total.value).toBeLessThan(total.value - total.nominalValue);
});

describe("on a log of 200 states", () => {
  const mdp = createMdp(garnet({ states: 200, actions: 3, successors: 5, objective: "reward" }).model);
  const ball = { ...confidenceSet(mdp, simulate(mdp, "uniform", { steps: 60_000, episodeLength: 5 })), radius: 1.3528 };
  const { policy } = solve(mdp);

  test("the bound under one kernel beats the two worst cases apart", () => {
    const baseline = policy.map((row, state) => (state % 10 ? row : range(3, () => 1 / 3)));
    const { value, nominalValue, bounds } = worstDifference(mdp, policy, baseline, ball);
    const centered = { ...ball, radius: 0 };
    const alone = evaluate(mdp, policy, centered).value - evaluate(mdp, policy, ball).value;
    expect(nominalValue).toBeCloseTo(
      evaluate(mdp, policy, centered).value - evaluate(mdp, baseline, centered).value,
      9,
    );
    expect(bounds.lower).toBeLessThanOrEqual(value);
    expect(value - bounds.lower).toBeLessThan(0.5 * alone);
  });

  test("a policy is exactly as good as itself", () => {
    const { value, bounds, status } = worstDifference(mdp, policy, policy, ball);
    expect([value, bounds.lower, status]).toEqual([0, 0, "optimal"]);
  });
});
