import { describe, expect, it } from "vitest";
import { garnet, machineReplacement } from "../../src/examples/index.js";
import { readLog, writeLog } from "../../src/formats/index.js";
import { certify, createMdp, evaluate, learn, simulate, solve, transitionsOf } from "../../src/index.js";
import * as workers from "../../src/workers/index.js";
import { range, seeded } from "../support/random.js";
import { SWEEPING } from "../support/sweep.js";
import { COIN, FIRST_CLIMB, tosses } from "./support.js";

const { model, policy: habit, structure } = machineReplacement();
const machine = createMdp(model);
const log = [...simulate(machine, habit, { steps: 4000, seed: 3 })];
const byLabel = ({ states, actions, policy }) =>
  Object.fromEntries(states.map((state, index) => [state, actions[policy[index].indexOf(1)]]));

describe("learn", () => {
  it("gives a policy near the optimum, and a proven bound above its true cost", () => {
    const result = learn(log, { mdp: machine });
    const truth = evaluate(machine, result.policy).value;
    expect(truth).toBeLessThan(1.1 * solve(machine).value);
    expect(result).toMatchObject({
      status: "optimal",
      method: "held-out",
      guarantee: result.bounds.upper,
      observations: 4000,
    });
    expect(result.guarantee).toBeGreaterThan(Math.max(truth, result.value, result.estimate));
    expect(result.guarantee).toBeLessThan(1.5 * truth);
    expect(result.budget.reduce((sum, { share }) => sum + share, 0)).toBeCloseTo(1, 6);
    expect(result.warnings.join()).toMatch(/Markov and free of hidden confounding/);
    expect(JSON.parse(JSON.stringify(result))).toEqual(result);
  });

  it("follows the seed, the level and the share that is held out", () => {
    const [usual, again, other, sure, half] = [{}, { seed: 0 }, { seed: 1 }, { level: 0.999 }, { holdOut: 0.5 }].map(
      (options) => learn(log, { mdp: machine, ...options }),
    );
    expect(again).toEqual(usual);
    expect(other.estimate).not.toBe(usual.estimate);
    expect(sure.guarantee).toBeGreaterThan(usual.guarantee);
    expect([usual, half].map(({ heldOut }) => Math.round(heldOut / 100))).toEqual([30, 20]);
  });

  it("does not depend on the order of the rows, even with noisy costs and weights that are not whole", () => {
    const random = seeded(5);
    const rows = log.map((row) => ({ ...row, cost: row.cost + 3 * random(), weight: 0.5 + random(), key: random() }));
    const [first, second] = [rows, rows.toSorted((left, right) => left.key - right.key)].map((each) =>
      learn(each, { discount: 0.8 }),
    );
    expect(second.states).not.toEqual(first.states);
    expect(byLabel(second)).toEqual(byLabel(first));
    expect(second.guarantee).toBeCloseTo(first.guarantee, 6);
  });

  it("gives the same for steps and for the table that readLog merges them into", async () => {
    const steps = simulate(machine, habit, { steps: 3000, episodeLength: 10 });
    const table = await readLog([...writeLog(machine, steps)].join(""));
    const [direct, read] = [steps, table].map((each) => learn(each, { discount: 0.8 }));
    expect([read.episodes, read.guarantee, byLabel(read)]).toEqual([300, direct.guarantee, byLabel(direct)]);
  });

  it("mirrors its answer for rewards", () => {
    const rewards = log.map(({ cost, ...row }) => ({ ...row, reward: -cost }));
    const [costly, rewarding] = [log, rewards].map((each) =>
      learn(each, { discount: 0.8, baseline: "logged", tolerance: 0.05 }),
    );
    expect(rewarding).toMatchObject({
      policy: costly.policy,
      estimate: -costly.estimate,
      guarantee: -costly.guarantee,
    });
    expect(rewarding.bounds.lower).toBe(rewarding.guarantee);
    expect(rewarding.improvement).toEqual(costly.improvement);
  });

  it("avoids an action that the log never tries, whatever the model's probabilities promise", () => {
    const gamble = [0, 5].map((cost) => ({
      state: "try",
      action: "bet",
      next: "end",
      probability: cost ? 0.01 : 0.99,
      cost,
    }));
    const mdp = createMdp({ ...COIN, transitions: [...COIN.transitions, ...gamble] });
    expect(learn(tosses(50, 100), { mdp }).policy[0]).toEqual([1, 0]);
  });

  it("reports bounds that hold as it goes, and can be stopped", () => {
    const records = [];
    const options = { mdp: machine, baseline: habit, tolerance: 0.01 };
    const whole = learn(log, { ...options, onProgress: (record) => records.push(record) });
    expect(new Set(records.map(({ stage }) => stage))).toEqual(new Set(["guarantee", "improvement"]));
    for (const { stage, bounds } of records) {
      const { value } = stage === "guarantee" ? whole : whole.improvement;
      expect(bounds.lower - 0.02 * value).toBeLessThan(value);
      expect(bounds.upper + 0.02 * value).toBeGreaterThan(value);
    }
    let calls = 0;
    const stopped = learn(log, { ...options, onProgress: () => ++calls < 1 });
    expect([calls, stopped.status, stopped.policy]).toEqual([1, "stopped", whole.policy]);
    expect(stopped.guarantee).toBeGreaterThan(whole.guarantee);
    expect(learn(log, { ...options, timeLimit: 1e-4 }).guarantee).toBeGreaterThan(solve(machine).value);
  });

  it("gives the same in a worker", async () => {
    const steps = () => simulate(machine, habit, { steps: 500, episodeLength: 10 });
    expect(await workers.learn(steps(), { discount: 0.8 })).toEqual(learn(steps(), { discount: 0.8 }));
    const options = { mdp: machine, onProgress: () => false };
    expect(await workers.certify(steps(), habit, options)).toEqual(certify(steps(), habit, options));
    expect((await workers.solve(machine)).value).toBe(solve(machine).value);
    await expect(workers.learn(log, {})).rejects.toMatchObject({ code: "invalid-option" });
    await expect(workers.learn(log, { mdp: machine, signal: AbortSignal.abort("gone") })).rejects.toBe("gone");
  });

  it.runIf(SWEEPING)("promises most of the optimum on FrozenLake 8 × 8, from random steps alone", () => {
    const map = "SFFFFFFFFFFFFFFFFFFHFFFFFFFFFHFFFFFHFFFFFHHFFFHFFHFFHFHFFFFHFFFG";
    const moves = [
      (cell) => (cell % 8 ? cell - 1 : cell),
      (cell) => (cell < 56 ? cell + 8 : cell),
      (cell) => (cell % 8 < 7 ? cell + 1 : cell),
      (cell) => (cell > 7 ? cell - 8 : cell),
    ];
    const transitions = range(64 * 4 * 3, (index) => {
      const [state, action] = [Math.floor(index / 12), Math.floor(index / 3) % 4];
      const next = moves[(action + 3 + (index % 3)) % 4](state);
      return { state, action, next, probability: 1 / 3, reward: Number(map[next] === "G") };
    }).filter(({ state }) => "SF".includes(map[state]));
    const lake = createMdp({ discount: 0.99, transitions, initial: range(64, (state) => Number(state === 0)) });
    const result = learn(simulate(lake, "uniform", { steps: 1_300_000 }), {
      discount: 0.99,
      states: lake.states,
      actions: lake.actions,
    });
    expect(result.guarantee).toBeGreaterThan(0.25);
    expect(result.guarantee).toBeLessThan(evaluate(lake, result.policy).value);
  });

  it.runIf(SWEEPING)("keeps its margin small on 2,000 states", () => {
    const mdp = createMdp(garnet({ states: 2000, actions: 4, successors: 5 }).model);
    const { probability, ...keys } = transitionsOf(mdp);
    const { estimate, guarantee } = learn(
      { ...keys, weight: probability.map((share) => Math.round(100 * share)) },
      { mdp },
    );
    expect(estimate - guarantee).toBeLessThan(0.002 * estimate);
  });
});

