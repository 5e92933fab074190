// Walks the lines of a model checker's file as bytes, so that a number or a known word makes no string.
import type { ErrorCode, RobustMdpError } from "../../errors.js";
import { show } from "../../validation.js";
import type { TextFile } from "../text/file.js";
import { fromDigits, HEAD_DIGITS } from "./decimal.js";

export const code = (character: string): number => character.charCodeAt(0);

const TAB = 9;
const LINE_END = 10;
const SPACE = 32;
const PLUS = 43;
const COMMA = 44;
const MINUS = 45;
const POINT = 46;
const SLASH = 47;
const ZERO = 48;
const OPEN = 91;
const CLOSE = 93;
const LETTER_E = 101;
const LOWER_CASE = 32;

/** While the digits so far are below this, one more fits. */
const FULL_HEAD = 10 ** (HEAD_DIGITS - 1);
/** The list of a model's parameters is one line. */
const LONGEST_LINE = 1 << 26;
/** In UTF-8, one unit of a string takes at most this many bytes. */
const WIDEST = 3;

const isDigit = (byte: number): boolean => (byte - ZERO) >>> 0 < 10;
const encoder = new TextEncoder();
const decoder = new TextDecoder();

/** A cursor that rests on the start of a field, or on the end of its line. */
export class Scanner {
  /** Whole lines, each with its line end, so no loop needs to check for the end of the bytes. */
  bytes = new Uint8Array(0);
  at = 0;
  line = 0;
  /** The ends of the value that was read last. They are equal unless it was an interval. */
  lower = 0.5;
  upper = 0.5;

  constructor(readonly file: TextFile) {}

  /** Calls `visit` for each line that is not blank. It must read the whole line. */
  async forEachLine(visit: () => void): Promise<void> {
    let pending = "";
    for await (const chunk of this.file.text()) {
      const end = chunk.lastIndexOf("\n") + 1;
      if (end > 0) {
        this.scan(pending + chunk.slice(0, end), visit);
        pending = "";
      }
      pending += chunk.slice(end);
      if (pending.length > LONGEST_LINE) throw this.file.error("The line is too long to be a model's.", this.line + 1);
    }
    if (pending !== "") this.scan(`${pending}\n`, visit);
  }

  private scan(text: string, visit: () => void): void {
    if (this.bytes.length < WIDEST * text.length) this.bytes = new Uint8Array(2 * WIDEST * text.length);
    const { written } = encoder.encodeInto(text, this.bytes);
    for (this.at = 0; this.at < written; this.at++) {
      this.line++;
      this.moveTo(this.at);
      if (this.ended) continue;
      visit();
      if (!this.ended) throw this.expected("the end of the line");
    }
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
    return decoder.decode(this.bytes.subarray(start, end));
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
    const { bytes, at: start } = this;
    let at = bytes[start] === MINUS || bytes[start] === PLUS ? start + 1 : start;
    const first = at;
    let point = -1;
    let head = 0;
    let tail = 0;
    let tailDigits = 0;
    for (; ; at++) {
      const byte = bytes[at];
      if (!isDigit(byte)) {
        if (byte !== POINT || point >= 0) break;
        point = at;
      } else if (head < FULL_HEAD) head = 10 * head + (byte - ZERO);
      else {
        tail = 10 * tail + (byte - ZERO);
        tailDigits++;
      }
    }
    if (at === first + (point < 0 ? 0 : 1)) return Number.NaN;
    let exponent = point < 0 ? 0 : point + 1 - at;
    if ((bytes[at] | LOWER_CASE) === LETTER_E) {
      const sign = bytes[++at];
      if (sign === MINUS || sign === PLUS) at++;
      if (!isDigit(bytes[at])) return Number.NaN;
      let power = 0;
      while (isDigit(bytes[at])) power = 10 * power + (bytes[at++] - ZERO);
      exponent += sign === MINUS ? -power : power;
    }
    this.at = at;
    const value = fromDigits(head, tail, tailDigits, exponent);
    if (Number.isNaN(value)) return Number(this.text(start, at));
    return bytes[start] === MINUS ? 0 - value : value;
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
