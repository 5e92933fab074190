export { assembleChain, factorChain, stepChain, substituteChain } from "./chain";
export { combine, copy, dot, fill, largestCombination } from "./vector";
