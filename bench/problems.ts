// Whole calls of the built package: each distance at each scope, slowly mixing models, and the paper's experiments.
import { garnet, gridWorld, gridWorldEllipsoid, machineReplacement } from "../src/examples/index.js";
import type { Options, Result } from "../src/index.js";
import {
  atMost,
  built,
  expectAnswer,
  figure,
  type Group,
  type Library,
  type Measurements,
  measure,
  type Target,
  time,
} from "./harness.js";
import { grid, queue } from "./slow-models.js";

function optimal({ value, status }: Result): number {
  if (status !== "optimal") throw new Error(`The status is ${status}.`);
  return value;
}

const RADII = { l1: 0.2, l2: 0.1, kl: 0.005, burg: 0.005, linf: 0.003 } as const;
const KINDS = ["l1", "l2", "kl", "burg", "linf"] as const;

export const distances: Group = {
  sides: {
    async ours() {
      const { createMdp, evaluate, solve } = await built();
      const mdp = createMdp(garnet({ states: 100 }).model);
      const measurements: Measurements = {};
      for (const kind of KINDS) {
        const radius = RADII[kind];
        for (const scope of ["pair", "state"] as const) {
          const set = { kind, radius, scope };
          const name = `${kind} ${scope}`;
          measurements[name] = measure(() => optimal(solve(mdp, set)));
          // Another method, and another operator, must agree on the policy's worst case.
          const check = evaluate(mdp, solve(mdp, set).policy, set, { method: "frank-wolfe" });
          expectAnswer(name, measurements[name], check.value, 1e-5);
        }
        const set = { kind, radius, scope: "model" } as const;
        measurements[`${kind} model`] = measure(() => evaluate(mdp, "uniform", set, { method: "frank-wolfe" }).value);
        const check = evaluate(mdp, "uniform", set, { method: "projected-gradient" });
        expectAnswer(`${kind} model`, measurements[`${kind} model`], check.value, 1e-4);
      }
      return measurements;
    },
  },

  report({ ours }) {
    const header = ["Set", "Radius", "`solve`, pair", "`solve`, state", "Frank-Wolfe `evaluate`, model"];
    const rows = KINDS.map((kind) => [
      `\`${kind}\``,
      String(RADII[kind]),
      ...["pair", "state", "model"].map((scope) => time(ours[`${kind} ${scope}`])),
    ]);
    const targets = ["l2", "kl", "burg"].map((kind) =>
      atMost(`\`solve\`, 100 × 100, \`${kind}\` by state`, ours[`${kind} state`].milliseconds, 100, " ms"),
    );
    return { tables: [{ title: "Each distance at each scope", header, rows }], targets };
  },
};

const SLOW_MODELS = {
  "Queue, 100,000 states, γ = 0.999": () => queue(100_000, 0.999),
  "Queue, 100,000 states, γ = 0.9999": () => queue(100_000, 0.9999),
  "GridWorld, 100 × 100, γ = 0.999": () => grid(100, 0.999),
  "GridWorld, 300 × 300, γ = 0.999": () => grid(300, 0.999),
};

/** A status of "optimal" is the check: it rests on the Bellman residual, not on the linear solver. */
export const slow: Group = {
  sides: {
    async ours() {
      const { createMdp, evaluate, solve } = await built();
      const set = { kind: "l1", radius: 0.05 } as const;
      const measurements: Measurements = {};
      for (const [name, build] of Object.entries(SLOW_MODELS)) {
        const mdp = createMdp(build());
        measurements[`${name} nominal`] = measure(() => optimal(evaluate(mdp, "uniform")));
        measurements[`${name} evaluate`] = measure(() => optimal(evaluate(mdp, "uniform", set)));
        measurements[`${name} solve`] = measure(() => optimal(solve(mdp, set)));
      }
      return measurements;
    },
  },

  report({ ours }) {
    const rows = Object.keys(SLOW_MODELS).map((name) => [
      name,
      ...["nominal", "evaluate", "solve"].map((task) => time(ours[`${name} ${task}`])),
    ]);
    const header = ["Model", "`evaluate`, no set", "`evaluate`, `l1` 0.05", "`solve`, `l1` 0.05"];
    return { tables: [{ title: "Slowly mixing models", header, rows }] };
  },
};

