// An open file: its text, and messages that name it.
import { type ErrorCode, RobustMdpError } from "../../errors.js";
import { Checker, isRecord, show, suggest } from "../../validation.js";
import { type ColumnKey, checkChoices, findChoice, listChoices } from "../table/choices.js";
import { meaningOf } from "../table/roles.js";
import type { ReadOptions, Source } from "../types.js";
import { type Piece, toText } from "./blocks.js";
import { type Fault, readBytes, withFirst } from "./bytes.js";
import { decodeText } from "./decode.js";
import { isJsonLines, jsonLinesAsTable } from "./json-lines.js";
import { isParquet, isZip, parquetText, workbookSheets } from "./packed.js";

const check = new Checker("invalid-option");

/** How much text is looked at to find the format and the header. */
const HEAD = 1 << 16;
const OPTIONS = ["name", "onWarning", "decimal", "encoding", "columns", "sheet", "onUnused", "onColumns"];

async function* streamOf(text: Iterable<string> | AsyncIterable<string>): AsyncGenerator<string> {
  yield* text;
}

async function* asText(pieces: AsyncIterable<Piece>): AsyncGenerator<string> {
  for await (const piece of pieces) yield toText(piece);
}

export class TextFile {
  /** The start of the text: all of it, or at least `HEAD` characters. */
  head = "";
  /** 0 where the text starts with a line of names that the file does not have. */
  firstLine = 1;
  /** Whether the text was made from the cells of another format. */
  private converted = false;
  private lineWord = "line";
  private columnsSettled = false;
  private rest: AsyncGenerator<Piece> = streamOf([]);
  private readonly fault: Fault = (message, line, code) => this.error(message, line, code);

  private constructor(
    readonly name: string | undefined,
    readonly options: ReadOptions,
    /** The name of the sheet that this is, in a workbook that has several. */
    readonly sheet?: string,
  ) {}

  /**
   * Opens a source, runs `read` and closes it. `extraOptions` are the keys that this reader adds to `ReadOptions`.
   * `readSheets` may make something of a workbook of several sheets, none of which was chosen.
   */
  static async read<Value>(
    source: Source,
    options: ReadOptions,
    extraOptions: readonly string[],
    read: (file: TextFile) => Promise<Value>,
    readSheets?: (workbook: TextFile, sheets: readonly TextFile[]) => Promise<Value | undefined>,
  ): Promise<Value> {
    checkOptions(options, extraOptions);
    const name = options.name ?? (isRecord(source) && typeof source.name === "string" ? source.name : undefined);
    const whole = new TextFile(name, options);
    const bytes = readBytes(source, whole.fault);
    try {
      const files = await whole.open(bytes);
      const value = await (files.length === 1 ? read(files[0]) : readSheets?.(whole, files));
      if (value === undefined && files.length > 1) {
        const names = files.map(({ sheet }) => show(sheet)).join(", ");
        throw whole.error(`The workbook has several sheets: ${names}. Choose one with --sheet NAME.`);
      }
      const file = files.length === 1 ? files[0] : whole;
      file.settleColumns((key) => file.error(`--columns names the ${key}, but this file has no such columns.`));
      return value as Value;
    } finally {
      await bytes.return(undefined);
    }
  }

  /** This file, or its sheets, ready to be read. */
  private async open(bytes: AsyncGenerator<Uint8Array>): Promise<TextFile[]> {
    const { options, fault } = this;
    const first: Uint8Array = (await bytes.next()).value;
    const chunks = withFirst(first, bytes);
    if (isZip(first)) return this.openSheets(chunks);
    if (options.sheet !== undefined) this.unused("sheet", this.error("--sheet is given, but this is no workbook."));
    if (isParquet(first)) {
      this.lineWord = "row";
      await this.convert(parquetText(chunks, fault), 0);
      return [this];
    }
    await this.fill(decodeText(chunks, options.encoding, fault, (message) => this.warn(message)));
    if (isJsonLines(this.name ?? "", this.head)) {
      const text = asText(this.pieces());
      await this.convert(
        jsonLinesAsTable(text, fault, (key, line) => this.noteLateKey(key, line)),
        0,
      );
    }
    return [this];
  }

