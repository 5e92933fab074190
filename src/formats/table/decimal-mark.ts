// Which of point and comma is a file's decimal mark.
//
// "0,5" and "1.234,5" show it; "1,234" and "1.234" do not. Those follow what the other numbers show, and the file is
// refused if a later number contradicts that reading. With nothing to go by, a point is decimal and a comma refused.
import { show } from "../../validation.js";
import type { TextFile } from "../text/file.js";

export type Mark = "point" | "comma";

export const otherMark = (mark: Mark): Mark => (mark === "point" ? "comma" : "point");
export const markOf = (text: string): Mark => (text.includes(",") ? "comma" : "point");

const asDecimal = (text: string): number => Number(text.replace(",", "."));
const asThousands = (text: string): number => Number(text.replace(/[.,]/, ""));

/** The first ambiguous number that was read as if one mark were the decimal one. */
interface Guess {
  readonly text: string;
  readonly line: number;
}

export class DecimalMark {
  readonly shown = { point: false, comma: false };
  /** True once 1.234 is sure to be read as a decimal, so that no such number needs a look. */
  trustsPoints = false;
  private readonly guesses: Partial<Record<Mark, Guess>> = {};
  private lookedAhead = false;
  private warned = false;

  constructor(
    private readonly file: TextFile,
    /** Has the numbers of the next rows noted, so that an ambiguous first row does not decide alone. */
    private readonly lookAhead: () => void,
  ) {}

  /** Takes note of a number that shows its mark. */
  note(mark: Mark): void {
    const guess = this.guesses[otherMark(mark)];
    if (guess) throw this.refusal(guess);
    this.shown[mark] = true;
  }

  /** The value of a number such as 1,234 or 1.234. */
  resolve(text: string, line: number): number {
    const own = markOf(text);
    // The option may be meant for another file of the same run, so it settles these numbers and forbids no others.
    let mark = this.file.options.decimal;
    if (!mark) {
      if (!this.lookedAhead) this.lookAhead();
      this.lookedAhead = true;
      mark = this.shown[otherMark(own)] ? otherMark(own) : own;
      if (this.shown[otherMark(mark)] || this.guesses[otherMark(mark)]) throw this.refusal({ text, line });
      this.guesses[mark] ??= { text, line };
      if (mark !== own && !this.warned) {
        this.warned = true;
        this.file.warn(
          `${show(text)} was read as ${asThousands(text)}, since other numbers have a decimal ${mark}.`,
          line,
        );
      }
    }
    this.trustsPoints = mark === "point";
    return mark === own ? asDecimal(text) : asThousands(text);
  }

  /** Deals with guesses that the whole file never confirmed. */
  finish(delimiter: string): void {
    const { comma, point } = this.guesses;
    if (comma && !this.shown.comma) throw this.refusal(comma);
    if (point && !this.shown.point && delimiter === ";") {
      const advice = "If the point marks thousands, use --decimal comma.";
      this.file.warn(`${show(point.text)} was read as a decimal. ${advice}`, point.line);
    }
  }

  private refusal({ text, line }: Guess): Error {
    const advice = "Name the decimal mark: --decimal point or --decimal comma.";
    return this.file.error(`${show(text)} could be ${asDecimal(text)} or ${asThousands(text)}. ${advice}`, line);
  }
}
