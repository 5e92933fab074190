// An open file: its text, and messages that name it.
import { type ErrorCode, RobustMdpError } from "../../errors.js";
import { Checker, isRecord, show } from "../../validation.js";
import type { ReadOptions, Source } from "../types.js";
import { readBytes } from "./bytes.js";
import { decodeText } from "./decode.js";

const check = new Checker("invalid-option");

/** How much text is looked at to find the format and the header. */
const HEAD = 1 << 16;

export class TextFile {
  /** The start of the text: all of it, or at least `HEAD` characters. */
  head = "";
  readonly name: string | undefined;
  private readonly rest: AsyncGenerator<string>;

  private constructor(
    source: Source,
    readonly options: ReadOptions,
  ) {
    this.name = options.name ?? (isRecord(source) && typeof source.name === "string" ? source.name : undefined);
    const fault = (message: string, line?: number): RobustMdpError => this.error(message, line);
    this.rest = decodeText(readBytes(source, fault), options.encoding, fault, (message) => this.warn(message));
  }

  /** Opens a source, runs `read` and closes it. `extraOptions` are the keys that this reader adds to `ReadOptions`. */
  static async read<Value>(
    source: Source,
    options: ReadOptions,
    extraOptions: readonly string[],
    read: (file: TextFile) => Promise<Value>,
  ): Promise<Value> {
    checkOptions(options, extraOptions);
    const file = new TextFile(source, options);
    try {
      while (file.head.length < HEAD) {
        const { done, value } = await file.rest.next();
        if (done) break;
        file.head += value;
      }
      file.head = file.head.replace(/^\ufeff+/, "");
      if (file.head.length < HEAD && file.head.trim() === "") throw file.error("The file is empty.");
      return await read(file);
    } finally {
      await file.rest.return(undefined);
    }
  }

  /** Goes by the content, since standard input has no name. A title in brackets does not make a table JSON. */
  get isJson(): boolean {
    if (/\.json[c5]?(\.gz)?$/i.test(this.name ?? "")) return true;
    const start = this.head.slice(0, HEAD).replace(/^(\s|\/\/.*\n)+/, "");
    return /^(\{|\[\s*([[{"\d-]|null))/.test(start) && !/^\[[^[\]"]*\]\s*\S/.test(start);
  }

  /** The text from `start`, a position in `head`. It can be read once. */
  async *text(start = 0): AsyncGenerator<string> {
    yield this.head.slice(start);
    yield* this.rest;
  }

  error(message: string, line?: number, code: ErrorCode = "invalid-file"): RobustMdpError {
    return new RobustMdpError(code, this.place(message, line));
  }

  warn(message: string, line?: number): void {
    this.options.onWarning?.(this.place(message, line));
  }

  /** Runs the library's own checks, and adds the file to what they throw, with the line if `findLine` knows it. */
  blame<Value>(run: () => Value, findLine?: (message: string) => number | undefined): Value {
    try {
      return run();
    } catch (error) {
      throw error instanceof RobustMdpError ? this.error(error.message, findLine?.(error.message), error.code) : error;
    }
  }

  private place(message: string, line: number | undefined): string {
    if (line === undefined) return this.name ? `${this.name}: ${message}` : message;
    return `${this.name ? `${this.name}, line` : "Line"} ${line}: ${message}`;
  }
}

function checkOptions(options: ReadOptions, extraOptions: readonly string[]): void {
  check.record(options, "The options", ["name", "onWarning", "decimal", "encoding", ...extraOptions]);
  const { decimal, encoding, onWarning } = options;
  if (decimal !== undefined) check.choice(decimal, "decimal", ["point", "comma"]);
  if (onWarning !== undefined && typeof onWarning !== "function") {
    throw check.error(`onWarning must be a function, but it is ${show(onWarning)}.`);
  }
  try {
    new TextDecoder(encoding);
  } catch {
    throw check.error(`The encoding ${show(encoding)} is unknown. Use a name such as "windows-1251" or "shift_jis".`);
  }
}
