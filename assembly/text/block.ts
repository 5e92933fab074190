// The text at hand. This module's memory never grows, and a page that is not touched takes none of the system's.

/** The most bytes of a block. */
export const CAPACITY: i32 = 1 << 19;
/** Loads may reach this far past either end. */
const MARGIN: i32 = 64;

export const BLOCK: usize = memory.data(CAPACITY + 2 * MARGIN, 16) + MARGIN;

export const TAB: u8 = 9;
export const LINE_END: u8 = 10;
export const RETURN: u8 = 13;
export const SPACE: u8 = 32;
export const QUOTE: u8 = 34;
export const PERCENT: u8 = 37;
export const PLUS: u8 = 43;
export const COMMA: u8 = 44;
export const MINUS: u8 = 45;
export const POINT: u8 = 46;
export const ZERO: u8 = 48;
export const NINE: u8 = 57;
export const COLON: u8 = 58;
export const OPEN: u8 = 91;
export const CLOSE: u8 = 93;

export function blockAddress(): usize {
  return BLOCK;
}

export function blockCapacity(): i32 {
  return CAPACITY;
}

export function byteAt(at: i32): u8 {
  return load<u8>(BLOCK + usize(at));
}

/** The 16 bytes from `at` on. */
export function bytesAt(at: i32): v128 {
  return v128.load(BLOCK + usize(at));
}
