// The readable output of `learn` and `certify`. It ends in the verdict.
import type { Certificate, Claim } from "../learn/guarantee/types.js";
import { limitOf } from "../report/figures.js";
import {
  confidenceOf,
  describeData,
  estimateSource,
  figuresOf,
  gainOf,
  moreDataOf,
  NOTABLE_SHARE,
  promiseOf,
  proofGapOf,
  uncoveredOf,
  verdictOf,
  worseward,
} from "../report/guarantee-wording.js";
import { describeStart } from "../report/model-wording.js";
import { shareTable } from "./log-summary.js";
import { describeModel, joinSections, stateSection } from "./summary.js";
import { formatCount, formatPercent, formatTable, printable, TERMINAL_STYLE } from "./text.js";

function dataRows(certificate: Certificate, name: string, ofEvents: boolean): string[][] {
  return [
    ["Model", describeModel(name, certificate)],
    ["Start", describeStart(certificate, TERMINAL_STYLE)],
    [ofEvents ? "Events" : "Log", describeData(certificate)],
  ];
}

function answerRows(certificate: Certificate): string[][] {
  const { objective, guarantee, improvement, method } = certificate;
  if (guarantee === null) return [[`Guaranteed ${objective}`, `none. ${certificate.reason}`]];
  const confidence = `with ${confidenceOf(certificate, TERMINAL_STYLE)}${method === "finite-sample" ? " for data of any size" : ""}`;
  const { estimate } = figuresOf(certificate, worseward(certificate), TERMINAL_STYLE);
  const rows = [
    [`Guaranteed ${objective}`, `${promiseOf(certificate, TERMINAL_STYLE)}, ${confidence}`],
    [`Estimated ${objective}`, `${estimate}, ${estimateSource(certificate)}`],
  ];
  if (improvement && improvement.verdict !== "same") {
    const gain = figuresOf(improvement, -1, TERMINAL_STYLE);
    rows.push(
      ["Guaranteed gain", `${limitOf("lower", gain.guarantee)} over the baseline, ${confidence}`],
      ["Estimated gain", `${gain.estimate}, from other actions in ${formatCount(improvement.changedStates, "state")}`],
    );
  }
  rows.push(["Not covered", uncoveredOf(certificate, TERMINAL_STYLE)]);
  const stopped = certificate.status === "stopped" || improvement?.status === "stopped";
  return stopped
    ? [...rows, ["Status", "stopped early; the guarantee still holds, but a full run may promise more"]]
    : rows;
}

function nextSection(claim: Claim, subject: string): string[] {
  const lines = [];
  const budget = claim.budget.filter(({ share }) => share >= NOTABLE_SHARE);
  if (budget.length > 0)
    lines.push(`Pairs that weaken ${subject} most; more data helps most there:`, ...shareTable(budget));
  if (claim.startShare >= NOTABLE_SHARE)
    lines.push(
      `Doubt about the start takes ${formatPercent(claim.startShare)}. If you know the start, give it with --initial.`,
    );
  const more = moreDataOf(claim, TERMINAL_STYLE);
  return more ? [...lines, more] : lines;
}

export function formatCertificate(certificate: Certificate, name: string, ofEvents: boolean): string {
  const { guarantee, warnings, reason } = certificate;
  const data = dataRows(certificate, name, ofEvents);
  const facts = formatTable([...data, ...answerRows(certificate)]);
  const gain = gainOf(certificate);
  const gainGap = gain && proofGapOf(gain, -1, TERMINAL_STYLE);
  const gaps = [proofGapOf(certificate, worseward(certificate), TERMINAL_STYLE), gainGap && `Of the gain: ${gainGap}`];
  const asFlags = (warning: string): string =>
    warning.replace('a model or support "nominal"', "a model or --support nominal");
  const notes = [...gaps, ...warnings.map(asFlags)].flatMap((note) =>
    note && note !== reason ? `- ${printable(note)}` : [],
  );
  const advice = gain ? nextSection(gain, "the guaranteed gain") : nextSection(certificate, "the guarantee");
  return joinSections([
    facts.slice(0, data.length),
    facts.slice(data.length),
    ...(guarantee === null
      ? []
      : [stateSection(certificate, certificate.initial, "Estimate", 4), advice, ["Notes", ...notes]]),
    [`Verdict: ${verdictOf(certificate, TERMINAL_STYLE)}`],
  ]);
}
