// Lists of scenarios: how fast a long one is evaluated, and how close the branching comes to a proof.
import { garnet } from "../src/examples/index.js";
import type { ModelInput, ScenarioList, TransitionColumns } from "../src/index.js";
import { uniformGenerator } from "../src/learn/random.js";
import { atMost, built, type Group, type Measurements, measure, summarize, time } from "./harness.js";

const SHAPE = { actions: 4, successors: 5, discount: 0.9, objective: "cost" } as const;
/** A posterior has seen about this many steps from each pair. */
const VISITS = 10;
const LIMIT = 10;
const TOLERANCE = 0.01;
const FAMILIES = ["posterior", "unrelated"] as const;
const RISKS = { "worst case": 1, "CVaR 0.8": 0.8, mean: 0 };

/** Samples of a Dirichlet posterior around one Garnet model, or Garnet kernels that share only the costs. */
export function listOf(
  family: (typeof FAMILIES)[number],
  states: number,
  count: number,
  seed = 1,
): [ModelInput, ScenarioList] {
  const { model } = garnet({ ...SHAPE, states, seed });
  const own = model.transitions as TransitionColumns;
  const uniform = uniformGenerator(seed);
  const gamma = (shape: number): number => (shape > 0 ? gamma(shape - 1) - Math.log(1 - uniform()) : 0);
  const kernels = Array.from({ length: count }, (_, scenario): TransitionColumns => {
    if (family === "unrelated")
      return garnet({ ...SHAPE, states, seed: seed * count + scenario }).model.transitions as TransitionColumns;
    const probability = Float64Array.from(own.probability, (chance) => gamma(1 + Math.round(VISITS * chance)));
    for (let start = 0; start < probability.length; start += SHAPE.successors) {
      const row = probability.subarray(start, start + SHAPE.successors);
      const total = row.reduce((sum, mass) => sum + mass);
      row.set(row.map((mass) => mass / total));
    }
    return { ...own, probability };
  });
  return [model, { kind: "scenarios", kernels }];
}

export const scenarios: Group = {
  sides: {
    async ours() {
      const { createMdp, evaluate, solve } = await built();
      const measurements: Measurements = {};
      for (const family of FAMILIES) {
        const [large, long] = listOf(family, 100, 1000);
        const mdp = createMdp(large);
        measurements[family] = measure(() => evaluate(mdp, "uniform", long).value);
        const [model, list] = listOf(family, 20, 20);
        for (const [risk, cvar] of Object.entries(RISKS)) {
          const start = performance.now();
          const options = { deterministic: true, tolerance: TOLERANCE, timeLimit: LIMIT };
          const { bounds, value } = solve(createMdp(model), { ...list, cvar }, options);
          measurements[`${family}|${risk}`] = summarize(
            [performance.now() - start],
            (bounds.upper - bounds.lower) / value,
          );
        }
      }
      return measurements;
    },
  },

  report({ ours }) {
    const solved = Object.keys(ours).filter((key) => key.includes("|"));
    const tables = [
      {
        title: "Evaluating 1,000 scenarios of 100 states",
        header: ["Scenarios", "Time"],
        rows: FAMILIES.map((family) => [family, time(ours[family])]),
      },
      {
        title: "A deterministic policy for 20 scenarios of 20 states",
        header: ["Scenarios", "Objective", "Time", "Proven gap"],
        rows: solved.map((key) => [...key.split("|"), time(ours[key]), `${(100 * ours[key].answer).toFixed(2)}%`]),
      },
    ];
    const targets = [
      ...FAMILIES.map((family) => atMost(`1,000 ${family} scenarios`, ours[family].milliseconds, 200, " ms")),
      ...solved.map((key) =>
        atMost(`Gap after ${LIMIT} s: ${key.replace("|", ", ")}`, 100 * ours[key].answer, 100 * TOLERANCE, "%"),
      ),
    ];
    return { tables, targets };
  },
};
