// Wherever `shouldStop` falls in a run, the result is sound.
import { describe, expect, test } from "vitest";
import { chain } from "../../bench/label-models.js";
import { inventory, machineReplacement, reachAvoidGrid } from "../../src/examples/index.js";
import { certify, confidenceSet, createMdp, evaluate, learn, simulate, solve } from "../../src/index.js";
import { renderGuarantee } from "../../src/report/index.js";
import { randomModel, range, seeded } from "../support/random.js";
import { SWEEPING, sweep } from "../support/sweep.js";

/** The whole run's result, and those of runs that are stopped at questions spread from its first to its last. */
function stopAnywhere(call) {
  let asked = 0;
  const whole = call({ shouldStop: () => ++asked < 0 });
  expect(asked).toBeGreaterThan(0);
  const count = SWEEPING ? 12 : 3;
  const places = new Set(range(count, (index) => Math.floor(asked ** (index / count))));
  const stopped = [...places].map((place) => {
    let left = place;
    // Only one answer is true, so the run has to remember it.
    return call({ shouldStop: () => --left === 0 });
  });
  return { whole, stopped };
}

const model = randomModel(seeded(7), { states: 6, actions: 3, depth: 3 });
const discounted = createMdp(model);
/** The last state is terminal, and every row leads there with some chance. */
const ending = createMdp({
  discount: 1,
  initial: [1, 0, 0, 0, 0, 0, 0],
  transitions: model.transitions.flatMap((rows, state) =>
    rows.flatMap((row, action) =>
      [...row.map((chance) => 0.8 * chance), 0.2]
        .map((probability, next) => ({ state, action, next, probability, cost: 1 + ((state + action * next) % 3) }))
        .filter(({ probability }) => probability > 0),
    ),
  ),
});
const MODELS = { "a discount": discounted, "discount 1": ending, "a horizon": createMdp({ ...model, horizon: 12 }) };
const ball = (kind, radius, scope) => ({ kind, radius, scope });
const QUESTIONS = [
  ["a ball for each pair", ball("kl", 0.05, "pair"), {}],
  ["a ball for each state", ball("l1", 0.2, "state"), {}],
  ["a ball for the model", ball("l2", 0.1, "model"), {}],
  ["a ball with corners", ball("l1", 0.35, "model"), {}],
  ["a helping nature", ball("l2", 0.1, "model"), { nature: "cooperative" }],
  ["no mixing", ball("l1", 0.2, "state"), { deterministic: true }],
];

function expectSound(call) {
  const { whole, stopped } = stopAnywhere(call);
  for (const { status, bounds, value } of stopped) {
    expect(["stopped", "optimal"]).toContain(status);
    expect(bounds.lower).toBeLessThanOrEqual(Math.min(value, whole.bounds.upper));
    expect(bounds.upper).toBeGreaterThanOrEqual(Math.max(value, whole.bounds.lower));
    if (status === "optimal") expect(value / whole.value).toBeCloseTo(1, 2);
  }
  return stopped;
}

describe.each(Object.entries(MODELS))("with %s", (_, mdp) => {
  test.each(sweep(QUESTIONS, (_, index) => index < 3))("the bounds hold for %s", (_, set, given) => {
    const options = { tolerance: 1e-3, nature: given.nature };
    expectSound((hook) => evaluate(mdp, "uniform", set, { ...options, ...hook }));
    for (const { policy, policyByStep, bounds } of expectSound((hook) =>
      solve(mdp, set, { ...options, ...given, ...hook }),
    )) {
      // They hold for the policy that is returned, too.
      const own = evaluate(mdp, policyByStep ?? policy, set, options);
      expect(own.bounds.lower).toBeLessThanOrEqual(bounds.upper);
    }
  });
});

