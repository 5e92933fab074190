// The worst law of the events beside the observed one.
import { COLORS, figure } from "./chart.js";
import { eventNotes, mostMoved } from "./events-wording.js";
import { bar, html, label, type Markup, table } from "./html.js";
import { formatCount, formatNumber, formatPercent } from "./numbers.js";
import type { Study } from "./study.js";

/** The most events that are drawn, and that get a row each. */
const MOST_DRAWN = 60;
const MOST_ROWS = 15;
/** Smaller probabilities are rounding. */
const DECIMALS = 12;

export function lawSection({ nominal: { events }, result: { law }, uncertainty, terms }: Study): Markup | undefined {
  if (!events || !law) return undefined;
  const { labels, counts, probabilities } = events;
  const given = counts ? "Observed" : "Nominal";
  const drawn = mostMoved(events, law, MOST_DRAWN);
  const listed = mostMoved(events, law, MOST_ROWS);
  const trace = (shares: ArrayLike<number>): [number, number][] => drawn.map((event, place) => [place, shares[event]]);
  const share = (probability: number): string => formatPercent(Number(probability.toFixed(DECIMALS)));
  return html`<section><h2>The ${terms.helps ? "best" : "worst"} law of the events</h2>
<p>One law drives every state. This is the one within the limits above under which the policy does ${terms.helps ? "best" : "worst"}. ${eventNotes(events, uncertainty).join(" ")}</p>
${figure({
  description: `The ${given.toLowerCase()} and the worst probability of each event.`,
  x: {
    name: drawn.length < labels.length ? "The events that move most" : "Event",
    categories: drawn.map((event) => labels[event]),
  },
  y: { name: "Probability", format: formatPercent },
  series: [
    { name: given, color: COLORS.nominal, style: "bars", points: trace(probabilities) },
    { name: terms.caseName, color: COLORS.worst, style: "bars", points: trace(law) },
  ],
})}
${listed.length < labels.length && html`<p>Of ${formatCount(labels.length, "event")}, these ${formatNumber(listed.length)} move most.</p>`}
${table(listed, [
  { heading: "Event", cell: (event) => label(labels[event]) },
  counts !== undefined && { heading: "Count", numeric: true, cell: (event) => formatNumber(counts[event], DECIMALS) },
  { heading: given, numeric: true, cell: (event) => share(probabilities[event]) },
  { heading: terms.caseName, numeric: true, cell: (event) => share(law[event]) },
  {
    heading: "Change",
    numeric: true,
    cell: (event) => {
      const [from, to] = [probabilities[event], law[event]];
      return [`${to > from ? "+" : ""}${share(to - from)}`, bar(from, to, to > from ? "more" : "less")];
    },
  },
])}</section>`;
}
