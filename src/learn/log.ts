// Reads a log in any of its forms, once.
import { Checker, isList, isRecord, show } from "../validation.js";
import type { Log, Observation } from "./types.js";

const check = new Checker("invalid-log");
const KEYS = ["state", "action", "next", "weight", "cost", "reward", "line"];
const REFERENCES = ["state", "action", "next"] as const;

/** Sums of weights, and their squares, must not overflow. */
const LARGEST_WEIGHT = 1e100;

/** `line 7 of the log`, or `row 7 of the log` where the line is not known. Rows count from 1. */
export function locate({ line }: Pick<Observation, "line">, row: number): string {
  return `${line === undefined ? `row ${row}` : `line ${line}`} of the log`;
}

/** Passes on each observation of positive weight. A dense table must have `states` rows, if that is given. */
export function visitLog(log: Log, visit: (observation: Observation, row: number) => void, states?: number): void {
  let row = 0;
  let empty = true;
  const offer = (given: unknown): void => {
    row++;
    if (!isRecord(given)) {
      throw check.error(`Row ${row} of the log must be an object with a state, an action and a next state.`);
    }
    const observation = given as unknown as Observation;
    const { weight = 1 } = observation;
    if (given.count !== undefined && given.weight === undefined) {
      throw check.error(
        `There is a "count" on ${locate(observation, row)}. To count a row more than once, name it "weight".`,
      );
    }
    if (check.number(weight, () => `The weight on ${locate(observation, row)}`, 0, LARGEST_WEIGHT) === 0) return;
    empty = false;
    visit(observation, row);
  };

  const given: unknown = log;
  if (isList(given) && isList(given[0])) {
    Array.from(check.list(given, "The table of counts", states, "state")).forEach((rows, state) => {
      Array.from(check.list(rows, `counts[${state}]`)).forEach((cells, action) => {
        if (cells === null || (isList(cells) && cells.length === 0)) return;
        const place = `counts[${state}][${action}]`;
        Array.from(check.list(cells, place, given.length, "next state")).forEach((cell, next) => {
          offer({ state, action, next, weight: check.number(cell, () => `${place}[${next}]`, 0) });
        });
      });
    });
  } else if (typeof given === "object" && given !== null && Symbol.iterator in given) {
    for (const observation of given as Iterable<unknown>) offer(observation);
  } else if (isRecord(given) && isList(given.state)) {
    const rows = given.state.length;
    const keys = KEYS.filter((key, index) => index < REFERENCES.length || given[key] !== undefined);
    const columns = keys.map((key) => check.list(given[key], `The log's column ${show(key)}`, rows, "row"));
    const observation: Record<string, unknown> = {};
    while (row < rows) {
      // A hole in the column of weights must not read as the default.
      for (let index = 0; index < keys.length; index++) observation[keys[index]] = columns[index][row] ?? null;
      offer(observation);
    }
  } else throw check.error(`The log must be an iterable of observations or a table of counts, but it is ${show(log)}.`);
  if (empty) throw check.error("The log has no observations. If it is an iterator, it may have been read already.");
}
