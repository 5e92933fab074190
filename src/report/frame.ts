// What every page has around its sections.
import type { Mdp } from "../model/types.js";
import { Checker } from "../validation.js";
import { type Content, html } from "./html.js";
import { formatCount, formatNumber } from "./numbers.js";
import { type Asked, quantityOf } from "./question-wording.js";
import { STYLE } from "./style.js";

const check = new Checker("invalid-option");

interface Heading {
  readonly title: string;
  readonly notes?: readonly string[];
  /** More on the model's size, after its states and actions. */
  readonly size?: string;
}

export function frame(
  model: Pick<Mdp, "states" | "actions"> & Asked,
  { title, notes = [], size }: Heading,
  sections: Content,
): string {
  check.list(notes, "notes");
  if ([title, ...notes].some((text) => typeof text !== "string")) throw check.error("title and notes must be strings.");
  const better = model.objective === "cost" ? "lower" : "higher";
  const facts = [
    formatCount(model.states.length, "state"),
    formatCount(model.actions.length, "action"),
    ...(size ? [size] : []),
    `discount ${formatNumber(model.discount, 12)}`,
    ...(model.horizon === undefined ? [] : [formatCount(model.horizon, "step")]),
    model.chance ? `a ${better} chance is better` : `${model.objective}s, so ${better} is better`,
  ];
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}</title>
<style>${STYLE}</style>
</head>
<body>
<header><h1>${title}</h1><p>${facts.join(" · ")}</p></header>
<main>
${notes.length > 0 && html`<ul class="notes">${notes.map((note) => html`<li>${note}</li>`)}</ul>`}
${sections}
</main>
<footer>Made with robust-mdp. A value is the ${quantityOf(model)}, from the model’s initial distribution unless a state is named. Printed bounds are rounded outward. “About 0” is a figure that cannot be told from rounding error.</footer>
</body>
</html>
`.text;
}