describe("with a baseline", () => {
  it("bounds the gain under one kernel, more tightly than two separate bounds could", () => {
    const best = solve(machine).policy;
    const baseline = best.map((row, state) => (state === 0 ? row.toReversed() : row));
    const { improvement, guarantee, estimate } = certify(log, best, { mdp: machine, baseline });
    const truth = evaluate(machine, baseline).value - evaluate(machine, best).value;
    expect(improvement).toMatchObject({
      verdict: "better",
      changedStates: 1,
      baseline,
      guarantee: improvement.bounds.lower,
    });
    expect(improvement.guarantee).toBeLessThan(improvement.estimate);
    expect(improvement.estimate - improvement.guarantee).toBeLessThan(guarantee - estimate + 0.25 * truth);
    expect(certify(log, baseline, { mdp: machine, baseline: best }).improvement.verdict).toBe("unproven");
    expect(certify(log, best, { mdp: machine, baseline: best }).improvement).toMatchObject({
      verdict: "same",
      guarantee: 0,
    });
  });

  const choices = (visits) =>
    Object.entries({ common: 400, rare: visits }).flatMap(([state, weight]) => [
      { state, action: "old", next: state, cost: 2, weight: 400 },
      { state, action: "new", next: state, cost: 1, weight },
    ]);

  it("falls back on it where data are thin", () => {
    const [thin, full] = [3, 400].map((visits) => learn(choices(visits), { discount: 0.5, baseline: ["old", "old"] }));
    expect([thin, full].map(byLabel)).toEqual([
      { common: "new", rare: "old" },
      { common: "new", rare: "new" },
    ]);
    expect(thin.improvement).toMatchObject({ verdict: "better", estimate: expect.closeTo(1, 9) });
  });

  it("assumes the best of a baseline's action that was never seen", () => {
    const rows = choices(400).filter(({ state, action }) => state === "common" || action === "new");
    const { improvement, warnings } = certify(rows, ["new", "new"], {
      discount: 0.5,
      initial: [0, 1],
      baseline: ["old", "old"],
    });
    expect(improvement.verdict).toBe("unproven");
    expect(warnings.join()).toMatch(/The baseline relies on pairs with next to no data/);
  });

  it('reads "logged" as the shares of the actions in the log', () => {
    expect(learn(choices(100), { discount: 0.5, baseline: "logged", ...FIRST_CLIMB }).improvement.baseline).toEqual([
      [0.5, 0.5],
      [0.8, 0.2],
    ]);
  });

  it("keeps it under the finite-sample guarantee until the gain is proven", () => {
    const verdicts = [300, 200_000].map(
      (steps) =>
        learn(simulate(machine, habit, { steps }), { mdp: machine, baseline: habit, finiteSample: true }).improvement
          .verdict,
    );
    expect(verdicts).toEqual(["same", "better"]);
  });
});

