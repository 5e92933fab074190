// Reads the plain lines of a model checker's file: whole numbers, then a decimal or an interval, and perhaps a word.
import { Floats, Integers } from "../memory";
import { byteAt, CAPACITY, CLOSE, COLON, COMMA, LINE_END, OPEN, SPACE, TAB } from "./block";
import { countDigits, end, readDecimal, readEight } from "./decimal";

/** The most whole numbers of a line: a state, a choice and a next state. */
const MOST_FIELDS: i32 = 3;
/** The shortest line is "0 1\n". One more is begun. */
const MOST_LINES: i32 = CAPACITY / 4 + 1;

const FIELDS = changetype<Integers>(memory.data(4 * MOST_FIELDS * MOST_LINES, 16));
const VALUES = changetype<Floats>(memory.data(16 * MOST_LINES, 16));
const WORDS = changetype<Integers>(memory.data(4 * MOST_LINES, 16));
const STARTS = changetype<Integers>(memory.data(4 * MOST_LINES, 16));

export function mostFields(): i32 {
  return MOST_FIELDS;
}

export function lineFields(): usize {
  return changetype<usize>(FIELDS);
}

/** Two for each line: the ends of its interval, or its decimal twice. */
export function lineValues(): usize {
  return changetype<usize>(VALUES);
}

/** Where each line's word starts. It runs to the line's end, so it is empty where there is none. */
export function lineWords(): usize {
  return changetype<usize>(WORDS);
}

/** Where each line starts, and after them where the first that was not read does. */
export function lineStarts(): usize {
  return changetype<usize>(STARTS);
}

function skipSpaces(start: i32): i32 {
  let at = start;
  while (byteAt(at) === SPACE || byteAt(at) === TAB) at++;
  return at;
}

/** Reads a decimal or `[lower, upper]`, and gives its end, or −1. */
function readValue(line: i32, start: i32): i32 {
  const isInterval = byteAt(start) === OPEN;
  const lower = readDecimal(start + i32(isInterval));
  if (isNaN(lower) || (isInterval && byteAt(end) !== COMMA)) return -1;
  const upper = isInterval ? readDecimal(inline.always(skipSpaces(end + 1))) : lower;
  if (isNaN(upper) || (isInterval && byteAt(end) !== CLOSE)) return -1;
  VALUES[2 * line] = lower;
  VALUES[2 * line + 1] = upper;
  return end + i32(isInterval);
}

/** Gives the start of the next line, or −1 if this one is not plain. */
function readLine(line: i32, start: i32, fields: i32, hasColon: bool, mayHaveWord: bool): i32 {
  let at = inline.always(skipSpaces(start));
  for (let field = 0; field < fields; field++) {
    const digits = inline.always(countDigits(at));
    at += digits;
    if (digits === 0 || digits > 8 || !(byteAt(at) === SPACE || byteAt(at) === TAB)) return -1;
    FIELDS[MOST_FIELDS * line + field] = i32(inline.always(readEight(at, digits)));
    at = inline.always(skipSpaces(at + 1));
  }
  if (hasColon) {
    if (byteAt(at) !== COLON) return -1;
    at = inline.always(skipSpaces(at + 1));
  }
  const valueEnd = inline.always(readValue(line, at));
  if (valueEnd < 0) return -1;
  at = inline.always(skipSpaces(valueEnd));
  WORDS[line] = at;
  const isWord = at > valueEnd && byteAt(at) !== COMMA && byteAt(at) !== CLOSE;
  if (mayHaveWord && isWord) while (byteAt(at) > SPACE) at++;
  return byteAt(at) === LINE_END ? at + 1 : -1;
}

/** Reads the plain lines from `start` on, and gives their number. The block has `length` bytes, and ends a line. */
export function splitLines(start: i32, length: i32, fields: i32, hasColon: bool, mayHaveWord: bool): i32 {
  let lines = 0;
  for (let at = start; at >= 0; lines++) {
    STARTS[lines] = at;
    at = at < length ? inline.always(readLine(lines, at, fields, hasColon, mayHaveWord)) : -1;
  }
  return lines - 1;
}
