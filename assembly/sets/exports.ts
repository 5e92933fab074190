export { describeOccupancyDual, evaluateDual } from "./occupancy-dual";
export { chooseDualTarget, minimizeDual } from "./occupancy-minimizer";
export { projectKernel } from "./projection";
export { describeQueue } from "./queue";
export { describeRowScratch, describeRowSet } from "./row-set";
export { projectPolicy } from "./simplex";
export { improveSweep, maximizePayoff, resetFloors, respondSweep } from "./sweeps";
