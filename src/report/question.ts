// The sections that only some questions have: the goal, the policy by step, and the parameters.
import { COLORS, figure } from "./chart.js";
import { type Content, html, label, table } from "./html.js";
import { describeChoice } from "./model-wording.js";
import { formatCount, formatNumber } from "./numbers.js";
import { describeStretches, hasChoices, infinityNote, isCutShort, policyChanges } from "./question-wording.js";
import { thin } from "./select.js";
import type { Study } from "./study.js";

const MOST_NAMED = 8;
const MOST_ROWS = 15;
const MOST_POINTS = 500;

/** Names the goal and the states to avoid, and explains infinite values. */
export function questionNotes({ nominal: mdp, result }: Study): Content {
  const { states, goal, avoid } = mdp;
  const list = (indices: Int32Array): Content => [
    formatCount(indices.length, "state"),
    Array.from(indices.subarray(0, MOST_NAMED), (state, place) => [place > 0 ? ", " : ": ", label(states[state])]),
    indices.length > MOST_NAMED && ", …",
  ];
  const infinity = infinityNote(mdp, result);
  return [
    goal &&
      html`<p>The goal has ${list(goal)}.${avoid && avoid.length > 0 && html` The process must avoid ${list(avoid)}.`}</p>`,
    infinity && html`<p>${infinity} The pictures leave such values out.</p>`,
  ];
}

/** By step, the number of states whose policy differs from that of the step before. */
function changesByStep({ result: { policyByStep: plan } }: Study): [step: number, states: number][] {
  const counts = new Map<number, number>();
  for (let row = 0; plan && row < plan.step.length; row++) {
    const step = plan.step[row];
    const repeats = step === plan.step[row - 1] && plan.state[row] === plan.state[row - 1];
    if (step > 0 && !repeats) counts.set(step, (counts.get(step) ?? 0) + 1);
  }
  return [...counts];
}

export function stepSection(run: Study): Content {
  const { nominal: mdp, result } = run;
  const { horizon, states, actions } = mdp;
  if (horizon === undefined || !hasChoices(mdp) || isCutShort(mdp, result)) return undefined;
  const { count, byState } = policyChanges(result, horizon, MOST_ROWS);
  const lead = `Steps count from 0, and the other sections show step 0.`;
  if (count === 0)
    return html`<section><h2>The policy by step</h2><p>${lead} The policy is the same at every step.</p></section>`;
  const picture =
    count > byState.size &&
    figure({
      description: "The number of states whose action changes at each step.",
      height: 220,
      x: { name: "Step", whole: true, range: [0, horizon - 1] },
      y: { name: "States that change", whole: true },
      series: [{ name: "States", color: COLORS.neutral, style: "dots", points: thin(changesByStep(run), MOST_POINTS) }],
    });
  return html`<section><h2>The policy by step</h2>
<p>${lead} The policy changes with the step in ${formatCount(count, "state")}${count > byState.size && `; the table has the first ${byState.size}`}.</p>
${picture}
${table(
  [...byState],
  [
    { heading: "State", cell: ([state]) => label(states[state]) },
    {
      heading: "Action",
      cell: ([, stretches]) =>
        describeStretches(stretches, (shares) => describeChoice(shares, actions)).map(
          (text) => html`<div>${label(text)}</div>`,
        ),
    },
  ],
)}</section>`;
}

export function parameterSection({ parameters, terms }: Study): Content {
  if (!parameters) return undefined;
  const rows = Object.entries(parameters);
  return html`<section><h2>The parameters</h2>
<p>These values give the ${terms.extreme} ${terms.noun} that was found.${rows.length > MOST_ROWS && ` The table has the first ${MOST_ROWS} of ${formatCount(rows.length, "parameter")}.`}</p>
${table(rows.slice(0, MOST_ROWS), [
  { heading: "Parameter", cell: ([name]) => label(name) },
  { heading: "Value", numeric: true, cell: ([, value]) => formatNumber(value) },
])}</section>`;
}
