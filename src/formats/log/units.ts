// The ids of the units, such as customers or episodes, whose histories a log holds.
import type { Header } from "../table/header.js";

/** Each id takes about a hundred bytes of the JavaScript heap, unless it is a small whole number. */
export const MOST_UNITS = 10_000_000;

/** A column that is named just "id" and never repeats numbers the rows. */
export function numbersRows(header: Header, column: number, units: number, rows: number): boolean {
  return units === rows && !header.chosen.has("episode") && /^id$/i.test(header.nameOf(column));
}
