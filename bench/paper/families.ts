// True models, and ways to draw a log from each, on which a guarantee is easy to get wrong.
import { type Example, garnet, gridWorld, machineReplacement } from "../../src/examples/index.js";
import {
  confidenceSet,
  createMdp,
  type LearnOptions,
  type Log,
  type Mdp,
  type Observation,
  simulate,
  solve,
  type Transition,
  transitionsOf,
} from "../../src/index.js";
import { uniformGenerator } from "../../src/learn/random.js";

export interface Family {
  readonly name: string;
  readonly truth: Mdp;
  /** For `learn`. Without `mdp` it has the log alone. */
  readonly options: LearnOptions;
  draw(seed: number): Log;
}

const range = (length: number): number[] => Array.from({ length }, (_, index) => index);

/** What `learn` needs in order to work from the log alone, with the true model's labels and start. */
function alone({ discount, states, actions, initial }: Mdp): LearnOptions {
  return { discount, states, actions, initial };
}

/** The counts of one long run under a random policy, with `visits` for each pair on average. */
function run(name: string, { model, policy }: Example, visits: number, options: LearnOptions = {}): Family {
  const truth = createMdp(model);
  const steps = visits * truth.layout.pairAction.length;
  return {
    name: `${name}, ${visits} visits a pair`,
    truth,
    options: { mdp: truth, ...options },
    draw: (seed) => confidenceSet(truth, simulate(truth, policy, { steps, seed })).statistics.counts,
  };
}

/** Draws a fixed number of outcomes from each pair. */
function sampler(truth: Mdp, visits: (state: number, action: number) => number): (seed: number) => Observation[] {
  const { state, action, next, probability } = transitionsOf(truth);
  const { pairStart, pairCost, entryCost } = truth.layout;
  return (seed) => {
    const uniform = uniformGenerator(seed);
    return range(pairCost.length).flatMap((pair) => {
      const first = pairStart[pair];
      return range(visits(state[first], action[first])).map(() => {
        let entry = first;
        for (let left = uniform() - probability[entry]; left > 0 && entry + 1 < pairStart[pair + 1]; )
          left -= probability[++entry];
        const cost = pairCost[pair] + (entryCost?.[entry] ?? 0);
        return { state: state[entry], action: action[entry], next: next[entry], cost };
      });
    });
  };
}

function randomModel(states: number): Example {
  return { ...garnet({ states, actions: 4, successors: 5, discount: 0.9, objective: "cost" }), policy: "uniform" };
}

/** Each cost is the true one times a log-normal factor of mean 1, whose skewness is 6. */
function noisyCosts(): Family {
  const truth = createMdp(randomModel(10).model);
  const draw = sampler(truth, () => 40);
  return {
    name: "Skewed noisy costs, log alone",
    truth,
    options: { ...alone(truth), support: "nominal" },
    draw(seed) {
      const uniform = uniformGenerator(2 ** 32 + seed);
      const normal = (): number => Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform());
      return draw(seed).map((row) => ({ ...row, cost: (row.cost as number) * Math.exp(normal() - 0.5) }));
    },
  };
}

/** A held-out part of 200 visits misses a chance of 0.7% one time in four. The plain radius would then allow 0.68%. */
function catastrophe(): Family {
  const chance = 0.007;
  const transitions = [
    { state: "running", action: "push", next: "running", probability: 1 - chance, cost: 0 },
    { state: "running", action: "push", next: "wrecked", probability: chance, cost: 100 },
    { state: "running", action: "rest", next: "running", probability: 1, cost: 5 },
    { state: "wrecked", action: "rest", next: "running", probability: 1, cost: 5 },
  ];
  const truth = createMdp({ discount: 0.9, transitions, initial: [1, 0] });
  return { name: "A rare known catastrophe", truth, options: { mdp: truth }, draw: sampler(truth, () => 300) };
}

/** In each state one action is well known. Nine gambles, seen once or twice each, often look better and are worse. */
function gambles(): Family {
  const states = 10;
  const transitions = range(states).flatMap((state) =>
    range(10).flatMap((action): Transition[] => {
      const step = { state, action, next: (state + 1) % states, probability: 0.5 };
      return (action === 0 ? [1, 3] : [0, 8]).map((cost) => ({ ...step, cost }));
    }),
  );
  const truth = createMdp({ discount: 0.9, transitions });
  const draw = sampler(truth, (_, action) => (action === 0 ? 200 : 1 + (action % 2)));
  return { name: "Actions seen once or twice, log alone", truth, options: alone(truth), draw };
}

/** Each of many states earns while it lasts. The value is convex in each chance, so the estimate flatters. */
function selfLoops(): Family {
  const states = 200;
  const transitions = range(states).flatMap((state) => [
    { state, action: 0, next: state, probability: 0.7, cost: -1 },
    { state, action: 0, next: states, probability: 0.3, cost: -1 },
  ]);
  const truth = createMdp({ discount: 0.9, transitions });
  return { name: "200 self-loops, 20 visits each", truth, options: { mdp: truth }, draw: sampler(truth, () => 20) };
}

/** The values are nearly certain, and the start is not. */
function sampledStart(): Family {
  const transitions = range(3).map((state) => ({ state, action: 0, next: state, probability: 1, cost: state ** 3 }));
  const truth = createMdp({ discount: 0.5, transitions, initial: [0.6, 0.35, 0.05] });
  return {
    name: "The start from 60 episodes",
    truth,
    options: { mdp: createMdp({ discount: 0.5, transitions }) },
    draw: (seed) => simulate(truth, "uniform", { steps: 120, episodeLength: 2, seed }),
  };
}

/** The baseline is the optimum, but for every fourth state, where it takes the next action. */
function improvement(): Family {
  const example = randomModel(50);
  const baseline = solve(createMdp(example.model)).policy.map(
    (row, state) => (row.indexOf(1) + Number(state % 4 === 0)) % row.length,
  );
  return run("Gain over a baseline, Garnet 50", example, 50, { baseline });
}

export function families(): Family[] {
  const machine = machineReplacement();
  const models = {
    "Machine replacement": machine,
    "GridWorld 100": gridWorld({ size: 10 }),
    "Garnet 100": randomModel(100),
  };
  return [
    ...Object.entries(models).flatMap(([name, example]) => [10, 100].map((visits) => run(name, example, visits))),
    run("Tied machine replacement", machine, 10, { structure: machine.structure }),
    noisyCosts(),
    catastrophe(),
    gambles(),
    selfLoops(),
    sampledStart(),
    improvement(),
  ];
}
