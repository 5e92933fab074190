export { piecesLength } from "./l1";
export { projectKernel } from "./projection";
export { queueLength } from "./queue";
export { groupScratchLength, takeVisits } from "./row-set";
export { projectPolicy } from "./simplex";
export { improveSweep, maximizePayoff, resetFloors, respondSweep, updateState } from "./sweeps";
