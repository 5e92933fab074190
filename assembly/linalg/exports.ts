export { combine, copy, dot, fill, largestCombination } from "./vector";
