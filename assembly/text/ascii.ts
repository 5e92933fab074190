// ASCII text needs no decoding, only its line ends made "\n".
import { BLOCK, byteAt, bytesAt, LINE_END, RETURN } from "./block";

/** Copies the block onto itself with "\n" for "\r\n" and "\r", and gives its new length. */
function dropReturns(length: i32): i32 {
  let written = 0;
  for (let at = 0; at < length; ) {
    const bytes = bytesAt(at);
    const run = min(ctz(i8x16.bitmask(i8x16.eq(bytes, i8x16.splat(RETURN))) | 0x10000), length - at);
    // A whole vector may be stored only where it ends before the bytes that are still to be read.
    if (written + 16 <= at + run) v128.store(BLOCK + usize(written), bytes);
    else memory.copy(BLOCK + usize(written), BLOCK + usize(at), run);
    written += run;
    at += run;
    if (run === 16 || at === length) continue;
    store<u8>(BLOCK + usize(written++), LINE_END);
    at += at + 1 < length && byteAt(at + 1) === LINE_END ? 2 : 1;
  }
  return written;
}

/** Makes every line end of the block "\n", and gives its new length. It is −1 if the block is not all ASCII. */
export function unifyAscii(length: i32): i32 {
  v128.store(BLOCK + usize(length), i8x16.splat(0));
  let seen = i8x16.splat(0);
  let returns = seen;
  for (let at = 0; at < length; at += 16) {
    const bytes = bytesAt(at);
    seen = v128.or(seen, bytes);
    returns = v128.or(returns, i8x16.eq(bytes, i8x16.splat(RETURN)));
  }
  if (i8x16.bitmask(seen) !== 0) return -1;
  return v128.any_true(returns) ? dropReturns(length) : length;
}

export function countLineEnds(length: i32): i32 {
  v128.store(BLOCK + usize(length), i8x16.splat(0));
  let count = 0;
  for (let at = 0; at < length; at += 16) count += popcnt(i8x16.bitmask(i8x16.eq(bytesAt(at), i8x16.splat(LINE_END))));
  return count;
}
