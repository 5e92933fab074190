// A policy with its values: arrows on a heat map for a GridWorld, and a table for any model.
import type { Result } from "../src/index.js";
import { type Content, html, label, type Markup, table } from "../src/report/html.js";
import { formatCount, formatNumber } from "../src/report/numbers.js";
import { describeChoice } from "../src/report/wording.js";
import type { HeatScale } from "./heat.js";

const ANGLES: Record<string, number> = { up: 0, right: 90, down: 180, left: 270 };
const MOST_ROWS = 200;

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

function grid({ policy, stateValues, actions }: Result, size: number, scale: HeatScale): Markup {
  const cells = stateValues.map((value, cell) => {
    const { fill, ink } = scale.colors(value);
    const role = (cell === 0 && "goal") || (cell === size * size - 1 && "trap");
    const place = `translate(${100 * (cell % size)} ${100 * Math.floor(cell / size)})`;
    return html`<g transform="${place}" fill="${ink}">
<title>${describeChoice(policy[cell], actions)}; value ${formatNumber(value)}</title>
<rect x="2" y="2" width="96" height="96" rx="9" style="fill:${fill}"/>
<g fill="none" stroke="${ink}" stroke-linecap="round" stroke-linejoin="round">${arrows(policy[cell], actions)}</g>
${role && html`<text x="50" y="18" font-size="15" font-weight="700">${role}</text>`}
<text x="50" y="88" font-size="${size > 5 ? "22" : "17"}">${value.toFixed(value < 100 ? 2 : 0)}</text></g>`;
  });
  const side = String(100 * size);
  return html`<svg class="grid" viewBox="0 0 ${side} ${side}" role="img" aria-label="The policy’s arrows on a heat map of values. The table below has the same figures.">${cells}</svg>`;
}

function list({ states, actions, policy, stateValues }: Result, scale: HeatScale, gridSize?: number): Content {
  const rows = Array.from({ length: Math.min(states.length, MOST_ROWS) }, (_, state) => state);
  const name = (state: number): string =>
    gridSize ? `row ${Math.floor(state / gridSize) + 1}, column ${(state % gridSize) + 1}` : states[state];
  const heat = (value: number): Markup => {
    const { fill, ink } = scale.colors(value);
    return html`<span class="heat" style="background:${fill};color:${ink}">${formatNumber(value, 5)}</span>`;
  };
  return [
    table(rows, [
      { heading: "State", cell: (state) => label(name(state)) },
      { heading: "Action", cell: (state) => label(describeChoice(policy[state], actions)) },
      { heading: "Value", numeric: true, cell: (state) => heat(stateValues[state]) },
    ]),
    states.length > rows.length &&
      html`<p class="caption">The first ${String(MOST_ROWS)} of ${formatCount(states.length, "state")}. The download has them all.</p>`,
  ];
}

export function policyView(result: Result, scale: HeatScale, gridSize?: number): Content {
  const rows = list(result, scale, gridSize);
  return gridSize
    ? [grid(result, gridSize, scale), html`<details><summary>As a table</summary>${rows}</details>`]
    : rows;
}
