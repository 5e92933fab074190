// The law of a model's events, from probabilities, counts or observations.
import { Checker, isList, isRecord, show } from "../validation.js";
import { normalize } from "./distribution.js";
import { findLabel, resolve } from "./lookup.js";
import type { Events } from "./types.js";

const check = new Checker("invalid-model");
const FORMS = ["probabilities", "counts", "observations"] as const;

export type Law = Pick<Events, "probabilities" | "counts">;

/** What to do about an event that the data have and the model lacks. */
export const UNKNOWN_EVENT_ADVICE =
  "Add its transitions to the model, or replace it in the data by the event that stands for it.";

function findEvent(labels: readonly string[], reference: unknown, place: string): number {
  const unknown =
    typeof reference === "string"
      ? findLabel(labels, reference) < 0
      : Number.isInteger(reference) && (reference as number) >= labels.length;
  if (unknown)
    throw check.error(`${place} is ${show(reference)}, an event that the model lacks. ${UNKNOWN_EVENT_ADVICE}`);
  return resolve(check, labels, reference, () => place);
}

function fromAmounts(amounts: Float64Array, counted: boolean): Law {
  if (!counted) {
    normalize(check, amounts, 0, amounts.length, () => "The probabilities of the events");
    return { probabilities: amounts, counts: undefined };
  }
  const total = amounts.reduce((sum, count) => sum + count);
  if (total === 0) throw check.error("No event was observed, so there is no law.");
  check.number(total, "The sum of the events' counts");
  return { probabilities: amounts.map((count) => count / total), counts: amounts };
}

/** One row for each event. An event that has none was never seen. */
function readRows(rows: ArrayLike<unknown>, labels: readonly string[]): Law {
  if (rows.length > 0 && !isRecord(rows[0])) {
    const forms = FORMS.map((form) => `{ ${form}: [...] }`).join(", ");
    throw check.error(`events is a plain list, which does not say what it holds. Write one of: ${forms}.`);
  }
  const field = isRecord(rows[0]) && rows[0].probability !== undefined ? "probability" : "count";
  const amounts = new Float64Array(labels.length);
  const listed = new Set<number>();
  for (let index = 0; index < rows.length; index++) {
    const place = `events[${index}]`;
    const row = check.record(rows[index], place, ["event", field]);
    const event = findEvent(labels, row.event, `${place}.event`);
    if (listed.has(event)) throw check.error(`events lists ${show(labels[event])} twice.`);
    listed.add(event);
    amounts[event] = check.number(row[field], `${place}.${field}`, 0);
  }
  return fromAmounts(amounts, field === "count");
}

/** Checks the `events` of a model whose events have these labels. */
export function readLaw(given: unknown, labels: readonly string[]): Law {
  const amounts = new Float64Array(labels.length);
  if (given === "uniform") return { probabilities: amounts.fill(1 / labels.length), counts: undefined };
  if (isList(given)) return readRows(given, labels);
  const fields = check.record(given, "events", ["labels", ...FORMS]);
  const [form, ...others] = FORMS.filter((name) => fields[name] !== undefined);
  if (!form || others.length > 0) throw check.error(`events needs exactly one of: ${FORMS.join(", ")}.`);
  const place = `events.${form}`;
  if (form === "observations") {
    const observations = check.list(fields[form], place);
    for (let index = 0; index < observations.length; index++)
      amounts[findEvent(labels, observations[index], `${place}[${index}]`)]++;
    return fromAmounts(amounts, true);
  }
  const list = check.list(fields[form], place);
  const order = fields.labels === undefined ? labels : check.list(fields.labels, "events.labels");
  check.list(list, place, order.length, "event");
  const field = form === "counts" ? "count" : "probability";
  return readRows(
    Array.from(order, (event, index) => ({ event, [field]: check.number(list[index], `${place}[${index}]`, 0) })),
    labels,
  );
}
