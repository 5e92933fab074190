// Walks the lines of a model checker's file as bytes, so that a number or a known word makes no string.
import type { ErrorCode, RobustMdpError } from "../../errors.js";
import { show } from "../../validation.js";
import { type LineForm, type TextRoutines, textRoutines } from "../../wasm/text.js";
import { detach } from "../table/labels.js";
import { isDigit, ZERO } from "../text/ascii.js";
import { type Block, LINE_END, readBlocks } from "../text/blocks.js";
import type { TextFile } from "../text/file.js";
import { NUMBER } from "./tokens.js";

const TAB = 9;
const SPACE = 32;
const COMMA = 44;
const SLASH = 47;
const OPEN = 91;
const CLOSE = 93;

const DECIMAL = new RegExp(`^[+-]?${NUMBER.source}`, "i");
/** The list of a model's parameters is one line. */
const LONGEST_LINE = 1 << 26;

/** A cursor that rests on the start of a field, or on the end of its line. */
export class Scanner {
  /** Whole lines, each with its line end, so no loop needs to check for the end of the bytes. */
  block!: Block;
  bytes: Uint8Array = new Uint8Array(0);
  at = 0;
  line = 0;
  /** The ends of the value that was read last. They are equal unless it was an interval. */
  lower = 0.5;
  upper = 0.5;
  /** Undefined unless they hold this block. */
  private routines: TextRoutines | undefined;
  private firstField = 0;

  constructor(readonly file: TextFile) {}

  /** Calls `visit` for each line that is not blank. It must read the whole line. */
  async forEachLine(visit: () => void): Promise<void> {
    const checkLength = (waiting: number): void => {
      if (waiting > LONGEST_LINE) throw this.file.error("The line is too long to be a model's.", this.line + 1);
    };
    for await (const block of readBlocks(this.file.pieces(), checkLength)) this.scan(block, visit);
  }

  private scan(block: Block, visit: () => void): void {
    const routines = textRoutines();
    this.block = block;
    this.bytes = block.bytes;
    this.routines = routines?.load(block.bytes) ? routines : undefined;
    for (this.at = 0; this.at < block.bytes.length; this.at++) {
      this.line++;
      this.moveTo(this.at);
      if (this.ended) continue;
      visit();
      if (!this.ended) throw this.expected("the end of the line");
    }
  }

  /**
   * Offers this line and those after it to `take`, while they have this form and it accepts them. It finds a line's
   * value in `lower` and `upper`, its whole numbers with `field`, and the cursor on its word. False if none was taken.
   */
  takePlainLines(form: LineForm, take: () => boolean): boolean {
    const { routines, at: start, line } = this;
    const count = routines?.splitLines(start, form) ?? 0;
    if (!routines || count === 0) return false;
    const { values, words, starts } = routines.lines;
    let taken = 0;
    for (; taken < count; taken++) {
      this.line = line + taken;
      this.firstField = taken * routines.mostFields;
      this.lower = values[2 * taken];
      this.upper = values[2 * taken + 1];
      this.at = words[taken];
      if (!take()) break;
    }
    this.line = line + Math.max(0, taken - 1);
    this.at = taken > 0 ? starts[taken] - 1 : start;
    return taken > 0;
  }

  field(index: number): number {
    return (this.routines as TextRoutines).lines.fields[this.firstField + index];
  }

  get next(): number {
    return this.bytes[this.at];
  }

  get ended(): boolean {
    return this.bytes[this.at] === LINE_END;
  }

  get atDigit(): boolean {
    return isDigit(this.bytes[this.at]);
  }

  /** Moves to `place`, and past the spaces there. */
  moveTo(place: number): void {
    const { bytes } = this;
    let at = place;
    while (bytes[at] === SPACE || bytes[at] === TAB) at++;
    this.at = at;
  }

  /** Passes `byte` if it is next. */
  take(byte: number): boolean {
    if (this.bytes[this.at] !== byte) return false;
    this.moveTo(this.at + 1);
    return true;
  }

