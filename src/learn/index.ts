export { budgetShares } from "./budget.js";
export { confidenceSet } from "./confidence-set.js";
export { modelFromLog } from "./model-from-log.js";
export { simulate } from "./simulate.js";
export type * from "./types.js";
