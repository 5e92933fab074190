// A short text as a list of tokens, for the parsers of formulas and properties.
import { show } from "../../validation.js";

/** An unsigned decimal. */
export const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/i;

const TOKEN = new RegExp(`${NUMBER.source}|[$\\p{L}_][\\p{L}\\d_]*|"[^"]*"|<=>|[<>!]=|=>|&&|\\|\\||\\S`, "giu");
/** Keeps a parser's recursion off the end of the stack. */
const DEEPEST = 200;

export class Tokens {
  private readonly list: readonly string[];
  private at = 0;
  private depth = 0;

  /** `refuse` makes an error from the end of a sentence whose subject is the text. */
  constructor(
    text: string,
    readonly refuse: (problem: string) => Error,
  ) {
    this.list = text.match(TOKEN) ?? [];
  }

  /** The next token, or a later one. It is empty past the end. */
  peek(ahead = 0): string {
    return this.list[this.at + ahead] ?? "";
  }

  /** Passes the next token if it is one of these, and gives it. */
  take(...wanted: string[]): string | undefined {
    return wanted.includes(this.peek()) ? this.list[this.at++] : undefined;
  }

  match(pattern: RegExp): string | undefined {
    return pattern.test(this.peek()) ? this.list[this.at++] : undefined;
  }

  number(): number | undefined {
    const token = this.match(/^\.?\d/);
    return token === undefined ? undefined : Number(token);
  }

  require(token: string): void {
    if (!this.take(token)) throw this.expected(show(token));
  }

  finish(): void {
    if (this.peek() !== "") throw this.expected("its end");
  }

  nested<Value>(parse: () => Value): Value {
    if (++this.depth > DEEPEST) throw this.refuse("is nested too deeply");
    const value = parse();
    this.depth--;
    return value;
  }

  expected(what: string): Error {
    const token = this.peek();
    const found = token === "" ? "ends" : `has ${/^".*"$/.test(token) ? show(token.slice(1, -1)) : show(token)}`;
    return this.refuse(`${found} where ${what} should come`);
  }
}
