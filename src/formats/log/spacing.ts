// How the rows of a log are spaced in time: gaps, ties and uneven steps, and what the user is told of them.
import { show } from "../../validation.js";
import { columnsFlag } from "../table/header.js";
import { CYCLIC_RANK, HINT_RANK, type Role } from "../table/roles.js";
import type { Table } from "../table/table.js";
import type { LogColumns } from "./columns.js";
import type { HeldRows } from "./held-rows.js";
import type { Ordering } from "./order.js";
import { type TimeColumn, unevenNote } from "./times.js";

/** The share of steps that may be tied. Without ids, ties are the sign of several units, so fewer pass. */
const MOST_TIED = { withUnits: 0.5, withoutUnits: 0.1 } as const;

export const countOf = (count: number, noun: string): string =>
  `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;

interface Survey {
  /** The pairs of rows that follow each other in time, and those of them that are one unit of time apart. */
  moves: number;
  ones: number;
  whole: boolean;
  shortest: number;
  longest: number;
  ties: number;
  /** Two tied rows; if there are any, two that differ. */
  tie?: readonly [number, number];
  tieMatters: boolean;
}

function survey(held: HeldRows, time: Float64Array, { rows, groupStart, restarts }: Ordering): Survey {
  const { state, action, flags } = held;
  const found: Survey = { moves: 0, ones: 0, whole: true, shortest: Infinity, longest: 0, ties: 0, tieMatters: false };
  for (let group = 0; group < restarts.length; group++) {
    for (let at = groupStart[group] + 1; at < groupStart[group + 1]; at++) {
      const [before, after] = [rows[at - 1], rows[at]];
      const move = time[after] - time[before];
      if (flags[before] || (move <= 0 && restarts[group])) continue;
      if (move === 0) {
        found.ties++;
        const differ = state.id(before) !== state.id(after) || action?.id(before) !== action?.id(after);
        if (!found.tie || (differ && !found.tieMatters)) found.tie = [before, after];
        found.tieMatters ||= differ;
        continue;
      }
      found.moves++;
      if (move === 1) found.ones++;
      found.whole &&= Number.isInteger(time[before]) && Number.isInteger(move);
      found.shortest = Math.min(found.shortest, move);
      found.longest = Math.max(found.longest, move);
    }
  }
  return found;
}

function checkTies(table: Table, time: TimeColumn, held: HeldRows, order: Ordering, found: Survey): void {
  const { ties, moves, tie, tieMatters } = found;
  if (!tie) return;
  const [first, second] = tie.map((row) => held.lines.of(row)).sort((left, right) => left - right);
  const others = ties > 1 ? `, and so it is with ${countOf(ties - 1, "more row")}` : "";
  const fact = `This row has the same ${time.name} as line ${first}${held.unit ? ", of the same unit" : ""}${others}.`;
  const finer = `a finer time, or add a column that breaks the ties: ${columnsFlag("step=NAME+NAME")}`;
  const refuse = (advice: string, key: "episode" | "step"): Error =>
    table.header.error(`${fact} ${advice}`, [key], second);
  // Where an episode's id or end flags keep the units apart, a date may well be the same all through an episode.
  const rankOf = (role: Role): number => table.header.candidates(role)[0]?.rank ?? Infinity;
  const areApart = held.unit ? rankOf("episode") < HINT_RANK : table.header.has("terminated");
  const isCoarse = areApart && rankOf("step") >= HINT_RANK && order.sorted === 0;
  if (!isCoarse && ties > MOST_TIED[held.unit ? "withUnits" : "withoutUnits"] * (ties + moves)) {
    const id = columnsFlag(held.unit ? "episode=NAME+NAME" : "episode=NAME");
    const inOrder = `If the rows are in order as they stand, give ${columnsFlag("step=")}.`;
    throw refuse(`If they belong to different units, name the id: ${id}. ${inOrder}`, "episode");
  }
  if (order.shuffled && tieMatters)
    throw refuse(`The file is not in order of time, so nothing says which came first. Give ${finer}.`, "step");
  const kept = order.backwards
    ? "the lower in the file first, since the file runs backwards"
    : "in the order of the file";
  table.file.warn(
    `${fact} Each counts as a step, ${kept}. Remove a row that only repeats or corrects another.`,
    second,
  );
}

function explainOrder(
  { file, header }: Table,
  at: LogColumns,
  time: TimeColumn,
  held: HeldRows,
  order: Ordering,
): void {
  const restarted = order.restarts.reduce((total, flag) => total + flag, 0);
  if (held.unit && restarted > 0) {
    const units = `${countOf(restarted, "unit")} of ${show(header.nameOf(at.unit))}`;
    file.warn(`In ${units}, ${time.name} starts again. Each such run of rows was read as an episode of its own.`);
  }
  if (!held.unit && order.sorted > 0) {
    const advice = `If they belong to several units, name the id: ${columnsFlag("episode=NAME")}.`;
    file.warn(`The rows were sorted by ${time.name} into one history. ${advice}`);
  }
  const mayCycle = header.candidates("step").some(({ index, rank }) => index === time.column && rank === CYCLIC_RANK);
  const isClock = time.kind === "date" && time.calendar.likely.every((seconds) => seconds === 0);
  if (held.unit && (order.sorted > 0 || order.backwards) && ((mayCycle && time.kind !== "date") || isClock)) {
    const advice = `If that comes round again, and the rows were in order already, give ${columnsFlag("step=")}.`;
    file.warn(`The rows were put in order of ${time.name}. ${advice}`);
  }
}

/**
 * Warns of what the times show, or refuses them. It returns the longest step, past which rows are missing: 1 where the
 * times are whole numbers that mostly rise by 1.
 */
export function checkSpacing(table: Table, at: LogColumns, held: HeldRows, order: Ordering): number {
  const { time } = at;
  if (!time || !held.time) return Infinity;
  const found = survey(held, held.time, order);
  checkTies(table, time, held, order, found);
  explainOrder(table, at, time, held, order);
  const counts = time.kind === "number" || time.kind === "numbered";
  if (counts && found.whole && 2 * found.ones >= found.moves) return 1;
  const note = unevenNote(time.name, time.kind, found.shortest, found.longest);
  if (note) table.file.warn(note);
  return Infinity;
}
