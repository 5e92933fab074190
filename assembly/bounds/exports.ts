export { derivativeRightSides, encloseValue, expansionCosts, expansionResidual } from "./expansion";
export { evaluateDual } from "./occupancy-dual";
export { chooseDualTarget, dualScratchLength, minimizeDual } from "./occupancy-minimizer";
export { boundBox, centerBox, measureReach } from "./relaxation";
