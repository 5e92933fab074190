// Markup in which every inserted string is escaped, unless it is markup already.

export class Markup {
  constructor(readonly text: string) {}
}

/** `false` and `undefined` insert nothing, so that `condition && html`…`` works. */
export type Content = Markup | string | false | undefined | readonly Content[];

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (typeof content === "string") return content.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
  return content ? content.map(render).join("") : "";
}

export function html(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(parts.map((part, index) => part + render(contents[index])).join(""));
}

/** A user's label, kept apart from the writing direction around it. */
export function label(text: string): Markup {
  return html`<bdi>${text}</bdi>`;
}

export interface Column<Row> {
  readonly heading: string;
  readonly cell: (row: Row) => Content;
  readonly numeric?: boolean;
}

/** In characters: what a phone's line holds, the padding of a cell, and the width at which a label may wrap. */
const ROOM = { line: 42, padding: 1.5, label: 10 };
/** The most lines that a label should take. */
const MOST_LINES = 3;
/** So few columns always fit, since their labels wrap. */
const FEW_COLUMNS = 3;

/** About the characters that a column needs. Its heading wraps at spaces, and a number does not wrap. */
function widthOf<Row>({ heading, numeric }: Column<Row>, cells: readonly string[]): number {
  const length = (markup: string): number => markup.replace(/<[^>]*>/g, "").replace(/&#\d+;/g, "&").length;
  const longest = cells.reduce((most, cell) => Math.max(most, length(cell)), 0);
  const words = heading.split(" ").map((word) => word.length);
  return Math.max(...words, numeric ? longest : Math.min(longest, ROOM.label), longest / MOST_LINES) + ROOM.padding;
}

/** A column that is `false` is left out. A table too wide for a phone is `stacked`: each cell then carries its heading. */
export function table<Row>(rows: readonly Row[], given: readonly (Column<Row> | false)[]): Markup {
  const columns = given.filter((column) => column !== false);
  const cells = columns.map(({ cell }) => rows.map((row) => render(cell(row))));
  const width = columns.reduce((sum, column, index) => sum + widthOf(column, cells[index]), 0);
  const stacked = columns.length > FEW_COLUMNS && width > ROOM.line;
  const align = ({ numeric }: Column<Row>): Content => numeric && html` class="number"`;
  const headings = columns.map((column) => html`<th scope="col"${align(column)}>${column.heading}</th>`);
  const cellAt = (row: number, column: Column<Row>, index: number): Markup =>
    html`<td${align(column)}${stacked && html` data-heading="${column.heading}"`}>${new Markup(cells[index][row])}</td>`;
  const lines = rows.map((_, row) => html`<tr>${columns.map((column, index) => cellAt(row, column, index))}</tr>\n`);
  return html`<div class="table${stacked && " stacked"}" tabindex="0"><table><thead><tr>${headings}</tr></thead><tbody>${lines}</tbody></table></div>`;
}

/** A bar inside a table cell, over the part of [0, 1] between two numbers. */
export function bar(from: number, to: number, tone: "more" | "less" = "more"): Markup {
  const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
  const place = `left:${percent(Math.min(from, to))};width:${percent(Math.abs(to - from))}`;
  return html`<span class="bar" aria-hidden="true"><i class="${tone}" style="${place}"></i></span>`;
}
