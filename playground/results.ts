// The parts of the page that an answer fills.
import { barPlaces } from "../src/report/bars.js";
import { type Content, html, type Markup } from "../src/report/html.js";
import { forPage } from "./advice.js";
import { element, fill } from "./page.js";

const PARTS = ["headline", "comparison", "facts", "chosen", "rival", "legend", "caveats"] as const;

/** The significant digits of a figure. */
export const DIGITS = 4;

/** `tone` is the class that colours it. */
export interface Bar {
  readonly name: string;
  readonly tone: "chosen" | "rival" | "nominal";
  readonly value: number;
  readonly text: string;
}

export function comparison(bars: readonly Bar[]): Content {
  const place = barPlaces(bars.map(({ value }) => value));
  return bars.map(
    ({ name, tone, value, text }) =>
      html`<span>${name}</span><span class="track ${tone}"><i style="${place(value)}"></i></span><b>${text}</b>`,
  );
}

/** A fact without a text is left out. */
export function facts(given: Readonly<Record<string, Content>>): Content {
  return Object.entries(given).map(([name, text]) => text && html`<dt>${name}</dt><dd>${text}</dd>`);
}

export function caveats(notes: readonly (string | false | undefined)[]): Content {
  const items = notes.flatMap((note) => (note ? html`<li>${forPage(note)}</li>` : []));
  return items.length > 0 && html`<h2 id="caveats-title">What this rests on</h2><ul>${items}</ul>`;
}

export function panelHead(id: "chosen" | "rival", title: string, caption: string, more?: Content): Markup {
  return html`<div><h2 id="${id}-title" class="${id}">${title}</h2><p class="caption">${caption}</p>${more}</div>`;
}

/** Greys out what is on the page, as the answer to an earlier question. */
export function markStale(stale: boolean): void {
  for (const id of PARTS) element(id).classList.toggle("stale", stale);
}

/** A part that is not given is emptied. A table that the user has unfolded stays so. */
export function drawParts(parts: { readonly [Part in (typeof PARTS)[number]]?: Content }): void {
  for (const id of PARTS) {
    const open = element(id).querySelector("details")?.open === true;
    fill(id, parts[id]);
    element(id).querySelector("details")?.toggleAttribute("open", open);
  }
  markStale(false);
}
