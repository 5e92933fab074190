// A cursor over rows that the text routines have split. It makes a string only for a cell that is asked for as one.
import { Cell, type TextRoutines } from "../../wasm/text.js";
import { code as byteOf } from "../text/ascii.js";
import type { Block } from "../text/blocks.js";
import { ABSENT, ByteMap } from "../text/byte-map.js";
import type { DecimalMark } from "./decimal-mark.js";
import type { Header } from "./header.js";
import { IdMap } from "./id-map.js";
import { joinCells } from "./labels.js";

const [SPACE, QUOTE, HASH, BACKTICK, DELETE] = [...' "#`\x7f'].map(byteOf);
const isPrintable = (byte: number): boolean => byte > SPACE && byte < DELETE;

/** What the cells of one column were read as: whole numbers from 0, by the cell's id or else by its bytes. */
export class Readings {
  readonly byId = new IdMap();
  readonly byBytes = new ByteMap();
  /** The latest reading that was found by its bytes, and its line. */
  latest = ABSENT;
  line = -1;
}

/** Neighbouring cells of a row, by their places in it. */
interface Span {
  readonly first: number;
  readonly last: number;
}

/** A bit for each kind of cell whose number the mark leaves in no doubt. */
function settledKinds({ shown, trustsPoints }: DecimalMark): number {
  const points = (shown.point ? 1 << Cell.point : 0) | (trustsPoints ? 1 << Cell.unclearPoint : 0);
  return (1 << Cell.unmarked) | points | (shown.comma ? 1 << Cell.comma : 0);
}

export class CleanRow {
  private firstLine = 0;
  block!: Block;
  /** Where the cell lies that was located last. */
  cellStart = 0;
  cellEnd = 0;
  /** The numbers of the row and of its first cell, among those that were split. */
  index = 0;
  private first = 0;
  /** The cells of a row, its name included. */
  private readonly size: number;
  private readonly codes: Int32Array;
  private readonly starts: Int32Array;
  private readonly ends: Int32Array;
  private readonly numbers: Float64Array;
  /** By column: its place in a row. For one that is joined of several, it is negative. */
  private readonly places: Int32Array;
  /** By column: its cell or its parts, if those stand side by side. */
  private readonly spans: readonly (Span | undefined)[];
  private readonly keyBytes: Uint8Array;

  /** `skipped` is 1 where each row starts with a name. */
  constructor(
    private readonly routines: TextRoutines,
    private readonly header: Header,
    private readonly skipped: number,
  ) {
    const { names, joins } = header;
    ({ codes: this.codes, starts: this.starts, ends: this.ends, numbers: this.numbers } = routines.cells);
    this.size = names.length + skipped;
    const columns = [...names, ...joins].map((_, column) => header.partsOf(column).map((part) => part + skipped));
    this.places = Int32Array.from(columns, (parts) => (parts.length === 1 ? parts[0] : -1));
    this.spans = columns.map((parts) => {
      const [first, last] = [Math.min(...parts), Math.max(...parts)];
      return last - first < parts.length ? { first, last } : undefined;
    });
    this.keyBytes = new TextEncoder().encode(names[header.keyColumn]);
  }

  /** Splits the clean rows from `start` on, moves to the first, and gives their number. The block must be loaded. */
  split(block: Block, start: number, line = 0): number {
    this.block = block;
    this.firstLine = line;
    this.moveTo(0);
    return this.routines.splitRows(start, this.size, byteOf(this.header.delimiter));
  }

  moveTo(index: number): void {
    this.index = index;
    this.first = index * this.size;
  }

  get line(): number {
    return this.firstLine + this.index;
  }

  /** Where the next line starts. */
  get end(): number {
    return this.routines.cells.rowStarts[this.index + 1];
  }

  /** The cells as the CSV parser would give them. */
  record(): string[] {
    return Array.from({ length: this.size }, (_, place) => this.textAt(place));
  }

  private textAt(place: number): string {
    const cell = this.first + place;
    return this.codes[cell] >= 0 ? String(this.codes[cell]) : this.block.text(this.starts[cell], this.ends[cell]);
  }

  /** How many rows from this one on are sure to be data, up to `most`. */
  countData(most: number): number {
    const { codes, size, header } = this;
    // An id in the first cell and in the key's is no comment, and no name of a column.
    const key =
      this.skipped + header.width === size && !/^\d/.test(header.names[header.keyColumn]) ? header.keyColumn : -1;
    let count = 0;
    for (let first = this.first; count < most; count++, first += size)
      if (!(key >= 0 && (codes[first] | codes[first + key]) >= 0) && !this.isSurelyData(first)) break;
    return count;
  }

