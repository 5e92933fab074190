// Draws the answers of a search that have come in so far.

import type { Result, Scope } from "../src/index.js";
import { eventNotes, levelOf, observationsOf } from "../src/report/events-wording.js";
import { ABOUT_ZERO, Figures, relativeChange, safeSide } from "../src/report/figures.js";
import { type Content, html, label } from "../src/report/html.js";
import { describeParameters, describeStart } from "../src/report/model-wording.js";
import { formatCount, formatPercent } from "../src/report/numbers.js";
import {
  CUT_SHORT,
  hasChoices,
  infinityNote,
  isCutShort,
  type Terms,
  termsOf,
} from "../src/report/question-wording.js";
import { hasRadius } from "../src/sets/kinds/table.js";
import { HeatScale } from "./heat.js";
import { policyView } from "./policy-view.js";
import { type Bar, caveats, comparison, DIGITS, drawParts, facts, panelHead } from "./results.js";
import type { Search } from "./search.js";

/** A title and a caption. */
type Heading = readonly [string, string];

const SETS: Record<Scope, Heading> = {
  model: ["Non-rectangular set", "One choice for the whole model."],
  state: ["s-rectangular set", "A choice for each state."],
  pair: ["(s,a)-rectangular set", "A choice for each state and action."],
};
const HULL: Heading = ["Its rectangular hull", "Every state and action may stray at once."];
const NOMINAL: Heading = ["No uncertainty", "The probabilities are taken as exact."];
const AT_STEP_ZERO = "The policy and the values are those of step 0. The download has every step.";

/** The hull's loss is put as a share only within this range. */
const NOTABLE_LOSS = { least: 0.001, most: 10 };
/** A bound within this share of a round figure is not rounded outward to the next one. */
const HAIR = 1e-6;

/** A set's promise is the bound on its safe side. A proven answer is given as its value if it promises nothing, or is round. */
function figureOf(result: Result, promises: boolean): Pick<Bar, "value" | "text"> & { readonly isBound: boolean } {
  const figures = new Figures(result);
  const side = safeSide(result);
  const { lower, upper } = result.bounds;
  if (figures.isZero) return { value: 0, text: lower === upper ? "0" : ABOUT_ZERO, isBound: false };
  const round = Number(result.value.toPrecision(DIGITS));
  const isRound = lower === upper || Math.abs(result.bounds[side] - round) <= HAIR * Math.abs(round);
  if (result.status === "optimal" && (!promises || isRound))
    return { value: result.value, text: figures.number(result.value, DIGITS), isBound: false };
  return { value: figures.plain(result.bounds[side]), text: figures.bound(side, DIGITS), isBound: true };
}

class View {
  private readonly terms: Terms;

  constructor(
    private readonly search: Search,
    private readonly chosen: Result,
  ) {
    this.terms = termsOf(search.question.mdp, search.problem.nature, search.question.set);
  }

  private figure(result: Result): ReturnType<typeof figureOf> {
    const { question, answers } = this.search;
    return figureOf(result, question.set !== undefined && result !== answers.nominal && !this.terms.helps);
  }

  private promise(): Content {
    const { terms, chosen } = this;
    const { mdp, set } = this.search.question;
    const { text, isBound } = this.figure(chosen);
    const policy = hasChoices(mdp) ? `the ${set && !terms.helps ? "robust" : "best"} policy’s` : "the";
    let lead = "Whatever happens within the set";
    if (!set) lead = "With exact probabilities";
    else if (terms.risk) lead = `Taken as ${terms.risk} of the scenarios`;
    else if (terms.helps || !isBound) lead = `In the ${terms.extreme} case within the set`;
    const limit = isBound && (safeSide(chosen) === "upper" ? "at most " : "at least ");
    return html`${lead}, ${policy} ${terms.quantity} is ${limit}<b class="chosen">${text}</b>.`;
  }

