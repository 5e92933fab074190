// The hash of the tables that are keyed by integers. Its high bits are the good ones.

/** 2³² over the golden ratio. */
const MULTIPLIER = 0x9e3779b1 | 0;

/** The hash after one more 32-bit word. It starts at 0. */
export function mix(hash: number, word: number): number {
  return Math.imul(hash ^ (hash >>> 15) ^ word, MULTIPLIER);
}