  /** False for a row that may be empty, a comment or the header again, or that has text in a column without a name. */
  private isSurelyData(first: number): boolean {
    const { codes, starts, ends, size, header } = this;
    for (let cell = first + this.skipped + header.width; cell < first + size; cell++)
      if (ends[cell] > starts[cell]) return false;
    const { bytes } = this.block;
    if (codes[first] < 0) {
      const opener = bytes[starts[first]];
      if (opener === HASH || opener === BACKTICK) return false;
      if (!this.startsPrintable(first) && !this.startsPrintable(first + this.skipped + header.width - 1)) return false;
    }
    const { keyBytes } = this;
    const key = first + header.keyColumn;
    if (ends[key] - starts[key] !== keyBytes.length) return true;
    for (let at = 0; at < keyBytes.length; at++) if (bytes[starts[key] + at] !== keyBytes[at]) return true;
    return false;
  }

  private startsPrintable(cell: number): boolean {
    return this.ends[cell] > this.starts[cell] && isPrintable(this.block.bytes[this.starts[cell]]);
  }

  /** The number of columns, the joined ones included. */
  get length(): number {
    return this.places.length;
  }

  cell(column: number): string {
    const place = this.places[column];
    if (place >= 0) return this.textAt(place);
    return place < 0 ? joinCells(this.header.partsOf(column).map((part) => this.cell(part))) : "";
  }

  /** False for a column that is joined of several. */
  locate(column: number): boolean {
    const place = this.places[column];
    if (!(place >= 0)) return false;
    this.cellStart = this.starts[this.first + place];
    this.cellEnd = this.ends[this.first + place];
    return true;
  }

  private codeOf(column: number): number {
    const place = this.places[column];
    return place >= 0 ? this.codes[this.first + place] : ~Cell.text;
  }

  /** Whether the cell is sure not to be empty. */
  isFilled(column: number): boolean {
    const place = this.places[column];
    return place >= 0 && (this.codes[this.first + place] >= 0 || this.startsPrintable(this.first + place));
  }

  /** The cell's number, if reading it as text would give the same and would show nothing new of the mark. Else NaN. */
  number(column: number, mark: DecimalMark): number {
    const code = this.codeOf(column);
    if (code >= 0) return code;
    return (settledKinds(mark) >> ~code) & 1 ? this.numbers[this.first + this.places[column]] : Number.NaN;
  }

  /** Fills `target` with those of the rows from this one on, while they lie in the range, and gives their count. */
  copyNumbers(column: number, mark: DecimalMark, least: number, most: number, target: Float64Array): number {
    const { codes, numbers, size } = this;
    const place = this.places[column];
    const settled = settledKinds(mark);
    let count = 0;
    for (let cell = this.first + place; place >= 0 && count < target.length; count++, cell += size) {
      const code = codes[cell];
      const value = code >= 0 ? code : numbers[cell];
      if (!(value >= least && value <= most && (code >= 0 || (settled >> ~code) & 1))) break;
      target[count] = value;
    }
    return count;
  }

  /** What such a cell was read as before, or `ABSENT`. */
  recall(column: number, readings: Readings): number {
    const id = this.codeOf(column);
    if (id >= 0) return readings.byId.get(id);
    const { line } = this;
    if (id !== ~Cell.sameText || readings.line !== line - 1 || readings.latest === ABSENT)
      readings.latest = this.recallBytes(this.first, this.spans[column], readings);
    readings.line = line;
    return readings.latest;
  }

  /** Fills `target` with the same for the rows from this one on. False if any is absent. */
  copyReadings(column: number, readings: Readings, target: Int32Array): boolean {
    const { codes, size } = this;
    const [place, span] = [this.places[column], this.spans[column]];
    let signs = 0;
    let reading = ABSENT;
    for (let count = 0, first = this.first; count < target.length; count++, first += size) {
      const id = place >= 0 ? codes[first + place] : -1;
      if (id >= 0) reading = readings.byId.get(id);
      else if (id !== ~Cell.sameText || count === 0) reading = this.recallBytes(first, span, readings);
      target[count] = reading;
      signs |= reading;
    }
    return signs >= 0;
  }

  private recallBytes(first: number, span: Span | undefined, { byBytes }: Readings): number {
    return span ? byBytes.get(this.block.words, this.startOf(first, span), this.ends[first + span.last]) : ABSENT;
  }

  remember(column: number, readings: Readings, reading: number): void {
    const id = this.codeOf(column);
    const span = this.spans[column];
    if (id >= 0) readings.byId.set(id, reading);
    else if (span)
      readings.byBytes.add(
        this.block.words,
        this.startOf(this.first, span),
        this.ends[this.first + span.last],
        reading,
      );
  }

  /** Several cells count from their opening quote, or `"a,",b` and `a,",b"` would have the same bytes. */
  private startOf(rowStart: number, { first, last }: Span): number {
    const start = this.starts[rowStart + first];
    return first < last && start > 0 && this.block.bytes[start - 1] === QUOTE ? start - 1 : start;
  }
}
