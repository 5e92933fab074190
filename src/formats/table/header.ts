// A table's header: what each column means, by its name or by the user's choice.
import { distance } from "fastest-levenshtein";
import { show, suggest } from "../../validation.js";
import type { TextFile } from "../text/file.js";
import { type ColumnKey, findChoice, findSuccessor, listChoices, mayJoin } from "./choices.js";
import { ColumnsError, type ColumnsQuestion } from "./columns-error.js";
import { isBlank } from "./labels.js";
import { type Meaning, meaningOf, nameKey, ROLES, type Role } from "./roles.js";

const MOST_LISTED = 20;

/** What a reader needs of a header. */
export interface TableKind {
  /** The columns that mark a line as the header. */
  readonly required: readonly Role[];
  /** The fewer columns that are enough on the line where the table starts. */
  readonly least?: readonly Role[];
  /** The other columns that it can use. */
  readonly optional?: readonly ColumnKey[];
  /** A sentence that describes a right header. */
  readonly advice: string;
}

/** Names in quotes, as "a", "b" and "c". */
export function listNames(names: readonly string[]): string {
  const shown = names.slice(0, MOST_LISTED).map((name) => show(name.trim()));
  if (names.length > MOST_LISTED) shown.push(`${names.length - MOST_LISTED} more`);
  return shown.length > 1 ? `${shown.slice(0, -1).join(", ")} and ${shown.at(-1)}` : shown.join("");
}

/** The flag that makes this choice, in quotes if a shell needs them. */
export function columnsFlag(choice: string): string {
  return `--columns ${/^[\w=+,.]*$/.test(choice) ? choice : show(choice)}`;
}

export class Header {
  /** The parts of each joined column. Such columns are numbered on from the last name. */
  readonly joins: (readonly number[])[] = [];
  /** The columns that the option `columns` names and this header has. */
  readonly chosen = new Map<ColumnKey, readonly number[]>();
  /** The number of columns up to the last that has a name. */
  readonly width: number;
  /** The first column that has a name. */
  readonly keyColumn: number;
  private readonly keys: string[];
  private readonly meanings: (Meaning | undefined)[];
  private readonly assigned = new Set<number>();
  private roles: readonly ColumnKey[] = ROLES;

  constructor(
    private readonly file: TextFile,
    readonly names: readonly string[],
    readonly delimiter: string,
    readonly line: number,
    /** Where the next line starts in the file's text. */
    readonly end: number,
  ) {
    this.width = names.findLastIndex((name) => !isBlank(name)) + 1;
    this.keyColumn = names.findIndex((name) => !isBlank(name));
    this.keys = names.map(nameKey);
    this.meanings = names.map(meaningOf);
    for (const [key, choice] of listChoices(file.options.columns)) {
      const columns = findChoice(names, choice);
      if (columns && (columns.length < 2 || mayJoin(key))) this.chosen.set(key, columns);
    }
    const successors = this.chosen.get("state")?.map((column) => findSuccessor(names, column));
    if (successors?.length && !successors.includes(-1) && !this.chosen.has("next_state"))
      this.assign("next_state", successors);
    for (const [key, columns] of this.chosen) {
      if (key !== "periods" && key !== "ignore") this.assign(key, columns);
      else for (const column of columns) this.meanings[column] = undefined;
    }
  }

  /** Gives a role to these columns, joined if they are several, and takes it from all others. */
  assign(role: Role, columns: readonly number[]): void {
    const isAmount = (other?: Role): boolean => other === "cost" || other === "reward";
    const rivals = (other?: Role): boolean =>
      other === role || (columns.length > 0 && isAmount(role) && isAmount(other));
    this.meanings.forEach((meaning, column) => {
      // A part of a joined column may still give the order or the unit.
      const isPart = columns.includes(column) && meaning?.role !== "step" && meaning?.role !== "episode";
      if ((rivals(meaning?.role) || isPart) && !this.assigned.has(column)) this.meanings[column] = undefined;
    });
    if (columns.length === 0) return;
    const alone = columns.length === 1 && !this.assigned.has(columns[0]);
    const column = alone ? columns[0] : this.names.length + this.joins.push(columns) - 1;
    this.meanings[column] = { role, rank: 0 };
    this.assigned.add(column);
  }

  /** Takes this line as the header of such a table, and checks the user's choices against it. */
  confirm(kind: TableKind): void {
    this.roles = [...kind.required, ...(kind.optional ?? [])];
    this.file.settleColumns((key, choice) => {
      if (this.chosen.has(key)) return undefined;
      if (findChoice(this.names, choice)) return this.error(`Only one column can be the ${key}.`, [key]);
      const parts = typeof choice === "string" ? choice.split(/\+|\.\./) : choice;
      const name = parts.find((part) => !findChoice(this.names, [part])) ?? "";
      const hint = this.named.includes(name) ? "Several have it." : suggest(name, this.named);
      return this.error(`--columns gives ${show(name)} as the ${key}, but no one column has that name. ${hint}`, [key]);
    });
    const parts = this.chosen.get("state") ?? [];
    const moving = parts.some((column) => findSuccessor(this.names, column) >= 0);
    const lone = parts.find((column) => findSuccessor(this.names, column) < 0);
    if (
      parts.length > 1 &&
      lone !== undefined &&
      !this.chosen.has("next_state") &&
      (moving || this.has("next_state"))
    ) {
      const advice = `Name each part of the next state too, as in ${columnsFlag("next_state=NAME+NAME")}.`;
      throw this.error(`No column holds the next ${show(this.nameOf(lone))}. ${advice}`, ["next_state"]);
    }
  }

