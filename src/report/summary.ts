// The answer of one run, and how far it can be trusted.
import { budgetShares } from "../index.js";
import type { Progress } from "../solvers/types.js";
import { COLORS, figure, type Series } from "./chart.js";
import { type Content, html, label, type Markup } from "./html.js";
import { formatBounds, formatCount, formatNumber, formatPercent } from "./numbers.js";
import { questionNotes } from "./question.js";
import { hasChoices, isCutShort, isDiscounted } from "./question-wording.js";
import { thin } from "./select.js";
import { LEAST_SHARE, shareTable } from "./shares.js";
import type { Study } from "./study.js";
import { describeSet } from "./wording.js";

/** Values that lie within this share of each other are one point in a picture. */
const LEAST_SPREAD = 1e-6;

/** Whether a picture can show a spread of values around `value`. */
export const isWideEnough = (spread: number, value: number): boolean =>
  Number.isFinite(spread) && Math.abs(spread) > LEAST_SPREAD * Math.abs(value);

export function card(tone: string, name: string, value: string, meaning: string): Markup {
  return html`<div class="card ${tone}"><dt>${name}</dt><dd><b>${value}</b>${meaning}</dd></div>`;
}

function describeStatus({ result: { status, bounds }, figures }: Study): string {
  const width = bounds.upper - bounds.lower;
  if (figures.isZero && width > 0)
    return `The value is 0 up to rounding error: it lies from ${formatBounds(bounds, 2)}.`;
  if (status === "optimal") return "The bounds meet within the tolerance, so this answer is proven.";
  const gap = figures.relativeGap === undefined ? formatNumber(width, 3) : formatPercent(figures.relativeGap);
  const ending = status === "stopped" ? "The run was stopped early" : "The search ended";
  return `${ending} with a gap of ${gap} between the bounds. They hold all the same.`;
}

export function answerSection(run: Study): Markup {
  const { result, uncertainty, confidence, task, terms, figures } = run;
  const { objective, bounds } = result;
  const [safe, best] = objective === "cost" ? (["upper", "lower"] as const) : (["lower", "upper"] as const);
  const infinite = bounds.lower === Infinity || bounds.upper === -Infinity;
  // With no policy to choose, what matters of a helping nature is the limit that it cannot pass.
  const hopeful = terms.extreme === "best";
  const side = terms.helps && !hopeful ? best : safe;
  const limit = infinite ? formatNumber(result.value) : figures.limit(side);
  const sure = hopeful || infinite ? `In the ${terms.extreme} case, the` : "Whichever of them is true, the";
  const condition = terms.risk ? `Taken as ${terms.risk}, the` : uncertainty ? sure : "The";
  const choosing = task === "solve" && (isDiscounted(run.nominal) || hasChoices(run.nominal));
  const rival =
    choosing &&
    !infinite &&
    `No ${result.deterministic ? "deterministic " : ""}policy can ${terms.helps ? "reach" : "guarantee"} better than ${figures.bound(best)}. `;
  // The values of a run that never reached step 0 answer a question about fewer steps.
  const cutShort = isCutShort(run.nominal, result);
  const cards = uncertainty
    ? [
        card(
          "nominal",
          "Nominal",
          figures.number(result.nominalValue),
          result.scenarios
            ? "under the scenarios’ mean model"
            : `if the ${confidence ? "log’s estimate" : "model"} is exact`,
        ),
        card(
          "worst",
          terms.caseName,
          figures.number(result.value),
          terms.risk ?? `the ${terms.extreme} that was found`,
        ),
      ]
    : card("nominal", terms.valueName, figures.number(result.value), "from the initial distribution");
  const [nominal, value, lower, upper] = [result.nominalValue, result.value, bounds.lower, bounds.upper].map(
    figures.plain,
  );
  const picture =
    uncertainty &&
    !cutShort &&
    isWideEnough(Math.abs(value - nominal) + upper - lower, value) &&
    figure({
      description: `The nominal value, ${terms.risk ?? `the ${terms.extreme} case`} and its proven bounds on one scale.`,
      sideways: true,
      height: 100,
      x: { name: "", categories: [""] },
      y: { name: terms.valueName },
      series: [
        { name: "Nominal", color: COLORS.nominal, style: "dots", points: [[0, nominal]] },
        { name: terms.caseName, color: COLORS.worst, style: "dots", points: [[0, value]] },
      ],
      band: { name: "Proven bounds", points: [[0, lower, upper]] },
    });
  return html`<section><h2>The answer</h2>
<p class="lead">${describeSet(run)} ${condition} ${task === "solve" && !choosing ? "" : "policy’s "}${terms.quantity} is <strong>${limit}</strong>.</p>
<dl class="cards">${!cutShort && cards}${card("", "Proven bounds", figures.bounds(), `on the true ${uncertainty && !terms.risk ? `${terms.extreme} case` : "value"}`)}</dl>
${picture}
<p>${rival}${describeStatus(run)}</p>${questionNotes(run)}</section>`;
}

