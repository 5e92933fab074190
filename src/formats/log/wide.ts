// A log with one unit a row and one period a column.
import type { Mdp } from "../../model/types.js";
import { show } from "../../validation.js";
import { columnsFlag, type Header, listNames } from "../table/header.js";
import { MISSING, trimCell } from "../table/labels.js";
import type { Row, Table } from "../table/table.js";
import type { LogOptions, LogTable } from "../types.js";
import type { Periods } from "./periods.js";
import { countOf } from "./spacing.js";
import { readWeight, Steps } from "./steps.js";

/** Beside those of `MISSING`: Stata's and SAS's point, and a dash. */
const isMissing = (cell = ""): boolean => {
  const text = trimCell(cell);
  return text === "" || text === "." || text === "-" || (text !== "None" && MISSING.test(text));
};

/** A matrix of probabilities or counts has the same look as a wide table. */
function refuseMatrix(table: Table, { state }: Periods): void {
  const { header, file } = table;
  const sample = table.sample();
  const names = state.map((column) => header.nameOf(column));
  const isShare = (cell = ""): boolean => /^\s*0[.,]\d*[1-9]|%\s*$/.test(cell);
  const shares = sample.filter(({ cells }) => state.some((column) => isShare(cells[column]))).length;
  const labelled =
    sample.length === names.length && sample.every(({ cells }, row) => trimCell(cells[0]) === names[row]);
  if (!labelled && 2 * shares < sample.length + 1) return;
  const advice = `Give probabilities as the model, and counts as rows of state, next_state and count. If each row is a history, give ${columnsFlag("periods=FIRST..LAST")}.`;
  throw file.error(`This looks like a matrix, not a log. ${advice}`, header.line, "invalid-log");
}

function describeReading({ file }: Table, header: Header, periods: Periods, weight: number): void {
  const { state, action = [], amount = [], note } = periods;
  if (!header.chosen.has("periods")) {
    const [first, last] = [state[0], state[state.length - 1]].map((column) => show(header.nameOf(column)));
    file.warn(
      `Each row was read as one history, with its states in the columns from ${first} to ${last}.`,
      header.line,
    );
  }
  if (note) file.warn(note, header.line);
  const id = header.candidates("episode")[0]?.index ?? -1;
  const others = header.others([...state, ...action, ...amount, weight, id]).map((column) => header.nameOf(column));
  if (others.length > 0) file.warn(`Not used: ${listNames(others)}.`, header.line);
}

export async function readWide(table: Table, periods: Periods, options: LogOptions): Promise<LogTable> {
  const { header, file } = table;
  const { state: columns, action, amount, gapAfter } = periods;
  if (!header.chosen.has("periods")) refuseMatrix(table, periods);
  // "weight" beside a history is as likely a body's.
  const weightColumn = header.chosen.has("weight")
    ? header.find("weight")
    : header.names.findIndex((name) => /^\s*count\s*$/i.test(name));
  describeReading(table, header, periods, weightColumn);
  const objective: Mdp["objective"] | undefined = amount && periods.objective;
  const steps = new Steps(table, options, objective);
  let [observed, lost, holes, firstHole] = [0, 0, 0, 0];
  const readRow = (row: Row, weight: number): void => {
    const present = columns.map((column) => !isMissing(row.cell(column)));
    const linked = (period: number): boolean => present[period] && present[period + 1] && !gapAfter.has(period);
    const last = present.lastIndexOf(true);
    let begun = false;
    for (let period = present.indexOf(true); period >= 0 && period <= last; period++) {
      if (present[period]) observed++;
      else if (holes++ === 0) firstHole = row.line;
      if (!linked(period)) {
        if (present[period] && !linked(period - 1)) lost++;
        continue;
      }
      const state = table.label(row, columns[period], steps.states);
      steps.add({
        state,
        action: action && table.label(row, action[period], steps.actions),
        next: table.label(row, columns[period + 1], steps.states),
        weight,
        amount: amount && table.number(row, amount[period]),
        ends: false,
        line: row.line,
      });
      if (!begun) steps.addStart(state, weight);
      begun = true;
    }
  };
  await table.forEach((row) => {
    const weight = readWeight(table, row, weightColumn);
    if (weight > 0) readRow(row, weight);
  });
  if (2 * lost > observed) {
    const cause = "the periods beside them are empty. If an empty cell means no change, repeat the state";
    throw file.error(
      `${lost} of ${countOf(observed, "state")} would be lost, since ${cause}.`,
      undefined,
      "invalid-log",
    );
  }
  if (holes > 0) {
    const all = `${countOf(holes, "such cell")} in all`;
    file.warn(`A state is missing inside this history (${all}). No transition is counted across a gap.`, firstHole);
  }
  return steps.finish();
}
