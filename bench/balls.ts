// The default method on a ball that a large model shares: the gap that it proves, and how long its default budget lasts.
import { garnet, gridWorld } from "../src/examples/index.js";
import type { Mdp, ModelInput, Result, Uncertainty } from "../src/index.js";
import { uniformGenerator } from "../src/learn/random.js";
import { atMost, built, figure, type Group, type Library, type Measurements, summarize, time } from "./harness.js";

const TASKS = ["evaluate", "solve"] as const;
const SIZES = [100, 2000, 10_000];
const LIMIT = 10;
/** Half the square of the normal 95% quantile: the radius for one degree of freedom. */
const LOG_RADIUS = 1.3528;
const LONGEST_DEFAULT = 3;
/** The answer that stands for the status "optimal". */
const OPTIMAL = -1;

const MODELS: Record<string, (states: number) => ModelInput> = {
  Garnet: (states) => garnet({ states, successors: 5, actions: 4, objective: "cost" }).model,
  GridWorld: (states) => gridWorld({ size: Math.round(Math.sqrt(states)) }).model,
};

/** The paper's confidence set from a log with this many visits to each pair. */
function loggedSet({ confidenceSet, transitionsOf }: Library, mdp: Mdp, visits: number): Uncertainty {
  const { state, action, next, probability } = transitionsOf(mdp);
  const { pairStart } = mdp.layout;
  const uniform = uniformGenerator(0);
  const weight = new Float64Array(state.length);
  for (let draw = 0; draw < visits * (pairStart.length - 1); draw++) {
    const pair = Math.floor(draw / visits);
    let entry = pairStart[pair];
    for (let left = uniform(); entry < pairStart[pair + 1] - 1 && left >= probability[entry]; entry++)
      left -= probability[entry];
    weight[entry]++;
  }
  return confidenceSet(mdp, { state, action, next, weight });
}

type SetMaker = (library: Library, mdp: Mdp) => Uncertainty;

const logBall =
  (visits: number): SetMaker =>
  (library, mdp) =>
    ({ ...loggedSet(library, mdp, visits), radius: LOG_RADIUS }) as Uncertainty;

/** Each with its target, in margins, and whether it must be "optimal" below the largest size. */
const SETS: Record<string, { readonly make: SetMaker; readonly most: number; readonly closes?: true }> = {
  "Log, 100 visits a pair": { make: logBall(100), most: 0.05, closes: true },
  "Log, 15 visits a pair": { make: logBall(15), most: 1 },
  "`kl` 0.2": { make: () => ({ kind: "kl", radius: 0.2, scope: "model" }), most: 2 },
  "`l2` 0.2": { make: () => ({ kind: "l2", radius: 0.2, scope: "model" }), most: 2 },
  "`l1` 0.5": { make: () => ({ kind: "l1", radius: 0.5, scope: "model" }), most: 1 },
};

/** Times one call. Its answer is the gap, in units of the margin |value − nominalValue|. */
function run(library: Library, task: string, mdp: Mdp, set: Uncertainty, timeLimit?: number): Measurements[string] {
  const start = performance.now();
  const { status, bounds, value, nominalValue }: Result =
    task === "solve" ? library.solve(mdp, set, { timeLimit }) : library.evaluate(mdp, "uniform", set, { timeLimit });
  const gap = (bounds.upper - bounds.lower) / Math.abs(value - nominalValue);
  return summarize([performance.now() - start], status === "optimal" ? OPTIMAL : gap);
}

function gapText(measurement: Measurements[string]): string {
  return measurement.answer === OPTIMAL
    ? `optimal in ${time(measurement)}`
    : String(Number(measurement.answer.toPrecision(2)));
}

const COLUMNS = Object.keys(MODELS).flatMap((model) => TASKS.map((task) => [model, task] as const));
const HEADINGS = COLUMNS.map(([model, task]) => `${model}, \`${task}\``);

export const balls: Group = {
  sides: {
    async ours() {
      const library = await built();
      const measurements: Measurements = {};
      for (const [name, { make }] of Object.entries(SETS)) {
        for (const states of SIZES) {
          for (const [model, task] of COLUMNS) {
            const mdp = library.createMdp(MODELS[model](states));
            measurements[[name, states, model, task].join("|")] = run(library, task, mdp, make(library, mdp), LIMIT);
          }
        }
      }
      return measurements;
    },
  },

  report({ ours }) {
    const lines = Object.entries(SETS).flatMap(([name, set]) =>
      SIZES.map((states) => ({
        name,
        states,
        set,
        cells: COLUMNS.map((column) => ours[[name, states, ...column].join("|")]),
      })),
    );
    const rows = lines.map(({ name, states, cells }) => [name, figure(states), ...cells.map(gapText)]);
    const targets = lines.map(({ name, states, set, cells }) => {
      const widest = Math.max(0, ...cells.map(({ answer }) => answer));
      const most = set.closes && states < Math.max(...SIZES) ? 0 : set.most;
      return atMost(`${name}, ${figure(states)} states: gap`, widest, most, " margins");
    });
    return { tables: [{ title: "Bounds for a shared ball", header: ["Set", "States", ...HEADINGS], rows }], targets };
  },
};

const BUDGET_CASES: readonly (readonly [string, number, SetMaker])[] = [
  ["Log, 100 visits a pair", 1000, logBall(100)],
  ["The paper's set from that log", 10_000, (library, mdp) => loggedSet(library, mdp, 100)],
  ["The paper's set from that log", 50_000, (library, mdp) => loggedSet(library, mdp, 100)],
  ["`kl` 0.2", 50_000, SETS["`kl` 0.2"].make],
];

export const budget: Group = {
  sides: {
    async ours() {
      const library = await built();
      const measurements: Measurements = {};
      for (const [name, states, make] of BUDGET_CASES) {
        for (const [model, task] of COLUMNS) {
          const mdp = library.createMdp(MODELS[model](states));
          measurements[[name, states, model, task].join("|")] = run(library, task, mdp, make(library, mdp));
        }
      }
      return measurements;
    },
  },

  report({ ours }) {
    const rows = BUDGET_CASES.map(([name, states]) => [
      name,
      figure(states),
      ...COLUMNS.map((column) => ours[[name, states, ...column].join("|")]).map((cell) =>
        cell.answer === OPTIMAL ? gapText(cell) : `${gapText(cell)} in ${time(cell)}`,
      ),
    ]);
    const longest = Math.max(...Object.values(ours).map(({ milliseconds }) => milliseconds / 1000));
    return {
      tables: [{ title: "The default budget", header: ["Set", "States", ...HEADINGS], rows }],
      targets: [atMost("The default budget, up to a million transitions", longest, LONGEST_DEFAULT, " s")],
    };
  },
};
