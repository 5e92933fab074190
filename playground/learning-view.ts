// Draws a certificate of `learn`.
import type { Certificate, Improvement } from "../src/index.js";
import { limitOf, safeSide } from "../src/report/figures.js";
import {
  claimFigures,
  confidenceOf,
  describeData,
  estimateSource,
  figuresOf,
  gainOf,
  moreDataOf,
  NOTABLE_SHARE,
  proofGapOf,
  uncoveredOf,
  verdictOf,
  worseward,
} from "../src/report/guarantee-wording.js";
import { type Content, html, label } from "../src/report/html.js";
import { describeStart } from "../src/report/model-wording.js";
import { formatCount, formatPercent, PAGE_STYLE } from "../src/report/numbers.js";
import { quantityOf } from "../src/report/question-wording.js";
import { shareTable } from "../src/report/shares.js";
import { HeatScale } from "./heat.js";
import type { Learning } from "./learning.js";
import { policyView } from "./policy-view.js";
import { caveats, comparison, drawParts, facts, panelHead } from "./results.js";

function nameBaseline({ question }: Learning): string {
  const { baseline } = question.options;
  if (baseline === undefined) return "none";
  if (baseline === "logged") return "the policy in the log";
  return baseline === "uniform" ? "every action equally often" : "the policy in your file";
}

function describeGain(improvement: Improvement): string {
  const { guarantee, estimate } = figuresOf(improvement, -1, PAGE_STYLE);
  const states = formatCount(improvement.changedStates, "state");
  return `${limitOf("lower", guarantee)}, and an estimated ${estimate}, from other actions in ${states}`;
}

function morePanel(own: Certificate): Content {
  const claim = gainOf(own) ?? own;
  const more = moreDataOf(claim, PAGE_STYLE);
  const pairs = claim.budget.filter(({ share }) => share >= NOTABLE_SHARE);
  const start =
    claim.startShare >= NOTABLE_SHARE &&
    `Doubt about the start takes ${formatPercent(claim.startShare)} of the budget. If you know the start, choose it under “Start”.`;
  if (!more && !start && pairs.length === 0) return undefined;
  const weakest = `These pairs weaken the ${claim === own ? "guarantee" : "guaranteed gain"} most.`;
  return [
    panelHead("rival", "Where more data would help", [more, pairs.length > 0 && weakest].filter(Boolean).join(" ")),
    pairs.length > 0 && shareTable(pairs),
    start && html`<p class="caption">${start}</p>`,
  ];
}

export function drawLearning(learning: Learning): void {
  const { certificate, problem } = learning;
  if (!certificate) return;
  const { guarantee, estimate, improvement, objective, discount, reason, warnings } = certificate;
  const confidence = confidenceOf(certificate, PAGE_STYLE);
  const verdict = verdictOf(certificate, PAGE_STYLE);
  const grounds = {
    Level: confidence,
    Start: label(describeStart(certificate)),
    Baseline: nameBaseline(learning),
    Data: describeData(certificate),
  };
  const notes = [...learning.notes, ...warnings.filter((warning) => warning !== reason)];
  if (guarantee === null) {
    drawParts({ headline: [html`<b>${verdict}</b> `, reason], facts: facts(grounds), caveats: caveats(notes) });
    return;
  }
  const direction = worseward(certificate);
  const texts = figuresOf(certificate, direction, PAGE_STYLE);
  const figures = claimFigures(certificate);
  const scale = new HeatScale([{ ...certificate, nominalValue: estimate }]);
  const gain = gainOf(certificate);
  const gainGap = gain && proofGapOf(gain, -1, PAGE_STYLE);
  const quantity = quantityOf({ ...problem.mdp, discount });
  const noun = problem.mdp.chance ? "chance" : objective;
  drawParts({
    headline: html`With ${confidence}, the policy’s ${quantity} is <b class="chosen">${limitOf(safeSide(certificate), texts.guarantee)}</b>. The estimate is <b>${texts.estimate}</b>. ${improvement && verdict}`,
    comparison: comparison([
      { name: `Estimated ${noun}`, tone: "nominal", value: figures.plain(estimate), text: texts.estimate },
      { name: `Guaranteed ${noun}`, tone: "chosen", value: figures.plain(guarantee), text: texts.guarantee },
    ]),
    facts: facts({ ...grounds, Gain: gain && describeGain(gain), "Not covered": uncoveredOf(certificate, PAGE_STYLE) }),
    chosen: [
      panelHead(
        "chosen",
        "The policy",
        `The estimates come ${estimateSource(certificate)}. The guarantee is for the start as a whole, not for single states.`,
      ),
      policyView(certificate, {
        figures,
        scale,
        mdp: problem.mdp,
        valueName: "Estimate",
        baseline: gain?.baseline,
      }),
    ],
    rival: morePanel(certificate),
    legend: scale.legend(`Estimated ${noun} by state`),
    caveats: caveats([proofGapOf(certificate, direction, PAGE_STYLE), gainGap && `Of the gain: ${gainGap}`, ...notes]),
  });
}
