// Gives each transition of a model or log its cost or reward from a separate file.
import { RobustMdpError } from "../../errors.js";
import { type Names, nameSome } from "../../model/lookup.js";
import { Checker, isList, isRecord, show } from "../../validation.js";
import { KnownLabels, trimCell } from "../table/labels.js";
import type { TextFile } from "../text/file.js";
import type { Amounts } from "../types.js";

const KEYS = ["state", "action", "next"] as const;
type Key = (typeof KEYS)[number];
const WORDS = { state: "state", action: "action", next: "next state" } as const;

/** Transitions by index. */
type Transitions = Readonly<Record<Key, ArrayLike<number>>>;

export function checkAmounts(amounts: unknown): void {
  if (amounts !== undefined && !(isRecord(amounts) && isList(amounts.value) && isList(amounts.line)))
    throw new Checker("invalid-option").error(`amounts must come from readAmounts, but it is ${show(amounts)}.`);
}

export class AmountLookup {
  private readonly known: Record<Key, KnownLabels>;
  /** The labels of each row of the file, for the keys that it has. */
  private readonly columns: { readonly key: Key; readonly labels: readonly string[] }[];
  /** The row of the file for each combination of indices. */
  private readonly rows = new Map<number, number>();

  /** `file` is that of the model or log. */
  constructor(
    private readonly amounts: Amounts,
    private readonly names: Names,
    private readonly file: TextFile,
  ) {
    const states = new KnownLabels(file, "state", names.states, "invalid-model");
    this.known = {
      state: states,
      action: new KnownLabels(file, "action", names.actions, "invalid-model"),
      next: states,
    };
    const given = { ...amounts, ...(amounts.heading && { [this.headingKey(amounts.heading)]: amounts.heading }) };
    this.columns = KEYS.flatMap((key) => (given[key] ? [{ key, labels: given[key] }] : []));
    this.index();
  }

  /** Whether the columns of a grid are actions or next states. */
  private headingKey(heading: readonly string[]): Key {
    const labels = [...new Set(heading)];
    const fitting = (["action", "next"] as const).filter((key) =>
      labels.every((label) => this.known[key].find(label) !== undefined),
    );
    // Numbered actions are also the first few numbered states.
    const [key, other] = fitting.filter((each) => fitting.length === 1 || this.labelsOf(each).length === labels.length);
    if (key && !other) return key;
    const fault = fitting.length > 0 ? "could be actions or next states" : "are neither all actions nor all states";
    const { objective } = this.amounts;
    throw this.error(
      `The columns ${nameSome(labels)} ${fault}. Name the one that holds the ${objective}s "${objective}", with a row for each.`,
    );
  }

  private labelsOf(key: Key): readonly string[] {
    return key === "action" ? this.names.actions : this.names.states;
  }

  /** One number for the indices that `indexOf` gives, or NaN if it lacks one. */
  private combine(indexOf: (column: AmountLookup["columns"][number]) => number | undefined): number {
    let combined = 0;
    for (const column of this.columns)
      combined = combined * (this.labelsOf(column.key).length + 1) + (indexOf(column) ?? Number.NaN);
    return combined;
  }

  private index(): void {
    const { value, line } = this.amounts;
    const strangers = new Set<string>();
    for (let row = 0; row < value.length; row++) {
      const combined = this.combine(({ key, labels }) => {
        const index = this.known[key].find(labels[row]);
        if (index === undefined) strangers.add(trimCell(labels[row]));
        return index;
      });
      if (Number.isNaN(combined)) continue;
      const earlier = this.rows.get(combined);
      if (earlier === undefined) this.rows.set(combined, row);
      else if (value[earlier] !== value[row]) {
        const what = this.columns.map(({ key, labels }) => `${WORDS[key]} ${show(trimCell(labels[row]))}`).join(", ");
        throw this.error(`There is another ${this.amounts.objective} for ${what} on line ${line[earlier]}.`, line[row]);
      }
    }
    if (strangers.size > 0)
      this.warn(
        `${this.file.name ?? "The model or log"} does not have ${nameSome([...strangers])}, so those ${this.amounts.objective}s are not used.`,
      );
  }

  /** The amount of each transition. One that the file leaves out is an error. */
  attach(transitions: Transitions): Float64Array {
    const { value, objective } = this.amounts;
    const result = new Float64Array(transitions.state.length);
    const left = new Uint8Array(this.names.states.length);
    let at = 0;
    const indexOf = ({ key }: { readonly key: Key }): number => transitions[key][at];
    for (; at < result.length; at++) {
      const row = this.rows.get(this.combine(indexOf));
      if (row === undefined) {
        const what = this.columns.map(({ key }) => `${WORDS[key]} ${show(this.labelsOf(key)[transitions[key][at]])}`);
        throw this.error(`There is no ${objective} for ${what.join(", ")}. A missing one is never read as 0.`);
      }
      result[at] = value[row];
      left[transitions.state[at]] = 1;
    }
    this.warnOfUnpaid(left);
    return result;
  }

  private warnOfUnpaid(left: Uint8Array): void {
    const { state = [], value, objective } = this.amounts;
    const unpaid = state.filter((label, row) => value[row] !== 0 && left[this.known.state.find(label) ?? -1] === 0);
    if (unpaid.length === 0) return;
    const states = nameSome([...new Set(unpaid.map(trimCell))]);
    this.warn(
      `A state that is never left is terminal, with value 0, so the ${objective}s of ${states} do not count. To pay on arrival, give them by next_state.`,
    );
  }

  private place(message: string, line?: number): string {
    return `${this.amounts.name ?? `The ${this.amounts.objective}s`}${line ? `, line ${line}` : ""}: ${message}`;
  }

  private error(message: string, line?: number): RobustMdpError {
    return new RobustMdpError("invalid-model", this.place(message, line));
  }

  private warn(message: string): void {
    this.file.options.onWarning?.(this.place(message));
  }
}
