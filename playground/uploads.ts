// The user's files: which there can be, and what a new one does to the others.
import { findCompanions } from "../src/formats/checkers/companions.js";
import type { AmountsOptions, LogOptions } from "../src/formats/index.js";

export const SLOTS = {
  model: "Model",
  log: "Log",
  amounts: "Costs or rewards",
  events: "Events",
  start: "Start",
  baseline: "Baseline",
} as const;

export type Slot = keyof typeof SLOTS;
export const SLOT_NAMES = Object.keys(SLOTS) as Slot[];

/** What the user says about how to read one file. */
export type Choices = Pick<LogOptions, "columns" | "sheet" | "decimal" | "encoding" | "dates"> &
  Pick<AmountsOptions, "objective">;

export interface Upload {
  readonly file: File;
  /** The files that came with it. Those of a .tra file are its labels, states and rewards. */
  readonly beside: readonly File[];
  readonly choices: Choices;
}

export type Uploads = { readonly [Name in Slot]?: Upload };

export function companionsAmong(model: File, files: readonly File[]): File[] {
  const names = findCompanions(
    model.name,
    files.map(({ name }) => name),
  );
  return files.filter(({ name }) => names.includes(name));
}

/** The file that the others describe: the model, or else the log. */
export const mainOf = ({ model, log }: Uploads): Upload | undefined => model ?? log;

/**
 * A file of the same name is a mended one, and keeps its choices. Another main file starts afresh, but a first model
 * keeps the log that waited for it. A model or a log that went on the wrong box moves to the right one.
 */
export function withFiles(given: Uploads, slot: Slot, files: readonly File[]): Uploads {
  const mistaken = slot === "log" ? "model" : "log";
  const { name, size } = given[mistaken]?.file ?? {};
  const moves = (slot === "log" || slot === "model") && name === files[0].name && size === files[0].size;
  const uploads = moves ? { ...given, [mistaken]: undefined } : given;
  const old = uploads[slot];
  if (old && companionsAmong(old.file, files).length === files.length) {
    const kept = old.beside.filter(({ name }) => !files.some((file) => file.name === name));
    return { ...uploads, [slot]: { ...old, beside: [...kept, ...files] } };
  }
  const file = files.find(({ name }) => /\.tra(\.gz)?$/i.test(name)) ?? files[0];
  const beside = files.filter((other) => other !== file);
  if (old?.file.name === file.name)
    return { ...uploads, [slot]: { ...old, file, beside: beside.length > 0 ? beside : old.beside } };
  return { ...(old && old === mainOf(uploads) ? {} : uploads), [slot]: { file, beside, choices: {} } };
}

/** Without a model the events have no meaning, and without a model or a log nothing has. */
export function without(uploads: Uploads, slot: Slot): Uploads {
  const rest = { ...uploads, [slot]: undefined };
  return mainOf(rest) ? { ...rest, events: rest.model && rest.events } : {};
}
