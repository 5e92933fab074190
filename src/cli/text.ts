// Words, numbers and columns for a terminal.

import * as numbers from "../report/numbers.js";
import type { Bounds } from "../solvers/types.js";

const DIGITS = 7;
const LONGEST_LABEL = 32;
const WIDE = /[\p{Script=Han}\p{Script=Hangul}\u3000-\u30ff\uff01-\uff60\p{Emoji_Presentation}]/gu;
const UNSEEN = /[\p{Mn}\p{Cf}]/gu;

/** Escapes what could move the cursor, change colours or reverse the line. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** A label, safe and short. The end stays, since long labels often differ only there. */
export function formatLabel(label: string): string {
  const characters = [...printable(label)];
  if (characters.length <= LONGEST_LABEL) return characters.join("");
  return `${characters.slice(0, LONGEST_LABEL - 13).join("")}...${characters.slice(-10).join("")}`;
}

export function formatNumber(value: number, digits = DIGITS): string {
  return String(Number(value.toPrecision(digits)));
}

export const TERMINAL_STYLE: numbers.OutputStyle = { digits: DIGITS, number: formatNumber, label: formatLabel };

export const formatBound = (bounds: Bounds, side: keyof Bounds): string =>
  numbers.formatBound(bounds, side, DIGITS, TERMINAL_STYLE);
export const formatBounds = (bounds: Bounds): string => numbers.formatBounds(bounds, DIGITS, TERMINAL_STYLE);
export const formatPercent = (share: number, digits?: number): string =>
  numbers.formatPercent(share, digits, TERMINAL_STYLE);
export const { formatCount } = numbers;

/** The terminal cells that a text takes. */
function widthOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  return [...text.replace(UNSEEN, "").replace(WIDE, "  ")].length;
}

/** Rows as aligned lines. The columns in `right` are set flush right. */
export function formatTable(rows: ReadonlyArray<readonly string[]>, right: readonly number[] = []): string[] {
  const widths = rows[0].map((_, column) => rows.reduce((most, row) => Math.max(most, widthOf(row[column])), 0));
  const pad = (cell: string, column: number): string => {
    const space = " ".repeat(widths[column] - widthOf(cell));
    return right.includes(column) ? space + cell : cell + space;
  };
  return rows.map((row) => row.map(pad).join("  ").trimEnd());
}

/** Why the system refused a file. */
export function systemCause(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  if (code === "ENOENT") return "there is no such file";
  if (code === "EISDIR") return "it is a folder";
  return /^\w+: ([^,]+)/.exec(message)?.[1] ?? message;
}
