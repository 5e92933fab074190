// Workbooks, Parquet and JSON Lines hold typed cells. They are written out as CSV, so that one reader serves all tables.

const SECOND = 1000;

function textOf(value: unknown): string {
  if (typeof value === "string") return value;
  if (value === null || value === undefined) return "";
  if (typeof value === "number") {
    // As text, 1.234 could be a thousand. With a fourth decimal it cannot.
    const text = String(value);
    return text[text.length - 4] === "." && /^-?[1-9]\d{0,2}\.\d{3}$/.test(text) ? `${text}0` : text;
  }
  if (value instanceof Date) {
    // A workbook keeps time as a fraction of a day, so a whole second may come back a millisecond short.
    const time = value.getTime();
    const whole = (time + 1) % SECOND === 0 ? new Date(time + 1) : value;
    return Number.isNaN(time) ? "#DATE!" : whole.toISOString().replace(/(T00:00:00)?\.000Z$|Z$/, "");
  }
  if (typeof value !== "object") return String(value);
  // A list, such as an observation of several numbers, is one label.
  if (Symbol.iterator in value) return `[${Array.from(value as Iterable<unknown>, textOf).join(" ")}]`;
  return `{${Object.entries(value).map(([key, inner]) => `${key}: ${textOf(inner)}`)}}`;
}

/** One line of CSV. A line break in a cell becomes a space, so that lines and rows keep the same numbers. */
export function toLine(values: readonly unknown[]): string {
  let line = "";
  for (let column = 0; column < values.length; column++) {
    const text = textOf(values[column]);
    const cell = /[",;\s]/.test(text) ? `"${text.replaceAll('"', '""').replace(/\r\n?|\n/g, " ")}"` : text;
    line += column === 0 ? cell : `,${cell}`;
  }
  return `${line}\n`;
}
