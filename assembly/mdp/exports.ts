export { clearTerminals } from "./criterion";
export { proximalScratchLength, proximalStep } from "./proximal";
export {
  actionValues,
  addInflow,
  completeKernel,
  packChanges,
  payoffGradient,
  payoffValue,
  playedCostSize,
  policyUpdate,
  scaleByState,
  subtractByState,
} from "./values";
