import { expect, test } from "vitest";
import { chain, maze, RELABELLINGS, relabel, riskyMaze, riverSwim, twoExits } from "../../bench/label-models.js";
import { grid, queue } from "../../bench/slow-models.js";
import { garnet, inventory } from "../../src/examples/index.js";
import { createMdp, evaluate, solve } from "../../src/index.js";
import { workDone } from "../../src/wasm/work.js";
import { seeds, sweep } from "../support/sweep.js";

/** Plain policy iteration takes one iteration for each state of these chains. */
const FEW_ITERATIONS = 25;
const BALL = { kind: "l1", radius: 0.05 };

/** Asks under each relabelling. The answers must agree, and the counted work must be within a factor of 2. */
function expectNoLuck(model, ask, mostIterations = FEW_ITERATIONS) {
  const given = createMdp(model);
  const inputs = [
    ...Object.values(RELABELLINGS).map((relabelling) => relabel(given, relabelling)),
    ...seeds(4, 1).map((seed) => relabel(given, RELABELLINGS["both shuffled"], 2 + seed)),
  ];
  const runs = inputs.map(createMdp).map((mdp) => {
    const before = workDone();
    return { ...ask(mdp), work: workDone() - before };
  });
  for (const { status, value, iterations } of runs) {
    expect(status).toBe("optimal");
    expect(value / runs[0].value).toBeCloseTo(1, 5);
    expect(iterations).toBeLessThanOrEqual(mostIterations);
  }
  const works = runs.map(({ work }) => work);
  expect(Math.max(...works) / Math.min(...works)).toBeLessThan(2);
}

const MODELS = {
  chain: () => chain(500, 0.999),
  "river swim": () => riverSwim(300, 0.999),
  maze: () => maze(24, 0.999),
  grid: () => grid(20, 0.999),
  queue: () => queue(500, 0.999),
  inventory: () => inventory({ discount: 0.999 }).model,
  garnet: () => garnet({ states: 200, successors: 5, discount: 0.95 }).model,
  "chain at discount 1": () => twoExits(1000),
  "maze at discount 1": () => riskyMaze(24),
};
const SETS = {
  "no set": undefined,
  "l1 by pair": BALL,
  "l1 by state": { ...BALL, scope: "state" },
  "kl by state": { kind: "kl", radius: 0.002, scope: "state" },
  linf: { kind: "linf", radius: 0.02 },
};
const CASES = Object.keys(MODELS).flatMap((model) => Object.keys(SETS).map((set) => [model, set]));

test.each(sweep(CASES, ([model, set]) => model === "chain" || SETS[set] === BALL))(
  "%s, %s: the work does not depend on the labels",
  (model, set) => expectNoLuck(MODELS[model](), (mdp) => solve(mdp, SETS[set])),
);

test.each(["chain", "river swim", "chain at discount 1"])("%s: nor does it with a nature that cooperates", (model) =>
  expectNoLuck(MODELS[model](), (mdp) => solve(mdp, BALL, { nature: "cooperative" })),
);

test("nor does it with a horizon", () => expectNoLuck({ ...chain(40, 1), horizon: 60 }, (mdp) => solve(mdp, BALL), 60));

test("nor does it where nature is the one that must find the far end", () => {
  const transitions = chain(500, 0.999)
    .transitions.filter(({ action }) => action === 1)
    .map(({ state, next, probability, reward }) => {
      const isLeft = probability < 0.5;
      return { state, action: 0, next, probability: isLeft ? 0.6 : 0.4, cost: reward || (isLeft ? 0.01 : 0) };
    });
  expectNoLuck({ discount: 0.999, transitions }, (mdp) => evaluate(mdp, "uniform", { kind: "linf", radius: 0.35 }));
});

test.each(["pair", "state"])("every family of sets crosses the chain in few iterations, by %s", (scope) => {
  const model = chain(300, 0.999);
  // In each family, nature can lower the chance of a step right from 0.9 to 0.85.
  const slip = ({ action, probability }) => (action === 0 ? 0 : probability < 0.5 ? 0.05 : -0.05);
  const table = (field, amount) =>
    model.transitions.map((row) => ({ state: row.state, action: row.action, next: row.next, [field]: amount(row) }));
  const slipped = (row) => row.probability + slip(row);
  const { value } = solve(
    createMdp({ ...model, transitions: model.transitions.map((row) => ({ ...row, probability: slipped(row) })) }),
  );
  const byEvent = model.transitions.flatMap(({ probability, ...row }) =>
    (probability === 1 ? [0, 1] : [Number(probability > 0.5)]).map((event) => ({ ...row, event })),
  );
  const problems = [
    [
      model,
      { kind: "scenarios", kernels: [table("probability", (row) => row.probability), table("probability", slipped)] },
    ],
    [model, { kind: "affine", directions: [table("weight", slip)], region: { lower: [-1], upper: [1] } }],
    [
      { ...model, transitions: byEvent, events: { probabilities: [0.1, 0.9] } },
      { kind: "l1", radius: 0.1 },
    ],
  ];
  for (const [input, set] of problems) {
    const result = solve(createMdp(input), { ...set, scope });
    expect([set.kind, result.status]).toEqual([set.kind, "optimal"]);
    expect(result.value / value).toBeCloseTo(1, 5);
    expect(result.iterations).toBeLessThanOrEqual(FEW_ITERATIONS);
  }
});

test("a tie that was shared is not in the answer", () => {
  const transitions = [0, 1].map(() => [0, 1].map(() => [0.5, 0.5]));
  const mdp = createMdp({ discount: 0.9, transitions, costs: [1, 2] });
  for (const nature of ["adversarial", "cooperative"])
    expect(solve(mdp, BALL, { nature }).policy).toEqual([
      [1, 0],
      [1, 0],
    ]);
});
