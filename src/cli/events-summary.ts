// What the summary says of a model's events: their data, the set on their law, and the worst law.
import type { Events } from "../model/types.js";
import { levelOf, mostMoved, observationsOf } from "../report/events-wording.js";
import type { PlainUncertainty } from "../sets/types.js";
import type { Result } from "../solvers/types.js";
import { formatCount, formatLabel, formatNumber, formatPercent, formatTable } from "./text.js";

const ALL_EVENTS_UP_TO = 30;
const FIRST_EVENTS = 20;

export function describeEvents(events: Events): string {
  const { labels, counts } = events;
  if (!counts) return `${formatCount(labels.length, "event")}, with given probabilities`;
  const unseen = counts.filter((count) => count === 0).length;
  const data = `${formatCount(labels.length, "event")}, ${formatCount(observationsOf(events), "observation")}`;
  return unseen > 0 ? `${data}; ${unseen} never seen` : data;
}

/** `several` leaves out the radius or level, which a table then lists. */
export function describeLawSet({ labels }: Events, set: PlainUncertainty, several: boolean): string {
  const scope = `scope ${set.scope ?? "model"}`;
  if ("radius" in set && set.radius !== undefined) {
    const name = set.kind === "likelihood" ? "likelihood set" : `${set.kind} ball`;
    return `${name} on the law of the events${several ? "" : `, radius ${set.radius}`}, ${scope}`;
  }
  const level = several ? "" : `${formatPercent(levelOf(set) ?? 0, 10)} `;
  return `${level}likelihood set on the law of the events, ${formatCount(labels.length - 1, "degree")} of freedom, ${scope}`;
}

export function lawSection(events: Events, { law }: Result, helps: boolean): string[] {
  if (!law) return [];
  const { labels, counts, probabilities } = events;
  const shown = mostMoved(events, law, labels.length > ALL_EVENTS_UP_TO ? FIRST_EVENTS : labels.length);
  const share = (probability: number): string => `${(100 * probability).toFixed(2)}%`;
  const rows = shown.map((event) => [
    formatLabel(labels[event]),
    ...(counts ? [formatNumber(counts[event], 12)] : []),
    share(probabilities[event]),
    share(law[event]),
  ]);
  const heads = ["Event", ...(counts ? ["Count", "Observed"] : ["Nominal"]), helps ? "Best law" : "Worst law"];
  const rest = labels.length - shown.length;
  const more =
    rest > 0 ? [`... and ${formatCount(rest, "more event")} that moved less: --json gives the whole law.`] : [];
  return [...formatTable([heads, ...rows], [1, 2, 3]), ...more];
}