export function dataSection({ confidence, nominal, result }: Study): Content {
  if (!confidence) return undefined;
  const { degreesOfFreedom, unvisited, level } = confidence.statistics;
  const unknown = unvisited.filter(({ known }) => !known);
  const examples = unknown
    .slice(0, 5)
    .map(({ state, action }, index) => html`${index > 0 && "; "}${label(action)} in ${label(state)}`);
  const fate =
    confidence.kind === "affine"
      ? "Only the shared parameters say anything about these"
      : "These stay wholly uncertain";
  const shares = budgetShares(nominal, confidence, result.kernel);
  return html`<section><h2>Where more data would help</h2>
<p>The set has ${formatCount(degreesOfFreedom, "free parameter")}. Its level of ${formatPercent(level, 8)} is asymptotic: it is approached as the log grows long.
${unknown.length > 0 && html`The log never visits ${formatCount(unvisited.length, "state-action pair")}, ${formatNumber(unknown.length, 10)} with more than one possible outcome (${examples}${unknown.length > 5 && "; …"}). ${fate}.`}</p>
${
  shares[0]?.share >= LEAST_SHARE &&
  html`<p>The worst case departs furthest from the log at these pairs, so more observations of them would tighten the guarantee most.</p>
${shareTable(shares)}`
}</section>`;
}

export function convergenceSection({ result, terms, figures, progress = [] }: Study): Markup {
  const records: Pick<Progress, "value" | "bounds">[] = [...progress, result];
  const finite = [...records.entries()].filter(([, { bounds }]) => Number.isFinite(bounds.upper - bounds.lower));
  // Most of the change comes early, so the first records are all kept.
  const shown = [...finite.slice(0, 50), ...thin(finite.slice(50), 150)];
  const trace = (pick: (record: (typeof records)[number]) => number): Series["points"] =>
    shown.map(([index, record]) => [index + 1, figures.plain(pick(record))]);
  const gaps = shown
    .map(([index, { bounds }]) => [index + 1, bounds.upper - bounds.lower] as const)
    .filter(([, gap]) => gap > 0);
  const seconds = progress.at(-1)?.seconds;
  const time = seconds === undefined ? "" : ` and about ${formatNumber(seconds, 2)} s`;
  const x = { name: "Progress report", whole: true, range: [1, records.length] } as const;
  const powers = gaps.map(([, gap]) => Math.log10(gap));
  const decades = [10 ** (Math.ceil(Math.min(...powers)) - 1), 10 ** Math.ceil(Math.max(...powers))] as const;
  const moved = shown.some(([, { bounds }]) =>
    (["lower", "upper"] as const).some((side) => figures.plain(bounds[side]) !== figures.plain(result.bounds[side])),
  );
  const pictures = moved && [
    figure({
      description: "The upper and lower bounds as the run went.",
      height: 230,
      x,
      y: { name: terms.valueName },
      series: [
        { name: "Upper bound", color: COLORS.worst, style: "steps", points: trace(({ bounds }) => bounds.upper) },
        { name: "Lower bound", color: COLORS.nominal, style: "steps", points: trace(({ bounds }) => bounds.lower) },
        { name: "Estimate", color: COLORS.neutral, style: "dashed", points: trace(({ value }) => value) },
      ],
    }),
    gaps.length > 1 &&
      figure({
        description: "The distance between the bounds as the run went, on a logarithmic scale.",
        height: 200,
        x,
        y: { name: "Upper − lower", logarithmic: true, range: decades },
        series: [{ name: "Gap", color: COLORS.neutral, style: "steps", points: gaps }],
      }),
  ];
  return html`<section><h2>How the bounds converged</h2>
<p>The method <code>${result.method}</code> took ${formatCount(result.iterations, "iteration")}${time}.
${pictures ? "The true answer lay between the two bounds at every step." : "The first bounds on record were already the final ones."}</p>
${pictures}</section>`;
}