it.each([
  [{}, /no discount/],
  [{ mdp: machine, discount: 0.5 }, /discount does not go with mdp/],
  [{ discount: 0.8, holdout: 0.5 }, /Did you mean "holdOut"/],
  [{ discount: 0.8, holdOut: 1 }, /holdOut must lie between 0 and 1/],
  [{ discount: 0.8, level: 95 }, /confidence level must be/],
  [{ discount: 0.8, finiteSample: true }, /finiteSample needs a model/],
  [{ discount: 0.8, structure }, /structure ties the parameters of a model/],
  [{ discount: 0.8, worstCost: 19 }, /worstCost is 19, but a step with the cost 20 is known/],
  [{ discount: 0.8, worstReward: 0 }, /worstReward does not suit costs/],
  [{ discount: 0.8, worstCost: 50, support: "nominal" }, /does not go with support "nominal"/],
  [{ mdp: machine, structure, worstCost: 50 }, /does not go with tied parameters/],
  [{ mdp: machine, finiteSample: true, holdOut: 0.5 }, /uses the whole log/],
  [{ mdp: machine, baseline: "loged" }, /The baseline cannot be "loged". Did you mean "logged"/],
  [{ mdp: machine, baseline: ["wait"] }, /The baseline has 1 elements, but needs 10/],
])("refuses the options %#", (options, message) => {
  expect(() => learn(log, options)).toThrow(message);
});
