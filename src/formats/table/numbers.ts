// Numbers as people and spreadsheets write them.
import type { TextFile } from "../text/file.js";
import { DecimalMark, markOf, otherMark } from "./decimal-mark.js";

const LONGEST = 400;
const PLAIN = /^[+-]?(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?$/i;
/** Digits, and a mark that three of them do not follow or that 0 precedes. Most other cells are like this. */
const SIMPLE = /^-?(0[.,]\d+|\d+[.,](\d{1,2}|\d{4,})|\d+)%?$/;
const AMBIGUOUS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
/** Groups of three digits, or of two and a last of three as in India. */
const GROUPED = /^[+-]?[1-9]\d{0,2}([.,' ])(?:\d{3}\1|\d{2}\1(?=\d{2,3}\1|\d{3}))*\d{3}(?:(?!\1)([.,])\d*)?$/;

/** Full-width forms, typographic dashes and special spaces, as ASCII. NFKC would also turn 10² into 102. */
function toAscii(text: string): string {
  return text
    .replace(/[\uff01-\uff5e]/g, (character) => String.fromCharCode(character.charCodeAt(0) - 0xfee0))
    .replace(/[\u2010-\u2014\u2212]/g, "-")
    .replace(/\s/g, " ")
    .replaceAll("’", "'")
    .replaceAll("\u2044", "/");
}

/** Whether a cell has the look of a number, in any spelling. It does not settle the value. */
export function looksNumeric(cell: string): boolean {
  return /^[(+\-\p{Sc} ]*[.,]?\d[\d.,' /]*(e[+-]?\d+)?[%\p{Sc} )]*$/iu.test(toAscii(cell.slice(0, LONGEST)).trim());
}

export class NumberReader {
  readonly mark: DecimalMark;
  private currency: string | undefined;
  private line = 0;

  /** `upcoming` gives the numbers of the rows at hand, in case an early one is ambiguous. */
  constructor(
    private readonly file: TextFile,
    upcoming: () => Iterable<string>,
  ) {
    this.mark = new DecimalMark(file, () => {
      for (const cell of upcoming()) {
        const text = toAscii(cell)
          .replace(/[()%\p{Sc}]/gu, "")
          .trim();
        if (text.length <= LONGEST && !AMBIGUOUS.test(text)) this.readPlain(text, false);
      }
    });
  }

  /** The number in a trimmed cell that is not empty, or NaN. In a `probability`, 1,000 cannot be a thousand. */
  read(text: string, line: number, probability: boolean): number {
    let value = Number(text);
    // Number also takes 0x10, 0b1 and 0o7.
    if (Number.isFinite(value) && !(text.charCodeAt(0) === 48 && text.charCodeAt(1) > 57)) {
      const clear = text.charCodeAt(0) === 48 || text.length < 5 || text.charCodeAt(text.length - 4) !== 46;
      if (clear ? this.mark.shown.point || !text.includes(".") : this.mark.trustsPoints) return value;
    }
    if (text.length > LONGEST) return Number.NaN;
    this.line = line;
    if (SIMPLE.test(text)) {
      const comma = text.includes(",");
      if (comma || text.includes(".")) this.mark.note(comma ? "comma" : "point");
      const plain = comma ? text.replace(",", ".") : text;
      value = Number(text.endsWith("%") ? `${plain.slice(0, -1)}e-2` : plain);
    } else value = this.readDecorated(toAscii(text), probability);
    return Number.isFinite(value) ? value : Number.NaN;
  }

  /** Takes off an accountant's minus, a currency symbol and a percent sign. */
  private readDecorated(given: string, probability: boolean): number {
    const symbol = probability ? undefined : /^[(+-]? ?(\p{Sc})|(\p{Sc})[)-]?$/u.exec(given)?.slice(1).join("");
    if (symbol && symbol !== (this.currency ?? symbol)) {
      throw this.file.error(`The amounts are in both ${this.currency} and ${symbol}. Use one currency.`, this.line);
    }
    this.currency ??= symbol;
    let text = symbol ? given.replace(/ ?\p{Sc} ?/u, "") : given;
    text = text.replace(/^\(([\d.,].*)\)$/, "-$1").replace(/^([\d.,].*)-$/, "-$1");
    if (text.endsWith("%")) return fromPercent(this.readPlain(text.slice(0, -1).trimEnd(), true));
    const parts = text.split("/");
    if (parts.length !== 2) return this.readPlain(text, probability);
    return this.readPlain(parts[0].trim(), false) / this.readPlain(parts[1].trim(), false);
  }

  private readPlain(text: string, small: boolean): number {
    if (AMBIGUOUS.test(text) && !small) return this.mark.resolve(text, this.line);
    if (PLAIN.test(text)) {
      if (/[.,]/.test(text)) this.mark.note(markOf(text));
      return Number(text.replace(",", "."));
    }
    const [match, separator, mark] = GROUPED.exec(text) ?? [];
    if (!match) return Number.NaN;
    if (mark) this.mark.note(markOf(mark));
    else if (/[.,]/.test(separator)) this.mark.note(otherMark(markOf(separator)));
    return Number(text.replaceAll(separator, "").replace(",", "."));
  }
}

/** `value` percent. Shifting the exponent gives 7% the very bits of 0.07, which dividing by 100 may not. */
export function fromPercent(value: number): number {
  const [digits, exponent] = value.toExponential().split("e");
  return Number(`${digits}e${Number(exponent) - 2}`);
}
