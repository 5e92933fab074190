// The distribution of a policy's value over a list of scenarios.
import { COLORS, figure, type Series } from "./chart.js";
import { html, label, type Markup, table } from "./html.js";
import { formatCount, formatNumber, formatPercent } from "./numbers.js";
import { type RankedScenario, rankScenarios, spreadOf } from "./scenarios-wording.js";
import { thin } from "./select.js";
import type { Study } from "./study.js";

/** The most steps that are drawn, and the most scenarios that get a row each. */
const MOST_STEPS = 300;
const MOST_ROWS = 15;

/** The chance of each value or a worse one, with a line at the result's value. */
function distribution({ result, terms }: Study, ranked: readonly RankedScenario[]): Markup | undefined {
  let passed = 0;
  const steps = ranked.flatMap(({ value, probability }): [number, number][] => {
    passed += probability;
    return Number.isFinite(value) && probability > 0 ? [[value, Math.min(1, passed)]] : [];
  });
  if (steps.length === 0) return undefined;
  const start = ranked.reduce(
    (sum, { value, probability }) => (value === ranked[0].value && !Number.isFinite(value) ? sum + probability : sum),
    0,
  );
  const points = [[steps[0][0], start] as const, ...thin(steps, MOST_STEPS)];
  const series: Series[] = [{ name: "Scenarios", color: COLORS.nominal, style: "steps", points }];
  if (Number.isFinite(result.value))
    series.push({
      name: "The answer",
      color: COLORS.worst,
      style: "dashed",
      points: [0, 1].map((share) => [result.value, share]),
    });
  return figure({
    description: "The distribution of the policy's value over the scenarios.",
    x: { name: terms.valueName },
    y: { name: "Probability of this value or a worse one", format: formatPercent, range: [0, 1] },
    series,
  });
}

export function scenarioSection(run: Study): Markup | undefined {
  const ranked = rankScenarios(run.uncertainty, run.result);
  if (ranked.length === 0) return undefined;
  const { worst, median, mean, best } = spreadOf(ranked);
  return html`<section><h2>The policy in each scenario</h2>
<p>If one scenario holds throughout, the policy’s value runs from ${run.figures.number(worst)} in the worst to ${run.figures.number(best)} in the best. The median is ${run.figures.number(median)}, and the mean ${run.figures.number(mean)}.</p>
${distribution(run, ranked)}
${ranked.length > MOST_ROWS && html`<p>Of ${formatCount(ranked.length, "scenario")}, these ${formatNumber(MOST_ROWS)} are the worst.</p>`}
${table(ranked.slice(0, MOST_ROWS), [
  { heading: "Scenario", cell: (scenario) => label(scenario.label) },
  { heading: run.terms.valueName, numeric: true, cell: ({ value }) => run.figures.number(value) },
  { heading: "Probability", numeric: true, cell: ({ probability }) => formatPercent(probability) },
  ranked[0].weight !== undefined && {
    heading: "Weight in the answer",
    numeric: true,
    cell: ({ weight = 0 }) => formatPercent(weight),
  },
])}</section>`;
}
