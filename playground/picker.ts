// The form in which the user says how to read a file: which column plays which role, and the reader's other options.

import type { ColumnKey, ColumnsQuestion } from "../src/formats/index.js";
import { mayJoin } from "../src/formats/table/choices.js";
import { type Content, html, type Markup } from "../src/report/html.js";
import { capitalize } from "../src/report/question-wording.js";
import { element, fill } from "./page.js";
import type { Choices, Slot, Upload } from "./uploads.js";

/** The values of a select that are no column. A column's is its position. */
const [GUESS, NONE] = ["guess", "none"];
const SETTINGS = ["sheet", "decimal", "encoding", "dates", "objective"] as const;

/** The roles whose keys do not explain themselves. */
const TITLES: { readonly [Key in ColumnKey]?: string } = {
  next_state: "Next state",
  episode: "Episode, id",
  step: "Step, time",
  weight: "Weight, count",
  scenario_weight: "Weight of the scenario",
  lower: "Lower probability",
  upper: "Upper probability",
};

const titleOf = (role: ColumnKey): string => TITLES[role] ?? capitalize(role);
const listed = (choice: string | readonly string[]): readonly string[] => [choice].flat();

function select(role: ColumnKey, first: Content, names: readonly string[], chosen?: string): Markup {
  const options = names.map(
    (name, index) => html`<option value="${String(index)}"${name === chosen && html` selected`}>${name}</option>`,
  );
  return html`<select name="${role}" aria-label="${titleOf(role)}">${first}${options}</select>`;
}

/** A further column that is joined to the first. */
const part = (role: ColumnKey, names: readonly string[], chosen?: string): Markup =>
  select(role, html`<option value="${NONE}">(no further column)</option>`, names, chosen);

function roleField(role: ColumnKey, { names, found, missing }: ColumnsQuestion, own?: readonly string[]): Markup {
  const guess = own === undefined && found[role] !== undefined ? listed(found[role]).join(" + ") : undefined;
  const first = html`<option value="${GUESS}">${guess ? `${guess} (guessed)` : own ? "(guess)" : "(not found)"}</option>
<option value="${NONE}"${own?.length === 0 && html` selected`}>${role === "step" ? "(none: the rows are in order)" : "(none)"}</option>`;
  const join = html`<button type="button" class="link" data-join="${role}" aria-label="Add a column to: ${titleOf(role)}">+ column</button>`;
  return html`<div class="field${missing.includes(role) && " missing"}"><span>${titleOf(role)}</span>${mayJoin(role) && join}
${select(role, first, names, own?.[0])}${own?.slice(1).map((name) => part(role, names, name))}</div>`;
}

export class Picker {
  private readonly form = element<HTMLFormElement>("picker");
  private shown: { readonly slot: Slot; readonly upload: Upload; readonly header?: ColumnsQuestion } | undefined;

  constructor(apply: (slot: Slot, choices: Choices) => void) {
    this.form.addEventListener("submit", () => this.shown && apply(this.shown.slot, this.read()));
    element("picker-close").addEventListener("click", () => this.close());
    this.form.addEventListener("click", ({ target }) => {
      const { dataset, parentElement: field } = target as HTMLElement;
      if (!dataset.join || !field) return;
      field.insertAdjacentHTML("beforeend", part(dataset.join as ColumnKey, this.shown?.header?.names ?? []).text);
      (field.lastElementChild as HTMLElement).focus();
    });
  }

  /** A file that is no table, or whose header was not reached, has only the settings. */
  open(slot: Slot, upload: Upload, header: ColumnsQuestion | undefined): void {
    this.shown = { slot, upload, header };
    const { columns = {}, ...settings } = upload.choices;
    fill("picker-name", upload.file.name);
    fill(
      "roles",
      header?.roles.map((role) =>
        roleField(role, header, columns[role] === undefined ? undefined : listed(columns[role])),
      ),
    );
    for (const name of SETTINGS) element(name).value = settings[name] ?? "";
    element("dates-field").hidden = slot !== "log";
    element("objective-field").hidden = slot !== "amounts";
    element("sheet-field").hidden = !/\.xls[xm]$/i.test(upload.file.name);
    this.form.hidden = false;
  }

  close(): void {
    this.shown = undefined;
    this.form.hidden = true;
  }

  focus(): void {
    this.form.querySelector<HTMLElement>(".field:not([hidden]) :is(select, input)")?.focus();
  }

  /** A role that is left at its guess is not passed on, so the reader still checks it against the cells. */
  private read(): Choices {
    const { header, upload } = this.shown ?? {};
    const data = new FormData(this.form);
    const columns = header?.roles.flatMap((role) => {
      const [first, ...parts] = data.getAll(role) as string[];
      const namesOf = (values: string[]): string[] => values.flatMap((value) => header.names[Number(value)] ?? []);
      const further = namesOf(parts);
      if (first === GUESS && further.length === 0) return [];
      return [[role, [...(first === GUESS ? listed(header.found[role] ?? []) : namesOf([first])), ...further]]];
    });
    const settings = SETTINGS.map((name) => [name, element(name).value.trim()]).filter(([, value]) => value !== "");
    return {
      ...Object.fromEntries(settings),
      columns: columns ? Object.fromEntries(columns) : upload?.choices.columns,
    };
  }
}
