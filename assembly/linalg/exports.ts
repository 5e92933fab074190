export {
  assembleChain,
  contractionNorm,
  deflateChain,
  factorChain,
  factorModel,
  multiplyChain,
} from "./chain";
export { denseLength, solveDense } from "./dense";
export { factorEntries, factorSparse, orderChain, solveSparse } from "./sparse";
export { combine, copy, dot, fill, largestCombination } from "./vector";
