export { describeModel } from "./model";
export { describeProximal, proximalStep } from "./proximal";
export {
  actionValues,
  addInflow,
  clearTerminals,
  completeKernel,
  packChanges,
  payoffGradient,
  payoffValue,
  playedCostSize,
  policyUpdate,
  scaleByState,
  subtractByState,
} from "./values";
