// A policy with its values: arrows on a heat map for a grid, and a table for any model.
import type { Mdp, Result } from "../src/index.js";
import type { Figures } from "../src/report/figures.js";
import { type Content, html, label, type Markup, table } from "../src/report/html.js";
import { describeChoice } from "../src/report/model-wording.js";
import { formatCount, formatNumber } from "../src/report/numbers.js";
import { endingOf } from "../src/report/question-wording.js";
import type { HeatScale } from "./heat.js";
import type { Grid } from "./problem.js";
import { DIGITS } from "./results.js";

const ANGLES: Record<string, number> = { up: 0, right: 90, down: 180, left: 270 };
const MOST_ROWS = 200;
/** That of a word above a cell's arrow. */
const MARK_SIZE = "17";
const PIT = { fill: "#3a4150", ink: "#fff" };

type Shown = Pick<Result, "states" | "actions" | "policy" | "stateValues">;

interface Look {
  readonly figures: Figures;
  readonly scale: HeatScale;
  readonly mdp: Mdp;
  readonly grid?: Grid;
  /** A policy to list beside it. */
  readonly baseline?: number[][];
  readonly valueName?: string;
}

/** A sure action is one arrow through the middle. A mixed one is a star, with lengths by probability. */
function arrows(row: readonly number[], actions: readonly string[]): Content {
  const taken = [...row.keys()].filter((action) => row[action] >= 0.02);
  const reach = (action: number): number => (taken.includes(action) ? 12 + 24 * row[action] : 0);
  const lean = (toward: string, away: string): number =>
    taken.length === 1 ? 0 : (reach(actions.indexOf(toward)) - reach(actions.indexOf(away))) / 2;
  const middle = `${50 + lean("left", "right")} ${45 + lean("up", "down")}`;
  return taken.map((action) => {
    const [tail, tip] = taken.length === 1 ? [16, -16] : [0, -reach(action)];
    const head = taken.length === 1 ? 9 : 4 + 4 * row[action];
    const path = `M0 ${tail}V${tip}m${-head} ${head}l${head} ${-head}l${head} ${head}`;
    const transform = `translate(${middle}) rotate(${ANGLES[actions[action]]})`;
    return html`<path d="${path}" transform="${transform}" stroke-width="${(2 + 2.5 * row[action]).toFixed(1)}"/>`;
  });
}

/** Short enough for a cell. */
function cellText(value: number): string {
  return Number.isFinite(value) ? value.toFixed(Math.abs(value) < 100 ? 2 : 0) : formatNumber(value);
}

function gridView(
  { policy, stateValues, actions }: Shown,
  { size, marks }: Grid,
  { figures, scale, mdp }: Look,
): Markup {
  const textSize = String(Math.min(22, 7 + 2 * size));
  const cells = stateValues.map((value, cell) => {
    const isPit = endingOf(mdp, cell) === "avoid";
    const { fill, ink } = isPit ? PIT : scale.colors(value);
    const place = `translate(${100 * (cell % size)} ${100 * Math.floor(cell / size)})`;
    const hasArrows = policy[cell].some(Boolean);
    return html`<g transform="${place}" fill="${ink}">
<title>${describeChoice(policy[cell], actions, endingOf(mdp, cell))}; value ${figures.number(value)}</title>
<rect x="2" y="2" width="96" height="96" rx="9" style="fill:${fill}"/>
<g fill="none" stroke="${ink}" stroke-linecap="round" stroke-linejoin="round">${arrows(policy[cell], actions)}</g>
${marks[cell] && html`<text x="50" y="${hasArrows ? "21" : "57"}" font-size="${hasArrows ? MARK_SIZE : textSize}" font-weight="700">${marks[cell]}</text>`}
${hasArrows && html`<text x="50" y="88" font-size="${textSize}">${cellText(figures.plain(value))}</text>`}</g>`;
  });
  const side = String(100 * size);
  return html`<svg class="grid" viewBox="0 0 ${side} ${side}" role="img" aria-label="The policy’s arrows on a heat map of values. The table below has the same figures.">${cells}</svg>`;
}

function list({ states, actions, policy, stateValues }: Shown, look: Look): Content {
  const { figures, scale, mdp, grid, baseline, valueName = "Value" } = look;
  const rows = Array.from({ length: Math.min(states.length, MOST_ROWS) }, (_, state) => state);
  const name = (state: number): string =>
    grid
      ? `${states[state]}: row ${Math.floor(state / grid.size) + 1}, column ${(state % grid.size) + 1}`
      : states[state];
  const choice = (shares: number[][], state: number): string =>
    describeChoice(shares[state], actions, endingOf(mdp, state));
  const heat = (value: number): Markup => {
    const { fill, ink } = scale.colors(figures.plain(value));
    return html`<span class="heat" style="background:${fill};color:${ink}">${figures.number(value, DIGITS)}</span>`;
  };
  return [
    table(rows, [
      { heading: "State", cell: (state) => label(name(state)) },
      { heading: "Action", cell: (state) => label(choice(policy, state)) },
      baseline !== undefined && {
        heading: "Baseline",
        cell: (state) =>
          choice(baseline, state) === choice(policy, state)
            ? html`<span class="caption">same</span>`
            : label(choice(baseline, state)),
      },
      { heading: valueName, numeric: true, cell: (state) => heat(stateValues[state]) },
    ]),
    states.length > rows.length &&
      html`<p class="caption">The first ${String(MOST_ROWS)} of ${formatCount(states.length, "state")}. The download has them all.</p>`,
  ];
}

export function policyView(result: Shown, look: Look): Content {
  const rows = list(result, look);
  return look.grid
    ? [gridView(result, look.grid, look), html`<details><summary>As a table</summary>${rows}</details>`]
    : rows;
}
