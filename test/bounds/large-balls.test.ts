// The bounds for a shared ball on models of 20 to 300 states, against a search that shares no code with them.
import { describe, expect, test } from "vitest";
import { PlayedGraph } from "../../src/bounds/ball/graph.js";
import { OccupancyBox } from "../../src/bounds/ball/occupancy-box.js";
import { createProver } from "../../src/bounds/index.js";
import { garnet, gridWorld } from "../../src/examples/index.js";
import { confidenceSet, createMdp, evaluate, simulate, solve } from "../../src/index.js";
import { readPolicy } from "../../src/model/policy.js";
import { openSet } from "../../src/sets/open.js";
import { Ellipsoid } from "../../src/wasm/ellipsoid.js";
import { Evaluator } from "../../src/wasm/evaluator.js";
import { Floats, withMemory } from "../../src/wasm/memory.js";
import { pick, range, seeded } from "../support/random.js";
import { SWEEPING, seeds } from "../support/sweep.js";
import { climb, distance, FAMILIES, multistart, randomProblem, solveChain, trapStart } from "./search.js";

const problemOf = (kind, seed) => {
  const random = seeded(100 * kind.length + seed + (kind === "l2" ? 50 : 0));
  const states = seed < 5 ? 20 + 4 * seed : seed % 7 === 0 ? 300 : pick(random, [20, 45, 100]);
  return { random, problem: randomProblem(random, kind, FAMILIES[seed % FAMILIES.length], states) };
};

/** The bound of the stages before branching, for an incumbent of this value that never improves. */
function deafBound({ mdp, policy, set }, value) {
  return withMemory(() => {
    const open = openSet(mdp, set);
    const incumbent = {
      policy: Floats.from(readPolicy(mdp, policy)),
      point: open.start,
      value,
      cutoff: value,
      offer() {},
    };
    const prover = createProver(open, incumbent);
    while (prover.step() && prover.hurrying);
    return prover.upper;
  });
}

/** The box after each of a few passes over the whole ball. */
function boxes({ mdp, policy: given, set }) {
  return withMemory(() => {
    const { model, hull, distance } = openSet(mdp, set);
    const policy = Floats.from(readPolicy(mdp, given));
    const graph = new PlayedGraph(model.layout, policy.view);
    const box = new OccupancyBox(new Evaluator(model), policy, graph, Infinity, set.kind === "l1");
    const ellipsoid = new Ellipsoid(hull, policy, graph.entries);
    ellipsoid.encloseBall(distance.bernstein);
    box.enclose(model.nominal, ellipsoid, 1);
    Array.from(box.estimate());
    return range(4, () => {
      Array.from(box.pass(() => true));
      return box.ends.view.slice();
    });
  });
}

describe.each(["l1", "l2", "kl", "burg"])("%s", (kind) => {
  test("a multistart search contradicts no bound, even one that was shown a poor incumbent", () => {
    let trapped = 0;
    for (const seed of seeds(20, 2).map((each) => each + 2)) {
      const { random, problem } = problemOf(kind, seed);
      const [{ value, kernel, visits }] = multistart(random, problem, SWEEPING ? 5 : 3);
      const slack = 1e-9 * Math.abs(value);
      expect(distance(problem, kernel), `seed ${seed}`).toBeLessThanOrEqual(problem.budget * (1 + 1e-9));
      const result = evaluate(problem.mdp, problem.policy, problem.set, { maxIterations: 60 });
      expect(result.bounds.upper, `seed ${seed}`).toBeGreaterThanOrEqual(value - slack);
      const margin = value - result.nominalValue;
      for (const below of [1e-3, 0.5]) {
        const bound = deafBound(problem, value - below * margin);
        expect(bound, `seed ${seed}`).toBeGreaterThanOrEqual(Math.max(value, result.value) - slack);
      }
      const [centers, costs] = ["center", "cost"].map((field) => problem.rows.map((row) => row[field]));
      const usual = solveChain(problem, centers, costs).visits;
      trapped += Number(visits.some((time, state) => time > 2 * usual[state] + 0.2));
    }
    // In some of these problems, the worst kernel more than doubles the time spent in a state.
    if (SWEEPING) expect(trapped).toBeGreaterThan(0);
  });

  test("the box holds the occupancy of members that aim at one state, and is not far wider", () => {
    const fills = [];
    for (const seed of seeds(15, 2)) {
      const { random, problem } = problemOf(kind, seed);
      const passes = boxes(problem);
      const center = problem.rows.map((row) => row.center);
      for (const sign of [1, 1, -1]) {
        const { state } = pick(random, problem.rows);
        const costs = problem.rows.map((row) => row.next.map(() => sign * Number(row.state === state)));
        const starts = sign > 0 ? [center, trapStart(problem, [state])] : [center];
        const most = Math.max(...starts.map((start) => climb(problem, start, costs, 4).value));
        const end = 2 * state + Number(sign > 0);
        for (const box of passes) expect(sign * box[end], `seed ${seed}`).toBeGreaterThanOrEqual(most - 1e-12);
        if (sign > 0) fills.push(most / passes.at(-1)[end]);
      }
    }
    if (SWEEPING) expect(fills.toSorted((left, right) => left - right)[fills.length >> 1]).toBeGreaterThan(0.4);
  });
});

const logBall = (mdp, steps) => ({
  ...confidenceSet(mdp, simulate(mdp, "uniform", { steps, episodeLength: 5 })),
  radius: 1.3528,
});

test.each([
  ["Garnet", garnet({ states: 400, actions: 3, successors: 5 }).model],
  ["GridWorld", gridWorld({ size: 20 }).model],
])("a log of a %s model with 400 states is solved to optimality", (_, model) => {
  const mdp = createMdp(model);
  const set = logBall(mdp, 160_000);
  expect(evaluate(mdp, "uniform", set).status).toBe("optimal");
  expect(solve(mdp, set, { tolerance: 1e-5 }).status).toBe("optimal");
});

test("self-loops that a log left only a few times do not spoil the bound", () => {
  const random = seeded(1);
  const states = 150;
  const transitions = range(states).flatMap((state) => {
    const others = [...range(4, () => Math.floor(states * random())), states + (state % 2)];
    const leaving = others.map((next) => ({
      state,
      action: 0,
      next,
      probability: 0.01,
      reward: Number(next === states),
    }));
    return [{ state, action: 0, next: state, probability: 0.95, reward: 0 }, ...leaving];
  });
  const mdp = createMdp({ discount: 0.999, transitions });
  const set = { kind: "burg", scope: "model", radius: 1.3528, weights: range(states + 2, () => [100]) };
  const { value, nominalValue } = evaluate(mdp, "uniform", set, { method: "frank-wolfe" });
  const bound = -deafBound({ mdp, policy: "uniform", set }, -value);
  expect(value - bound).toBeGreaterThanOrEqual(0);
  expect(value - bound).toBeLessThan(1.5 * (nominalValue - value));
});
