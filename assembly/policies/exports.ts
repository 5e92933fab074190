export { addRegrets, narrowBox, pourPolicy, raiseVisits, trimBox, visitScratchLength, writeCut } from "./box";
export { linearRisk, rateSwitches, solveMinimax, takeMinimaxWork } from "./minimax";
