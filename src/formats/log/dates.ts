// Dates and times of day, as seconds since 1970. One without a zone is read as UTC, so no result depends on the machine.

/** The order of the parts of a date such as 01/02/03. */
export const DATE_ORDERS = ["day-first", "month-first", "year-first"] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

const MONTHS = "january february march april may june july august september october november december".split(" ");
/** A year of two digits from this one on is in the 1900s, as in POSIX. */
const PIVOT_YEAR = 69;
export const SECONDS_IN_DAY = 86_400;

const CLOCK =
  /(?:^|[T\s|]|,\s)(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\.?)?\s*(?:Z|UTC|GMT)?(?:([+-])(\d\d):?(\d\d)?)?$/i;

/** The month that a word names, from 1, or 0. */
export function monthNumber(word: string): number {
  const start = word.toLowerCase().replace(/\.$/, "");
  return start.length < 3 ? 0 : 1 + MONTHS.findIndex((month) => month.startsWith(start));
}

/** The date in a text, which may be empty, and the seconds that its time of day and zone add. These are NaN if wrong. */
export function splitClock(text: string): { readonly date: string; readonly seconds: number } {
  const match = text.includes(":") ? CLOCK.exec(text) : null;
  if (!match) return { date: text, seconds: 0 };
  const [, hours, minutes, seconds = "0", half, sign, zoneHours = "0", zoneMinutes = "0"] = match;
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === "p" ? 12 : 0) : Number(hours);
  const second = Number(seconds.replace(",", "."));
  const valid = Number(hours) <= (half ? 12 : 24) && Number(minutes) < 60 && second < 61;
  const zone = (sign === "-" ? -60 : 60) * (60 * Number(zoneHours) + Number(zoneMinutes));
  return {
    date: text.slice(0, match.index).trim(),
    seconds: valid ? 3600 * hour + 60 * Number(minutes) + second - zone : Number.NaN,
  };
}

function midnight(yearText: string, month: number, day: number): number {
  if (yearText.length !== 2 && yearText.length !== 4) return Number.NaN;
  const given = Number(yearText);
  const year = yearText.length === 4 ? given : given + (given < PIVOT_YEAR ? 2000 : 1900);
  const date = new Date(Date.UTC(year, month - 1, day));
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? date.getTime() / 1000 : Number.NaN;
}

/** The start of the day, month or quarter that a text names, or NaN. `order` matters only where the text leaves it open. */
export function readDate(text: string, order: DateOrder): number {
  const quarter = /^(?:(\d{4})[-\s|]?Q([1-4])|Q([1-4])[-\s/]?(\d{4}))$/i.exec(text);
  if (quarter) return midnight(quarter[1] ?? quarter[4], 3 * Number(quarter[2] ?? quarter[3]) - 2, 1);
  const compact = /^((?:19|20)\d\d)(\d\d)(\d\d)?$/.exec(text);
  if (compact) return midnight(compact[1], Number(compact[2]), Number(compact[3] ?? 1));
  const words = text
    .replace(/^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+/i, "")
    .replace(/(?<=\d)(st|nd|rd|th)\b|(?<=^\d{4})M(?=\d)/gi, " ")
    .replace(/[-/.,|\s年月日]+/g, " ");
  const parts = words.match(/\d+|[^\d ]+/g) ?? [];
  const numbers = parts.filter((part) => /^\d/.test(part));
  if (parts.length < 2 || parts.length > 3 || parts.length - numbers.length > 1) return Number.NaN;
  const [first, second, third] = numbers;
  if (numbers.length < parts.length) {
    const month = monthNumber(parts.find((part) => !numbers.includes(part)) as string);
    // Jan 24 could be a day of no year.
    if (second === undefined) return first.length === 4 || /\w-/.test(text) ? midnight(first, month, 1) : Number.NaN;
    return first.length === 4 ? midnight(first, month, Number(second)) : midnight(second, month, Number(first));
  }
  if (first.length === 4) return midnight(first, Number(second), Number(third ?? 1));
  if (third === undefined) return second.length === 4 ? midnight(second, Number(first), 1) : Number.NaN;
  if (order === "year-first") return midnight(first, Number(second), Number(third));
  const [day, month] = order === "day-first" ? [first, second] : [second, first];
  return midnight(third, Number(month), Number(day));
}

/** Whether a text is a date, a time of day or both, in some order. */
export function isDate(text: string): boolean {
  const { date, seconds } = splitClock(text);
  if (text === "" || Number.isNaN(seconds)) return false;
  return date === "" || DATE_ORDERS.some((order) => !Number.isNaN(readDate(date, order)));
}
