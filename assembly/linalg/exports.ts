export {
  assembleChain,
  chainRowsLength,
  contractionNorm,
  deflateChain,
  factorChain,
  factorModel,
  factorStartLength,
  multiplyChain,
} from "./chain";
export { denseLength, solveDense } from "./dense";
export { factorEntries, factorScratchLength, factorSparse, orderChain, solveSparse } from "./sparse";
export { combine, copy, dot, fill, largestCombination } from "./vector";
