// Finds the line that is a table's header, and its delimiter.
import Papa from "papaparse";
import { show } from "../../validation.js";
import { countLineEnds } from "../text/decode.js";
import type { TextFile } from "../text/file.js";
import { Header, type TableKind } from "./header.js";
import { looksNumeric } from "./numbers.js";
import { meaningOf } from "./roles.js";

const DELIMITERS = [",", ";", "\t", " "];
const MOST_LINES_ABOVE = 1000;
/** So many lines of names for groups of columns may stand above the header. */
const GROUP_LINES = 2;
/** So many lines with a delimiter show that the table has begun. */
const ENOUGH_RECORDS = 64;

/** The record at `start`, read with each delimiter that splits it. */
export function readings(file: TextFile, start: number, line: number): Header[] {
  const { head } = file;
  const lineEnd = (from: number): number => head.indexOf("\n", from) + 1 || head.length;
  let text = head.slice(start, lineEnd(start));
  // A name in quotes may wrap over lines.
  for (let more = 0; more < 16 && !text.startsWith("#") && text.split('"').length % 2 === 0; more++) {
    text = head.slice(start, lineEnd(start + text.length));
  }
  return DELIMITERS.flatMap((delimiter) => {
    const record = delimiter === " " ? text.replace(/^#\s*/, "").trimEnd() : text;
    const { data, errors } = Papa.parse<string[]>(record, { delimiter, newline: "\n", skipEmptyLines: true });
    if (errors.length > 0 || data.length !== 1 || data[0].length < 2) return [];
    // Runs of spaces would make empty cells, and a sentence is no header.
    if (delimiter === " " && (data[0].slice(1).includes("") || /[,;:\t]/.test(record))) return [];
    return [new Header(file, data[0], delimiter, line, start + text.length)];
  });
}

/** A sort can move the header down among the rows, and those above it must not pass for a title. */
function refuseRowsAbove(file: TextFile, header: Header, above: readonly Header[], kind: TableKind): void {
  const columns = kind.required.map((role) => header.candidates(role)[0].index);
  const filled = header.names.filter((name) => name.trim() !== "").length;
  const full = above.filter(
    ({ names, delimiter }) =>
      delimiter === header.delimiter &&
      delimiter !== " " &&
      names.length === header.names.length &&
      names.filter((name) => name.trim() !== "").length >= Math.max(3, filled) &&
      !names[0].startsWith("#") &&
      columns.every((column) => names[column].trim() !== ""),
  );
  // One or two full lines without a number are names of groups of columns.
  const row = full.find(
    ({ names }) => full.length > GROUP_LINES || names.some((name) => /^\s*-?[\d.,]+\s*$/.test(name)),
  );
  if (!row) return;
  const advice = 'Move the header to the top, or start this line with "#".';
  throw file.error(
    `This looks like a row of data, but the header comes later, on line ${header.line}. ${advice}`,
    row.line,
  );
}

/** The lines at the top of the file, each read with every delimiter that splits it. */
function* topLines(file: TextFile): Generator<{ readonly text: string; readonly found: readonly Header[] }> {
  const { head } = file;
  for (let start = 0, line = file.firstLine; start < head.length && line <= MOST_LINES_ABOVE; line++) {
    const end = head.indexOf("\n", start) + 1 || head.length;
    yield { text: head.slice(start, end).trim(), found: readings(file, start, line) };
    start = end;
  }
}

const filledCells = ({ names }: Header): number => names.filter((name) => name.trim() !== "").length;

/** The line where the table starts, whatever its names: the first that is as full as the lines below it. */
export function firstRecord(file: TextFile): Header | undefined {
  const lines: Header[] = [];
  const delimited: Header[] = [];
  const isMostlyDelimited = (): boolean => 2 * delimited.length >= lines.length;
  for (const { text, found } of topLines(file)) {
    if (delimited.length >= ENOUGH_RECORDS && isMostlyDelimited()) break;
    // A row with decimal commas splits at those too.
    const reading = ["\t", ";", ",", " "].flatMap((mark) => found.filter(({ delimiter }) => delimiter === mark))[0];
    if (!reading || text.startsWith("#")) continue;
    // A lone name after an empty cell heads a column beside an index.
    if (filledCells(reading) < 2 && (reading.names.length !== 2 || reading.names[1].trim() === "")) continue;
    lines.push(reading);
    if (reading.delimiter !== " ") delimited.push(reading);
  }
  const records = isMostlyDelimited() ? delimited : lines;
  return records.find((record, index) => {
    const below = records.slice(index + 1, index + 1 + GROUP_LINES);
    // An index column has no name, and in R's files not even a cell.
    const unnamed = record.names[0].trim() === "" || file.head[record.end] === '"' ? 1 : 0;
    const fits = (row: Header): boolean =>
      row.delimiter === record.delimiter && filledCells(row) <= filledCells(record) + unnamed;
    return below.length === 0 || below.some(fits);
  });
}

/** The line that names every required column. */
function namedInFull(file: TextFile, kind: TableKind): { header: Header; above: readonly Header[] } | undefined {
  const above: Header[] = [];
  let commented: Header | undefined;
  for (const { text, found } of topLines(file)) {
    // A sentence split at its spaces can hold the words "state" and "action", so such a header needs more.
    const header = found.find(
      (reading) =>
        kind.required.every((role) => reading.has(role)) &&
        (reading.delimiter !== " " || fitsRowBelow(reading, file.head)),
    );
    // NumPy writes the header as a comment. That one counts only if no plain header comes before the data.
    if (text.startsWith("#")) commented = header ?? commented;
    else if (header) return { header, above };
    else if (commented && found.some(({ names }) => names.length >= (commented as Header).names.length)) break;
    above.push(...found);
  }
  return commented && { header: commented, above: [] };
}

/** The header of such a table, if the file has one. */
export function searchHeader(file: TextFile, kind: TableKind): Header | undefined {
  const { least } = kind;
  let full = namedInFull(file, kind);
  if (least && (!full || full.above.length > GROUP_LINES)) {
    // The labels in a row far down may happen to be the names of roles.
    const lesser = namedInFull(file, { ...kind, required: least });
    const isFirst = lesser && lesser.header.line <= (firstRecord(file)?.line ?? Number.POSITIVE_INFINITY);
    if (isFirst && (!full || !lesser.header.names[0].startsWith("#"))) full = lesser;
    if (full && full === lesser) return full.header;
  }
  if (full) refuseRowsAbove(file, full.header, full.above, kind);
  return full?.header;
}

/** The error for a file in which `searchHeader` finds nothing. */
export function missingHeader(file: TextFile, kind: TableKind): Error {
  const { head } = file;
  const needed = kind.least ?? kind.required;
  // A line that names any known column in full is a header, even if it lacks all the required ones.
  const likeness = (header: Header): number =>
    kind.required.filter((role) => header.candidates(role)[0]?.rank === 0).length +
    (["probability", "cost", "reward"] as const).filter((role) => header.candidates(role)[0]?.rank === 0).length / 4;
  const first = firstRecord(file);
  const named = first && !first.names.some(looksNumeric) ? first : undefined;
  const nearest = [...topLines(file)]
    .flatMap(({ found }) => found.filter(({ delimiter }) => delimiter !== " "))
    .reduce((best, header) => (likeness(header) > (best ? likeness(best) : 0) ? header : best), named);
  const missing = needed.filter((role) => !nearest?.has(role));
  if (nearest && missing.length > 0) {
    nearest.confirm(kind);
    return nearest.lacks(missing.slice(0, 1), kind.advice, missing);
  }
  const start = head.trimStart().split("\n", 1)[0];
  const line = countLineEnds(head, head.indexOf(start)) + file.firstLine;
  const isPath = file.name === undefined && /^[^\n,;]+\.(csv|tsv|txt|jsonl?|gz|xlsx|parquet)$/i.test(head);
  const advice = isPath ? "Pass the file's contents, not its name." : kind.advice;
  return file.error(`There is no header: the file starts with ${show(start)}. ${advice}`, line);
}

export function findHeader(file: TextFile, kind: TableKind): Header {
  const header = searchHeader(file, kind);
  if (header) return header;
  throw missingHeader(file, kind);
}

/** Whether the line below is data with as many words as the header, or one more for R's row names. */
function fitsRowBelow(header: Header, head: string): boolean {
  const below = head.slice(header.end).trimStart().split("\n", 1)[0];
  const [cells = []] = Papa.parse<string[]>(below.trimEnd(), { delimiter: " " }).data;
  const extra = cells.length - header.names.length;
  return (extra === 0 || extra === 1) && !cells.some((cell) => meaningOf(cell)?.role === "state");
}
