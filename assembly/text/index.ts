// The routines that read text. They are a module of their own, which only `robust-mdp/formats` holds.
export { countLineEnds, unifyAscii } from "./ascii";
export { blockAddress, blockCapacity } from "./block";
export { cellCodes, cellEnds, cellNumbers, cellStarts, rowStarts, splitRows } from "./cells";
export { decimalEnd, readDecimal } from "./decimal";
export { lineFields, lineStarts, lineValues, lineWords, mostFields, splitLines } from "./lines";