interface Experiment {
  readonly name: string;
  /** The most milliseconds that it should take. */
  readonly target?: number;
  /** How near the answer must come to the best value. */
  readonly tolerance: number;
  prepare(library: Library): { work: () => Result; best: number };
}

/** The worst cases of the ellipsoids, from an independent Frank-Wolfe in NumPy. */
const ELLIPSOIDS = [
  [0.01, 6.191554],
  [0.1, 6.854622],
  [1, 8.351218],
  [10, 11.511259],
];
const LANGEVIN = { method: "langevin", inverseTemperature: 160, stepSize: 0.8, maxIterations: 100 } as const;
const ACTOR_CRITIC: Options = {
  method: "actor-critic",
  maxIterations: 100,
  stepSize: 0.05,
  critic: { method: "langevin", maxIterations: 50, stepSize: 0.07, inverseTemperature: 450 },
};

function ellipsoidExperiment([bound, best]: number[], options: Options): Experiment {
  const noisy = options.method === "langevin";
  return {
    name: `GridWorld ellipsoid ${bound}, ${noisy ? "100 Langevin steps" : "Frank-Wolfe"}`,
    target: noisy ? 30 : 5,
    tolerance: noisy ? 0.01 : 1e-6,
    prepare({ createMdp, evaluate }) {
      const [mdp, set] = [createMdp(gridWorld().model), gridWorldEllipsoid(bound)];
      return { work: () => evaluate(mdp, "uniform", set, options), best };
    },
  };
}

function garnetExperiment(states: number, options: Options): Experiment {
  return {
    name: `Garnet ${states}, ${options.method === "frank-wolfe" ? "Frank-Wolfe" : "projected gradient"}`,
    tolerance: 1e-3,
    prepare({ createMdp, evaluate }) {
      const { model, policy } = garnet({ states, discount: 0.6, objective: "cost", policyLevels: 10 });
      const [mdp, set] = [createMdp(model), { kind: "l1", radius: 5, scope: "state" } as const];
      return { work: () => evaluate(mdp, policy, set, options), best: optimal(evaluate(mdp, policy, set)) };
    },
  };
}

function machineExperiment(parameters: 5 | 25): Experiment {
  return {
    name: `Machine replacement, ${parameters} parameters, 100 × 50 steps`,
    target: 50,
    tolerance: 0.2,
    prepare({ confidenceSet, createMdp, simulate, solve }) {
      const { model, policy, structure } = machineReplacement();
      const mdp = createMdp(model);
      const log = simulate(mdp, policy, { steps: 2500 });
      const set = confidenceSet(mdp, log, { shape: "ellipsoid", structure: parameters === 5 ? structure : undefined });
      return { work: () => solve(mdp, set, ACTOR_CRITIC), best: solve(mdp, set, { tolerance: 0.05 }).value };
    },
  };
}

const EXPERIMENTS = [
  ...ELLIPSOIDS.map((ellipsoid) => ellipsoidExperiment(ellipsoid, { method: "frank-wolfe" })),
  ...ELLIPSOIDS.map((ellipsoid) => ellipsoidExperiment(ellipsoid, LANGEVIN)),
  ...[100, 400].flatMap((states) => [
    garnetExperiment(states, { method: "frank-wolfe" }),
    garnetExperiment(states, { method: "projected-gradient", stationarity: 2e-5 }),
  ]),
  machineExperiment(5),
  machineExperiment(25),
];

export const paper: Group = {
  sides: {
    async ours() {
      const library = await built();
      const measurements: Measurements = {};
      for (const { name, tolerance, prepare } of EXPERIMENTS) {
        const { work, best } = prepare(library);
        measurements[name] = measure(() => work().value, 400);
        expectAnswer(name, measurements[name], best, tolerance);
      }
      return measurements;
    },
  },

  report({ ours }) {
    const rows = EXPERIMENTS.map(({ name }) => [name, time(ours[name]), figure(ours[name].answer)]);
    const targets = EXPERIMENTS.flatMap(({ name, target }): Target[] =>
      target ? [atMost(name, ours[name].milliseconds, target, " ms")] : [],
    );
    return { tables: [{ title: "The paper's experiments", header: ["Run", "Time", "Value"], rows }], targets };
  },
};
