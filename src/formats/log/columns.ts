// Which columns of a log give the unit, the order and the ends, and a warning for every column that is left over.
import { hasOutcomes } from "../../model/outcomes.js";
import type { Mdp } from "../../model/types.js";
import { show } from "../../validation.js";
import { findSuccessor } from "../table/choices.js";
import { columnsFlag, type Header, listNames } from "../table/header.js";
import { trimCell } from "../table/labels.js";
import { CYCLIC_RANK, HINT_RANK, meaningOf, nameKey } from "../table/roles.js";
import type { TextRow } from "../table/rows.js";
import { readFlag, type Table } from "../table/table.js";
import type { LogOptions } from "../types.js";
import { TimeColumn, timeKind } from "./times.js";

/** Each is −1 or undefined if the log has none. */
export interface LogColumns {
  readonly state: number;
  readonly action: number;
  readonly next: number;
  readonly weight: number;
  readonly amount: number;
  readonly objective: Mdp["objective"];
  readonly unit: number;
  readonly time: TimeColumn | undefined;
}

/** Columns with these names count time together, the coarsest first. */
const CALENDAR_PARTS = ["year", "quarter", "month", "week", "day"];

const LOOKS = {
  unit: /(^|[^a-z])(id|uuid|key|no|nr|number|serial|ID|Id)$|[a-z](Id|ID)$|^(id|ID)[^a-z]/,
  time: /time(?!out|s$)|date|stamp|period|step/i,
  end: /termin|trunc|done|timeout|absorb|censor|finish|(^|[^a-z])(end|ended|last|final)($|[^a-z])/i,
  count: /count(?!r|y)|numberof|times$|freq|occurr/,
};

function cellsOf(sample: readonly TextRow[], column: number): string[] {
  return sample.map(({ cells }) => trimCell(cells[column] ?? "")).filter((cell) => cell !== "");
}

/** Joins a date with its time of day, and a year with its month. */
function joinTimeParts(header: Header, sample: readonly TextRow[]): void {
  const columns = header.candidates("step").map(({ index }) => index);
  const firstCell = (column: number): string => cellsOf(sample, column)[0] ?? "";
  const clock = columns.find((column) => /^\d\d?:\d\d/.test(firstCell(column)));
  const date = columns.find((column) => timeKind([firstCell(column)]) === "date" && !firstCell(column).includes(":"));
  if (clock !== undefined && date !== undefined && header.candidates("step")[0].rank > 0) {
    header.assign("step", [date, clock]);
    return;
  }
  const parts = CALENDAR_PARTS.flatMap((name) => columns.filter((column) => nameKey(header.names[column]) === name));
  if (parts.length > 1 && parts.length === columns.length) header.assign("step", parts);
}

function chooseTime(table: Table, ordered: boolean, options: LogOptions): TimeColumn | undefined {
  const { header } = table;
  if (!header.chosen.has("step")) joinTimeParts(header, table.sample());
  const sample = table.sample();
  const kindOf = (column: number): ReturnType<typeof timeKind> => timeKind(cellsOf(sample, column));
  // A log without next states must not go on without its order, so there a plain name counts whatever its cells hold.
  const [best, second] = header
    .candidates("step")
    .filter(({ index, rank }) => kindOf(index) || (ordered && rank < CYCLIC_RANK));
  if (!best) return undefined;
  if (ordered && second?.rank === best.rank) header.find("step");
  const kind = kindOf(best.index);
  const [cell] = cellsOf(sample, best.index);
  if (!kind && cell !== undefined) {
    const name = show(header.nameOf(best.index));
    const advice = `Write dates as 2024-01-31. To take the rows in the order of the file, give ${columnsFlag("step=")}.`;
    throw header.error(`The column ${name} holds ${show(cell)}, which is no number, date or time. ${advice}`, ["step"]);
  }
  return new TimeColumn(table, best.index, kind ?? "number", options.dates);
}

function chooseWeight({ header, file }: Table, isHistory: boolean): number {
  const column = header.find("weight");
  header.warnOfMisspelling("weight");
  if (column < 0) header.warnOfIgnored(LOOKS.count, 'If it says how often a row occurred, name it "weight".');
  // R counts in "n", but a column of that name may as well number the rows. A patient's "weight" is no count either.
  if (header.candidates("weight")[0]?.rank > 0 || (isHistory && column >= 0 && !header.chosen.has("weight"))) {
    const advice = `If it is something else, give ${columnsFlag("weight=")}.`;
    file.warn(
      `The column ${show(header.nameOf(column))} was read as how often each row occurred. ${advice}`,
      header.line,
    );
  }
  for (const { index } of column < 0 ? header.candidates("probability") : []) {
    file.warn(`The column ${show(header.nameOf(index))} is ignored: each row of a log counts once.`, header.line);
  }
  return column;
}

