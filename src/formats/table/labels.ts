// Labels: tidied, numbered in the table's order, or matched to a model's.
import { show, suggest } from "../../validation.js";
import type { TextFile } from "../text/file.js";
import { CellMap, smallId } from "./cell-map.js";

/** Spaces, and the invisible characters that exports and web pages leave around text. */
const PADDING = /[\s\0\u200b\u200e\u200f\u2060]/;
/**
 * What a spreadsheet would run, numbers aside, and what a reader would skip as a comment. Such a start after
 * apostrophes counts too, which makes the guard reversible.
 */
const UNSAFE = /^'*(?![+-]\d+(\.\d+)?$)(\s*[=+\-@]|#+\s)/;
/** A whole number as pandas, NumPy and R may write it: 3.0, 3.0e+00, 1e+05. In 1.000 the point may mark thousands. */
const FLOAT_ID = /^-?\d+(?:[.,](?!\d{3}$)0+|(?:\.\d+)?e\+\d+)$/i;
export const MISSING = /^(#?N\/A|NA|NaN|nan|null|NULL|None|<NA>)$/;
const MOST_WARNINGS = 5;

/** The one action of a Markov chain. */
export const CHAIN_ACTION = "none";

/** A cell without padding, or the quotes that a space after the delimiter hid from the parser. */
export function trimCell(cell: string): string {
  let start = 0;
  let end = cell.length;
  while (start < end && PADDING.test(cell[start])) start++;
  while (end > start && PADDING.test(cell[end - 1])) end--;
  const quoted = start > 0 && end - start > 1 && cell[start] === '"' && cell[end - 1] === '"';
  return quoted
    ? cell
        .slice(start + 1, end - 1)
        .replaceAll('""', '"')
        .trim()
    : cell.slice(start, end);
}

/** The label as a cell that spreadsheets keep as text. */
export function guardLabel(label: string): string {
  return UNSAFE.test(label) ? `'${label}` : label;
}

function tidy(cell: string): string {
  const text = trimCell(cell)
    .normalize("NFC")
    .replace(/\r\n?/g, "\n")
    .replace(/^\u2212(?=\d)/, "-");
  return text.startsWith("'") && UNSAFE.test(text) ? text.slice(1) : text;
}

/** The label as a plain whole number, if it is one. */
function asInteger(label: string): string | undefined {
  if (/^-?\d+$/.test(label)) return label;
  const value = FLOAT_ID.test(label) ? Number(label.replace(",", ".")) : Number.NaN;
  return Number.isSafeInteger(value) ? String(value) : undefined;
}

/** A label as it is compared with those of another table. */
export const labelKey = (cell: string): string => asInteger(tidy(cell)) ?? tidy(cell);

/** One label from several cells, with bars between them. It is empty if any of them is. */
export function joinCells(cells: readonly string[]): string {
  const parts = cells.map((cell) => (/^\w+$/.test(cell) ? cell : labelKey(cell).replace(/[\\|]/g, "\\$&")));
  return parts.includes("") ? "" : parts.join("|");
}

/** A piece of a string keeps the whole chunk alive; this copy does not. */
export const detach = (text: string): string => (text.length < 13 ? text : ` ${text}`.slice(1));

export const isBlank = (cell: string | undefined): boolean =>
  cell === undefined || cell === "" || trimCell(cell) === "";

/** Labels in their final order, and the final index of each index that was handed out. */
export interface Numbering {
  readonly labels: readonly string[];
  readonly final: Int32Array;
}

/** The states or the actions of a table. */
export interface Labels {
  /** The index of the label in a cell, or −1 if the cell is empty. */
  index(cell: string, line: number): number;
  /** Called once the table is read. */
  finish(): Numbering;
}

/** The labels of a table that defines them. Indices count in order of appearance until `finish`. */
export class NewLabels implements Labels {
  private readonly indexes = new CellMap();
  private readonly labels: string[] = [];
  private readonly lines: number[] = [];

  constructor(
    private readonly file: TextFile,
    private readonly kind: "state" | "action" | "event" | "scenario" | "unit",
    private readonly limit: number,
  ) {}

  index(cell: string, line: number): number {
    return this.indexes.get(cell) ?? this.add(detach(cell), line);
  }

  private add(cell: string, line: number): number {
    const isPlain = smallId(cell) >= 0 || /^\w+$/.test(cell);
    const label = isPlain ? cell : tidy(cell);
    if (label === "") return -1;
    const key = isPlain ? cell : guardLabel(label);
    let index = key === cell ? undefined : this.indexes.get(key);
    if (index === undefined) {
      index = this.labels.push(label) - 1;
      this.lines.push(line);
      this.indexes.set(key, index);
    }
    if (index >= this.limit) {
      const most = this.limit.toLocaleString("en-US");
      throw this.file.error(`The table has more ${this.kind}s than the limit of ${most}.`, line, "too-large");
    }
    if (key !== cell) this.indexes.setShortcut(cell, index);
    return index;
  }

  /** The order is numeric if all labels are whole numbers, and otherwise that of appearance. */
  finish(): Numbering {
    return this.numberIds() ?? this.numberLabels();
  }

  /** Where all labels are small ids, the map has them in order, and no two look alike. */
  private numberIds(): Numbering | undefined {
    const order = this.indexes.ofIds();
    if (order?.length !== this.labels.length) return undefined;
    const final = new Int32Array(order.length);
    for (let place = 0; place < order.length; place++) final[order[place]] = place;
    return { labels: order.map((index) => this.labels[index]), final };
  }

  private numberLabels(): Numbering {
    const integers = this.labels.map(asInteger);
    const numeric = integers.every((label) => label !== undefined);
    const spelled = numeric ? integers : this.labels;
    const order = Int32Array.from(spelled, (_, index) => index);
    if (numeric) {
      const values = Float64Array.from(spelled, Number);
      // Ids past 2⁵³ tie as floats; with as many digits, their order as text is right.
      const asText = (left: string, right: string): number => (left < right ? -1 : Number(left > right));
      order.sort((left, right) => values[left] - values[right] || asText(spelled[left], spelled[right]));
    }
    const labels: string[] = [];
    const lines: number[] = [];
    const final = new Int32Array(order.length);
    for (const index of order) {
      if (spelled[index] !== labels.at(-1)) {
        labels.push(spelled[index]);
        lines.push(this.lines[index]);
      }
      final[index] = labels.length - 1;
    }
    this.warnOfSlips(labels, lines);
    return { labels, final };
  }

  private warnOfSlips(labels: readonly string[], lines: readonly number[]): void {
    const seen = new Map<string | number, number>();
    let warnings = 0;
    for (let index = 0; index < labels.length && warnings < MOST_WARNINGS; index++) {
      const label = labels[index];
      const key = likeness(label);
      const earlier = seen.get(key);
      if (earlier !== undefined) {
        const twin = labels[earlier];
        const how = twin.toLowerCase() === label.toLowerCase() ? "differ only in letter case" : "look alike";
        const both = `The ${this.kind}s ${show(label)} and ${show(twin)} (line ${lines[earlier]})`;
        this.file.warn(`${both} ${how}. They were read as two ${this.kind}s.`, lines[index]);
        warnings++;
      } else seen.set(key, index);
      if (MISSING.test(label) && !(this.kind === "action" && label === "None")) {
        this.file.warn(
          `${show(label)} looks like a missing value, but was read as ${this.kind === "event" ? "an" : "a"} ${this.kind}'s label.`,
          lines[index],
        );
      }
    }
  }
}

/** Equal for labels that a reader would take for the same. */
function likeness(label: string): string | number {
  if (/^\d{1,15}$/.test(label)) return Number(label);
  if (/^[a-z][a-z\d-]*$/i.test(label)) return label.toLowerCase();
  const text = label
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\p{Cf}\p{Cc}]/gu, "");
  if (/^-?\d{1,15}([.,]\d*)?$/.test(text)) return Number(text.replace(",", "."));
  return text.replace(/(?<=\p{L})\.$/u, "").replace(/[\s_]+/g, " ");
}

