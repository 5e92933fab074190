// The routines of affine sets.
export { basePayoff, pullBackPairs, shiftRows } from "./directions";
export { hullWorkspaceLength, sweepAffineHull } from "./hull";
export { answersLength, maximizeOverRegion, saddleRowsLength } from "./oracle";
export { curveTableLength, regionMatrixLength, regionTableLength, regionVectorLength, takeRegionWork } from "./region";
export { addCurve, enterPolyhedron, projectOntoRegion, solveOracle } from "./solve";
