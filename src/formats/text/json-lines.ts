// JSON Lines as a table: one object a line, and one column per key.
import { isRecord, show } from "../../validation.js";
import type { Fault } from "./bytes.js";
import { parseLeniently, STRING } from "./json-syntax.js";
import { toLine } from "./typed-rows.js";

/** The columns are the keys in this many characters at the start. */
const KEYS_WITHIN = 1 << 22;
const LONGEST_LINE = 1 << 20;
const DEEPEST = 8;
const BATCH = 1024;
/** A whole number that a double may not hold. Rounded, two ids could become one. */
const LONG_INTEGER = new RegExp(`${STRING}|(?<=[:,[\\s])(-?\\d{16,})(?![\\d.eE])`, "g");

/** By its name, or by two objects on lines of their own. */
export function isJsonLines(name: string, head: string): boolean {
  return /\.(jsonl|ndjson)(\.gz)?$/i.test(name) || /^(\s|(\/\/|#).*\n)*\{[^\n]*\}[ \t]*\n\s*\{/.test(head);
}

/** The key of an inner object is joined to the outer one with a point. */
function flatten(record: Record<string, unknown>, into: Map<string, unknown>, prefix = "", depth = 0): void {
  for (const key in record) {
    const value = record[key];
    if (isRecord(value) && depth < DEEPEST) flatten(value, into, `${prefix}${key}.`, depth + 1);
    else if (value !== null || !into.has(prefix + key)) into.set(prefix + key, value);
  }
}

function readLine(text: string, line: number, fault: Fault): Map<string, unknown> {
  const fields = new Map<string, unknown>();
  if (/^\s*(\/\/.*|#.*)?$/.test(text)) return fields;
  const exact = /\d{16}/.test(text)
    ? text.replace(LONG_INTEGER, (all, digits) => (digits ? `"${digits}"` : all))
    : text;
  const value = parseLeniently(exact.replace(/^\ufeff/, ""), (message) => fault(message, line));
  if (!isRecord(value))
    throw fault(`Each line must be an object whose keys name the columns, but this is ${show(value)}.`, line);
  flatten(value, fields);
  return fields;
}

/** The same rows as CSV, under one added line of names. `onLateKey` is told of a key that comes too late for that. */
export async function* jsonLinesAsTable(
  chunks: AsyncIterable<string>,
  fault: Fault,
  onLateKey: (key: string, line: number) => void,
): AsyncGenerator<string> {
  const seen = new Set<string>();
  let keys: string[] | undefined;
  let rows: Map<string, unknown>[] = [];
  let [pending, line, length] = ["", 0, 0];
  const take = (text: string): void => {
    const fields = readLine(text, ++line, fault);
    for (const key of fields.keys()) {
      if (keys && !seen.has(key)) onLateKey(key, line);
      seen.add(key);
    }
    rows.push(fields);
  };
  function* flush(): Generator<string> {
    if (!keys) yield toLine([...seen]);
    const columns = keys ?? [...seen];
    keys = columns;
    for (let first = 0; first < rows.length; first += BATCH) {
      const batch = rows.slice(first, first + BATCH);
      yield batch.map((fields) => toLine(columns.map((key) => fields.get(key)))).join("");
    }
    rows = [];
  }
  for await (const chunk of chunks) {
    const lines = (pending + chunk).split("\n");
    pending = lines.pop() as string;
    for (const text of lines) take(text);
    if (pending.length > LONGEST_LINE) throw fault("The line is over a million characters long.", line + 1);
    length += chunk.length;
    if (length > KEYS_WITHIN) yield* flush();
  }
  take(pending);
  yield* flush();
}
