// Every kind of set, every method and option, and every field of a result.
import {
  type AffineSet,
  type Ball,
  type Bounds,
  type CriticMethod,
  type CriticOptions,
  type CustomSet,
  type DivergenceBall,
  evaluate,
  type IntervalSet,
  kernelGradient,
  linearOracle,
  type MaximumBall,
  type Member,
  type Method,
  type MethodParameters,
  type NormBall,
  nonRectangularity,
  type Options,
  type OracleAnswer,
  type PairWeights,
  type PlainUncertainty,
  type Progress,
  project,
  type Region,
  type Result,
  rectangularHull,
  type Scope,
  type Status,
  type Support,
  solve,
  transitionsOf,
  type Uncertainty,
} from "robust-mdp";
import { dense, mdp, policy, readKernel, wear } from "./models.js";

const scopes: Scope[] = ["pair", "state", "model"];
const supports: Support[] = ["nominal", "full"];
const ball: Ball = { radius: 0.1, scope: "state", support: "full", center: [{ ...wear, probability: 1 }] };
const pairWeights: PairWeights[] = [[[2, null], Float64Array.of(1, 3)], [{ state: "worn", action: 1, weight: 2 }]];
export const l1: NormBall = { kind: "l1", radius: 0.2, weights: [{ ...wear, weight: 2 }] };
const l2: NormBall = { kind: "l2", ...ball };
const linf: MaximumBall = { kind: "linf", ...ball };
const kl: DivergenceBall = { kind: "kl", radius: 0.05, weights: pairWeights[0] };
const burg: DivergenceBall = { kind: "burg", radius: 0.05, weights: pairWeights[1] };
const interval: IntervalSet = {
  kind: "interval",
  lower: [{ ...wear, probability: 0.05 }],
  upper: [{ ...wear, probability: 0.3 }],
  scope: "pair",
  support: "nominal",
};
const region: Region = {
  lower: [-0.05],
  upper: [0.3],
  inequalities: { matrix: [[1]], bounds: [0.25] },
  ellipsoid: { center: [0], matrix: [[1]], radius: 0.2 },
  likelihood: { center: [0], counts: dense, radius: 0.1 },
};
const direction = [
  { ...wear, weight: 1 },
  { ...wear, next: "good", weight: -1 },
];
export const structure: AffineSet = {
  kind: "affine",
  directions: [direction],
  region: { lower: [-0.1], upper: [0.8] },
};
const affine: AffineSet = { ...structure, region, scope: "model", center: [0.01] };
const plainSets: PlainUncertainty[] = [l1, l2, linf, kl, burg, interval, affine];
const custom: CustomSet = {
  kind: "custom",
  support: "nominal",
  project: (probability, nominal) => project(mdp, l1, { ...nominal, probability }).kernel.probability,
  maximize: (weight, { state, action, next }) =>
    linearOracle(mdp, l1, { state, action, next, weight }).kernel.probability,
};
const sets: (Uncertainty | null | undefined)[] = [...plainSets, custom, null, undefined];

const frankWolfe: MethodParameters = { maxIterations: 50, stepRule: "line-search", stationarity: 1e-9 };
const critics: CriticMethod[] = ["frank-wolfe", "langevin", "projected-gradient"];
const critic: CriticOptions = { method: "langevin", maxIterations: 5, stepSize: 0.01, inverseTemperature: 100 };
const methods: Method[] = ["auto", "global", "policy-iteration", "value-iteration", ...critics];
const tuned: Options[] = [
  { method: "frank-wolfe", ...frankWolfe },
  { method: "frank-wolfe", stepRule: "theorem", maxIterations: 5 },
  { method: "projected-gradient", stepSize: 0.1, stationarity: 1e-9 },
  { ...critic, seed: 3, timeLimit: 60, tolerance: 0.1 },
  { method: "actor-critic", maxIterations: 3, stepSize: 0.01, critic },
  ...critics.map((name): Options => ({ method: "actor-critic", maxIterations: 3, critic: name })),
];
const statuses: Status[] = ["optimal", "bounded", "stopped"];

const encloses = ({ lower, upper }: Bounds, value: number): boolean => lower <= value + 1e-7 && value - 1e-7 <= upper;

export function readResult(result: Result) {
  const [value, nominalValue, iterations]: number[] = [result.value, result.nominalValue, result.iterations];
  const [status, method]: [Status, Method] = [result.status, result.method];
  const objective: string = result.objective;
  const [states, actions]: (readonly string[])[] = [result.states, result.actions];
  const [policy, stateValues]: [number[][], number[]] = [result.policy, result.stateValues];
  const solution = { value, nominalValue, policy, stateValues, kernel: readKernel(result.kernel) };
  const run = { status, method, iterations: typeof iterations, enclosed: encloses(result.bounds, value) };
  return { ...solution, ...run, objective, states, actions };
}

export function readProgress({ iteration, seconds, value, bounds }: Progress) {
  const numbers: number[] = [iteration, seconds, value, bounds.lower, bounds.upper];
  return { finite: numbers.map(Number.isFinite), enclosed: encloses(bounds, value) };
}

const readMember = ({ kernel, parameters }: Member) => ({
  kernel: readKernel(kernel),
  parameters: parameters satisfies number[] | undefined,
});
const readOracle = ({ value, bound, ...member }: OracleAnswer) => ({
  numbers: [value, bound] satisfies number[],
  ...readMember(member),
});

const TIGHT: Options = { tolerance: 1e-9 };
const best = solve(mdp, l1, TIGHT);
const reports: Progress[] = [];
const stopped = solve(mdp, l1, { method: "value-iteration", onProgress: (progress) => reports.push(progress) < 1 });
const tied: NormBall = { kind: "l2", radius: 0.1, scope: "model" };
const gradient = kernelGradient(mdp, policy);

export const answers = {
  solve: readResult(best),
  evaluate: readResult(evaluate(mdp, policy, l1, TIGHT)),
  sets: sets.map((set) => [evaluate(mdp, policy, set).value, solve(mdp, set).value]),
  scopes: scopes.map((scope) => supports.map((support) => evaluate(mdp, policy, { ...l1, scope, support }).value)),
  methods: methods.map((method) => evaluate(mdp, policy, l1, { method })).map(({ method, value }) => [method, value]),
  tuned: tuned.map((each) => solve(mdp, l1, each)).map(({ method, bounds }) => [method, encloses(bounds, best.value)]),
  stopped: stopped.status === statuses[2],
  progress: readProgress(reports[0]),
  project: [project(mdp, l1, [{ ...wear, probability: 1 }]), project(mdp, affine, [1])].map(readMember),
  linearOracle: [linearOracle(mdp, tied, gradient), linearOracle(mdp, affine, direction)].map(readOracle),
  rectangularHull: [rectangularHull(tied), rectangularHull(tied, "state"), rectangularHull(tied, "pair")],
  nonRectangularity: [nonRectangularity(mdp, policy, tied), nonRectangularity(mdp, policy, tied, transitionsOf(mdp))],
};
