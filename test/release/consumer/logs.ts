// Simulation, models from logs, and confidence sets.
import {
  budgetShares,
  type ConfidenceOptions,
  type ConfidenceSet,
  type ConfidenceStatistics,
  confidenceSet,
  evaluate,
  type Log,
  type LogModel,
  type LogModelOptions,
  modelFromLog,
  type Observation,
  type ObservationColumns,
  type PairShare,
  type PlainColumns,
  type SimulatedStep,
  type SimulationOptions,
  simulate,
  type UnvisitedPair,
} from "robust-mdp";
import { costs, labels, mdp, policy, readModel } from "./models.js";
import { structure } from "./solvers.js";

export const observations: Observation[] = [
  { state: "good", action: "run", next: "good", weight: 80, cost: 0, line: 2 },
  { state: "good", action: "run", next: "worn", weight: 12, cost: 0 },
  { state: "worn", action: "repair", next: "good", weight: 9, cost: 3 },
  { state: "worn", action: "repair", next: "worn", weight: 3, cost: 3 },
];
const columns: ObservationColumns = { state: [0, 0], action: [0, 0], next: [0, 1], weight: [8, 2], line: [2, 3] };
const logs: Log[] = [
  observations,
  new Set(observations),
  columns,
  [
    [[8, 2], null],
    [[1, 3], null],
  ],
];
const confidence: ConfidenceOptions[] = [
  { level: 0.9, shape: "likelihood", support: "full" },
  { shape: "ellipsoid" },
  { structure },
];
const fits: [Log, LogModelOptions][] = [
  [observations, { discount: 0.9 }],
  [observations, { discount: 0.9, support: "full", initial: [1, 0], costs, ...labels }],
  [columns, { discount: 0.9, rewards: [1, 0] }],
  [{ ...columns, cost: [1, 2] }, { discount: 0.9 }],
  [{ ...columns, reward: [1, 2] }, { discount: 0.9 }],
  [[{ state: "a", action: "go", next: "a", reward: 1 }], { discount: 0.9 }],
];
const simulation: SimulationOptions = { steps: 16, episodeLength: 8, seed: 1 };
export const steps: SimulatedStep[] = [...simulate(mdp, policy, simulation)];

function readStatistics(statistics: ConfidenceStatistics) {
  const { level, degreesOfFreedom, quantile, observations } = statistics;
  const numbers: Record<string, number> = { level, degreesOfFreedom, quantile, observations };
  const unvisited: readonly UnvisitedPair[] = statistics.unvisited;
  const counts: PlainColumns<"weight"> = statistics.counts;
  const estimate: PlainColumns<"probability"> = statistics.estimate;
  return {
    ...numbers,
    shape: statistics.shape satisfies string,
    unvisited: unvisited.map(({ state, action, known }): [string, string, boolean] => [state, action, known]),
    counts: [counts.state, counts.action, counts.next, counts.weight] satisfies number[][],
    estimate: [estimate.state, estimate.action, estimate.next, estimate.probability] satisfies number[][],
  };
}

function readSet(set: ConfidenceSet) {
  return { kind: set.kind, statistics: readStatistics(set.statistics), value: evaluate(mdp, policy, set).value };
}

function readFit(fit: LogModel) {
  const counts: readonly Observation[] = fit.counts;
  const assumptions: readonly string[] = fit.assumptions;
  const observed = confidenceSet(fit.mdp, counts).statistics.observations;
  return { mdp: readModel(fit.mdp), observed, assumptions: Array.isArray(assumptions) };
}

const learned = confidenceSet(mdp, observations);
const shares: PairShare[] = budgetShares(mdp, learned, [
  [[0.8, 0.2], null],
  [
    [0.25, 0.75],
    [0.7, 0.3],
  ],
]);

export const answers = {
  logs: logs.map((log) => readSet(confidenceSet(mdp, log))),
  options: confidence.map((options) => readSet(confidenceSet(mdp, observations, options))),
  modelFromLog: fits.map(([log, options]) => readFit(modelFromLog(log, options))),
  budgetShares: shares.map((pair): [string, string, number, number] => [
    pair.state,
    pair.action,
    pair.visits,
    pair.share,
  ]),
  simulate: steps.map(({ episode, step, state, action, next, cost, reward }) => ({
    counters: [episode, step] satisfies number[],
    labels: [state, action, next] satisfies string[],
    amount: (cost ?? reward) satisfies number | undefined,
  })),
};
