// Which controls a problem has, and what they start at.

import { html } from "../src/report/html.js";
import { hasChoices, isDiscounted } from "../src/report/question-wording.js";
import { hasRadius, isBall, KIND_NAMES, KINDS, type KindName } from "../src/sets/kinds/table.js";
import { element, fill, offer } from "./page.js";
import type { Problem } from "./problem.js";

/** The stops of the slider: 0, then about seven to a decade. */
const RADII = [
  0,
  ...[0.001, 0.01, 0.1, 1].flatMap((unit) =>
    [1, 1.5, 2, 3, 4, 5, 7].map((step) => Number((unit * step).toPrecision(2))),
  ),
];

/** The set that a problem without one starts with. */
const FIRST_KIND: KindName = "l2";
/** The most states that the field of the start suggests. */
const MOST_SUGGESTED = 1000;

const BALLS: readonly string[] = KIND_NAMES.filter(hasRadius);
element("balls").append(...KIND_NAMES.filter(hasRadius).map((name) => new Option(KINDS[name].title, name)));

export const radius = (): number => RADII[element("radius").valueAsNumber];
export const isBallChosen = (): boolean => BALLS.includes(element("kind").value);

/** Whether the rows share their parameters, which then say what can happen. */
export const isTied = ({ mdp, uncertainty }: Problem): boolean => !!mdp.events || uncertainty?.kind === "affine";

/** What the problem itself suggests. A model with a goal or a horizon is first answered as it stands. */
function ownKind({ log, uncertainty, mdp }: Problem): string | undefined {
  if (log) return "learn";
  if (uncertainty) return "file";
  if (mdp.events?.counts) return "likelihood";
  return isDiscounted(mdp) ? undefined : "none";
}

/** Offers what `problem` allows. The choices stay where it is the `previous` problem, read again. */
export function offerControls(problem: Problem, previous: Problem | undefined, isOwn: boolean): void {
  const { mdp, log, uncertainty, assumptions } = problem;
  offer("kind", "learn", !!(log ?? mdp.events?.counts));
  offer("kind", "file", !!uncertainty);
  offer("kind", "likelihood", !!mdp.events?.counts);
  offer("baseline", "logged", !!log);
  for (const id of ["start", "baseline"]) offer(id, "file", isOwn);
  const isNew = problem.name !== previous?.name;
  if (isNew || ownKind(problem) !== ownKind(previous)) {
    element("kind").value = ownKind(problem) ?? (previous && isBallChosen() ? element("kind").value : FIRST_KIND);
    element("baseline").value = log && hasChoices(mdp) ? "logged" : "none";
    element("unseen").checked = assumptions !== undefined;
  }
  if (isNew) {
    element("start").value = "own";
    element("start-state").value = element("worst").value = "";
  }
  // A radius for the whole model needs a process that is sure to end, which one without a discount may not be.
  if (previous && isDiscounted(mdp) !== isDiscounted(previous.mdp))
    element(isDiscounted(mdp) ? "scope-model" : "scope-pair").checked = true;
  for (const id of ["start", "baseline"] as const) {
    if (problem[id] && (isNew || !previous[id])) element(id).value = "file";
  }
  element("discount").value = String(mdp.discount);
  fill("worst-name", mdp.objective);
  fill(
    "states",
    mdp.states.slice(0, MOST_SUGGESTED).map((state) => html`<option value="${state}">`),
  );
}

/** Shows the controls that the chosen set has. */
export function refreshControls(problem: Problem): void {
  const kind = element("kind").value;
  const [ball, learns, onLaw] = [isBallChosen(), kind === "learn", !!problem.mdp.events];
  const shown = {
    "scope-field": ball && (onLaw || isBall({ kind })),
    "radius-field": ball,
    "support-field": ball && !onLaw,
    "level-field": learns || kind === "likelihood",
    "baseline-field": learns,
    "baseline-zone": learns && element("baseline").value === "file",
    "unseen-field": learns && !isTied(problem),
    "worst-field": learns && !isTied(problem) && element("unseen").checked,
    "start-state-field": element("start").value === "state",
    "start-zone": element("start").value === "file",
  };
  for (const [id, isShown] of Object.entries(shown)) element(id).hidden = !isShown;
  element("radius-text").textContent = element("radius").ariaValueText = String(radius());
}
