// The option `columns`, in which the user says which columns play which role.
import { Checker, isList, show } from "../../validation.js";
import { meaningOf, nameKey, ROLES, type Role } from "./roles.js";

const check = new Checker("invalid-option");

/** A role, the `periods` of a wide table, or the columns to `ignore`. */
export type ColumnKey = Role | "periods" | "ignore";

/** Column names by role. Several, in a list or joined by "+", count as one. An empty name says that there is none. */
export type ColumnChoices = { readonly [Key in ColumnKey]?: string | readonly string[] };

export const COLUMN_KEYS: readonly ColumnKey[] = [...ROLES, "periods", "ignore"];

const JOINABLE: readonly string[] = [
  "state",
  "action",
  "next_state",
  "event",
  "scenario",
  "step",
  "episode",
  "periods",
  "ignore",
];

export const mayJoin = (key: ColumnKey): boolean => JOINABLE.includes(key);

export function checkChoices(columns: unknown): void {
  for (const [key, names] of Object.entries(check.record(columns, "columns", COLUMN_KEYS))) {
    const list = isList(names) ? Array.from(names) : [names ?? ""];
    if (list.some((name) => typeof name !== "string"))
      throw check.error(`columns.${key} must be a name or a list of names, but it is ${show(names)}.`);
  }
}

export function listChoices(columns: ColumnChoices = {}): [ColumnKey, string | readonly string[]][] {
  return COLUMN_KEYS.flatMap((key) => (columns[key] === undefined ? [] : [[key, columns[key]]]));
}

/** The column with this very name, or else the only one that differs in case and punctuation; or −1. */
function findName(names: readonly string[], wanted: string): number {
  const only = (matches: (name: string) => boolean): number => {
    const first = names.findIndex(matches);
    return first === names.findLastIndex(matches) ? first : -1;
  };
  const exact = only((name) => name.trim() === wanted.trim());
  const key = nameKey(wanted);
  return exact >= 0 || key === "" || /\+|\.\./.test(wanted) ? exact : only((name) => nameKey(name) === key);
}

/** The columns that a choice names, unless one is missing. "a..d" is a range. */
export function findChoice(names: readonly string[], choice: string | readonly string[]): number[] | undefined {
  if (choice.length === 0) return [];
  const parts = typeof choice !== "string" ? choice : findName(names, choice) >= 0 ? [choice] : choice.split("+");
  const columns = parts.flatMap((part) => {
    const whole = findName(names, part);
    const ends = part.split("..").map((end) => findName(names, end));
    if (whole >= 0 || ends.length !== 2 || ends.includes(-1)) return [whole];
    const [first, last] = ends;
    return Array.from({ length: Math.abs(last - first) + 1 }, (_, at) => first + at * Math.sign(last - first));
  });
  return columns.includes(-1) ? undefined : columns;
}

/** The column that holds the next value of this one, such as next_season for season, or −1. */
export function findSuccessor(names: readonly string[], column: number): number {
  const key = nameKey(names[column]);
  if (key === "") return -1;
  const spellings = [`next${key}`, `${key}next`, `new${key}`, `to${key}`, `${key}to`, `${key}prime`];
  if (key.includes("from")) spellings.push(key.replace("from", "to"));
  const primed = (name: string): boolean => /['’′]\s*$/.test(name) && nameKey(name) === key;
  const named = names.findIndex((name, at) => at !== column && (spellings.includes(nameKey(name)) || primed(name)));
  if (named >= 0 || meaningOf(names[column])?.role !== "state") return named;
  return names.findIndex((name) => meaningOf(name)?.role === "next_state");
}
