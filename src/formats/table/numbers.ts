// Numbers as people and spreadsheets write them.
//
// "0,5" and "1.234,5" show a file's decimal mark; "1,234" and "1.234" do not. Those are read as decimals, and the
// file is refused if it turns out to use the other mark, or if a comma is never shown to be its mark.
import { show } from "../../validation.js";
import type { TextFile } from "../text/file.js";

type Mark = "point" | "comma";

const PLAIN = /^[+-]?(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?$/i;
const AMBIGUOUS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
/** Groups of three digits, or of two and a last of three as in India. */
const GROUPED = /^[+-]?[1-9]\d{0,2}([.,' ])(?:\d{3}\1|\d{2}\1(?=\d{2,3}\1|\d{3}))*\d{3}(?:(?!\1)([.,])\d*)?$/;

const other = (mark: Mark): Mark => (mark === "point" ? "comma" : "point");
const markOf = (text: string): Mark => (text.includes(",") ? "comma" : "point");

/** Full-width forms, typographic dashes and special spaces, as ASCII. NFKC would also turn 10² into 102. */
function toAscii(text: string): string {
  return text
    .replace(/[\uff01-\uff5e]/g, (character) => String.fromCharCode(character.charCodeAt(0) - 0xfee0))
    .replace(/[\u2010-\u2014\u2212]/g, "-")
    .replace(/\s/g, " ")
    .replaceAll("’", "'")
    .replaceAll("\u2044", "/");
}

export class NumberReader {
  private readonly shown = new Set<Mark>();
  private readonly assumed: Partial<Record<Mark, { readonly text: string; readonly line: number }>> = {};
  /** True once no number in JavaScript's own syntax can tell anything new. */
  private settled = false;
  private currency: string | undefined;
  private line = 0;

  constructor(private readonly file: TextFile) {}

  /** The number in a trimmed cell that is not empty, or NaN. In a `probability`, 1,000 cannot be a thousand. */
  read(text: string, line: number, probability: boolean): number {
    const value = Number(text);
    // Number also takes 0x10, 0b1 and 0o7.
    const decimal = Number.isFinite(value) && !(text.charCodeAt(0) === 48 && text.charCodeAt(1) > 57);
    if (decimal && (!text.includes(".") || (this.settled && !this.needsNote(text)))) return value;
    this.line = line;
    const general = text.length > 400 ? Number.NaN : this.readDecorated(toAscii(text), probability);
    return Number.isFinite(general) ? general : Number.NaN;
  }

  /** Refuses the file if a guess about a comma was never confirmed. */
  finish(delimiter: string): void {
    if (this.assumed.comma && !this.shown.has("comma")) throw this.ambiguity("comma");
    const { point } = this.assumed;
    if (point && delimiter === ";" && !this.shown.has("point")) {
      this.file.warn(
        `${show(point.text)} was read as a decimal. If the point marks thousands, use --decimal comma.`,
        point.line,
      );
    }
  }

  private needsNote(text: string): boolean {
    return !this.assumed.point && text.charCodeAt(text.length - 4) === 46 && text.charCodeAt(0) !== 48;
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
    if (text.endsWith("%")) {
      // Shifting the exponent gives 7% the very bits of 0.07, which dividing by 100 may not.
      return fromPercent(this.readPlain(text.slice(0, -1).trimEnd(), true));
    }
    const parts = text.split("/");
    if (parts.length !== 2) return this.readPlain(text, probability);
    return this.readPlain(parts[0].trim(), false) / this.readPlain(parts[1].trim(), false);
  }

  private readPlain(text: string, small: boolean): number {
    const { decimal } = this.file.options;
    if (AMBIGUOUS.test(text) && !small) {
      const mark = markOf(text);
      if (decimal === other(mark)) return Number(text.replace(/[.,]/, ""));
      this.assumed[mark] ??= { text, line: this.line };
      if (!decimal && this.shown.has(other(mark))) throw this.ambiguity(mark);
      if (decimal) this.show(mark, text);
      return Number(text.replace(",", "."));
    }
    if (PLAIN.test(text)) {
      if (/[.,]/.test(text)) this.show(markOf(text), text);
      return Number(text.replace(",", "."));
    }
    const [match, separator, mark] = GROUPED.exec(text) ?? [];
    if (!match) return Number.NaN;
    if (mark) this.show(markOf(mark), text);
    else if (/[.,]/.test(separator)) this.show(other(markOf(separator)), text);
    return Number(text.replaceAll(separator, "").replace(",", "."));
  }

  private show(mark: Mark, text: string): void {
    const { decimal } = this.file.options;
    // The option settles what is ambiguous. It may be meant for another file of the same run, so it forbids nothing.
    if (!decimal && this.assumed[other(mark)]) throw this.ambiguity(other(mark), text);
    this.shown.add(mark);
    if (mark === "point" && decimal !== "comma") this.settled = true;
  }

  private ambiguity(mark: Mark, witness?: string): Error {
    const { text, line } = this.assumed[mark] ?? { text: "", line: 0 };
    const readings = `${Number(text.replace(",", "."))} or ${Number(text.replace(/[.,]/, ""))}`;
    const reason = witness ? ` (line ${this.line} has ${show(witness)})` : "";
    return this.file.error(
      `${show(text)} could be ${readings}${reason}. Name the decimal mark: --decimal point or --decimal comma.`,
      line,
    );
  }
}

/** `value` percent. */
export function fromPercent(value: number): number {
  const [digits, exponent] = value.toExponential().split("e");
  return Number(`${digits}e${Number(exponent) - 2}`);
}
