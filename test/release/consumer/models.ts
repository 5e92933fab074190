// Models in every form, the building blocks, and errors.
import {
  actionValues,
  type CostTable,
  createMdp,
  type DenseTable,
  type ErrorCode,
  type Kernel,
  type KernelGradient,
  kernelGradient,
  type Mdp,
  type ModelInput,
  occupancy,
  type PolicyInput,
  policyGradient,
  type Reference,
  RobustMdpError,
  stateValues,
  type Table,
  type Transition,
  type TransitionColumns,
  type TransitionKey,
  transitionsOf,
  withKernel,
} from "robust-mdp";

export const dense: DenseTable = [
  [[0.9, 0.1], null],
  [[0.25, 0.75], Float64Array.of(0.8, 0.2)],
];
export const costs: CostTable = [
  [0, null],
  [2, 3],
];
export const labels = { states: ["good", "worn"], actions: ["run", "repair"] } as const;
export const mdp: Mdp = createMdp({ discount: 0.9, transitions: dense, costs, initial: [0.75, 0.25], ...labels });
export const policy: PolicyInput = [[1, 0], Float64Array.of(0.5, 0.5)];
export const wear: TransitionKey = { state: "good", action: 0, next: "worn" };

const list: Transition[] = [
  { ...wear, probability: 0.5, cost: 2 },
  { ...wear, next: "good", probability: 0.5, cost: 1 },
];
const columns: TransitionColumns = {
  state: [0, 0],
  action: [0, 0],
  next: Int32Array.of(0, 1),
  probability: [0.5, 0.5],
};
const inputs: ModelInput[] = [
  { discount: 0.5, transitions: list, ...labels },
  { discount: 0.5, transitions: [{ state: 0, action: 0, next: 0, probability: 1, reward: 3 }] },
  { discount: 0.5, transitions: { ...columns, cost: [1, 2] } },
  { discount: 0.5, transitions: { ...columns, reward: [1, 2] } },
  { discount: 0.5, transitions: dense, rewards: [1, 2] },
  { discount: 0.5, transitions: dense, costs: dense },
];
const choices: (Reference | null)[] = ["run", 1];
const tables: Table<"probability">[] = [dense, [{ ...wear, probability: 1 }], columns, transitionsOf(mdp)];

export function readModel(model: Mdp) {
  const [discount, objective]: [number, string] = [model.discount, model.objective];
  const [states, actions]: (readonly string[])[] = [model.states, model.actions];
  const initial: Float64Array = model.initial;
  return { discount, objective, states, actions, initial, values: stateValues(model, "uniform") };
}

export function readKernel(kernel: Kernel) {
  const [state, action, next]: Int32Array[] = [kernel.state, kernel.action, kernel.next];
  const probability: Float64Array = kernel.probability;
  return { state, action, next, probability };
}

function readGradient({ state, action, next, weight }: KernelGradient) {
  return readKernel({ state, action, next, probability: weight });
}

const codes: ErrorCode[] = [
  "invalid-model",
  "invalid-policy",
  "invalid-uncertainty",
  "empty-set",
  "invalid-option",
  "invalid-log",
  "invalid-file",
  "too-large",
  "numerical-failure",
  "unsupported-runtime",
];
const errors = codes.map((code) => new RobustMdpError(code, "message", { cause: "cause" }));

export const answers = {
  model: readModel(mdp),
  forms: inputs.map((input) => readModel(createMdp(input))),
  transitionsOf: readKernel(transitionsOf(mdp)),
  withKernel: tables.map((table) => stateValues(withKernel(mdp, table), policy)),
  stateValues: stateValues(mdp, choices) satisfies number[],
  actionValues: actionValues(mdp, policy) satisfies number[][],
  occupancy: occupancy(mdp, policy) satisfies number[],
  policyGradient: policyGradient(mdp, policy) satisfies number[][],
  kernelGradient: [kernelGradient(mdp, policy), kernelGradient(mdp, policy, { support: "full" })].map(readGradient),
  errors: errors.map((error) => [error instanceof Error, error.name, error.code, error.message, error.cause].join()),
};
