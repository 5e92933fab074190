// Characters as the bytes that the readers compare.

export const code = (character: string): number => character.charCodeAt(0);

export const ZERO = code("0");

export const isDigit = (byte: number): boolean => (byte - ZERO) >>> 0 < 10;
