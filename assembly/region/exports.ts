// The kernels of affine sets.
export { basePayoff, describeDirections, pullBackPairs, shiftRows } from "./directions";
export { sweepAffineHull } from "./hull";
export { maximizeOverRegion } from "./oracle";
export { describeRegion, takeRegionWork } from "./region";
export { addCurve, enterPolyhedron, projectOntoRegion, solveOracle } from "./solve";
