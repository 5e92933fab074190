// The page of a certificate from `learn` or `certify`.
import type { Certificate, Claim } from "../learn/guarantee/types.js";
import { Checker, isRecord } from "../validation.js";
import { COLORS, figure } from "./chart.js";
import { MOST_BARS, MOST_ROWS, policyOverview, valuesFigure } from "./details.js";
import { frame } from "./frame.js";
import {
  claimFigures,
  confidenceOf,
  estimateSource,
  figuresOf,
  gainOf,
  moreDataOf,
  NOTABLE_SHARE,
  proofGapOf,
  uncoveredOf,
  verdictOf,
  worseward,
} from "./guarantee-wording.js";
import { type Content, html, label, type Markup, table } from "./html.js";
import { describeChoice, describeStart } from "./model-wording.js";
import { formatCount, formatNumber, formatPercent, PAGE_STYLE } from "./numbers.js";
import { shareTable } from "./shares.js";
import { card, isWideEnough } from "./summary.js";
import type { GuaranteeReportOptions } from "./types.js";
import { valueName } from "./wording.js";

const check = new Checker("invalid-option");

/** The estimate and the guarantee on one scale. For a gain, the baseline stands at 0. */
function marginFigure(claim: Claim, name: string, isGain: boolean): Content {
  const [estimate, bound] = [claim.estimate, claim.guarantee ?? claim.estimate].map(claimFigures(claim).plain);
  if (!isWideEnough(estimate - bound, estimate)) return undefined;
  const dot = (text: string, color: string, value: number) =>
    ({ name: text, color, style: "dots", points: [[0, value]] }) as const;
  return figure({
    description: "The estimate and the guarantee on one scale.",
    sideways: true,
    height: 100,
    x: { name: "", categories: [""] },
    y: { name },
    series: [
      dot("Estimate", COLORS.nominal, estimate),
      dot("Guarantee", COLORS.worst, bound),
      ...(isGain ? [dot("Baseline", COLORS.neutral, 0)] : []),
    ],
    band: { name: "Margin", points: [[0, Math.min(estimate, bound), Math.max(estimate, bound)]] },
  });
}

function claimBody(certificate: Certificate, claim: Claim, name: string, direction: -1 | 1): Markup {
  const figures = figuresOf(claim, direction, PAGE_STYLE);
  const gap = proofGapOf(claim, direction, PAGE_STYLE);
  const side = direction > 0 ? "at most this" : "at least this";
  return html`<dl class="cards">${card("worst", `Guaranteed ${name}`, figures.guarantee, `${side}, with ${confidenceOf(certificate, PAGE_STYLE)}`)}${card("nominal", `Estimated ${name}`, figures.estimate, estimateSource(certificate))}</dl>
${marginFigure(claim, claim === certificate ? valueName(certificate) : "Gain over the baseline", claim !== certificate)}
${gap && html`<p>${gap}</p>`}`;
}

function answerSections(certificate: Certificate): Content {
  const { guarantee, improvement, objective, reason } = certificate;
  const verdict = html`<p class="lead"><strong>${verdictOf(certificate, PAGE_STYLE)}</strong></p>`;
  if (guarantee === null) return html`<section><h2>The verdict</h2>${verdict}<p>${reason}</p></section>`;
  return [
    html`<section><h2>The verdict</h2>${verdict}
<p>Not covered: ${uncoveredOf(certificate, PAGE_STYLE)}.</p>
${claimBody(certificate, certificate, objective, worseward(certificate))}</section>`,
    improvement &&
      improvement.verdict !== "same" &&
      html`<section><h2>Against the baseline</h2>
<p>The policy differs from the baseline in ${formatCount(improvement.changedStates, "state")}. A gain above 0 means that it is better.</p>
${claimBody(certificate, improvement, "gain", -1)}</section>`,
  ];
}

function policySection(certificate: Certificate): Markup {
  const { states, actions, policy, stateValues, improvement } = certificate;
  const figures = claimFigures(certificate);
  const before = (state: number): string => describeChoice(improvement?.baseline[state] ?? [], actions);
  const list = (): Markup =>
    table(
      [...states.keys()],
      [
        { heading: "State", cell: (state) => label(states[state]) },
        { heading: "Action", cell: (state) => label(describeChoice(policy[state], actions)) },
        improvement !== undefined && {
          heading: "Baseline",
          cell: (state) =>
            before(state) === describeChoice(policy[state], actions)
              ? html`<span class="same">same</span>`
              : label(before(state)),
        },
        { heading: "Estimate", numeric: true, cell: (state) => figures.number(stateValues[state], 4) },
      ],
    );
  const folded = (): Content =>
    states.length <= MOST_ROWS &&
    html`<details><summary>All ${formatCount(states.length, "state")}</summary>${list()}</details>`;
  return html`<section><h2>The policy</h2>
${states.length <= MOST_BARS ? list() : [policyOverview(certificate), folded()]}
<p>This is the estimated ${certificate.objective} from each state. The guarantee is for the start as a whole, not for single states.</p>
${valuesFigure(certificate, figures, undefined)}</section>`;
}

function nextSection(own: Certificate): Content {
  const claim = gainOf(own) ?? own;
  const more = moreDataOf(claim, PAGE_STYLE);
  const pairs = claim.budget.length > 0 && [
    html`<p>These pairs weaken the ${claim === own ? "guarantee" : "guaranteed gain"} most, so more observations of them would help most.</p>`,
    shareTable(claim.budget),
  ];
  const start =
    claim.startShare >= NOTABLE_SHARE &&
    html`<p>Doubt about the start takes ${formatPercent(claim.startShare)} of the budget.</p>`;
  return (
    (more || pairs || start) &&
    html`<section><h2>Where more data would help</h2>${more && html`<p>${more}</p>`}${pairs}${start}</section>`
  );
}

function groundsSection(certificate: Certificate): Markup {
  const { method, observations, heldOut, warnings, reason } = certificate;
  const all = formatCount(observations, "observation");
  const data = {
    "held-out": `Of ${all}, ${formatNumber(observations - heldOut, 12)} chose the policy and the other ${formatNumber(heldOut, 12)} test it.`,
    "whole-log": `All ${all} test the policy.`,
    "finite-sample": `The guarantee rests on all ${all}, by a bound that holds for data of any size.`,
  }[method];
  return html`<section><h2>What it rests on</h2>
<p>${data} The start is ${label(describeStart(certificate))}.</p>
<ul class="notes">${warnings.map((warning) => warning !== reason && html`<li>${warning}</li>`)}</ul></section>`;
}

/** One self-contained HTML page that explains a certificate of `learn` or `certify`. It has no script and loads nothing. */
export function renderGuarantee(certificate: Certificate, options: GuaranteeReportOptions = {}): string {
  if (!isRecord(certificate) || !isRecord(certificate.uncovered))
    throw check.error("The first argument of renderGuarantee must be what learn or certify returned.");
  check.record(options, "The last argument of renderGuarantee", ["title", "notes"]);
  const details = certificate.guarantee !== null && [
    nextSection(certificate),
    policySection(certificate),
    groundsSection(certificate),
  ];
  return frame(certificate, { title: options.title ?? "A guarantee from data", notes: options.notes }, [
    answerSections(certificate),
    details,
  ]);
}
