// The policy, the values and the worst kernel, state by state where that is readable and in summary where not.
import { evaluate } from "../index.js";
import type { Result } from "../solvers/types.js";
import { barList } from "./bars.js";
import { type Chart, COLORS, figure, type Series } from "./chart.js";
import type { Figures } from "./figures.js";
import { bar, type Content, html, label, type Markup, table } from "./html.js";
import { lawSection } from "./law.js";
import { describeChoice } from "./model-wording.js";
import { formatCount, formatNumber, formatPercent } from "./numbers.js";
import { stepSection } from "./question.js";
import { endingOf, isCutShort, type Terms } from "./question-wording.js";
import { scenarioSection } from "./scenarios.js";
import { Leaders, thin } from "./select.js";
import { largestMoves, type Move, type Study } from "./study.js";
import { isWideEnough } from "./summary.js";
import { valueName } from "./wording.js";

/** The most states that get bars, that get a row each, and that are drawn in their own order. */
export const MOST_BARS = 30;
export const MOST_ROWS = 500;
const MOST_POINTS = 500;
/** The length of a table that shows a selection. */
const SELECTED = 15;

type PolicyTable = Pick<Result, "policy" | "states" | "actions">;

/** Whether two values differ by more than rounding error and the solver's tolerance. */
function areApart({ plain }: Figures, one: number, other: number): boolean {
  const spread = plain(one) - plain(other);
  return one !== other && (!Number.isFinite(spread) || isWideEnough(spread, one));
}

const agree = (figures: Figures, values: readonly number[], others: readonly number[]): boolean =>
  values.every((value, state) => !areApart(figures, value, others[state]));

function actionChart({ policy, actions }: PolicyTable): Markup {
  const totals = actions.map((_, action) => policy.reduce((sum, row) => sum + row[action], 0));
  const leaders = new Leaders<number>(12);
  for (const [action, total] of totals.entries()) if (total > 0) leaders.offer(total, () => action);
  const points = leaders.items.map((action, place) => [place, totals[action] / policy.length] as const);
  const labels = leaders.items.map((action) => actions[action]);
  return html`<p>The share of the states in which it takes ${totals.filter(Boolean).length > labels.length ? "each of its commonest actions" : "each action"}:</p>
${barList(labels, [{ color: COLORS.neutral, points }], formatPercent)}`;
}

/** The whole policy, where it changes only a few times along the states, as a threshold rule does. */
function rangeTable({ policy, states, actions }: PolicyTable): Markup | undefined {
  const ranges: { first: number; last: number }[] = [];
  for (const [state, row] of policy.entries()) {
    const open = ranges.at(-1);
    if (open && row.every((share, action) => share === policy[open.first][action])) open.last = state;
    else if (ranges.push({ first: state, last: state }) > SELECTED) return undefined;
  }
  return table(ranges, [
    {
      heading: "States, in the model’s order",
      cell: ({ first, last }) => [label(states[first]), last > first && [" to ", label(states[last])]],
    },
    { heading: "Action", cell: ({ first }) => label(describeChoice(policy[first], actions)) },
  ]);
}

/** A policy with too many states for a row each. */
export function policyOverview(result: PolicyTable): Markup {
  return rangeTable(result) ?? actionChart(result);
}

/** With a horizon, the step that a section shows. */
function stepOf({ nominal, result }: Study, separator: string): Content {
  if (nominal.horizon === undefined) return undefined;
  return `${separator}at ${isCutShort(nominal, result) ? "the step that the run reached" : "step 0"}`;
}

function policySection(run: Study, nominalValues: readonly number[] | undefined): Markup {
  const { result, plain, terms, figures, nominal: mdp } = run;
  const { states, actions, policy, stateValues } = result;
  // Where actions tie, two best policies differ by chance.
  const better = plain && nominalValues && !agree(figures, nominalValues, plain.stateValues) ? plain : undefined;
  const differs = (state: number): boolean =>
    better?.policy[state].some((share, action) => Math.abs(share - policy[state][action]) > 1e-3) ?? false;
  const all = [...states.keys()];
  const changed = all.filter(differs).length;
  const mixed = policy.filter((row) => row.some((share) => share > 0 && share < 1)).length;
  const leaders = new Leaders<number>(SELECTED);
  const base = nominalValues && !agree(figures, nominalValues, stateValues) ? nominalValues : undefined;
  const sign = (result.objective === "cost") !== (terms.helps && base !== undefined) ? 1 : -1;
  for (const state of all) leaders.offer(sign * (stateValues[state] - (base?.[state] ?? 0)) || 0, () => state);

  const list = (rows: number[]): Markup =>
    table(rows, [
      { heading: "State", cell: (state) => label(states[state]) },
      { heading: "Action", cell: (state) => label(describeChoice(policy[state], actions, endingOf(mdp, state))) },
      rows.some(differs) && {
        heading: "Without uncertainty",
        cell: (state) =>
          plain &&
          (differs(state) ? label(describeChoice(plain.policy[state], actions)) : html`<span class="same">same</span>`),
      },
      nominalValues !== undefined && {
        heading: "Nominal",
        numeric: true,
        cell: (state) => figures.number(nominalValues[state]),
      },
      {
        heading: nominalValues ? terms.caseName : terms.valueName,
        numeric: true,
        cell: (state) => figures.number(stateValues[state]),
      },
    ]);
  const selection = html`${policyOverview(result)}
<p>These are the ${formatCount(SELECTED, "state")} ${base ? `that ${terms.helps ? "gain" : "lose"} most in the ${terms.extreme} case` : "of worst value"}.</p>${list(leaders.items)}
${all.length <= MOST_ROWS && html`<details><summary>All ${formatCount(all.length, "state")}</summary>${list(all)}</details>`}`;
  return html`<section><h2>The policy${stepOf(run, " ")}</h2>
<p>${mixed > 0 ? `It draws its action at random in ${formatNumber(mixed, 10)} of ${formatCount(all.length, "state")}.` : "It takes one fixed action in each state."}
${plain && (changed > 0 ? `In ${formatCount(changed, "state")} it differs from a policy that is best without uncertainty.` : "It is also a best policy without uncertainty.")}</p>
${all.length <= MOST_BARS ? list(all) : selection}</section>`;
}