  private contrast(): Content {
    const { hull, nominal } = this.search.answers;
    const rival = hull ?? nominal;
    if (!rival) return undefined;
    const [own, other] = [this.figure(this.chosen), this.figure(rival)];
    const figure = html`<b class="rival">${other.text}</b>`;
    if (!hull)
      return html` With exact probabilities, ${hasChoices(this.search.question.mdp) ? "the best is" : "it is"} ${figure}.`;
    if (own.text === other.text) return " The set’s rectangular hull gives the same.";
    const isWorse = safeSide(hull) === "upper" ? other.value > own.value : other.value < own.value;
    const loss = (isWorse && relativeChange(own.value, other.value)) || 0;
    const worse = loss >= NOTABLE_LOSS.least && loss < NOTABLE_LOSS.most && formatPercent(loss, loss < 0.99 ? 2 : 3);
    // Rounded to 100%, the loss of a reward that is merely small would read as the loss of all of it.
    const clause = worse && worse !== "100%" && `, which is ${worse} worse`;
    return html` The set’s rectangular hull ${other.isBound ? "promises" : "gives"} ${figure}${clause}.`;
  }

  private panel(id: "chosen" | "rival", [title, caption]: Heading, result: Result, scale: HeatScale): Content {
    const figures = new Figures(result);
    const proof = result.status === "optimal" ? "proven optimal" : `the optimum is ${figures.bounds(DIGITS)}`;
    const figure = html`<p class="figures"><b>${this.figure(result).text}</b><span class="caption">${proof}</span></p>`;
    const { problem, question } = this.search;
    return [
      panelHead(id, title, caption, figure),
      policyView(result, { figures, scale, mdp: question.mdp, grid: problem.grid }),
    ];
  }

  private facts(): Content {
    const { question, parameters } = this.search;
    const { mdp, set } = question;
    const level = levelOf(set);
    return facts({
      Level:
        level !== undefined &&
        mdp.events &&
        `${formatPercent(level, 8)} confidence, from ${formatCount(observationsOf(mdp.events), "observation")}`,
      Start: label(describeStart(mdp)),
      Parameters: parameters && label(describeParameters(parameters)),
    });
  }

  private caveats(): Content {
    const { question, failures, assumptions } = this.search;
    const { mdp, set } = question;
    const closed = set && !mdp.events && !("support" in set && set.support === "full") && hasRadius(set.kind);
    return caveats([
      ...failures,
      infinityNote(mdp, this.chosen),
      this.chosen.status !== "optimal" &&
        "The search left a gap between its bounds. They hold all the same, and a longer search may narrow them.",
      mdp.horizon !== undefined && (isCutShort(mdp, this.chosen) ? CUT_SHORT : AT_STEP_ZERO),
      set && `Probabilities outside the set are not covered${closed ? ", nor moves that the model rules out" : ""}.`,
      ...(mdp.events ? eventNotes(mdp.events, set) : []),
      ...assumptions,
    ]);
  }

  draw(): void {
    const { chosen } = this;
    const { question, answers } = this.search;
    const { hull, nominal } = answers;
    const rival = hull ?? nominal;
    const scale = new HeatScale(rival ? [chosen, rival] : [chosen]);
    const own = question.set ? SETS[question.scope] : NOMINAL;
    const bar = ([name]: Heading, tone: Bar["tone"], result: Result | undefined): Bar[] =>
      result ? [{ name, tone, ...this.figure(result) }] : [];
    drawParts({
      headline: [this.promise(), this.contrast()],
      comparison:
        rival &&
        comparison([
          ...bar(NOMINAL, hull ? "nominal" : "rival", nominal),
          ...bar(own, "chosen", chosen),
          ...bar(HULL, "rival", hull),
        ]),
      facts: this.facts(),
      chosen: this.panel("chosen", own, chosen, scale),
      rival: rival && this.panel("rival", hull ? HULL : NOMINAL, rival, scale),
      legend: scale.legend(`${this.terms.valueName} by state`),
      caveats: this.caveats(),
    });
  }
}

export function drawSearch(search: Search): void {
  if (search.answers.chosen) new View(search, search.answers.chosen).draw();
}
