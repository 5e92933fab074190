export {
  linearOracle,
  type Member,
  nonRectangularity,
  type OracleAnswer,
  project,
  rectangularHull,
} from "./blocks/sets.js";
export {
  actionValues,
  type KernelGradient,
  kernelGradient,
  occupancy,
  policyGradient,
  stateValues,
} from "./blocks/values.js";
export { type ErrorCode, RobustMdpError } from "./errors.js";
export { policyAt } from "./horizon/plan.js";
export * from "./learn/index.js";
export { createMdp, withEvents } from "./model/create.js";
export { transitionsOf, withKernel } from "./model/kernel.js";
export type {
  CostTable,
  DenseTable,
  EventColumns,
  Events,
  EventsInput,
  EventTransition,
  Kernel,
  Mdp,
  ModelInput,
  OutcomeKey,
  PolicyInput,
  Reference,
  StepPolicy,
  Table,
  Transition,
  TransitionColumns,
  TransitionKey,
} from "./model/types.js";
export type * from "./sets/types.js";
export { evaluate, solve } from "./solvers/index.js";
export type * from "./solvers/types.js";
export { useWasmModule } from "./wasm/instance.js";
