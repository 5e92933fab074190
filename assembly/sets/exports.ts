export { projectKernel } from "./projection";
export { groupScratchLength } from "./row-set";
export { projectPolicy } from "./simplex";
export { improveSweep, maximizePayoff, resetFloors, respondSweep } from "./sweeps";
