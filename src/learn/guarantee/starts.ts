// The first states of a log's episodes.
import type { Reference } from "../../model/types.js";
import { Checker, isRecord } from "../../validation.js";
import type { Log, Starts } from "../types.js";

const check = new Checker("invalid-log");

/** The log, and the first states of its episodes. Those of a stream are complete once it has been read. */
export function watchStarts(log: Log): { log: Log; starts: Starts } {
  const given: unknown = log;
  if (isRecord(given) && given.starts !== undefined) {
    const { state, weight } = check.record(given.starts, "The log's starts", ["state", "weight"]);
    check.list(weight, "starts.weight", check.list(state, "starts.state").length, "state");
    return { log, starts: given.starts as Starts };
  }
  const starts = { state: [] as Reference[], weight: [] as number[] };
  const places = new Map<Reference, number>();
  let lowest = Infinity;
  const note = ({ episode, step, state, weight = 1 }: Record<string, unknown>): void => {
    if (episode === undefined || typeof step !== "number" || !(step <= lowest)) return;
    if (step < lowest) {
      lowest = step;
      places.clear();
      starts.state.length = starts.weight.length = 0;
    }
    if (!places.has(state as Reference)) places.set(state as Reference, starts.state.push(state as Reference) - 1);
    const place = places.get(state as Reference) as number;
    starts.weight[place] = (starts.weight[place] ?? 0) + (weight as number);
  };
  if (typeof given !== "object" || given === null || !(Symbol.iterator in given)) return { log, starts };
  if (Array.isArray(given)) {
    for (const row of given) if (isRecord(row)) note(row);
    return { log, starts };
  }
  function* watched(): Generator<unknown> {
    for (const row of given as Iterable<unknown>) {
      if (isRecord(row)) note(row);
      yield row;
    }
  }
  return { log: watched() as Log, starts };
}
