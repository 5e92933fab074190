// Reads a log in any of its forms, once, and merges its repeats.
import type { Reference } from "../model/types.js";
import { Checker, isList, isRecord, show } from "../validation.js";
import type { Log, Observation } from "./types.js";

const check = new Checker("invalid-log");
const KEYS = ["state", "action", "next", "weight", "cost", "reward", "line"];

/** Sums of weights, and their squares, must not overflow. */
const LARGEST_WEIGHT = 1e100;

/** All observations of one transition: their total weight, their mean cost or reward, and the first line. */
export interface Count extends Observation {
  weight: number;
  cost?: number;
  reward?: number;
  /** The position of the first, from 1. */
  readonly row: number;
}

/** `line 7 of the log`, or `row 7 of the log` where the line is not known. */
export function locate({ line, row }: Pick<Count, "line" | "row">): string {
  return `${line === undefined ? `row ${row}` : `line ${line}`} of the log`;
}

function branch<Inner>(map: Map<Reference, Map<Reference, Inner>>, key: Reference): Map<Reference, Inner> {
  let inner = map.get(key);
  if (!inner) {
    inner = new Map();
    map.set(key, inner);
  }
  return inner;
}

/** Merges observations as they come, in memory proportional to the number of distinct transitions. */
export class LogCounter {
  /** In order of first appearance. It is a log itself. */
  readonly counts: Count[] = [];
  readonly #index = new Map<Reference, Map<Reference, Map<Reference, Count>>>();
  #rows = 0;

  /** With `amounts` false, costs and rewards are passed over like any other extra key. */
  constructor(private readonly amounts = true) {}

  /** An observation of weight 0 is none. */
  add(observation: Observation): void {
    const row = ++this.#rows;
    if (!isRecord(observation)) {
      throw check.error(`Row ${row} of the log must be an object with a state, an action and a next state.`);
    }
    const { state, action, next, weight = 1, line } = observation;
    const place = (key: string) => (): string => `The ${key} on ${locate({ line, row })}`;
    if (check.number(weight, place("weight"), 0, LARGEST_WEIGHT) === 0) return;
    const byNext = branch(branch(this.#index, state), action);
    let count = byNext.get(next);
    const first = !count;
    if (!count) {
      for (const key of ["state", "action", "next"] as const) {
        const given = observation[key];
        if (typeof given === "string" || (Number.isInteger(given) && given >= 0)) continue;
        throw check.error(`${place(`"${key}"`)()} must be a label or an index, but it is ${show(given)}.`);
      }
      count = { state, action, next, weight: 0, line, row };
      byNext.set(next, count);
      this.counts.push(count);
    }
    count.weight += weight;
    if (!this.amounts) return;
    // The first observation says which of the two the log has.
    for (const key of ["cost", "reward"] as const) {
      if (observation[key] === undefined && this.counts[0][key] === undefined) continue;
      const amount = check.number(observation[key], place(key));
      if (this.counts[0][key] === undefined && !(first && this.counts.length === 1)) {
        throw check.error(`There is a ${key} on ${locate({ line, row })}, but none on ${locate(this.counts[0])}.`);
      }
      const mean = count[key] ?? amount;
      count[key] = mean + (amount - mean) * (weight / count.weight);
    }
  }
}

/** The distinct transitions of a log. A dense table must have `states` rows, if that is given. */
export function countLog(log: Log, amounts: boolean, states?: number): Count[] {
  const counter = new LogCounter(amounts);
  const given: unknown = log;
  if (isList(given) && isList(given[0])) {
    Array.from(check.list(given, "The table of counts", states, "state")).forEach((rows, state) => {
      Array.from(check.list(rows, `counts[${state}]`)).forEach((cells, action) => {
        if (cells === null || (isList(cells) && cells.length === 0)) return;
        const place = `counts[${state}][${action}]`;
        Array.from(check.list(cells, place, given.length, "next state")).forEach((cell, next) => {
          counter.add({ state, action, next, weight: check.number(cell, () => `${place}[${next}]`, 0) });
        });
      });
    });
  } else if (typeof given === "object" && given !== null && Symbol.iterator in given) {
    for (const observation of log as Iterable<Observation>) counter.add(observation);
  } else if (isRecord(given) && isList(given.state)) {
    const rows = given.state.length;
    const keys = KEYS.filter((key, index) => index < 3 || given[key] !== undefined);
    const columns = keys.map((key) => check.list(given[key], `The log's column ${show(key)}`, rows, "row"));
    const observation: Record<string, unknown> = {};
    for (let row = 0; row < rows; row++) {
      for (let index = 0; index < keys.length; index++) observation[keys[index]] = columns[index][row] ?? null;
      counter.add(observation as unknown as Observation);
    }
  } else throw check.error(`The log must be an iterable of observations or a table of counts, but it is ${show(log)}.`);
  if (counter.counts.length > 0) return counter.counts;
  throw check.error("The log has no observations. If it is an iterator, it may have been read already.");
}