test("a stop before, inside or after a wave leaves bounds that hold for the policy returned", () => {
  const [mdp, set] = [createMdp(chain(1000, 0.999)), ball("l1", 0.05, "pair")];
  let asked = 0;
  const whole = solve(mdp, set, { shouldStop: () => ++asked < 0 });
  // A wave asks too, between two iterations.
  expect(asked).toBeGreaterThan(whole.iterations);
  for (let place = 1; place <= asked; place++) {
    let left = place;
    const { bounds, policy } = solve(mdp, set, { shouldStop: () => --left === 0 });
    expect(bounds.upper).toBeGreaterThanOrEqual(whole.bounds.lower);
    expect(bounds.lower).toBeLessThanOrEqual(evaluate(mdp, policy, set).bounds.upper);
  }
});

test.each(["frank-wolfe", "langevin", "actor-critic"])("%s stops with bounds that hold", (method) => {
  const options = { method, maxIterations: 30 };
  expectSound((hook) => solve(discounted, ball("l2", 0.5, "model"), { ...options, ...hook }));
});

const machine = createMdp(machineReplacement().model);
const machineLog = simulate(machine, "uniform", { steps: 2000 });
const stock = createMdp(inventory({ capacity: 6, events: 4 }).model);

test("so do a log's set and a set on events", () => {
  const set = confidenceSet(machine, machineLog);
  expectSound((hook) => solve(machine, set, { tolerance: 1e-2, ...hook }));
  expectSound((hook) => solve(stock, ball("l1", 0.2, "model"), { tolerance: 1e-3, ...hook }));
});

describe("a guarantee", () => {
  const endingLog = simulate(ending, "uniform", { steps: 4000 });
  const CASES = [
    ["a model and its log", machineLog, { mdp: machine }],
    ["a log alone, with a baseline", machineLog, { discount: 0.8, baseline: "logged" }],
    ["a log at discount 1", endingLog, { discount: 1 }],
    ["a model at discount 1, with a baseline", endingLog, { mdp: ending, baseline: "logged" }],
    ["a finite sample", machineLog, { mdp: machine, finiteSample: true, baseline: "logged" }],
    ["events", null, { mdp: stock }],
  ];

  test.each(sweep(CASES, (_, index) => index < 3))("from %s only gets weaker", (_, log, given) => {
    const options = { tolerance: 1e-2, ...given };
    const { whole, stopped } = stopAnywhere((hook) => certify(log, "uniform", { ...options, ...hook }));
    for (const { guarantee, improvement } of stopped) {
      expect(guarantee).toBeGreaterThanOrEqual(whole.bounds.lower - 1e-2 * whole.value);
      if (improvement) expect(improvement.guarantee).toBeLessThanOrEqual(whole.improvement.bounds.upper + 1e-2);
    }
    const learned = stopAnywhere((hook) => learn(log, { ...options, ...hook })).stopped;
    expect(learned[0].status).toBe("stopped");
    expect(renderGuarantee(learned[0])).not.toMatch(/NaN/);
    for (const { guarantee, estimate } of learned) expect(guarantee).toBeGreaterThan(estimate);
  });

  test("from a finite sample keeps the baseline, if it is stopped before it has proven a gain", () => {
    const mdp = createMdp(inventory({ capacity: 4, events: 4, observations: 100 }).model);
    const options = { mdp, finiteSample: true, baseline: "uniform", tolerance: 1e-2 };
    expect(learn(null, options).improvement.verdict).toBe("better");
    expect(learn(null, { ...options, shouldStop: () => true }).improvement.verdict).toBe("same");
  });
});

test("shouldStop must be a function", () => {
  expect(() => solve(discounted, null, { shouldStop: true })).toThrow(/shouldStop must be a function/);
  expect(() => learn(machineLog, { discount: 0.8, shouldStop: 1 })).toThrow(/shouldStop must be a function/);
});

test("a chance that is stopped before step 0 lies from 0 to 1", () => {
  const { model, uncertainty } = reachAvoidGrid({ size: 12, horizon: 5000 });
  let asked = 0;
  const { status, bounds } = solve(createMdp(model), uncertainty, { shouldStop: () => ++asked > 1 });
  expect([status, bounds.lower + 0, bounds.upper]).toEqual(["stopped", 0, 1]);
});
