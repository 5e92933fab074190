export { derivativeRightSides, encloseValue, expansionCosts, expansionResidual, mixingOnBox } from "./expansion";
export { evaluateDual, multiplierCount } from "./occupancy-dual";
export { chooseDualTarget, dualScratchLength, minimizeDual } from "./occupancy-minimizer";
export { boundBox, centerBox, measureReach } from "./relaxation";
export { splitIntoSquares } from "./squares";
