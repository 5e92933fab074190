// The times that a column has had, by their bytes. A date and a time of day are kept apart, since each repeats alone.
import type { CleanRow } from "../table/clean-row.js";
import { code, isDigit } from "../text/ascii.js";
import { ABSENT, ByteMap } from "../text/byte-map.js";

const COLON = code(":");
/** More than the seconds of a day. Times that are finer than that hardly repeat. */
const MOST_KNOWN = 1 << 17;

/** Where the digits before the first colon start, or else `end`. */
function findClock(bytes: Uint8Array, start: number, end: number): number {
  let at = start;
  while (at < end && bytes[at] !== COLON) at++;
  if (at < end) while (at > start && isDigit(bytes[at - 1])) at--;
  return at;
}

export interface Time {
  day: number;
  offset: number;
}

export class KnownTimes {
  /** Each gives an index into `times`. */
  private readonly wholes = new ByteMap();
  private readonly dates = new ByteMap();
  private readonly clocks = new ByteMap();
  private readonly times: Time[] = [];

  constructor(private readonly column: number) {}

  /** Sets `time` if the cell's parts are known. */
  recall(row: CleanRow, time: Time): boolean {
    if (!row.locate(this.column)) return false;
    const { block, cellStart: start, cellEnd: end } = row;
    const split = findClock(block.bytes, start, end);
    const date = (split < end ? this.dates : this.wholes).get(block.words, start, split);
    const clock = split < end ? this.clocks.get(block.words, split, end) : date;
    if (date === ABSENT || clock === ABSENT) return false;
    time.day = this.times[date].day;
    time.offset = this.times[clock].offset;
    return true;
  }

  /** The cell must have no padding. */
  remember(row: CleanRow, { day, offset }: Time): void {
    if (this.times.length === MOST_KNOWN || !row.locate(this.column)) return;
    const { block, cellStart: start, cellEnd: end } = row;
    const split = findClock(block.bytes, start, end);
    const index = this.times.push({ day, offset }) - 1;
    const note = (map: ByteMap, from: number, to: number): void => {
      if (map.get(block.words, from, to) === ABSENT) map.add(block.words, from, to, index);
    };
    note(split < end ? this.dates : this.wholes, start, split);
    if (split < end) note(this.clocks, split, end);
  }
}
