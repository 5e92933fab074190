// Draws the answers that have come in so far.
import type { Result, Scope } from "../src/index.js";
import { type Content, html } from "../src/report/html.js";
import { formatBound, formatBounds, formatPercent } from "../src/report/numbers.js";
import { type Terms, termsOf } from "../src/report/question-wording.js";
import { HeatScale } from "./heat.js";
import { element, fill } from "./page.js";
import { policyView } from "./policy-view.js";
import type { Search } from "./search.js";

/** A title and a caption. */
type Heading = readonly [string, string];

const SETS: Record<Scope, Heading> = {
  model: ["Non-rectangular set", "One budget for the whole model."],
  state: ["s-rectangular set", "A budget for each state."],
  pair: ["(s,a)-rectangular set", "A budget for each state and action."],
};
const HULL: Heading = ["Its rectangular hull", "Every state and action may go wrong at once."];
const NOMINAL: Heading = ["No uncertainty", "The probabilities are taken as exact."];

/** The bound that a result promises, as a number and as text. */
function promiseOf({ objective, bounds }: Result): { value: number; text: string } {
  const side = objective === "cost" ? "upper" : "lower";
  return { value: bounds[side], text: formatBound(bounds, side, 4) };
}

function drawPanel(id: string, [title, caption]: Heading, result: Result, view: Content): void {
  const open = element(id).querySelector("details")?.open;
  const proof = result.status === "optimal" ? "proven optimal" : `the optimum is ${formatBounds(result.bounds, 4)}`;
  fill(
    id,
    html`<div><h2 id="${id}-title" class="${id}">${title}</h2><p class="caption">${caption}</p>
<p class="figures"><b>${promiseOf(result).text}</b><span class="caption">${proof}</span></p></div>${view}`,
  );
  element(id)
    .querySelector("details")
    ?.toggleAttribute("open", open === true);
}

function headline(chosen: Result, rival: Result, isHull: boolean, terms: Terms): Content {
  const cost = chosen.objective === "cost";
  const [own, other] = [promiseOf(chosen), promiseOf(rival)];
  const lead = terms.helps
    ? `In the ${terms.extreme} case within the set, the`
    : "Whatever happens within the set, the robust policy’s";
  const first = html`${lead} ${terms.quantity} is ${cost ? "at most" : "at least"} <b class="chosen">${own.text}</b>.`;
  const figure = html`<b class="rival">${other.text}</b>`;
  if (!isHull) return html`${first} With exact probabilities, the best is ${figure}.`;
  const loss = ((cost ? 1 : -1) * (other.value - own.value)) / Math.abs(own.value);
  const worse = loss >= 0.001 && loss < Infinity && `, which is ${formatPercent(loss, loss < 1 ? 2 : 3)} worse`;
  return html`${first} The set’s rectangular hull ${terms.helps ? "gives" : "promises"} ${figure}${worse}.`;
}

function comparison(rows: readonly (readonly [name: string, tone: string, result: Result])[]): Content {
  const longest = Math.max(...rows.map(([, , result]) => Math.abs(promiseOf(result).value)), Number.MIN_VALUE);
  return rows.map(([name, tone, result]) => {
    const { value, text } = promiseOf(result);
    const width = `width:${(100 * (Number.isFinite(value) ? Math.abs(value) / longest : 1)).toFixed(1)}%`;
    return html`<span>${name}</span><span class="${tone}"><i style="${width}"></i></span><b>${text}</b>`;
  });
}

/** Greys out what is on the page, as the answer to an earlier question. */
export function markStale(stale: boolean): void {
  for (const id of ["headline", "comparison", "chosen", "rival"]) element(id).classList.toggle("stale", stale);
  for (const id of ["download-policy", "download-report"]) element(id).disabled = stale;
}

export function clearResults(): void {
  for (const id of ["headline", "comparison", "chosen", "rival", "legend"]) fill(id, undefined);
}

export function drawResults({ question, answers }: Search, gridSize?: number): void {
  const { chosen, hull, nominal } = answers;
  const rival = question.hull ? hull : nominal;
  if (!chosen || !nominal || !rival) return;
  const scale = new HeatScale([chosen, rival]);
  const terms = termsOf(question.mdp, question.nature);
  const own = SETS[question.scope];
  drawPanel("chosen", own, chosen, policyView(chosen, scale, gridSize));
  drawPanel("rival", hull ? HULL : NOMINAL, rival, policyView(rival, scale, gridSize));
  fill("legend", scale.legend(`${terms.valueName} by state`));
  fill("headline", headline(chosen, rival, rival === hull, terms));
  const rows = [
    [NOMINAL[0], hull ? "nominal" : "rival", nominal],
    [own[0], "chosen", chosen],
  ] as const;
  fill("comparison", comparison(hull ? [...rows, [HULL[0], "rival", hull]] : rows));
  markStale(false);
}