export function valuesFigure(
  result: Pick<Result, "states" | "stateValues" | "objective">,
  figures: Figures,
  nominalValues: readonly number[] | undefined,
  terms: Pick<Terms, "valueName" | "caseName"> = { valueName: valueName(result), caseName: "Worst case" },
): Markup {
  const { states, stateValues } = result;
  const [first] = stateValues;
  // An axis would magnify rounding error into a picture.
  if (
    states.length > MOST_BARS &&
    [...stateValues, ...(nominalValues ?? [])].every((value) => !areApart(figures, first, value))
  )
    return html`<p>It is ${figures.number(first)} in every state.</p>`;
  const ranked = states.length > MOST_POINTS;
  const style = states.length <= MOST_BARS ? "bars" : "line";
  const points = (values: readonly number[]): Series["points"] =>
    ranked
      ? thin(Float64Array.from(values).sort(), 201).map((value, index) => [index / 200, figures.plain(value)])
      : values.map((value, state) => [state, figures.plain(value)]);
  const series: Series[] = [
    { name: "Nominal", color: COLORS.nominal, style, points: points(nominalValues ?? stateValues) },
  ];
  if (nominalValues) series.push({ name: terms.caseName, color: COLORS.worst, style, points: points(stateValues) });
  const x: Chart["x"] = ranked
    ? { name: "Share of the states with this value or less", format: formatPercent, range: [0, 1] }
    : { name: "State", categories: states };
  return figure({ description: "The value of each state.", x, y: { name: terms.valueName }, series });
}

function valuesSection({ result, terms, figures }: Study, nominalValues: readonly number[] | undefined): Markup {
  const { states } = result;
  const ranked = states.length > MOST_POINTS;
  return html`<section><h2>Values by state</h2>
<p>The policy’s ${terms.quantity} from each state${nominalValues && `, under the nominal probabilities and ${terms.risk ? "with the scenarios weighted as in the answer" : `under those of the ${terms.extreme} case for the initial distribution`}`}.
${ranked && `The ${formatCount(states.length, "state")} are sorted by value.`}</p>
${valuesFigure(result, figures, nominalValues, terms)}</section>`;
}

function movesSection(run: Study, nominalValues: readonly number[] | undefined): Markup {
  const { states, actions, objective } = run.result;
  const { caseName, extreme, helps } = run.terms;
  const { moves, total } = largestMoves(run, SELECTED);
  const change = ({ from, to }: Move): Content => [
    `${to > from ? "+" : ""}${formatNumber(to - from, 3)}`,
    bar(from, to, to > from ? "more" : "less"),
  ];
  const probability = (value: number): string => formatNumber(Number(value.toFixed(12)), 3);
  const isHarmless = nominalValues !== undefined && agree(run.figures, nominalValues, run.result.stateValues);
  const body =
    total === 0 || isHarmless
      ? html`<p>The ${extreme} case changes no ${total === 0 ? "probability of an action that the policy takes" : "state’s value"}.</p>`
      : html`<p>Think of ${helps ? "a helper" : "an adversary"} who picks the probabilities within the limits above. Among the actions that the policy takes, it changes ${formatCount(total, "transition")}${total > moves.length && `; these ${moves.length} move most`}. Each bar marks the change on a scale from 0 to 1.</p>
${table(moves, [
  { heading: "State", cell: ({ state }) => label(states[state]) },
  { heading: "Action", cell: ({ action }) => label(actions[action]) },
  { heading: "Next state", cell: ({ next }) => label(states[next]) },
  { heading: "Nominal", numeric: true, cell: ({ from }) => probability(from) },
  { heading: caseName, numeric: true, cell: ({ to }) => probability(to) },
  { heading: "Change", numeric: true, cell: change },
  moves.some(({ means }) => means) && {
    heading: `Mean ${objective}`,
    numeric: true,
    cell: ({ means }) => means?.map((mean) => formatNumber(mean)).join(" → "),
  },
])}`;
  return html`<section><h2>What ${extreme === "worst" ? "goes wrong" : "changes"} in the ${extreme} case${stepOf(run, ", ")}</h2>${body}</section>`;
}

export function detailSections(run: Study): Content {
  const nominalValues =
    run.uncertainty && !isCutShort(run.nominal, run.result)
      ? evaluate(run.nominal, run.result.policyByStep ?? run.result.policy).stateValues
      : undefined;
  return [
    policySection(run, nominalValues),
    stepSection(run),
    scenarioSection(run),
    valuesSection(run, nominalValues),
    run.uncertainty &&
      (lawSection(run) ??
        (run.terms.risk && run.result.scenarioWeights ? undefined : movesSection(run, nominalValues))),
  ];
}
