export { differenceCorners, weighDifference } from "./difference";
export { cutRadius, encloseL1Rows, encloseRows, sharpenRows } from "./ellipsoid";
export {
  improvePotentials,
  measureExcess,
  negatePotentials,
  savePotentials,
  totalsLength,
} from "./excess";
export { derivativeRightSides, encloseValue, expansionCosts, expansionResidual, mixingOnBox } from "./expansion";
export { remainder, splitGradient } from "./neighborhood";
export { evaluateDual, multiplierCount } from "./occupancy-dual";
export { chooseDualTarget, dualScratchLength, minimizeDual } from "./occupancy-minimizer";
export { packedRowsLength, packRows } from "./packed-rows";
export {
  beginBlock,
  blockLanes,
  isWhole,
  laneTableLength,
  makeWhole,
  setLane,
  sweepPotentials,
  takePotentialWork,
} from "./potentials";
export { boundBox, centerBox, measureReach } from "./relaxation";
export { splitIntoSquares } from "./squares";
