// A list of runs side by side: what a larger set costs.
import { COLORS, figure, type Series } from "./chart.js";
import { Figures, relativeChange } from "./figures.js";
import { html, type Markup, table } from "./html.js";
import { formatNumber, formatPercent } from "./numbers.js";
import { isCutShort } from "./question-wording.js";
import type { Study } from "./study.js";
import { settingOf } from "./wording.js";

/** A smaller share of the best value is rounding. */
const LEAST_PRICE = 1e-9;

/** A run, with its place on the axis of a list. */
export interface Step {
  readonly run: Study;
  /** "Radius", "Confidence level" or "Run" */
  readonly name: string;
  readonly value: number;
  readonly text: string;
}

/** By radius or level where the runs have one each, and in the given order otherwise. Runs that share one are numbered. */
export function arrange(runs: readonly Study[]): Step[] {
  const settings = runs.flatMap((run) => settingOf(run) ?? []);
  if (settings.length < runs.length || settings.some(({ name }) => name !== settings[0].name))
    return runs.map((run, index) => ({ run, name: "Run", value: index + 1, text: String(index + 1) }));
  const steps = settings.map(({ name, value, text }, index) => {
    const isRepeated = settings.some((other, place) => place !== index && other.text === text);
    return { run: runs[index], name, value, text: isRepeated ? `${text} (run ${index + 1})` : text };
  });
  return steps.sort((left, right) => left.value - right.value);
}

/** How much worse the run's policy does than the best one, if the nominal probabilities are exact. */
function price({ result, plain, nominal, figures }: Study): string {
  if (isCutShort(nominal, result)) return "unknown";
  if (!plain) return "0";
  const [best, own] = [new Figures(plain).plain(plain.value), figures.plain(result.nominalValue)];
  const loss = (result.objective === "cost" ? 1 : -1) * (own - best);
  if (Number.isNaN(loss) || loss <= LEAST_PRICE * Math.abs(best)) return "0";
  const share = relativeChange(best, own);
  return formatNumber(loss, 3) + (share === undefined ? "" : ` (${formatPercent(share, 2)})`);
}

export function priceSection(steps: readonly Step[]): Markup {
  const [{ name, run: first }] = steps;
  const solving = first.task === "solve";
  // Levels, and radii that span orders of magnitude, read best evenly spaced.
  const repeats = steps.some(({ value }, index) => value === steps[index - 1]?.value);
  const spaced = name !== "Radius" || repeats || (steps.at(-1)?.value ?? 0) > 30 * (steps[0].value || steps[1].value);
  const place = (index: number): number => (spaced ? index : steps[index].value);
  const trace = (pick: (run: Study) => number): Series["points"] =>
    steps.map(({ run }, index) => [place(index), run.figures.plain(pick(run))]);
  const series: Series[] = [
    { name: first.terms.caseName, color: COLORS.worst, style: "line", points: trace(({ result }) => result.value) },
    { name: "Nominal", color: COLORS.nominal, style: "line", points: trace(({ result }) => result.nominalValue) },
  ];
  if (solving) {
    const points = trace(({ plain, result }) => (plain ?? result).value);
    series.push({ name: "Best without uncertainty", color: COLORS.neutral, style: "dashed", points });
  }
  const meaning = solving
    ? "Each point has its own policy. Its price is how much worse it does than the best policy, if the nominal probabilities turn out to be exact."
    : `The policy is the same at each point, so its nominal value stays put while its ${first.terms.extreme} case moves.`;
  return html`<section><h2>${first.terms.helps ? "What optimism gains" : "The price of robustness"}</h2>
<p class="lead">The more doubt is allowed, the ${first.terms.helps ? "more can be hoped for" : "less can be guaranteed"}. ${meaning}</p>
${figure({
  description: `The ${first.terms.extreme} case, its bounds and the nominal value for each run.`,
  height: 320,
  x: { name, categories: spaced ? steps.map(({ text }) => text) : undefined },
  y: { name: first.terms.valueName },
  series,
  band: {
    name: "Proven bounds",
    points: steps.map(({ run: { result, figures } }, index) => [
      place(index),
      figures.plain(result.bounds.lower),
      figures.plain(result.bounds.upper),
    ]),
  },
})}
${table(steps, [
  { heading: name, cell: ({ text }) => text },
  { heading: first.terms.caseName, numeric: true, cell: ({ run }) => run.figures.number(run.result.value) },
  { heading: "Proven bounds", numeric: true, cell: ({ run }) => run.figures.bounds() },
  { heading: "Nominal", numeric: true, cell: ({ run }) => run.figures.number(run.result.nominalValue) },
  solving && { heading: "Price", numeric: true, cell: ({ run }) => price(run) },
  { heading: "Status", cell: ({ run }) => run.result.status },
])}</section>`;
}