  /** The real columns behind a column, which may be a joined one. */
  partsOf(column: number): readonly number[] {
    return this.joins[column - this.names.length] ?? [column];
  }

  nameOf(column: number): string {
    return this.partsOf(column)
      .map((part) => (this.names[part] ?? "").trim())
      .join("+");
  }

  private get named(): string[] {
    return this.names.map((name) => name.trim()).filter((name) => name !== "");
  }

  /** Every column that could have this role, the best named first. */
  candidates(role: Role): { readonly index: number; readonly rank: number }[] {
    return this.meanings
      .flatMap((meaning, index) => (meaning?.role === role ? [{ index, rank: meaning.rank }] : []))
      .sort((left, right) => left.rank - right.rank);
  }

  has(role: Role): boolean {
    return this.candidates(role).length > 0;
  }

  /** The one column that has any of these roles, or −1. Two with an equal claim are an error. */
  find(...roles: Role[]): number {
    const [best, second] = roles.flatMap((role) => this.candidates(role)).sort((left, right) => left.rank - right.rank);
    if (!second) return best?.index ?? -1;
    const [first, other] = [best, second].map(({ index }) => this.nameOf(index));
    const both = `The columns ${show(first)} and ${show(other)} could both be the ${roles.join(" or ")}`;
    if (best.rank === second.rank) {
      const flag = columnsFlag(`${this.meanings[best.index]?.role}=${first}`);
      throw this.error(`${both}. Rename or remove one${first === other ? "" : `, or choose, as in ${flag}`}.`, roles);
    }
    this.file.warn(`${both}; ${show(first)} was used.`, this.line);
    return best.index;
  }

  /** The cost or reward column, or −1, and which of the two it is. */
  findAmount(): { readonly column: number; readonly objective: "cost" | "reward" } {
    const column = this.find("cost", "reward");
    return { column, objective: this.meanings[column]?.role === "cost" ? "cost" : "reward" };
  }

  /** The named columns beside `used`, without a saved row index and those that the user chose to ignore. */
  others(used: readonly number[]): number[] {
    const taken = new Set([...used.flatMap((column) => this.partsOf(column)), ...(this.chosen.get("ignore") ?? [])]);
    const isIndex = (key: string): boolean => /^(|index|unnamed\d+|indexlevel\d+|rownames?)$/.test(key);
    return [...this.keys.keys()].filter((column) => !taken.has(column) && !isIndex(this.keys[column]));
  }

  /** The columns that have no role and that the user has not placed. */
  private get unknown(): number[] {
    return this.others([...this.meanings.keys()].filter((column) => this.meanings[column]));
  }

  /** The name of an unknown column that looks like a misspelling of `role`. */
  misspelling(role: Role): string | undefined {
    if (this.chosen.has(role)) return undefined;
    const wanted = nameKey(role);
    const letters = (word: string): string => [...word].sort().join("");
    const near = (key: string): boolean =>
      distance(key, wanted) <= (wanted.length > 7 || letters(key) === letters(wanted) ? 2 : 1);
    const column = this.unknown.find((index) => near(this.keys[index]));
    return column === undefined ? undefined : this.nameOf(column);
  }

  /** Warns where a column that the table may lack seems to be there under a misspelt name. */
  warnOfMisspelling(...roles: Role[]): void {
    for (const role of roles) {
      const name = this.has(role) ? undefined : this.misspelling(role);
      if (name) this.file.warn(`The column ${show(name)} is ignored. Did you mean ${show(role)}?`, this.line);
    }
  }

  /** Warns of each unknown column whose name suggests that it was meant to count. */
  warnOfIgnored(telling: RegExp, advice: string): void {
    for (const column of this.unknown.filter((index) => telling.test(this.keys[index]))) {
      this.file.warn(`The column ${show(this.nameOf(column))} is ignored. ${advice}`, this.line);
    }
  }

  /** The error for a header that has none of these roles. `wanted` are the roles that the flag in it shows. */
  lacks(roles: readonly Role[], advice: string, wanted: readonly Role[] = roles.slice(0, 1)): ColumnsError {
    const typo = roles.map((role) => this.misspelling(role)).find((name) => name !== undefined);
    const hint = typo ? ` Is ${show(typo)} a misspelling?` : "";
    const flag = columnsFlag(wanted.map((role) => `${role}=NAME`).join(","));
    const names = `Its columns are ${listNames(this.named)}. Say which is which with ${flag}.`;
    return this.error(`The header has no ${roles.join(" or ")} column.${hint} ${names} ${advice}`, wanted);
  }

  /** The names, and the roles as they stand but for the `missing` ones. */
  describe(missing: readonly ColumnKey[] = []): ColumnsQuestion {
    const found = ROLES.filter((role) => this.has(role) && this.roles.includes(role) && !missing.includes(role)).map(
      (role) => [role, this.partsOf(this.candidates(role)[0].index).map((part) => this.nameOf(part))],
    );
    return { names: this.named, roles: this.roles, found: Object.fromEntries(found), missing };
  }

  /** An error that a choice of columns can mend. */
  error(message: string, missing: readonly ColumnKey[], line: number = this.line): ColumnsError {
    return new ColumnsError(this.file.error(message, line).message, this.describe(missing));
  }
}
