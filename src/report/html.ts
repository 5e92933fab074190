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

/** A column that is `false` is left out. */
export function table<Row>(rows: readonly Row[], given: readonly (Column<Row> | false)[]): Markup {
  const columns = given.filter((column) => column !== false);
  const align = ({ numeric }: Column<Row>): Content => numeric && html` class="number"`;
  const headings = columns.map((column) => html`<th scope="col"${align(column)}>${column.heading}</th>`);
  const lines = rows.map(
    (row) => html`<tr>${columns.map((column) => html`<td${align(column)}>${column.cell(row)}</td>`)}</tr>\n`,
  );
  return html`<div class="table" tabindex="0"><table><thead><tr>${headings}</tr></thead><tbody>${lines}</tbody></table></div>`;
}

/** A bar inside a table cell, over the part of [0, 1] between two numbers. */
export function bar(from: number, to: number, tone: "more" | "less" = "more"): Markup {
  const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
  const place = `left:${percent(Math.min(from, to))};width:${percent(Math.abs(to - from))}`;
  return html`<span class="bar" aria-hidden="true"><i class="${tone}" style="${place}"></i></span>`;
}