/** The labels of a model, for the tables that go with it. */
export class KnownLabels implements Labels {
  private readonly exact = new CellMap();
  private loose: Map<string, number | undefined> | undefined;

  constructor(
    private readonly file: TextFile,
    private readonly kind: "state" | "action" | "event",
    private readonly labels: readonly string[],
    private readonly code: "invalid-policy" | "invalid-log" | "invalid-model",
    /** What to do about an unknown label, where the nearest known one is no help. */
    private readonly advice?: string,
  ) {
    for (let index = 0; index < labels.length; index++) this.exact.set(guardLabel(labels[index]), index);
  }

  /** The index of the label in a cell, if the model has it. */
  find(cell: string): number | undefined {
    const known = this.exact.get(cell);
    if (known !== undefined) return known;
    if (!this.loose) {
      const loose = new Map<string, number | undefined>();
      // Labels that tidy to the same text match only as they are.
      for (const [index, label] of this.labels.entries()) {
        const text = labelKey(guardLabel(label));
        loose.set(text, loose.has(text) ? undefined : index);
      }
      this.loose = loose;
    }
    const index = this.loose.get(labelKey(cell));
    if (index !== undefined) this.exact.setShortcut(detach(cell), index);
    return index;
  }

  index(cell: string, line: number): number {
    const index = this.find(cell);
    if (index !== undefined) return index;
    const label = tidy(cell);
    if (label === "") return -1;
    throw this.file.error(
      `The model has no ${this.kind} ${show(label)}. ${this.advice ?? suggest(label, this.labels)}`,
      line,
      this.code,
    );
  }

  finish(): Numbering {
    return { labels: this.labels, final: Int32Array.from(this.labels, (_, index) => index) };
  }
}