  /** Passes `word` if it is the next field. */
  takeWord(word: string): boolean {
    const { bytes, at } = this;
    for (let index = 0; index < word.length; index++) if (bytes[at + index] !== word.charCodeAt(index)) return false;
    if (bytes[at + word.length] > SPACE) return false;
    this.moveTo(at + word.length);
    return true;
  }

  /** Where the next field ends. */
  wordEnd(): number {
    const { bytes } = this;
    let end = this.at;
    while (bytes[end] !== SPACE && bytes[end] !== TAB && bytes[end] !== LINE_END) end++;
    return end;
  }

  /** Where `byte` next stands in this line, or else the line's end. */
  find(byte = LINE_END, from = this.at): number {
    const { bytes } = this;
    let end = from;
    while (bytes[end] !== byte && bytes[end] !== LINE_END) end++;
    return end;
  }

  text(start: number, end: number): string {
    return detach(this.block.text(start, end));
  }

  /** Reads the rest of the line. */
  rest(): string {
    const start = this.at;
    this.at = this.find();
    return this.text(start, this.at).trimEnd();
  }

  /** Reads a whole number, which a space or a colon must follow. `what` names it in an error. */
  integer(what: string): number {
    const { bytes } = this;
    let { at } = this;
    let value = 0;
    while (isDigit(bytes[at])) value = 10 * value + (bytes[at++] - ZERO);
    // The colon is the character after the digits.
    if (at === this.at || (bytes[at] > SPACE && bytes[at] !== ZERO + 10)) throw this.expected(what);
    this.moveTo(at);
    return value;
  }

  /** Reads the number of one of the model's `count` states. */
  state(count: number): number {
    const state = this.integer("the number of a state");
    if (state < count) return state;
    throw this.error(`There is no state ${state}: the states are numbered from 0 to ${count - 1}.`);
  }

  /** Reads a decimal, and stops right after it. NaN if there is none. */
  private decimal(): number {
    const { routines, at: start } = this;
    const plain = routines?.readDecimal(start) ?? Number.NaN;
    if (routines && !Number.isNaN(plain)) {
      this.at = routines.decimalEnd;
      return plain;
    }
    const text = DECIMAL.exec(this.text(start, this.wordEnd()))?.[0];
    this.at += text?.length ?? 0;
    // Adding 0 makes −0 plain.
    return Number(text) + 0;
  }

  private fraction(): number {
    const value = this.decimal();
    if (this.bytes[this.at] !== SLASH) return value;
    this.at++;
    return value / this.decimal();
  }

  /** Reads a decimal, a fraction, or an interval of them into `lower` and `upper`. If there is none, it stays put. */
  tryValue(): boolean {
    const start = this.at;
    let whole = true;
    if (this.take(OPEN)) {
      this.lower = this.fraction();
      this.moveTo(this.at);
      whole = this.take(COMMA);
      this.upper = this.fraction();
      this.moveTo(this.at);
      whole &&= this.bytes[this.at++] === CLOSE;
    } else this.lower = this.upper = this.fraction();
    const after = this.bytes[this.at];
    whole &&= Number.isFinite(this.upper - this.lower) && (after <= SPACE || after === COMMA || after === CLOSE);
    this.moveTo(whole ? this.at : start);
    return whole;
  }

  /** The same, where a value and then a space must come. */
  value(what: string): void {
    const start = this.at;
    if (this.tryValue() && this.next !== COMMA && this.next !== CLOSE) return;
    this.at = start;
    throw this.expected(what);
  }

  expected(what: string): RobustMdpError {
    const found = this.ended ? "the line ends" : `found ${show(this.text(this.at, this.wordEnd()))}`;
    return this.error(`Expected ${what}, but ${found}.`);
  }

  error(message: string, errorCode?: ErrorCode): RobustMdpError {
    return this.file.error(message, this.line, errorCode);
  }
}
