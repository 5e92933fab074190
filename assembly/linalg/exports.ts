export {
  assembleChain,
  contractionNorm,
  deflateChain,
  describeChain,
  factorChain,
  factorModel,
  multiplyChain,
} from "./chain";
export { solveDense } from "./dense";
export { factorEntries, factorSparse, orderChain, solveSparse } from "./sparse";
export { combine, copy, dot, fill, largestCombination } from "./vector";
