export { budgetShares } from "./budget.js";
export { confidenceSet } from "./confidence-set.js";
export { certify, learn } from "./guarantee/index.js";
export type * from "./guarantee/types.js";
export { modelFromLog } from "./model-from-log.js";
export { simulate } from "./simulate.js";
export type * from "./types.js";
