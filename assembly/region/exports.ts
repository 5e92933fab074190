// The kernels of affine sets.
export { basePayoff, describeDirections, pullBackPairs, shiftRows } from "./directions";
export { derivativeRightSides, describeExpansion, encloseValue, expansionCosts, expansionResidual } from "./expansion";
export { sweepAffineHull } from "./hull";
export { maximizeOverRegion } from "./oracle";
export { describeRegion, takeRegionWork } from "./region";
export { boundBox, centerBox, measureReach } from "./relaxation";
export { addCurve, enterPolyhedron, projectOntoRegion, solveOracle } from "./solve";
