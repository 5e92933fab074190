// A cursor over rows that the text routines have split. It makes a string only for a cell that is asked for as one.
import { Cell, type TextRoutines } from "../../wasm/text.js";
import type { Block } from "../text/blocks.js";
import { ABSENT, ByteMap } from "../text/byte-map.js";
import type { DecimalMark } from "./decimal-mark.js";
import type { Header } from "./header.js";
import { IdMap } from "./id-map.js";
import { joinCells } from "./labels.js";

const [SPACE, QUOTE, HASH, BACKTICK, DELETE] = [...' "#`\x7f'].map((character) => character.charCodeAt(0));
const isPrintable = (byte: number): boolean => byte > SPACE && byte < DELETE;

/** What the cells of one column were read as: whole numbers from 0, by the cell's id or else by its bytes. */
export class Readings {
  readonly byId = new IdMap();
  readonly byBytes = new ByteMap();
}

/** Neighbouring cells of a row, by their places in it. */
interface Span {
  readonly first: number;
  readonly last: number;
}

export class CleanRow {
  line = 0;
  block!: Block;
  /** Where the cell lies that was located last. */
  cellStart = 0;
  cellEnd = 0;
  /** The numbers of the row and of its first cell, among those that were split. */
  private index = 0;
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
  split(block: Block, start: number): number {
    this.block = block;
    this.moveTo(0, 0);
    return this.routines.splitRows(start, this.size, this.header.delimiter.charCodeAt(0));
  }

  moveTo(index: number, line: number): void {
    this.index = index;
    this.first = index * this.size;
    this.line = line;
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
    return this.block.text(this.starts[this.first + place], this.ends[this.first + place]);
  }

  /** False for a row that may be empty, a comment or the header again, or that has text in a column without a name. */
  get isSurelyData(): boolean {
    const { codes, starts, ends, first, size, header } = this;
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
    return place >= 0 && (this.codes[this.first + place] !== ~Cell.text || this.startsPrintable(this.first + place));
  }

  /** The cell's number, if reading it as text would give the same and would show nothing new of the mark. Else NaN. */
  number(column: number, mark: DecimalMark): number {
    const code = this.codeOf(column);
    if (code >= 0) return code;
    const kind = ~code;
    const isSettled =
      kind === Cell.point
        ? mark.shown.point
        : kind === Cell.unmarked ||
          (kind === Cell.comma && mark.shown.comma) ||
          (kind === Cell.unclearPoint && mark.trustsPoints);
    return isSettled ? this.numbers[this.first + this.places[column]] : Number.NaN;
  }

  /** What such a cell was read as before, or `ABSENT`. */
  recall(column: number, readings: Readings): number {
    const id = this.codeOf(column);
    return id < 0 ? this.recallBytes(column, readings) : readings.byId.get(id);
  }

  private recallBytes(column: number, readings: Readings): number {
    const span = this.spans[column];
    return span
      ? readings.byBytes.get(this.block.words, this.startOf(span), this.ends[this.first + span.last])
      : ABSENT;
  }

  remember(column: number, readings: Readings, reading: number): void {
    const id = this.codeOf(column);
    const span = this.spans[column];
    if (id >= 0) readings.byId.set(id, reading);
    else if (span)
      readings.byBytes.add(this.block.words, this.startOf(span), this.ends[this.first + span.last], reading);
  }

  /** Several cells count from their opening quote, or `"a,",b` and `a,",b"` would have the same bytes. */
  private startOf({ first, last }: Span): number {
    const start = this.starts[this.first + first];
    return first < last && start > 0 && this.block.bytes[start - 1] === QUOTE ? start - 1 : start;
  }
}
