// Splits the clean rows of a table into cells, and reads those that are numbers.
// A row is clean if it has the expected number of cells, and its quotes only enclose whole cells within its line.
import { Floats, Integers } from "../memory";
import { byteAt, bytesAt, CAPACITY, COMMA, LINE_END, MINUS, PERCENT, POINT, QUOTE, SPACE, ZERO } from "./block";
import { countDigits, end, fractionDigits, readEight, readMarked, wholeDigits } from "./decimal";

/** What a cell holds. Its code is the kind's complement, ~kind, or else the id itself if the cell is one. */
export enum Cell {
  Text,
  /** A number without a decimal mark. */
  Unmarked,
  Point,
  Comma,
  /** 1.234, where the point may mark thousands. */
  UnclearPoint,
}

/** An id is a whole number below this, in its plain spelling. */
const MOST_IDS: i32 = 1 << 22;
const MOST_ID_DIGITS: i32 = 7;

// A cell takes at least the byte that ends it.
const CODES = changetype<Integers>(memory.data(4 * CAPACITY, 16));
const STARTS = changetype<Integers>(memory.data(4 * CAPACITY, 16));
const ENDS = changetype<Integers>(memory.data(4 * CAPACITY, 16));
const NUMBERS = changetype<Floats>(memory.data(8 * CAPACITY, 16));
const ROW_STARTS = changetype<Integers>(memory.data(4 * (CAPACITY + 1), 16));

export function cellCodes(): usize {
  return changetype<usize>(CODES);
}

export function cellStarts(): usize {
  return changetype<usize>(STARTS);
}

export function cellEnds(): usize {
  return changetype<usize>(ENDS);
}

export function cellNumbers(): usize {
  return changetype<usize>(NUMBERS);
}

/** Where each row starts, and after them where the first that was not split does. */
export function rowStarts(): usize {
  return changetype<usize>(ROW_STARTS);
}

/** The first line end, quote or `closer` from `start` on. */
function findEnd(start: i32, closer: u8): i32 {
  let at = start - 16;
  let found = 0;
  while (found === 0) {
    at += 16;
    const bytes = bytesAt(at);
    const ends = v128.or(i8x16.eq(bytes, i8x16.splat(LINE_END)), i8x16.eq(bytes, i8x16.splat(QUOTE)));
    found = i8x16.bitmask(v128.or(ends, i8x16.eq(bytes, i8x16.splat(closer))));
  }
  return at + ctz(found);
}

/** The kind of the decimal that was read last, from `start`. Spellings that only look like this one are text. */
function kindOfDecimal(start: i32): Cell {
  const first = start + i32(byteAt(start) === MINUS);
  const fromZero = byteAt(first) === ZERO;
  if (fromZero && wholeDigits > 1) return Cell.Text;
  if (fractionDigits === 0) return Cell.Unmarked;
  const mark = first + wholeDigits;
  const isPoint = byteAt(mark) === POINT;
  if (fractionDigits !== 3 || fromZero) return isPoint ? Cell.Point : Cell.Comma;
  // The general reader rounds a long percentage with three decimals twice.
  if (wholeDigits > 3 && byteAt(end - 1) === PERCENT) return Cell.Text;
  if (wholeDigits > 3 || end > mark + 4) return isPoint ? Cell.Point : Cell.Comma;
  return isPoint ? Cell.UnclearPoint : Cell.Text;
}

/** Reads a cell that is no id, and gives its end. */
function readOther(cell: i32, start: i32, closer: u8): i32 {
  let first = start;
  while (byteAt(first) === SPACE && closer !== SPACE) first++;
  const value = inline.always(readMarked(first, closer === COMMA ? POINT : COMMA));
  if (isNaN(value) || !(byteAt(end) === closer || byteAt(end) === LINE_END)) {
    CODES[cell] = ~Cell.Text;
    return findEnd(start, closer);
  }
  CODES[cell] = ~inline.always(kindOfDecimal(first));
  NUMBERS[cell] = value;
  return end;
}

/** Reads the row at `start` into the cells from `first` on. It gives the start of the next row, or −1 if not clean. */
function splitRow(start: i32, first: i32, columns: i32, delimiter: u8): i32 {
  let at = start;
  for (let cell = first, last = first + columns - 1; cell <= last; cell++) {
    const quoted = byteAt(at) === QUOTE;
    const closer = quoted ? QUOTE : delimiter;
    if (quoted) at++;
    STARTS[cell] = at;
    const digits = inline.always(countDigits(at));
    const after = byteAt(at + digits);
    let id = MOST_IDS;
    if ((after === closer || after === LINE_END) && u32(digits - 1) < u32(MOST_ID_DIGITS)) {
      if (digits === 1 || byteAt(at) !== ZERO) id = i32(inline.always(readEight(at + digits, digits)));
    }
    if (id < MOST_IDS) {
      CODES[cell] = id;
      at += digits;
    } else at = readOther(cell, at, closer);
    ENDS[cell] = at;
    if (quoted && byteAt(at++) !== QUOTE) return -1;
    if (byteAt(at++) !== (cell < last ? delimiter : LINE_END)) return -1;
  }
  return at;
}

/** Splits the clean rows from `start` on, and gives their number. The block has `length` bytes, and ends a line. */
export function splitRows(start: i32, length: i32, columns: i32, delimiter: u8): i32 {
  let rows = 0;
  for (let at = start; at >= 0; rows++) {
    ROW_STARTS[rows] = at;
    at = at < length ? inline.always(splitRow(at, rows * columns, columns, delimiter)) : -1;
  }
  return rows - 1;
}