  private async openSheets(chunks: AsyncIterable<Uint8Array>): Promise<TextFile[]> {
    const sheets = await workbookSheets(chunks, this.fault);
    if (sheets.length === 0) throw this.error("The file is empty.");
    const wanted = this.options.sheet;
    const named = sheets.filter(({ name }) => name.trim().toLowerCase() === wanted?.trim().toLowerCase());
    if (wanted !== undefined && named.length === 0) {
      const hint = suggest(
        wanted,
        sheets.map(({ name }) => name),
      );
      const error = this.error(`The workbook has no sheet ${show(wanted)} that holds anything. ${hint}`);
      if (sheets.length > 1) throw error;
      this.unused("sheet", error);
    }
    const tables = sheets.filter(({ isNote }) => !isNote);
    const isClear = named.length === 0 && tables.length === 1 && sheets.length > 1;
    if (isClear) this.warn(`The sheet ${show(tables[0].name)} was read, since the others hold only text.`);
    const opened = (named.length > 0 ? named : isClear ? tables : sheets).map(async ({ name, text }) => {
      const file = new TextFile(this.name, this.options, sheets.length > 1 ? name : undefined);
      file.lineWord = "row";
      await file.convert(text, 1);
      return file;
    });
    return Promise.all(opened);
  }

  private async fill(text: AsyncGenerator<Piece>): Promise<void> {
    this.rest = text;
    this.head = "";
    while (this.isShort) {
      const { done, value } = await text.next();
      if (done) break;
      this.head = this.head === "" ? toText(value).replace(/^\ufeff+/, "") : this.head + toText(value);
    }
    if (this.isShort && this.head.trim() === "") throw this.error("The file is empty.");
  }

  private convert(text: Iterable<string> | AsyncIterable<string>, firstLine: number): Promise<void> {
    this.converted = true;
    this.firstLine = firstLine;
    return this.fill(streamOf(text));
  }

  private noteLateKey(key: string, line: number): void {
    const late = `The key ${show(key)} first appears here, too late to be a column.`;
    const chosen = listChoices(this.options.columns).filter(([, choice]) => findChoice([key], choice)?.length);
    if (meaningOf(key) || chosen.length > 0) throw this.error(`${late} Give it on the first line too.`, line);
    this.warn(`${late} It is ignored.`, line);
  }

  /** Whether `head` is all of the text. */
  get isShort(): boolean {
    return this.head.length < HEAD;
  }

  /** Goes by the content, since standard input has no name. A title in brackets does not make a table JSON. */
  get isJson(): boolean {
    if (this.converted) return false;
    if (/\.json[c5]?(\.gz)?$/i.test(this.name ?? "")) return true;
    const start = this.head.slice(0, HEAD).replace(/^(\s|\/\/.*\n|\/\*([^*]|\*(?!\/))*\*\/)+/, "");
    return /^(\{|\[\s*([[{"\d-]|null))/.test(start) && !/^\[[^[\]"]*\]\s*\S/.test(start);
  }

  /** The text from `start`, a position in `head`. It can be read once. */
  pieces(start = 0): AsyncGenerator<Piece> {
    return withFirst(this.head.slice(start), this.rest);
  }

  /** Reports, once, each entry of the option `columns` for which `fault` has an error. */
  settleColumns(fault: (key: ColumnKey, choice: string | readonly string[]) => RobustMdpError | undefined): void {
    if (this.columnsSettled) return;
    this.columnsSettled = true;
    for (const [key, choice] of listChoices(this.options.columns)) {
      const error = fault(key, choice);
      if (error) this.unused(key, error);
    }
  }

  private unused(key: ColumnKey | "sheet", error: RobustMdpError): void {
    if (!this.options.onUnused) throw error;
    this.options.onUnused(key, error);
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
    const parts = [this.sheet && `sheet ${show(this.sheet)}`, line && `${this.lineWord} ${line}`];
    const place = [this.name, ...parts].filter(Boolean).join(", ");
    if (place === "") return message;
    return `${this.name ? place : place[0].toUpperCase() + place.slice(1)}: ${message}`;
  }
}

function checkOptions(options: ReadOptions, extraOptions: readonly string[]): void {
  check.record(options, "The options", [...OPTIONS, ...extraOptions]);
  const { decimal, encoding, columns } = options;
  if (decimal !== undefined) check.choice(decimal, "decimal", ["point", "comma"]);
  if (columns !== undefined) checkChoices(columns);
  for (const [key, type] of [
    ["onWarning", "function"],
    ["onUnused", "function"],
    ["onColumns", "function"],
    ["sheet", "string"],
  ] as const) {
    if (options[key] !== undefined && typeof options[key] !== type)
      throw check.error(`${key} must be a ${type}, but it is ${show(options[key])}.`);
  }
  try {
    new TextDecoder(encoding);
  } catch {
    throw check.error(`The encoding ${show(encoding)} is unknown. Use a name such as "windows-1251" or "shift_jis".`);
  }
}
