// Finds the columns of a wide table: 2019, 2020, … or Jan, Feb, … or state_1, action_1, state_2, …
import { hasOutcomes } from "../../model/outcomes.js";
import type { Mdp } from "../../model/types.js";
import { show } from "../../validation.js";
import { columnsFlag, type Header } from "../table/header.js";
import { looksNumeric } from "../table/numbers.js";
import { meaningOf, nameKey, type Role } from "../table/roles.js";
import type { TextFile } from "../text/file.js";
import type { LogOptions } from "../types.js";
import { Calendar } from "./calendar.js";
import { isDate, monthNumber, splitClock } from "./dates.js";
import { timeKind, unevenNote } from "./times.js";

/** Columns, one for each period in order of time. The last period needs only a state. */
export interface Periods {
  readonly state: readonly number[];
  readonly action?: readonly number[];
  readonly amount?: readonly number[];
  readonly objective?: Mdp["objective"];
  /** The periods after which one is missing. */
  readonly gapAfter: ReadonlySet<number>;
  /** A warning about the spacing of the periods. */
  readonly note?: string;
}

/** Columns that differ only in their time, such as rating_2019 and rating_2020. */
interface Family {
  readonly stem: string;
  readonly isDated: boolean;
  readonly members: { readonly column: number; readonly time: string }[];
}

/** A name as its stem and its time. R puts an X before a name that starts with a digit. */
function splitName(name: string): { stem: string; time: string; isDated: boolean } | undefined {
  if (monthNumber(name) > 0) return { stem: "", time: String(monthNumber(name)), isDated: false };
  if (timeKind([name]) === "date") return { stem: "", time: name, isDated: true };
  if (/^-?\d+(\.\d+)?$/.test(name)) return { stem: "", time: name, isDated: false };
  const [, stem, time] = /^(\D+?)(\d.*)$/.exec(name) ?? [];
  if (time !== undefined && isDate(time)) return { stem, time, isDated: true };
  const [, before, digits, after] = /^(\D*)(\d+)(\D*)$/.exec(name) ?? [];
  return digits === undefined ? undefined : { stem: before + after, time: digits, isDated: false };
}

function familiesOf(header: Header): Family[] {
  const families = new Map<string, Family>();
  for (const column of header.others([])) {
    const split = splitName(header.nameOf(column));
    if (!split) continue;
    const key = `${nameKey(split.stem)} ${split.isDated}`;
    const family = families.get(key) ?? { stem: split.stem, isDated: split.isDated, members: [] };
    family.members.push({ column, time: split.time });
    families.set(key, family);
  }
  return [...families.values()];
}

/** The role that a stem names, as in "state_t" or "week _action". */
function roleOf({ stem }: Family): Role | undefined {
  const roles = [stem, ...stem.split(/[^\p{L}]+/u)].map((word) => meaningOf(word)?.role);
  return roles.find((role) => role === "state" || role === "action" || role === "cost" || role === "reward");
}

function timesOf(file: TextFile, header: Header, { members, isDated }: Family, { dates }: LogOptions): number[] {
  if (!isDated) return members.map(({ time }) => Number(time));
  const calendar = new Calendar(file, dates);
  const parts = members.map(({ time }) => splitClock(time));
  const days = parts.map(({ date }) => calendar.index(date, header.line));
  const settled = calendar.settle();
  return parts.map(({ seconds }, index) => settled[days[index]] + seconds);
}

