export { clearTerminals } from "./criterion";
export { proximalScratchLength, proximalStep } from "./proximal";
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
