export { clearTerminals } from "./criterion";
export { pairValues } from "./game";
export { liftValues } from "./lift";
export { reviseModel } from "./model";
export { proximalScratchLength, proximalStep } from "./proximal";
export { averagePairs } from "./step";
export { shareTies } from "./ties";
export {
  actionValues,
  addInflow,
  completeKernel,
  measureCosts,
  packChanges,
  payoffGradient,
  payoffValue,
  playedCostSize,
  policyUpdate,
  scaleByState,
  subtractByState,
} from "./values";
export { relaxValues } from "./walk";