/** The family that holds the states, unless the header is not a wide table's. */
function stateFamily(header: Header, families: readonly Family[]): Family | undefined {
  const long = (["state", "action", "next_state", "cost", "reward", "probability"] as const).some((role) =>
    header.candidates(role).some(({ index }) => !splitName(header.nameOf(index))),
  );
  const several = families.filter(({ members }) => members.length > 1);
  const named = several.filter((family) => roleOf(family) === "state");
  const choices = named.length > 0 ? named : several.filter((family) => !roleOf(family));
  if (long || header.chosen.has("state") || choices.length === 0) return undefined;
  // With a time column, x1 and x2 are parts of one state.
  if (header.candidates("step").some(({ index }) => !splitName(header.nameOf(index)))) return undefined;
  if (choices.length > 1) {
    const [first, second] = choices.map(({ members }) => members.map(({ column }) => header.nameOf(column)));
    const flag = columnsFlag(`periods=${first.join("+")}`);
    throw header.error(
      `Both ${show(first[0])} and ${show(second[0])} start a series of columns. Name the one with the states, as in ${flag}.`,
      ["periods"],
    );
  }
  const [family] = choices;
  if (!header.names.every((name) => name.trim() === "" || looksNumeric(name)) || family.isDated) return family;
  // A row of numbers is a header only if they count up.
  const times = family.members.map(({ time }) => Number(time));
  return times.every((time, index) => index === 0 || time === times[index - 1] + 1) ? family : undefined;
}

/** The periods that the user chose or the names show, or undefined if this is no wide table. */
export function findPeriods(file: TextFile, header: Header, options: LogOptions): Periods | undefined {
  const families = familiesOf(header);
  const chosen = header.chosen.get("periods");
  const holdsChosen = ({ members }: Family): boolean =>
    !!chosen?.every((column) => members.some((member) => member.column === column));
  const family = chosen ? families.find(holdsChosen) : stateFamily(header, families);
  if (chosen && chosen.length < 2) return undefined;
  if (!family) return chosen && { state: chosen, gapAfter: new Set() };
  const times = timesOf(file, header, family, options);
  let periods = family.members.map((member, index) => ({ ...member, at: times[index] }));
  const isMonths = monthNumber(header.nameOf(periods[0].column)) > 0;
  if (chosen) periods = chosen.flatMap((column) => periods.filter((period) => period.column === column));
  // The months of a fiscal year stand in their order.
  else if (!isMonths) periods.sort((left, right) => left.at - right.at);
  const moves = periods
    .slice(1)
    .map(({ at }, index) => (isMonths ? (at - periods[index].at + 12) % 12 : Math.abs(at - periods[index].at)));
  const twin = moves.indexOf(0);
  if (twin >= 0) {
    const [first, second] = [twin, twin + 1].map((index) => show(header.nameOf(periods[index].column)));
    throw header.error(`The columns ${first} and ${second} are the same period. Remove one.`, ["periods"]);
  }
  if (isMonths && !chosen && moves.some((move) => move > 6))
    throw header.error(`The months are not in order. Give theirs, as in ${columnsFlag("periods=Jan+Feb+Mar")}.`, [
      "periods",
    ]);

  const companion = (role: Role): number[] | undefined => {
    const other = families.find((each) => each !== family && roleOf(each) === role);
    return (
      other &&
      periods.slice(0, -1).map(({ column, time }) => {
        const member = other.members.find((each) => each.time === time);
        if (member) return member.column;
        throw header.error(`The header has no ${role} for the period of ${show(header.nameOf(column))}.`, ["periods"]);
      })
    );
  };
  const { mdp } = options;
  const objective = mdp?.objective ?? (companion("cost") ? "cost" : "reward");
  const counts = !family.isDated && !chosen && 2 * moves.filter((move) => move === 1).length >= moves.length;
  const gapAfter = new Set(counts ? [...moves.keys()].filter((index) => moves[index] > 1) : []);
  const [gap] = gapAfter;
  const note =
    gap === undefined
      ? unevenNote("the header", family.isDated ? "date" : "number", Math.min(...moves), Math.max(...moves))
      : `A period is missing after ${show(header.nameOf(periods[gap].column))}. No transition is counted across a gap.`;
  return {
    state: periods.map(({ column }) => column),
    action: companion("action"),
    amount: !mdp || hasOutcomes(mdp) ? companion(objective) : undefined,
    objective,
    gapAfter,
    note,
  };
}