export function chooseColumns(table: Table, options: LogOptions): LogColumns {
  const { header } = table;
  const { mdp } = options;
  const sample = table.sample();
  for (const role of ["terminated", "truncated"] as const) {
    // A column "termination" may hold a date or a reason.
    const [flag] = header.candidates(role);
    const isFlag = ({ cells }: TextRow): boolean => readFlag(cells[flag.index]) !== undefined;
    if (flag?.rank >= HINT_RANK && !sample.every(isFlag)) header.assign(role, []);
  }
  const next = header.find("next_state");
  const [unit, otherUnit] = header.candidates("episode");
  if (next < 0 && otherUnit && otherUnit.rank === unit.rank) header.find("episode");
  // With a model, the amounts serve only to tell the outcomes of a transition apart.
  const { column: amount, objective } = mdp
    ? { column: hasOutcomes(mdp) ? header.find(mdp.objective) : -1, objective: mdp.objective }
    : header.findAmount();
  const time = chooseTime(table, next < 0, options);
  return {
    state: header.find("state"),
    action: header.find("action"),
    next,
    weight: chooseWeight(table, next < 0 && unit !== undefined && unit.rank >= HINT_RANK),
    amount,
    objective,
    unit: unit?.index ?? -1,
    // Among transitions, a date without a unit shows nothing.
    time: next >= 0 && !unit && time?.kind === "date" ? undefined : time,
  };
}

/** What a column that is not used looks like, and the choice that would use it. */
function guessRole(header: Header, at: LogColumns, column: number): [look: string, choice: string] | undefined {
  const name = header.nameOf(column);
  const role = meaningOf(name)?.role;
  const after = (used: number): string => (used < 0 ? name : `${header.nameOf(used)}+${name}`);
  const isPart = findSuccessor(header.names, column) >= 0 || role === "state" || /state|status/i.test(name);
  if (role === "terminated" || role === "truncated" || LOOKS.end.test(name))
    return [
      "an end flag",
      `${role === "truncated" || /trunc|timeout|censor|last/i.test(name) ? "truncated" : "terminated"}=${name}`,
    ];
  if (role === "episode" || (!isPart && LOOKS.unit.test(name)))
    return ["the id of a unit", `episode=${after(at.unit)}`];
  if (isPart) return ["a part of the state", `state=${after(at.state)}`];
  return role === "step" || LOOKS.time.test(name) ? ["a time", `step=${name}`] : undefined;
}

/** A column that matters and is left out makes the log look Markov when it is not, so each one is named. */
export function warnOfUnused({ header, file }: Table, at: LogColumns): void {
  const flags = (["terminated", "truncated"] as const).map((role) => header.candidates(role)[0]?.index ?? -1);
  // These have warnings of their own, or say nothing that the columns in use do not.
  const settled = (["cost", "reward", "probability", "weight"] as const)
    .flatMap((role) => header.candidates(role))
    .concat(header.candidates("terminated").filter(({ index }) => /^dones?$/i.test(header.nameOf(index))))
    .map(({ index }) => index);
  const used = [at.state, at.action, at.next, at.unit, at.time?.column ?? -1, ...flags, ...settled];
  const isCount = (name: string): boolean =>
    at.weight < 0 && (LOOKS.count.test(nameKey(name)) || name === header.misspelling("weight"));
  const unused = header.others(used).filter((column) => !isCount(header.nameOf(column)));
  const successors = unused.map((column) => findSuccessor(header.names, column));
  const rest: string[] = [];
  for (const column of unused.filter((each) => !successors.includes(each))) {
    const [look, choice] = guessRole(header, at, column) ?? [];
    const name = header.nameOf(column);
    if (!choice) rest.push(name);
    else file.warn(`The column ${show(name)} is not used. If it is ${look}, give ${columnsFlag(choice)}.`, header.line);
  }
  if (rest.length === 0) return;
  const open = [
    at.action < 0 && !header.chosen.has("action") && "the action",
    at.unit < 0 && "the unit's id",
    !at.time && at.next < 0 && "the time",
  ].filter(Boolean);
  const roles = open.length > 0 ? `${open.join(", ")} or a part of the state` : "a part of the state";
  const [subject, one] =
    rest.length > 1 ? [`columns ${listNames(rest)} are`, "one"] : [`column ${listNames(rest)} is`, "it"];
  file.warn(`The ${subject} not used. If ${one} is ${roles}, say so with --columns.`, header.line);
}
