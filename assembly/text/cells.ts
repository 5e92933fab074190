// Splits the clean rows of a table into cells, and reads those that are numbers.
// A row is clean if it has the expected number of cells, and its quotes only enclose whole cells within its line.
import { Floats, Integers } from "../memory";
import { byteAt, bytesAt, CAPACITY, COMMA, LINE_END, MINUS, NINE, PERCENT, POINT, QUOTE, SPACE, ZERO } from "./block";
import { countDigits, end, fractionDigits, readEight, readMarked, wholeDigits } from "./decimal";

/** What a cell holds. Its code is the kind's complement, ~kind, or else the id itself if the cell is one. */
export enum Cell {
  Text,
  /** The text of the cell above. */
  SameText,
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
const WINDOW: i32 = 64;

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

/** A bit for each line end, quote and delimiter among the 16 bytes from `at` on. */
function marksOf(at: i32, delimiter: v128): u64 {
  const bytes = bytesAt(at);
  const ends = v128.or(i8x16.eq(bytes, i8x16.splat(LINE_END)), i8x16.eq(bytes, i8x16.splat(QUOTE)));
  return u64(i8x16.bitmask(v128.or(ends, i8x16.eq(bytes, delimiter))));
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

/** Reads a cell that is no id, and gives its kind. */
function readOther(cell: i32, start: i32, stop: i32, otherMark: u8): Cell {
  let first = start;
  while (byteAt(first) === SPACE && first < stop) first++;
  const value = inline.always(readMarked(first, otherMark));
  if (isNaN(value) || end !== stop) return Cell.Text;
  NUMBERS[cell] = value;
  return inline.always(kindOfDecimal(first));
}

/** Whether the cell `above` has these bytes too, and the one that ends them. Labels and costs come in runs. */
function repeats(above: i32, start: i32, length: i32): bool {
  const other = STARTS[above];
  const low = i8x16.bitmask(i8x16.ne(bytesAt(start), bytesAt(other)));
  const high = i8x16.bitmask(i8x16.ne(bytesAt(start + 16), bytesAt(other + 16)));
  return ctz(low | (high << 16)) > length && ENDS[above] - other === length;
}

/** `above` is the cell in the row before, or negative. */
function readCell(cell: i32, above: i32, start: i32, stop: i32, otherMark: u8): void {
  const length = stop - start;
  const digits = inline.always(countDigits(start));
  let code = MOST_IDS;
  if (digits === length && u32(length - 1) < u32(MOST_ID_DIGITS) && (length === 1 || byteAt(start) !== ZERO))
    code = i32(inline.always(readEight(stop, length)));
  if (code >= MOST_IDS) {
    if (above >= 0 && inline.always(repeats(above, start, length))) {
      code = CODES[above] === ~Cell.Text ? ~Cell.SameText : CODES[above];
      NUMBERS[cell] = NUMBERS[above];
    } else code = byteAt(start) > NINE ? ~Cell.Text : ~inline.always(readOther(cell, start, stop, otherMark));
  }
  CODES[cell] = code;
  STARTS[cell] = start;
  ENDS[cell] = stop;
}

/**
 * Reads the row at `start` into the cells from `first` on. It gives the start of the next row, or −1 if not clean.
 * The marks of a whole window are found at once, so that no cell waits for the one before it to be read.
 */
function splitRow(start: i32, first: i32, columns: i32, delimiter: u8): i32 {
  const delimiters = i8x16.splat(delimiter);
  let at = start;
  let window = start - WINDOW;
  let marks: u64 = 0;
  for (let cell = first, last = first + columns - 1; cell <= last; cell++) {
    let quotes = 0;
    let stop: i32;
    let mark: u8;
    do {
      while (marks === 0) {
        window += WINDOW;
        marks = inline.always(marksOf(window, delimiters)) | (inline.always(marksOf(window + 16, delimiters)) << 16);
        marks |= inline.always(marksOf(window + 32, delimiters)) << 32;
        marks |= inline.always(marksOf(window + 48, delimiters)) << 48;
      }
      stop = window + i32(ctz(marks));
      marks &= marks - 1;
      mark = byteAt(stop);
      if (mark === QUOTE) quotes++;
    } while (mark === QUOTE || (quotes === 1 && mark !== LINE_END));
    if (mark !== (cell < last ? delimiter : LINE_END)) return -1;
    if (quotes > 0 && !(quotes === 2 && byteAt(at) === QUOTE && byteAt(stop - 1) === QUOTE)) return -1;
    const inset = quotes >> 1;
    inline.always(
      readCell(cell, cell - columns, at + inset, stop - inset, delimiter === COMMA && quotes === 0 ? POINT : COMMA),
    );
    at = stop + 1;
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
